// The page itself: what the visitor asks for, and what is shown. It never computes the model.
"use strict";

const settings = JSON.parse(byId("settings").textContent);
const [columns, ...lines] = byId("table").textContent.trim().split("\n").map((line) => line.split(","));
const rows = lines.map((cells) =>
  Object.fromEntries(columns.map((name, i) => [name, cells[i] === "" ? NaN : Number(cells[i])])),
);
const table = { rows, steps: settings.steps, limits: settings.limits, regressions: settings.regressions };
const form = byId("target").elements;

const NEAREST = 5; // rows that are listed
const SIDE_BY_SIDE = 8; // schedules in one table of rates
const MEASURES = [ // the column, its heading and its decimals; the rows of a cell differ in R1, so that is first
  ["r1", "R1", 4], ["mean", "Mean", 2], ["sd", "SD", 2], ["a0", "a0", 4], ["k", "k", 4], ["m", "m", 4],
  ["median", "Median", 2], ["skew", "Skew", 4], ["par1", "PAR1", 4], ["par2", "PAR2", 4],
];
const BOXES = { // as the command `lookup` limits them
  mean: { valid: (x) => x > 10 && x < 60, needs: "Mean age must be a number between 10 and 60." },
  sd: { valid: (x) => x > 0 && x < 25, needs: "SD must be a number between 0 and 25." },
  r1: { valid: (x) => x === null || (x >= 0 && x < 100), needs: "R1 must be a number from 0 to below 100, or empty." },
  tfr: { valid: (x) => x === null || (x > 0 && x < 1e9), needs: "Total fertility must be a number above 0." },
};
const PASTED = ["pasted", "unit", "first", "series"];
const PHONE = matchMedia("(max-width: 50rem)"); // as in page.css
const METHODS = {
  interpolate: "This is the 1974 paper's weighted average of tabulated schedules (method interpolate).",
  distant:
    "This is a weighted average of tabulated schedules (method interpolate). It includes rows beyond the adjacent cells, " +
    "and so goes beyond the method of 1974.",
  adjust: "This is the average of the ten nearest rows, adjusted smoothly until it has the measures. It is not one of the 1974 model schedules.",
  empirical:
    "This schedule is estimated from observed ones (method empirical), those of the Human Fertility Database and the " +
    "World Population Prospects. It is not one of the 1974 model schedules.",
};
let shown = null; // the chart and the CSV of the results, while there are any
let hasOwnTotal = false; // whether a total fertility was typed for the pasted rates

// ---- What is asked for

const numberIn = (box) => (byId(box).value.trim() === "" ? null : toNumber(byId(box).value));

// Put the measures of pasted rates in the boxes, or empty those if the paste cannot be used yet.
function fillBoxes(pasted) {
  const filled = pasted === null ? [] : Object.keys(BOXES).filter((box) => box !== "tfr" || !hasOwnTotal);
  for (const box of filled) byId(box).value = pasted ? Number(pasted[box].toFixed(6)) : "";
}

function readView(pasted) {
  const [mean, sd, r1] = ["mean", "sd", "r1"].map((box) => (pasted ? pasted[box] : numberIn(box)));
  const tfr = (pasted && !hasOwnTotal ? null : numberIn("tfr")) ?? pasted?.tfr ?? 1;
  const { rates = [], first, width, howRead = "" } = pasted ?? {};
  const observed = rates.map((rate, i) => ({ start: first + i * width, width, rate: (rate * tfr) / pasted.tfr }));
  const scaled = pasted && tfr !== pasted.tfr ? `Your rates were scaled to a total fertility of ${brief(tfr)}.` : "";
  return { mean, sd, r1, tfr, groups: form.ages.value === "groups", observed, assumed: `${howRead} ${scaled}`.trim() };
}

function addressOfView() {
  const boxes = byId("pasted").value.trim() ? [...PASTED, ...(hasOwnTotal ? ["tfr"] : [])] : Object.keys(BOXES);
  // A paste is kept whole, since a tab at its start is an empty cell.
  const textOf = (box) => (box === "pasted" ? byId(box).value : byId(box).value.trim());
  const filled = boxes.map((box) => [box, textOf(box)]).filter(([, text]) => text);
  const address = new URLSearchParams([...filled, ...[...edits].map(([age, text]) => [`f${age}`, text]), ["ages", form.ages.value]]);
  if (form.method.value !== "default") address.set("method", form.method.value);
  return address;
}

function readAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  if (!["mean", "sd", "pasted"].some((box) => address.has(box))) {
    const middle = rows[Math.floor(rows.length / 2)];
    address.set("mean", middle.mean);
    address.set("sd", middle.sd);
  }
  for (const box of [...Object.keys(BOXES), "pasted", "unit"]) byId(box).value = address.get(box) ?? "";
  hasOwnTotal = address.has("pasted") && address.has("tfr");
  edits.clear();
  for (const [name, text] of address) if (/^f[1-5]\d$/.test(name)) edits.set(Number(name.slice(1)), text);
  form.ages.value = address.get("ages") === "groups" ? "groups" : "single";
  form.method.value = ["empirical", "adjust", "nearest"].find((method) => method === address.get("method")) ?? "default";
  forgetWaitingAddress();
  finishLookUp();
  byId("figures").replaceChildren();
  const choice = (box) => (/^\d\d?$/.test(address.get(box)) ? Number(address.get(box)) : null);
  show({ first: choice("first"), series: choice("series") });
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
  const said = (...ids) => ids.map((id) => byId(id).textContent).filter(Boolean).join(" ");
  const remarks = {
    about: `${said("heading")}. ${said("about")} ${csv[1].includes("empirical") ? "" : said("reconstruction")}`.replace(/ +/g, " ").trim(),
    warning: said("problem", "warning"),
    assumed: said("assumed"),
    your_rates: view.observed.map(({ start, width, rate }) => `${ageLabel(start, width)}: ${fixed(rate, 6)}`).join("; "),
  };
  for (const [name, text] of Object.entries(remarks).reverse()) {
    if (text || name === "warning") csv.forEach((line, i) => line.unshift(i ? text : name));
  }
  const cell = (x) => (typeof x === "string" ? (/[,;"]/.test(x) ? `"${x.replace(/"/g, '""')}"` : x) : Number.isFinite(x) ? Number(x.toPrecision(12)) : "");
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
  if (view.r1 === null && settings.standard) say("about", "These are rows of the table. For one schedule, type R1 or choose the empirical schedule.");

  const ages = agesOf(view).map((age) => age.column);
  const measures = columns.filter((name) => !/^f\d/.test(name));
  if (view.r1 !== null) measures.push("distance");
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
  byId("weights").replaceChildren(...(used.length ? tables : []));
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

// A total that was typed may be per thousand women.
function doubtOfTotal({ tfr }) {
  const { rare_tfr, lowest_tfr } = settings.paste;
  if (tfr <= rare_tfr) return "";
  const meant = tfr / 1000 >= lowest_tfr ? ` If it is per thousand women, type ${brief(tfr / 1000)}.` : "";
  return `Total fertility is ${brief(tfr)}, and hardly any population has had more than ${rare_tfr}.${meant}`;
}

// Show the warnings about a schedule. `error` is against any rates that were pasted.
function warn(view, doubts, error) {
  const isReal = Object.entries(settings.real).every(([name, [low, high]]) => view[name] >= low && view[name] <= high);
  const all = [!isReal && "unreal", ...doubts, error > settings.limits.poor && "poor_match"].filter(Boolean);
  const warning = [doubtOfR1(view), doubtOfTotal(view), ...all.map((doubt) => asSentence(settings.warnings[doubt]))].filter(Boolean).join(" ");
  say("warning", warning);
}

function showSchedule(view, method) {
  const found = lookUp(table, view, method);
  if (!found) {
    say("heading", `No schedule has ${asked(view)}`);
    const limits = view.r1 === null || interpolate(table, view) ? "" : `: ${reach(table, view)}`;
    say("problem", `This cannot be reached${limits}. No schedule that was tried has these measures and still looks like fertility. Choose the nearest rows to see the closest ones.`);
    return;
  }
  say("heading", `The schedule with ${asked(view)}`);

  const single = found.rates.map((x) => view.tfr * x);
  const rates = view.groups ? agesOf(view).map((age) => meanOver(single, age.first, 5)) : single;
  const error = view.observed.length ? { relative_error: relativeError(view.observed, single) } : {};
  const measures = { ...measuresOf(single, AGES[0], 1), ...error };
  const fit = view.observed.length ? ` ${judged("Its", error.relative_error)}` : "";
  say("about", METHODS[found.isDistant ? "distant" : found.method] + fit);
  warn(view, hasTwoPeaks(found.rates) ? ["two_peaks"] : [], error.relative_error);
  const used = found.rows.map((row) => `${fixed(row.weight, 6)} x (${row.mean} ${row.sd} ${fixed(row.a0, 4)} ${row.k})`);
  offer(view, "schedule", [{ name: "The schedule", rates }], [
    ["method", "rows", "distant_rows", ...Object.keys(measures), ...agesOf(view).map((age) => age.column)],
    [found.method, used.join(" + "), found.isDistant ? "True" : "False", ...Object.values(measures), ...rates],
  ]);
  const headings = ["Mean", "SD", "R1", "Total fertility", "Relative error, %"];
  const figures = Object.values(measures).map((x, i) => [headings[i], fixed(x, i < 4 ? 6 : 2)]);
  byId("schedules").replaceChildren(...tableParts("Its measures", ["Method", found.method], figures));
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

// Return the method that gives one schedule, or null if rows of the table are to be listed.
function methodFor(view, nearest) {
  const chosen = form.method.value === "adjust" && view.r1 === null ? "default" : form.method.value;
  const isACell = view.r1 === null && nearest.distance === 0;
  return !settings.standard || chosen === "nearest" || (chosen === "default" && isACell) ? null : chosen;
}

// Show what the form asks for. An address gives the `choices` about a paste, which the form cannot hold before it is read.
function show(choices) {
  clear();
  const pasted = readPasted(settings.paste, choices);
  fillBoxes(pasted);
  const wrong = pasted === false ? [] : Object.keys(BOXES).filter((box) => !BOXES[box].valid(numberIn(box)));
  for (const box of Object.keys(BOXES)) byId(box).setAttribute("aria-invalid", wrong.includes(box));
  const view = wrong.length || pasted === false ? null : readView(pasted);
  const ranked = view ? byDistance(table, view) : [];
  markCell(ranked[0]);
  byId("methods").hidden = !(view && settings.standard);
  byId("adjust").disabled = view?.r1 === null;
  say("assumed", view?.assumed ?? "");
  if (wrong.length) say("problem", BOXES[wrong[0]].needs);
  if (!view) return;

  warn(view, []);
  const method = methodFor(view, ranked[0]);
  if (method) showSchedule(view, method);
  else showRows(view, ranked);
}

function changed(event) {
  const box = event?.target ?? {};
  const goesOn = event ? goesOnTyping(event) : finishLookUp();
  const isNew = shown !== null && !goesOn;
  if (box.id === "tfr" || box.id === "pasted") hasOwnTotal = box.id === "tfr";
  else if (box.id in BOXES) byId("pasted").value = ""; // typed measures take their place
  if (box.id === "pasted") form.unit.value = form.first.value = form.series.value = ""; // they were of other figures
  if (["pasted", "first", "series"].includes(box.id) || !byId("pasted").value) edits.clear();
  if (box.dataset?.age) edits.set(Number(box.dataset.age), box.value);
  show();
  writeAddress(addressOfView(), isNew);
  if (box.id in BOXES) bringIntoView(byId("target"));
  else if (box.id === "pasted") bringIntoView(byId("pasted"));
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
      form.method.value = "default";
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
  const written = (text) => (Number.isFinite(toNumber(text)) ? text.replace(".", mark) : text.replace(/^(\d+)-(\d+)$/, "$1–$2"));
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
byId("target").addEventListener("keydown", (event) => event.key === "Enter" && event.target.id !== "pasted" && finishLookUp());
document.addEventListener("focusin", (event) => event.target !== typing?.box && noteMove(event.target, Object.keys(BOXES)));
byId("to-map").onclick = () => {
  byId("cells").scrollIntoView();
  byId("map").querySelector("[tabindex='0']").focus({ preventScroll: true });
};
byId("target").onsubmit = (event) => event.preventDefault();
byId("copy").onclick = copy;
byId("download").onclick = download;
window.onhashchange = readAddress;
window.onresize = () => shown && drawChart(shown.chart);
