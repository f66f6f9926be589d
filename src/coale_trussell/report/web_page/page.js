// The page itself: what the visitor asks for, and what is shown. It never computes the model.
"use strict";

const settings = JSON.parse(byId("settings").textContent);
const [columns, ...lines] = byId("table").textContent.trim().split("\n").map((line) => line.split(","));
const rows = lines.map((cells) =>
  Object.fromEntries(columns.map((name, i) => [name, cells[i] === "" ? NaN : Number(cells[i])])),
);
const table = { rows, steps: settings.steps, limits: settings.limits };
const form = byId("target").elements;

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
const PASTED = ["pasted", "unit", "first"];
const PHONE = matchMedia("(max-width: 50rem)"); // as in page.css
const METHODS = {
  interpolate: "This is the 1974 paper's weighted average of tabulated schedules (method interpolate).",
  distant:
    "This is a weighted average of tabulated schedules (method interpolate). It includes rows beyond the adjacent cells, " +
    "and so goes beyond the method of 1974.",
  adjust: "This is the average of the ten nearest rows, adjusted smoothly until it has the measures.",
};
let shown = null; // the chart and the CSV of the results, while there are any
let hasOwnTotal = false; // whether a total fertility was typed for the pasted rates
let editing = null; // the box that is being typed in
const edited = new Set(); // the boxes that have been typed in for the present look-up

// ---- What is asked for

const numberIn = (box) => (byId(box).value.trim() === "" ? null : toNumber(byId(box).value));

// Say how the figures were understood, and what had to be assumed.
// Return a sentence about what was assumed, to go with the results.
function describePasted(figures, { first, width, unit, isAssumed, from }) {
  const ages = `from ${ageLabel(first, width)} to ${ageLabel(first + (figures.values.length - 1) * width, width)}`;
  const assumed = [isAssumed && "unit", !figures.hasAges && !form.first.value && "first age"].filter(Boolean);
  const mayBeShares = isAssumed && Math.abs(sum(figures.values) - 1) < 0.002;
  const sentences = [
    `These were read as ${UNITS[unit].words}, at ages ${ages}.`,
    figures.totals.length && `The total ${figures.totals.map(({ cell }) => cell).join(" and ")} was left out.`,
    figures.notes.includes(from) && `The unit was taken from the note ${quoted(from)}.`,
    figures.notes.some((note) => note !== from) && `The ${figures.notes.includes(from) ? "other " : ""}notes under the table were passed over.`,
    assumed.length && `The ${assumed.join(" and the ")} ${assumed.length > 1 ? "were" : "was"} assumed; change what is wrong.`,
    mayBeShares && "They add up to 1, so they may be shares.",
  ];
  byId("about-pasted").textContent = sentences.filter(Boolean).join(" ");
  byId("about-pasted").className = assumed.length ? "notice" : "aside";
  return assumed.includes("first age") ? `The rates came without ages, and were assumed to run ${ages}.` : "";
}

function listFigures({ values, width, first }) {
  const pair = (value, i) => element("div", {}, element("dt", {}, first === null ? "?" : ageLabel(first + i * width, width)), element("dd", {}, value));
  byId("figures").replaceChildren(...values.map(pair));
  byId("understood").hidden = false;
}

function causeOf(problem, text) {
  const { births, women } = settings.reader.topics;
  const areCounts = problem instanceof SeveralSeries && says(text, births) && says(text, women) && !says(text, settings.reader.topics.rates);
  return areCounts ? "These are births and women. Divide the births by the women, and paste those rates." : problem.message;
}

// Read any pasted rates, and put their measures in the boxes. Return null if there are none, and false if they are refused.
function readPasted() {
  const text = byId("pasted").value;
  let pasted = null;
  byId("understood").hidden = true;
  byId("about-pasted").textContent = byId("about-pasted").className = "";
  try {
    if (text.trim()) {
      const figures = readFigures(text, Number(form.first.value) || null, settings.real.mean);
      listFigures(figures);
      pasted = ratesOfFigures(figures, form.unit.value, settings.reader);
      pasted.assumed = describePasted(figures, pasted);
    }
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    [byId("about-pasted").textContent, byId("about-pasted").className, pasted] = [causeOf(problem, text), "problem", false];
  }
  byId("pasted").setAttribute("aria-invalid", pasted === false);
  const filled = pasted === null ? [] : Object.keys(BOXES).filter((box) => box !== "tfr" || !hasOwnTotal);
  for (const box of filled) byId(box).value = pasted ? Number(pasted[box].toFixed(6)) : "";
  return pasted;
}

function readView(pasted) {
  const [mean, sd, r1] = ["mean", "sd", "r1"].map((box) => (pasted ? pasted[box] : numberIn(box)));
  const tfr = (pasted && !hasOwnTotal ? null : numberIn("tfr")) ?? pasted?.tfr ?? 1;
  const { rates = [], first, width, doubts = [], assumed = "" } = pasted ?? {};
  const observed = rates.map((rate, i) => ({ start: first + i * width, width, rate: (rate * tfr) / pasted.tfr }));
  const scaled = pasted && tfr !== pasted.tfr ? `Your rates were scaled to a total fertility of ${brief(tfr)}.` : "";
  return { mean, sd, r1, tfr, groups: form.ages.value === "groups", observed, doubts, assumed: `${assumed} ${scaled}`.trim() };
}

// A new look-up gets a place of its own in the browser's history, so that Back returns to the last one.
function writeAddress(isNew) {
  const boxes = byId("pasted").value.trim() ? [...PASTED, ...(hasOwnTotal ? ["tfr"] : [])] : Object.keys(BOXES);
  // A paste is kept whole, since a tab at its start is an empty cell.
  const textOf = (box) => (box === "pasted" ? byId(box).value : byId(box).value.trim());
  const filled = boxes.map((box) => [box, textOf(box)]).filter(([, text]) => text);
  const address = new URLSearchParams([...filled, ["ages", form.ages.value]]);
  if (form.method.value !== "default") address.set("method", form.method.value);
  history[isNew ? "pushState" : "replaceState"](null, "", `#${address}`);
}

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  if (!["mean", "sd", "pasted"].some((box) => address.has(box))) {
    const middle = rows[Math.floor(rows.length / 2)];
    address.set("mean", middle.mean);
    address.set("sd", middle.sd);
  }
  for (const box of [...Object.keys(BOXES), ...PASTED]) byId(box).value = address.get(box) ?? "";
  [hasOwnTotal, editing] = [address.has("pasted") && address.has("tfr"), null];
  edited.clear();
  form.ages.value = address.get("ages") === "groups" ? "groups" : "single";
  form.method.value = ["adjust", "nearest"].find((method) => method === address.get("method")) ?? "default";
  show();
}

// ---- The parts that both kinds of result have

function judged(whose, error) {
  const { good, poor } = settings.limits;
  const verdict = error <= good ? "good" : error <= poor ? `fair; up to ${good}% is good` : "poor";
  return `${whose} relative error against your rates is ${fixed(error, 2)}%, which is ${verdict}.`;
}

function agesOf(view) {
  const pattern = view.groups ? /^f(\d+)_(\d+)$/ : /^f(\d+)$/;
  return columns.map((name) => name.match(pattern)).filter(Boolean).map(([column, first, last]) => ({
    column,
    first: Number(first),
    label: last ? `${first}-${last}` : first,
    middle: (Number(first) + Number(last ?? first) + 1) / 2,
  }));
}

const brief = (x) => Number(x.toPrecision(6));
const asked = (view) => `mean ${brief(view.mean)}, SD ${brief(view.sd)}` + (view.r1 === null ? "" : `, R1 ${brief(view.r1)}`);
const unitOf = (view) => (view.tfr === 1 ? "Share of total fertility per year" : "Births per woman per year");
const captionOf = (view) => unitOf(view) + (view.tfr === 1 ? "" : `, for a total fertility of ${brief(view.tfr)}`);

function say(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

function offer(view, name, curves, csv) {
  const middles = agesOf(view).map((age) => age.middle);
  const warning = ["problem", "warning"].map((id) => byId(id).textContent).join(" ").trim();
  const remarks = { warning, assumed: view.assumed };
  for (const [name, text] of Object.entries(remarks)) {
    if (text && !csv[0].includes(name)) csv.forEach((line, i) => line.unshift(i ? text : name));
  }
  const cell = (x) => (typeof x === "string" ? (/[,"]/.test(x) ? `"${x.replace(/"/g, '""')}"` : x) : Number.isFinite(x) ? Number(x.toPrecision(12)) : "");
  shown = {
    chart: { unit: unitOf(view), middles, curves, observed: view.observed },
    csv: csv.map((line) => line.map(cell)).join("\n") + "\n",
    file: [name, ...[view.mean, view.sd, view.r1].filter((x) => x !== null).map(brief)].join("_") + ".csv",
  };
  byId("results").hidden = false;
  drawChart(shown.chart);
}

// ---- Rows of the table: those of a cell, or the nearest ones

function drawMeasures(view, found) {
  const measures = [...MEASURES];
  if (view.r1 !== null) measures.push(["distance", "Distance", 3]);
  if (view.observed.length) measures.push(["relative_error", "Relative error, %", 2]);
  const body = found.map((row, i) => [i + 1, ...measures.map(([name, , decimals]) => fixed(row[name], decimals))]);
  const headings = ["No.", ...measures.map(([, heading]) => heading)];
  byId("schedules").replaceChildren(...tableParts("Parameters and measures", headings, body));
  [...byId("schedules").tBodies[0].rows].forEach((line, i) => {
    const mark = (on) => byId("curves").querySelectorAll("polyline")[i].classList.toggle("marked", on);
    line.cells[0].style.borderLeft = `0.7rem solid ${colour(i, found.length)}`;
    line.onpointerenter = () => mark(true);
    line.onpointerleave = () => mark(false);
  });
}

function drawRatesOfRows(view, found) {
  for (let first = 0; first < found.length; first += SIDE_BY_SIDE) {
    const some = found.slice(first, first + SIDE_BY_SIDE);
    const headings = ["Age", ...some.map((_, i) => `No. ${first + i + 1}`)];
    const body = agesOf(view).map((age) => [age.label, ...some.map((row) => fixed(view.tfr * row[age.column], 6))]);
    byId("rates").append(element("table", {}, ...tableParts(captionOf(view), headings, body)));
  }
}

function headingOfRows(view, found) {
  const count = `${found.length} schedule${found.length === 1 ? "" : "s"}`;
  if (view.r1 !== null) return `The ${count} nearest to ${asked(view)}`;
  const cell = `Mean ${found[0].mean}, SD ${found[0].sd}: ${count}`;
  return found[0].distance === 0 ? cell : `${cell}, in the cell nearest to ${asked(view)}`;
}

function showRows(view, ranked) {
  const inCell = (row) => row.mean === ranked[0].mean && row.sd === ranked[0].sd;
  const found = view.r1 === null ? ranked.filter(inCell) : ranked.slice(0, NEAREST);
  const away = found[0].distance;
  say("heading", headingOfRows(view, found));
  if (away > 1) say("problem", `These are far from what you asked for: the nearest is ${fixed(away, 1)} steps away.`);
  if (view.r1 !== null && !settings.standard) say("about", "Only the page of the standard table interpolates between rows.");

  const ages = agesOf(view).map((age) => age.column);
  const measures = columns.filter((name) => !/^f\d/.test(name));
  if (view.observed.length) {
    measures.push("relative_error");
    for (const row of found) row.relative_error = relativeError(view.observed, ratesOf(row).map((x) => view.tfr * x));
    warn(view, [], found[0].relative_error);
    say("about", `${byId("about").textContent} ${judged("The first row's", found[0].relative_error)}`.trim());
  }
  const scaled = (row) => ages.map((name) => view.tfr * row[name]);
  const curves = found.map((row, i) => ({
    name: `No. ${i + 1}: a0 ${fixed(row.a0, 2)}, k ${row.k}, m ${fixed(row.m, 2)}`,
    rates: scaled(row),
  }));
  const body = found.map((row) => [...measures.map((name) => row[name]), view.tfr, ...scaled(row)]);
  offer(view, "schedules", curves, [[...measures, "tfr", ...ages], ...body]);
  drawMeasures(view, found);
  drawRatesOfRows(view, found);
}

// ---- The schedule that has the mean, SD and R1

function drawWeights({ method, rows: used }) {
  const parameters = MEASURES.slice(0, 6);
  const line = (row, i) => [i + 1, fixed(row.weight, 6), ...parameters.map(([name, , decimals]) => fixed(row[name], decimals))];
  const headings = ["No.", "Weight", ...parameters.map(([, heading]) => heading)];
  const tables = [element("table", { id: "used" }, ...tableParts("The rows that were used", headings, used.map(line)))];
  if (method === "interpolate") {
    const cellOf = (row) => `${row.mean}, ${fixed(row.sd, 1)}`;
    const weightOf = (cell) => sum(used.filter((row) => cellOf(row) === cell).map((row) => row.weight));
    const body = [...new Set(used.map(cellOf))].map((cell) => [cell, fixed(weightOf(cell), 6)]);
    tables.unshift(element("table", { id: "corners" }, ...tableParts("The weight of each cell", ["Mean, SD", "Weight"], body)));
  }
  byId("weights").replaceChildren(...tables);
}

function drawRatesOfSchedule(view, rates) {
  const compared = view.observed[0]?.width === (view.groups ? 5 : 1);
  const own = (age) => view.observed.find(({ start }) => start === age.first)?.rate;
  const line = (age, i) => [age.label, fixed(rates[i], 6), ...(compared ? [fixed(own(age), 6)] : [])];
  const headings = compared ? ["Age", "Rate", "Your rate"] : ["Age", "Rate"];
  byId("rates").append(element("table", {}, ...tableParts(captionOf(view), headings, agesOf(view).map(line))));
}

const asSentence = (text) => text[0].toUpperCase() + text.slice(1).replace("--method", "method") + ".";

function doubtOfR1({ r1 }) {
  const { above, warning } = settings.unreal_r1;
  return r1 > above ? asSentence(warning.replace("{r1}", brief(r1)).replace("{meant}", brief(r1 / 100))) : "";
}

// A total that was typed may be per thousand women. That of pasted rates has been judged with their unit.
function doubtOfTotal({ tfr, observed }) {
  const { rare_tfr } = settings.reader.limits;
  if (tfr <= rare_tfr || (observed.length && !hasOwnTotal)) return "";
  const meant = tfr / 1000 >= settings.reader.limits.lowest_tfr ? ` If it is per thousand women, type ${brief(tfr / 1000)}.` : "";
  return `Total fertility is ${brief(tfr)}, and hardly any population has had more than ${rare_tfr}.${meant}`;
}

// Show and return the warnings about a schedule. `error` is against any rates that were pasted.
function warn(view, doubts, error) {
  const isReal = Object.entries(settings.real).every(([name, [low, high]]) => view[name] >= low && view[name] <= high);
  const all = [!isReal && "unreal", ...doubts, error > settings.limits.poor && "poor_match"].filter(Boolean);
  const warning = [...view.doubts, doubtOfR1(view), doubtOfTotal(view), ...all.map((doubt) => asSentence(settings.warnings[doubt]))].filter(Boolean).join(" ");
  say("warning", warning);
  return warning;
}

function showSchedule(view) {
  const found = lookUp(table, view, form.method.value);
  if (!found) {
    say("heading", `No schedule has ${asked(view)}`);
    say("problem", `This cannot be reached: ${reach(table, view)}. No tabulated schedule can be adjusted to it and still look like fertility. Choose the nearest rows to see the closest ones.`);
    return;
  }
  say("heading", `The schedule with ${asked(view)}`);

  const single = found.rates.map((x) => view.tfr * x);
  const rates = view.groups ? agesOf(view).map((age) => meanOver(single, age.first, 5)) : single;
  const error = view.observed.length ? { relative_error: relativeError(view.observed, single) } : {};
  const measures = { ...measuresOf(single, AGES[0], 1), ...error };
  const fit = view.observed.length ? ` ${judged("Its", error.relative_error)}` : "";
  const wasNotAsked = found.method === "adjust" && form.method.value !== "adjust";
  const why = wasNotAsked ? ` ${asSentence(settings.adjusted)}` : "";
  say("about", METHODS[found.isDistant ? "distant" : found.method] + why + fit);
  const warning = warn(view, found.doubts, error.relative_error);
  const used = found.rows.map((row) => `${fixed(row.weight, 6)} x (${row.mean} ${row.sd} ${fixed(row.a0, 4)} ${row.k})`);
  offer(view, "schedule", [{ name: "The schedule", rates }], [
    ["method", "rows", "warning", "distant_rows", ...Object.keys(measures), ...agesOf(view).map((age) => age.column)],
    [found.method, used.join(" + "), warning, found.isDistant ? "True" : "False", ...Object.values(measures), ...rates],
  ]);
  const headings = ["Method", "Mean", "SD", "R1", "Total fertility", "Relative error, %"].slice(0, 1 + Object.keys(measures).length);
  const figures = [found.method, ...Object.values(measures).map((x) => fixed(x, 6))];
  byId("schedules").replaceChildren(...tableParts("Its measures", headings, [figures]));
  drawWeights(found);
  drawRatesOfSchedule(view, rates);
}

// ---- Showing one or the other

function clear() {
  shown = null;
  byId("results").hidden = true;
  for (const id of ["problem", "warning", "about", "assumed"]) say(id, "");
  for (const id of ["weights", "rates", "done"]) byId(id).replaceChildren();
  say("heading", "No schedules to show");
}

function show() {
  clear();
  const pasted = readPasted();
  const wrong = pasted === false ? [] : Object.keys(BOXES).filter((box) => !BOXES[box].valid(numberIn(box)));
  for (const box of Object.keys(BOXES)) byId(box).setAttribute("aria-invalid", wrong.includes(box));
  const view = wrong.length || pasted === false ? null : readView(pasted);
  const ranked = view ? byDistance(table, view) : [];
  const isWhole = view !== null && view.r1 !== null;
  markCell(ranked[0]);
  byId("methods").hidden = !(isWhole && settings.standard);
  if (view) warn(view, []);
  say("assumed", view?.assumed ?? "");

  if (wrong.length) say("problem", BOXES[wrong[0]].needs);
  else if (isWhole && settings.standard && form.method.value !== "nearest") showSchedule(view);
  else if (view) showRows(view, ranked);
}

function changed(event) {
  const id = event?.target.id;
  const isOneKey = /^(insertText|deleteContent)/.test(event?.inputType ?? "") && (event.data ?? "").length < 2;
  // A target is typed in several boxes, so the next look-up begins only when one of them is changed again.
  const goesOn = (isOneKey && id === editing) || (id in BOXES && edited.size > 0 && !edited.has(id));
  const isNew = shown !== null && !goesOn;
  if (isNew || !(id in BOXES)) edited.clear();
  if (id in BOXES) edited.add(id);
  editing = id;
  if (id === "tfr" || id === "pasted") hasOwnTotal = id === "tfr";
  else if (id in BOXES) byId("pasted").value = ""; // typed measures take their place
  if (id === "pasted") form.unit.value = form.first.value = ""; // they were of other figures
  show();
  writeAddress(isNew);
  if (event?.target.id in BOXES) bringIntoView(byId("target"));
  else if (PASTED.includes(event?.target.id)) bringIntoView(byId("pasted"));
}

// On a phone the answer stands below the question, and both fit if the question is at the top.
function bringIntoView(part) {
  if (PHONE.matches) part.scrollIntoView();
}

// Keep the parts in the order in which they are seen, which is then that of the Tab key.
function arrange() {
  if (PHONE.matches) byId("showing").after(byId("cells"));
  else byId("showing").before(byId("cells"));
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
      byId("pasted").value = "";
      changed();
      bringIntoView(byId("showing"));
    };
    cells.set(`${mean} ${sd}`, button);
    return button;
  }

  const body = means.map((mean, i) => [mean, ...sds.map((sd, j) => cell(mean, i, sd, j))]);
  byId("map").replaceChildren(...tableParts("Standard deviation", ["Mean", ...sds], body));
}

// ---- Taking the figures away

// Return what the screen shows, as rows with tabs between the cells. A spreadsheet would take 27.269 for a whole number
// where the decimal mark is a comma, and 10-14 for a date, so the mark is the browser's own and the dash is a long one.
function forASpreadsheet() {
  const mark = (0.5).toLocaleString().includes(",") ? "," : ".";
  const written = (text) => (isFigure(text) ? text.replace(".", mark) : text.replace(/^(\d+)-(\d+)$/, "$1–$2"));
  const rowsOf = (part) => [[part.caption.textContent], ...[...part.rows].map((row) => [...row.cells].map((cell) => cell.textContent))];
  const sentences = ["heading", "about", "assumed", "warning", "problem"].map((id) => [byId(id).textContent]).filter(([text]) => text);
  const own = shown.chart.observed.map(({ start, width, rate }) => [ageLabel(start, width), fixed(rate, 6)]);
  const parts = [sentences, ...[...byId("results").querySelectorAll("table")].map(rowsOf)];
  if (own.length) parts.push([["Your rates"], ["Age", "Your rate"], ...own]);
  return parts.map((part) => part.map((cells) => cells.map(written).join("\t") + "\n").join("")).join("\n");
}

async function copy() {
  try {
    await navigator.clipboard.writeText(forASpreadsheet());
    byId("done").textContent = "Copied.";
  } catch {
    byId("done").textContent = "The browser would not copy; download it instead.";
  }
}

function download() {
  const href = URL.createObjectURL(new Blob([shown.csv], { type: "text/csv" }));
  element("a", { href, download: shown.file }).click();
}

drawMap();
arrange();
readAddress();
if (location.hash) bringIntoView(byId(byId("pasted").value ? "pasted" : "target"));
PHONE.onchange = arrange;
byId("target").oninput = changed;
byId("methods").oninput = changed;
byId("target").onchange = () => (editing = null);
byId("target").onsubmit = (event) => event.preventDefault();
byId("copy").onclick = copy;
byId("download").onclick = download;
window.onhashchange = readAddress;
window.onresize = () => shown && drawChart(shown.chart);
