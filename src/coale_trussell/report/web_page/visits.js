// The browser's history: each finished look-up gets one place in it, so that Back returns to the last one.
"use strict";

const MOST_WRITES = 80; // of the address in SPAN; Safari is reported to refuse more than 100 in 30 seconds
const SPAN = 30000; // milliseconds
const PAUSE = { deleting: 1000, moving: 3000, typing: 5000 }; // after which a look-up counts as finished

const writes = []; // the times of the latest ones
let waiting = null; // an address that is held back until it may be written
let typing = null; // the box that was last typed in, until its look-up is finished

// Write the address, in a new place of the history or over the present one.
function writeAddress(address, isNew) {
  const needsAPlace = isNew || Boolean(waiting?.needsAPlace);
  forgetWaitingAddress();
  while (writes[0] < Date.now() - SPAN) writes.shift();
  if (writes.length >= MOST_WRITES) {
    waiting = { needsAPlace, timer: setTimeout(() => writeAddress(address, needsAPlace), writes[0] + SPAN + 1 - Date.now()) };
    return;
  }
  writes.push(Date.now());
  history[needsAPlace ? "pushState" : "replaceState"](null, "", `#${address}`);
}

function forgetWaitingAddress() {
  clearTimeout(waiting?.timer);
  waiting = null;
}

const finishLookUp = () => (typing = null);

// Moving straight on to the next of the `boxes` goes on with the look-up. Any other move finishes it.
function noteMove(box, boxes) {
  const isNext = typing && boxes.indexOf(box.id) === boxes.indexOf(typing.box.id) + 1 && boxes.includes(typing.box.id);
  typing = isNext && Date.now() - typing.time < PAUSE.moving ? { box, isFresh: true } : null;
}

// Tell whether an input goes on with the look-up that is being typed. Typing over a box's text begins another.
function goesOnTyping({ target: box, inputType = "" }) {
  const before = typing?.box === box ? typing : null;
  const [pause, growth] = [Date.now() - before?.time, box.value.length - before?.text?.length];
  const adds = /^insert(Text|LineBreak)/.test(inputType) && (growth === 1 || box.value.startsWith(before?.text));
  const deletes = inputType.startsWith("delete") && growth === -1;
  typing = { box, time: Date.now(), text: box.value };
  return Boolean(before?.isFresh) || (adds && pause < PAUSE.typing) || (deletes && pause < PAUSE.deleting);
}
