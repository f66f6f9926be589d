// The part of the form that takes a paste: its table of ages and rates, its questions, and the lines that were not used.
"use strict";

const edits = new Map(); // what the visitor has typed in the table, by age

const chosenIn = (box) => (byId(box).value === "" ? null : Number(byId(box).value));

// Offer these choices, and keep the one that was made if it is among them.
function offerChoices(box, choices, wanted) {
  byId(box).replaceChildren(...choices.map(([value, text]) => element("option", { value }, text)));
  byId(box).value = choices.some(([value]) => String(value) === String(wanted)) ? wanted : "";
}

// Show the figures in boxes that can be edited. A box that is being typed in stays as it is.
function drawFigures(figures, width) {
  if (byId("figures").contains(document.activeElement)) return;
  const ages = [...figures.keys(), ...(width === 5 ? [10, 50] : [15, 49])];
  const body = [];
  for (let age = Math.min(...ages); age <= Math.max(...ages); age += width) {
    const value = edits.get(age) ?? figures.get(age) ?? "";
    const box = element("input", { value, inputmode: "decimal", "data-age": age, "aria-label": `Rate at age ${ageLabel(age, width)}` });
    body.push([ageLabel(age, width), box]);
  }
  byId("figures").replaceChildren(...tableParts("Your figures, which you can correct", ["Age", "Rate"], body));
}

function withEdits(figures) {
  const edited = new Map(figures);
  for (const [age, text] of edits) text.trim() ? edited.set(age, toNumber(text)) : edited.delete(age);
  return edited;
}

// Read the paste with the visitor's choices, and show each stage. Throw the first question that is still open.
function ratesOfPaste(text, rules, wanted) {
  const { choices, hasAges, width, count, figures, unused } = readPaste(text, wanted);
  byId("understood").hidden = false;
  byId("series").parentElement.hidden = choices.length < 2;
  offerChoices("series", [["", "choose"], ...choices.map((choice, i) => [i, choice])], wanted.series ?? "");
  const firstAges = width === 1 ? [10, 11, 12, 13, 14, 15, 16] : [10, 15];
  offerChoices("first", [["", hasAges ? "as pasted" : figures ? "15" : "choose"], ...firstAges.map((age) => [age, age])], wanted.first ?? "");
  byId("figures").parentElement.hidden = !figures;
  byId("unused").hidden = !unused?.length;
  if (!width) throw new Question("series", "This has more than one set of figures. Choose the one to use.");
  if (!figures) throw new Question("first", `These ${count} figures have no ages. Choose the first age.`);
  if (wanted.first !== null && wanted.first % width) throw new Question("first", "Five-year groups begin at 10 or 15. Choose the first age.");
  drawFigures(figures, width);
  byId("unused").lastElementChild.replaceChildren(...unused.map((line) => element("li", {}, line)));

  const found = ratesOfFigures(withEdits(figures), width, text, byId("unit").value, rules);
  const ages = `${ageLabel(found.first, width)} to ${ageLabel(found.first + (found.rates.length - 1) * width, width)}`;
  const sentences = [
    `Your figures were read as ${UNITS[found.unit].words}${byId("unit").value ? "" : ", by their size"}, at ages ${ages}.`,
    !hasAges && wanted.first === null && "They came without ages, and seven figures are taken to be ages 15-49.",
    edits.size && "Some were typed in the table.",
  ];
  return { ...found, howRead: sentences.filter(Boolean).join(" ") };
}

// Return the pasted rates with their measures; or null if there are none, and false if they cannot be used yet.
function readPasted(rules, wanted = { first: chosenIn("first"), series: chosenIn("series") }) {
  const text = byId("pasted").value;
  let [pasted, problem] = [null, null];
  byId("understood").hidden = !text.trim();
  try {
    if (text.trim()) pasted = ratesOfPaste(text, rules, wanted);
  } catch (thrown) {
    if (!(thrown instanceof Problem)) throw thrown;
    [pasted, problem] = [false, thrown];
    byId("understood").hidden = thrown instanceof Unreadable;
  }
  byId("about-pasted").textContent = problem?.message ?? pasted?.howRead ?? "";
  byId("about-pasted").className = problem instanceof Question ? "notice" : problem ? "problem" : "aside";
  for (const box of ["unit", "first", "series"]) byId(box).setAttribute("aria-invalid", problem?.box === box);
  byId("pasted").setAttribute("aria-invalid", problem instanceof Unreadable);
  return pasted;
}
