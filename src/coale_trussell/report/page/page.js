// Browses the table that is in this page. It computes no schedule: it only picks rows and scales them.
"use strict";

const byId = (id) => document.getElementById(id);
const settings = JSON.parse(byId("settings").textContent);
const [columns, ...lines] = byId("table").textContent.trim().split("\n").map((line) => line.split(","));
const rows = lines.map((cells) =>
  Object.fromEntries(columns.map((name, i) => [name, cells[i] === "" ? NaN : Number(cells[i])])),
);

const NEAREST = 5; // rows that are listed
const SIDE_BY_SIDE = 8; // schedules in one table of rates
const MEASURES = [ // the column, its heading and its decimals
  ["a0", "a0", 4], ["k", "k", 4], ["m", "m", 4], ["mean", "Mean", 2], ["sd", "SD", 2], ["r1", "R1", 4],
  ["median", "Median", 2], ["skew", "Skew", 4], ["par1", "PAR1", 4], ["par2", "PAR2", 4],
];
const BOXES = { // as the command `lookup` limits them
  mean: { valid: (x) => x > 10 && x < 60, needs: "Mean age must be a number between 10 and 60." },
  sd: { valid: (x) => x > 0 && x < 25, needs: "SD must be a number between 0 and 25." },
  r1: { valid: (x) => x === null || (x >= 0 && x < 100), needs: "R1 must be a number from 0 to below 100, or empty." },
  tfr: { valid: (x) => x === null || (x > 0 && x < 1e9), needs: "Total fertility must be a number above 0." },
};
let shown = null; // the view and its rows, while the boxes are valid

// ---- What is asked for

function numberIn(box) {
  const text = byId(box).value.trim().replace(",", ".");
  if (text === "") return null;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

function readView() {
  const [mean, sd, r1, tfr] = Object.keys(BOXES).map(numberIn);
  return { mean, sd, r1, tfr: tfr ?? 1, groups: byId("target").elements.ages.value === "groups" };
}

function writeAddress() {
  const filled = Object.keys(BOXES).map((box) => [box, byId(box).value.trim()]).filter(([, text]) => text);
  const address = new URLSearchParams([...filled, ["ages", byId("target").elements.ages.value]]);
  history.replaceState(null, "", `#${address}`);
}

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  if (!address.has("mean") && !address.has("sd")) {
    const middle = rows[Math.floor(rows.length / 2)];
    address.set("mean", middle.mean);
    address.set("sd", middle.sd);
  }
  for (const box of Object.keys(BOXES)) byId(box).value = address.get(box) ?? "";
  byId("target").elements.ages.value = address.get("ages") === "groups" ? "groups" : "single";
  show();
}

// ---- The rows that answer it, as `lookup --method nearest` finds them

function distance(row, view) {
  const { mean, sd, r1 } = settings.steps;
  const across = Math.hypot((row.mean - view.mean) / mean, (row.sd - view.sd) / sd);
  if (view.r1 === null) return across;
  return Number.isNaN(row.r1) ? Infinity : Math.hypot(across, (row.r1 - view.r1) / r1);
}

function nearest(view) {
  const ranked = rows.map((row) => ({ ...row, distance: distance(row, view) }));
  ranked.sort((a, b) => a.distance - b.distance);
  if (view.r1 !== null) return ranked.slice(0, NEAREST);
  return ranked.filter((row) => row.mean === ranked[0].mean && row.sd === ranked[0].sd);
}

function agesOf(view) {
  const pattern = view.groups ? /^f(\d+)_(\d+)$/ : /^f(\d+)$/;
  return columns.map((name) => name.match(pattern)).filter(Boolean).map(([column, first, last]) => ({
    column,
    label: last ? `${first}-${last}` : first,
    middle: (Number(first) + Number(last ?? first) + 1) / 2,
  }));
}

// ---- Drawing

function element(tag, attributes, ...children) {
  const drawn = ["line", "polyline", "text", "title"].includes(tag);
  const made = drawn ? document.createElementNS(byId("curves").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function tableParts(caption, headings, body) {
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const line = ([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), ...rest.map((cell) => element("td", {}, cell)));
  return [element("caption", {}, caption), element("thead", {}, head), element("tbody", {}, ...body.map(line))];
}

const fixed = (x, decimals) => (Number.isFinite(x) ? x.toFixed(decimals) : "-");
const colour = (i, count) => `hsl(${215 + (175 * i) / Math.max(count - 1, 1)} 70% 42%)`;
const unitOf = (view) => (view.tfr === 1 ? "Share of total fertility a year" : "Births per woman a year");

function drawCurves({ view, found }) {
  const svg = byId("curves");
  const width = Math.max(svg.parentElement.clientWidth, 280);
  const height = Math.min(0.7 * width, 330);
  const [left, right, top, bottom] = [62, width - 12, 10, height - 40];
  const ages = agesOf(view);
  const peak = view.tfr * found.reduce((most, row) => Math.max(most, ...ages.map((age) => row[age.column])), 0);
  const power = 10 ** Math.floor(Math.log10(peak / 5));
  const step = power * [1, 2, 5, 10].find((size) => size * power >= peak / 6);
  const steps = Math.ceil(peak / step);
  const x = (age) => left + ((age - 10) / 40) * (right - left);
  const y = (rate) => bottom - (rate / (steps * step)) * (bottom - top);
  const label = (text, at) => element("text", { "text-anchor": "middle", ...at }, text);

  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.replaceChildren(
    label("Age (years)", { x: x(30), y: height - 4 }),
    label(unitOf(view), { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }),
  );
  for (let age = 10; age <= 50; age += 5) svg.append(label(age, { x: x(age), y: bottom + 17 }));
  for (let i = 0; i <= steps; i++) {
    const level = y(i * step);
    svg.append(element("line", { x1: left, x2: right, y1: level, y2: level }));
    svg.append(label(Number((i * step).toPrecision(3)), { x: left - 6, y: level + 4, "text-anchor": "end" }));
  }
  found.forEach((row, i) => {
    const points = ages.map((age) => `${x(age.middle)},${y(view.tfr * row[age.column])}`).join(" ");
    const name = element("title", {}, `No. ${i + 1}: a0 ${fixed(row.a0, 2)}, k ${row.k}, m ${fixed(row.m, 2)}`);
    svg.append(element("polyline", { points, stroke: colour(i, found.length) }, name));
  });
}

function drawSchedules({ view, found }) {
  const measures = view.r1 === null ? MEASURES : [...MEASURES, ["distance", "Distance", 3]];
  const body = found.map((row, i) => [i + 1, ...measures.map(([name, , decimals]) => fixed(row[name], decimals))]);
  const headings = ["No.", ...measures.map(([, heading]) => heading)];
  byId("schedules").replaceChildren(...tableParts("Parameters and measures", headings, body));
  [...byId("schedules").tBodies[0].rows].forEach((line, i) => {
    const mark = (on) => byId("curves").querySelectorAll("polyline")[i].classList.toggle("marked", on);
    line.cells[0].style.borderLeftColor = colour(i, found.length);
    line.onpointerenter = () => mark(true);
    line.onpointerleave = () => mark(false);
  });
}

function drawRates({ view, found }) {
  const caption = unitOf(view) + (view.tfr === 1 ? "" : `, for a total fertility of ${view.tfr}`);
  byId("rates").replaceChildren();
  for (let first = 0; first < found.length; first += SIDE_BY_SIDE) {
    const some = found.slice(first, first + SIDE_BY_SIDE);
    const headings = ["Age", ...some.map((_, i) => `No. ${first + i + 1}`)];
    const body = agesOf(view).map((age) => [age.label, ...some.map((row) => fixed(view.tfr * row[age.column], 6))]);
    byId("rates").append(element("table", {}, ...tableParts(caption, headings, body)));
  }
}

function headingOf({ view, found }) {
  const count = `${found.length} schedule${found.length === 1 ? "" : "s"}`;
  const asked = `mean ${view.mean}, SD ${view.sd}`;
  if (view.r1 !== null) return `The ${count} nearest to ${asked}, R1 ${view.r1}`;
  const cell = `Mean ${found[0].mean}, SD ${found[0].sd}: ${count}`;
  return found[0].distance === 0 ? cell : `${cell}, in the cell nearest to ${asked}`;
}

function say(problem) {
  byId("problem").textContent = problem;
  byId("problem").hidden = !problem;
}

function show() {
  const wrong = Object.keys(BOXES).filter((box) => !BOXES[box].valid(numberIn(box)));
  for (const box of Object.keys(BOXES)) byId(box).setAttribute("aria-invalid", wrong.includes(box));
  const view = readView();
  shown = wrong.length ? null : { view, found: nearest(view) };
  byId("results").hidden = !shown;
  byId("done").textContent = "";
  byId("heading").textContent = shown ? headingOf(shown) : "No schedules to show";
  markCell(shown?.found[0]);
  if (!shown) return say(BOXES[wrong[0]].needs);

  const away = shown.found[0].distance;
  say(away > 1 ? `These are far from what you asked for: the nearest is ${fixed(away, 1)} steps away.` : "");
  byId("interpolating").hidden = view.r1 === null;
  byId("command").textContent =
    `coale-trussell lookup --mean ${view.mean} --sd ${view.sd} --r1 ${view.r1}` +
    (view.tfr === 1 ? "" : ` --tfr ${view.tfr}`);
  drawCurves(shown);
  drawSchedules(shown);
  drawRates(shown);
}

function changed() {
  show();
  writeAddress();
}

// ---- The map of cells

const distinct = (name) => [...new Set(rows.map((row) => row[name]))].sort((a, b) => a - b);
const [means, sds] = [distinct("mean"), distinct("sd")];
const cells = new Map(); // a button for each "mean sd" that has schedules
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

function markCell(row) {
  const chosen = cells.get(`${row?.mean} ${row?.sd}`);
  const stop = chosen ?? cells.values().next().value; // the whole map is one stop of the Tab key
  for (const button of cells.values()) {
    button.setAttribute("aria-pressed", button === chosen);
    button.tabIndex = button === stop ? 0 : -1;
  }
}

function moveFrom(i, j, event) {
  if (!(event.key in ARROWS)) return;
  event.preventDefault();
  const [down, across] = ARROWS[event.key];
  for (i += down, j += across; i in means && j in sds; i += down, j += across) {
    const button = cells.get(`${means[i]} ${sds[j]}`);
    if (button) return button.focus();
  }
}

function drawMap() {
  const counts = new Map();
  for (const { mean, sd } of rows) counts.set(`${mean} ${sd}`, (counts.get(`${mean} ${sd}`) ?? 0) + 1);
  const most = Math.max(...counts.values());

  function cell(mean, i, sd, j) {
    const count = counts.get(`${mean} ${sd}`);
    if (!count) return "";
    const button = element("button", { type: "button", "aria-label": `Mean ${mean}, SD ${sd}: ${count} schedules` }, count);
    button.style.setProperty("--fullness", 0.2 + (0.7 * count) / most);
    button.onkeydown = (event) => moveFrom(i, j, event);
    button.onclick = () => {
      [byId("mean").value, byId("sd").value, byId("r1").value] = [mean, sd, ""];
      changed();
    };
    cells.set(`${mean} ${sd}`, button);
    return button;
  }

  const body = means.map((mean, i) => [mean, ...sds.map((sd, j) => cell(mean, i, sd, j))]);
  byId("map").replaceChildren(...tableParts("Standard deviation", ["Mean", ...sds], body));
}

// ---- Taking the figures away

function asCsv({ view, found }) {
  const measures = columns.filter((name) => !/^f\d/.test(name));
  const rates = agesOf(view).map((age) => age.column);
  const cell = (x) => (Number.isFinite(x) ? Number(x.toPrecision(12)) : "");
  const line = (row) => [...measures.map((name) => row[name]), view.tfr, ...rates.map((name) => view.tfr * row[name])];
  return [[...measures, "tfr", ...rates], ...found.map((row) => line(row).map(cell))].join("\n") + "\n";
}

async function copy() {
  try {
    await navigator.clipboard.writeText(asCsv(shown));
    byId("done").textContent = "Copied.";
  } catch {
    byId("done").textContent = "The browser would not copy; download it instead.";
  }
}

function download() {
  const { mean, sd, r1 } = shown.view;
  const href = URL.createObjectURL(new Blob([asCsv(shown)], { type: "text/csv" }));
  const name = ["schedules", mean, sd, r1].filter((part) => part !== null).join("_");
  element("a", { href, download: `${name}.csv` }).click();
}

drawMap();
readAddress();
byId("target").oninput = changed;
byId("target").onsubmit = (event) => event.preventDefault();
byId("copy").onclick = copy;
byId("download").onclick = download;
window.onhashchange = readAddress;
window.onresize = () => shown && drawCurves(shown);
