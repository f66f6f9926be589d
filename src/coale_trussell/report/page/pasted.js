// Reading what a visitor types or pastes: one number, or the rates of one population by age.
// This knows nothing of the page. Whatever cannot be read is thrown as a Problem.
"use strict";

class Problem extends Error {}

const HIGHEST_RATE = 1.5; // births per woman per year
const [LOWEST_TFR, HIGHEST_TFR] = [0.49, 12];
const UNITS = {
  "per-woman": { divisor: 1, words: "births per woman per year", heading: /per woman/i },
  "per-thousand": { divisor: 1000, words: "births per thousand women per year", heading: /per (1.?000|thousand)(?!.?\d)|‰/i },
  percent: { divisor: 100, words: "percentages of all births", ofAllBirths: true },
  share: { divisor: 1, words: "shares of all births", ofAllBirths: true },
};

function toNumber(text) {
  const plain = text.trim().replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

// ---- From text to pairs of a label and a figure

const figureIn = (cell) => toNumber(cell.replace(/%$/, ""));
const isFigure = (cell) => Number.isFinite(figureIn(cell));
const isYear = (cell) => /^(18|19|20)\d\d$/.test(cell);
const isAgeGroup = (cell) => Boolean(ageIn(cell)) && !isFigure(cell);
const isTotal = (label) => /^(total|sum|all|tfr|isf|15-49|15-44)/i.test(label);
const isWords = (cell) => /^[\p{L}(#]/u.test(cell) && !ageIn(cell);

// Split at the strongest separator that a line has. An empty cell is kept, so that no rate slips an age.
function cellsOf(line) {
  const text = line.replace(/^ +|[,; ]+$/g, "").replace(/(?<=\d) +%/g, "%");
  const separator = [/[\t;]/, /, +/, / +/].find((mark) => mark.test(text));
  const isOneFigure = /^\d+,\d+%?$/.test(text);
  return (separator || !isOneFigure ? text.split(separator ?? ",") : [text]).map((cell) => cell.trim());
}

// Write "15 to 19 years" and "Y15–19" as 15-19, "under 20" as <20, and "45 and over" as 45+.
const withPlainAges = (text) =>
  text
    .replace(/"/g, "")
    .replace(/(?<![\d.,])(?:ages? |Y)?([1-5]\d)(?: ?[-–—] ?| to | a | à )([1-5]\d)(?!\d|\.\d)(?: years| ans| años)?/gi, "$1-$2")
    .replace(/(?:under |less than |< )([12]\d)\b/gi, "<$1")
    .replace(/\b([45]\d) ?(?:\+|(?:and|or) (?:over|older|more))/gi, "$1+");

// The two ends of an age label, of which a bare number or an open group has only one.
function ageIn(label) {
  const [, below, first, last] = label.match(/^(?:<(\d\d)|(\d\d)(?:-(\d\d)|\+)?)$/) ?? [];
  return (below || first) && { start: first && Number(first), end: below ? Number(below) : last && Number(last) + 1 };
}

function pairsDown(lines) {
  const hasAFigure = (cells) => cells.some(isAgeGroup) || (isTotal(cells[0]) && isFigure(cells.at(-1)));
  const isHeading = (cells) => isWords(cells.find(Boolean) ?? "") && !hasAFigure(cells);
  const first = lines.findIndex((cells) => !isHeading(cells) && !isYear(cells.join("")));
  return lines.slice(first < 0 ? lines.length : first).map((cells) => {
    const label = cells.slice(0, -1).join(" ").trim();
    if (cells.slice(1, -1).some(isFigure)) throw new Problem("This has several columns of figures. Paste one population.");
    return [label, cells.at(-1)];
  });
}

function pairsAcross(lines) {
  const [figures, labels = [], ...more] = lines.filter((cells) => cells.filter((x) => isFigure(x) || ageIn(x)).length > 2).reverse();
  const first = figures.findIndex((cell) => cell && !isWords(cell) && !isYear(cell)); // after any name and year
  if (more.length || (labels.length && labels.filter(ageIn).length < labels.filter((x) => !isWords(x) && x).length)) {
    throw new Problem("This has several rows of figures. Paste one population.");
  }
  if (labels.length) {
    const own = labels.slice(labels.findIndex((cell) => ageIn(cell) || isTotal(cell)));
    if (own.length !== figures.length - first) {
      throw new Problem(`There are ${own.length} headings from the first age on, but ${figures.length - first} figures.`);
    }
    return own.map((label, i) => [label, figures[first + i]]);
  }
  const cells = figures.slice(first); // in which a label may stand before its figure
  const isLabel = (cell = "") => isTotal(cell) || isAgeGroup(cell);
  return cells.flatMap((cell, i) => (isLabel(cell) ? [] : [[isLabel(cells[i - 1]) ? cells[i - 1] : "", cell]]));
}

// A total without a label is the sum of the other figures, or their total fertility.
function isAnUnlabelledTotal(values, i) {
  const others = values.filter((_, j) => j !== i);
  const standsOut = values[i] > largest(others) || (i > 0 && values[i] > values[i - 1]);
  const isNear = (factor) => Math.abs(values[i] / (factor * sum(others)) - 1) < 0.01;
  return others.length >= 7 && standsOut && [1, 5, 0.001, 0.005].some(isNear);
}

function withoutTotals(pairs) {
  const values = pairs.map(([, cell]) => figureIn(cell));
  const isATotal = ([label], i) => (label ? isTotal(label) : [0, pairs.length - 1].includes(i) && isAnUnlabelledTotal(values, i));
  return { pairs: pairs.filter((pair, i) => !isATotal(pair, i)), totals: pairs.filter(isATotal).map(([, cell]) => cell) };
}

// ---- Ages and unit

function agesOfLabels(labels) {
  const ages = labels.map(ageIn);
  const wrong = ages.findIndex((age) => !age);
  if (wrong >= 0) throw new Problem(`"${labels[wrong].slice(0, 30)}" is not an age such as 15 or 15-19.`);
  const width = ages[2].start - ages[1].start;
  const first = ages[1].start - width;
  const slip = ages.findIndex(({ start, end }, i) => (start && start !== first + i * width) || (end && end !== first + (i + 1) * width));
  if (slip >= 0 || ![1, 5].includes(width)) {
    throw new Problem(`The ages must be single years or five-year groups, in order and without gaps; see "${labels[Math.max(slip, 0)]}".`);
  }
  return { first, width };
}

// Seven groups, or 35 years, are taken to begin at 15. More begin where that gives the likeliest mean age.
function agesOfFigures(values) {
  const width = values.length > 10 ? 1 : 5;
  const distance = (first) => Math.abs(measuresOf(values, first, width).mean - 28);
  const possible = values.length * width <= 35 ? [15] : width === 5 ? [15, 10] : [15, 12, 10];
  const within = possible.filter((first) => first + values.length * width <= 56);
  return { first: within.sort((a, b) => distance(a) - distance(b))[0] ?? 10, width };
}

function unitIn(text, values) {
  const ofAllBirths = /%|per ?cent|share|proportion|distribution|pasfr/i.test(text);
  const stated = Object.keys(UNITS).find((name) => UNITS[name].heading?.test(text));
  if (stated) return { unit: stated, isAssumed: false };
  if (Math.abs(sum(values) - 100) <= 2) return { unit: "percent", isAssumed: !ofAllBirths };
  if (ofAllBirths && Math.abs(sum(values) - 1) <= 0.02) return { unit: "share", isAssumed: false };
  if (ofAllBirths) throw new Problem(`These add up to ${Number(sum(values).toPrecision(4))}, so they are not shares of all births. Choose the unit.`);
  return { unit: largest(values) > HIGHEST_RATE ? "per-thousand" : "per-woman", isAssumed: true };
}

// Return the figures as they were pasted, with their ages, and any totals that were left out.
function readFigures(pasted) {
  const lines = withPlainAges(pasted).replace(/^\s*\n|\s+$/g, "").split(/\r?\n|\r/).map(cellsOf);
  const isAcross = lines.length < 5 && lines.some((cells) => cells.filter((x) => isFigure(x) || ageIn(x)).length > 2);
  const { pairs, totals } = withoutTotals(isAcross ? pairsAcross(lines) : pairsDown(lines));
  const wrong = pairs.findIndex(([, cell]) => !isFigure(cell));
  if (wrong >= 0) {
    const cell = pairs[wrong][1];
    throw new Problem(cell ? `"${cell.slice(0, 30)}" is not a number.` : `Cell ${wrong + 1} is empty. Type 0 if that age has no births.`);
  }
  const values = pairs.map(([, cell]) => figureIn(cell));
  if (values.length < 6) throw new Problem(`Rates are needed for ages 15-44 at least, but this has ${values.length}.`);
  if (values.some((x) => x < 0)) throw new Problem("A fertility rate cannot be negative.");
  const hasAges = pairs.some(([label]) => label);
  const ages = hasAges ? agesOfLabels(pairs.map(([label]) => label)) : agesOfFigures(values);
  return { values, totals, ...ages, hasAges };
}

// Return the rates per woman from age `first`, with their measures. `chosen` may have a unit and a first age.
function ratesOfFigures({ values, width, first: found }, pasted, chosen) {
  const first = chosen.first ?? found;
  const end = first + values.length * width;
  if (first > 15 || end < 45 || first < 10 || end > 60 || (width === 5 && first % 5)) {
    throw new Problem(`These ${values.length} figures run from age ${first} to ${end - 1}. They must cover ages 15-44, and lie within 10-59.`);
  }
  const { unit, isAssumed } = chosen.unit ? { unit: chosen.unit, isAssumed: false } : unitIn(pasted, values);
  const { divisor, words, ofAllBirths } = UNITS[unit];
  const rates = values.map((x) => (ofAllBirths ? x / sum(values) / width : x / divisor));
  const measures = measuresOf(rates, first, width);
  if (measures.tfr > HIGHEST_TFR || (isAssumed && divisor === 1000 && measures.tfr < LOWEST_TFR)) {
    throw new Problem(`The unit is unclear: as ${words}, these give a total fertility of ${Number(measures.tfr.toPrecision(3))}.`);
  }
  if (!Number.isFinite(measures.r1)) throw new Problem("There are no births at ages 20-24, so R1 is undefined.");
  if (!(measures.sd > 0)) throw new Problem("The births fall in too few age groups to have a standard deviation.");
  return { rates, first, width, unit, isAssumed, ...measures, tfr: ofAllBirths ? 1 : measures.tfr };
}
