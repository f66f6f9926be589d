// Reading what a visitor types or pastes: one number, or the figures of one population with their ages.
// This knows nothing of the page. Whatever cannot be read is thrown as a Problem.
"use strict";

class Problem extends Error {}

function toNumber(text) {
  const plain = text.trim().replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

// ---- From text to lines of cells

const figureIn = (cell) => toNumber(cell.replace(/%$/, ""));
const isFigure = (cell) => Number.isFinite(figureIn(cell));
const isYear = (cell) => /^(18|19|20)\d\d$/.test(cell);
const isAgeGroup = (cell) => Boolean(ageIn(cell)) && !isFigure(cell);
const isTotalFertility = (label) => /^(tfr|isf|total fertility)/i.test(label);
const isTotal = (label) => isTotalFertility(label) || /^(total|sum|all|15-49|15-44)/i.test(label);
const isWords = (cell) => /^[\p{L}(#]/u.test(cell) && !ageIn(cell);
const isALabelledTotal = (cells) => isTotal(cells[0]) && isFigure(cells.at(-1)) && !isARow(cells);
const isARow = (cells) => cells.filter((cell) => isFigure(cell) || ageIn(cell)).length > 2;

// The two ends of an age label, of which a bare number or an open group has only one.
function ageIn(label) {
  const [, below, first, last] = label.match(/^(?:<(\d\d)|(\d\d)(?:-(\d\d)|\+)?)$/) ?? [];
  return (below || first) && { start: first && Number(first), end: below ? Number(below) : last && Number(last) + 1 };
}

// Tell ages from figures: they are groups such as 15-19, or whole numbers that rise evenly.
function areAges(cells) {
  const steps = cells.slice(1).map((cell, i) => cell - cells[i]);
  const isEven = steps.length > 1 && [1, 5].some((width) => steps.every((step) => step === width));
  return cells.every(ageIn) && (isEven || cells.some(isAgeGroup));
}

// Leave out what R and pandas print around the figures: prompts, types, and positions such as [8].
const withoutPrintout = (text) =>
  text
    .replace(/^#[#>] ?/gm, "")
    .replace(/^(> .*|# A tibble.*|(Name: .*)?dtype: .*|( +<\w+>)+ *| *\[,1\] *)(\r?\n|$)/gm, "")
    .replace(/^ *\[1\] /m, "")
    .replace(/\s+\[\d+\] /g, " ")
    .replace(/^ *\[\d+,\] /gm, "")
    .replace(/^\s*c\(([^()]*)\)\s*$/, "$1");

// Write "15 to 19 years", "Y15–19", "X15.19" and "[15,20)" as 15-19, "under 20" as <20, and "45 and over" as 45+.
const withPlainAges = (text) =>
  text
    .replace(/"/g, "")
    .replace(/\bX(\d\d)(?:\.(\d\d))?\b/g, (_, first, last) => (last ? `${first}-${last}` : first))
    .replace(/\[(\d\d), ?(\d\d)\)/g, (_, first, end) => `${first}-${end - 1}`)
    .replace(/(?<![\d.,])(?:ages? |Y)?([1-5]\d)(?: ?[-–—] ?| to | a | à )([1-5]\d)(?!\d|\.\d)(?: years| ans| años)?/gi, "$1-$2")
    .replace(/(?:under |less than |< )([12]\d)\b/gi, "<$1")
    .replace(/\b([45]\d) ?(?:\+|(?:and|or) (?:over|older|more))/gi, "$1+");

// Split at the strongest separator that a line has. An empty cell is kept, so that no rate slips an age.
function cellsOf(line, commaIsDecimal) {
  const text = line.replace(/^ +|[,; ]+$/g, "").replace(/(?<=\d) +%/g, "%");
  const separator = [/[\t;]/, /, +/, / +/].find((mark) => mark.test(text));
  const isOneFigure = commaIsDecimal && /^\d+,\d+%?$/.test(text);
  const isCsv = /^(<?\d\d|\d\d-\d\d|\d\d\+),\S+$/.test(text);
  return (isOneFigure ? [text] : text.split(isCsv ? "," : (separator ?? ","))).map((cell) => cell.trim());
}

// "15,45" is one figure with a decimal comma, unless what stands before the commas is a run of ages.
function linesOf(pasted) {
  const texts = withPlainAges(withoutPrintout(pasted)).replace(/^\s*\n|\s+$/g, "").split(/\r?\n|\r/);
  const beforeCommas = texts.flatMap((text) => text.match(/^ *(\d\d),[\d.]+%? *$/)?.[1] ?? []);
  return texts.map((text) => ({ text, cells: cellsOf(text, !areAges(beforeCommas)) }));
}

// ---- From lines of cells to pairs of a label and a figure

// R wraps a long named vector into pairs of lines, and a table that is copied from a document may alternate too.
function unwrapped(rows) {
  const [labels, figures] = [0, 1].map((turn) => rows.filter((_, i) => i % 2 === turn));
  const arePaired = labels.length === figures.length && labels.every((cells, i) => cells.length === figures[i].length);
  const ages = labels.flat().filter((cell) => !isTotal(cell));
  return rows.length > 2 && arePaired && areAges(ages) ? [labels.flat(), figures.flat()] : rows;
}

// Before the ages, or before the only figures, may stand the numbers of the rows, and names that never change.
function withoutLeadingColumns(rows) {
  const width = rows[0].length;
  if (width < 2 || rows.some((cells) => cells.length !== width)) return rows;
  const columns = transposed(rows);
  const isNumbering = (cells) => cells.every((cell, i) => /^\d+:?$/.test(cell) && parseInt(cell) === parseInt(cells[0]) + i);
  const saysNothing = (cells) => isNumbering(cells) || cells.every((cell) => cell === cells[0]);
  const ages = columns.at(-2).filter((cell) => !isTotal(cell));
  if (areAges(ages) && columns.slice(0, -2).every(saysNothing)) return rows.map((cells) => cells.slice(-2));
  return width === 2 && isNumbering(columns[0]) && parseInt(rows[0][0]) < 2 ? rows.map((cells) => cells.slice(1)) : rows;
}

function pairsDown(rows) {
  return withoutLeadingColumns(rows).map((cells) => {
    if (cells.slice(1, -1).some(isFigure)) throw new Problem("This has several columns of figures. Paste one population.");
    return [cells.slice(0, -1).join(" ").trim(), cells.at(-1)];
  });
}

function pairsAcross(rows) {
  const [last, labels = [], ...more] = rows.filter(isARow).reverse();
  const isNumbered = last.length === labels.length + 1 && /^[01]$/.test(last[0]); // as R and pandas print one row
  const figures = last.slice(Number(isNumbered));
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

// Return the pairs, and the words that stand directly over or before the figures.
function pairsIn(lines) {
  const hasAFigure = (cells) => cells.some(isAgeGroup) || isARow(cells) || isALabelledTotal(cells);
  const isHeading = ({ cells }) => isYear(cells.join("")) || (isWords(cells.find(Boolean) ?? "") && !hasAFigure(cells));
  const count = lines.findIndex((line) => !isHeading(line));
  if (count < 0) return { pairs: [], heading: "" };
  const rows = unwrapped(lines.slice(count).map(({ cells }) => cells));
  const above = lines[count - 1]?.text.trim().split(/[\t;]|,(?!\d)|  +/).at(-1) ?? "";
  if (rows.length >= 5 || !rows.some(isARow)) return { pairs: pairsDown(rows), heading: above };
  return { pairs: pairsAcross(rows), heading: rows.findLast(isARow).filter(isWords).join(" ") || above };
}

// ---- Totals, figures and ages

// A total without a label is the sum of the other figures, or their total fertility.
function isAnUnlabelledTotal(cells, i) {
  const values = cells.map(figureIn);
  const others = values.filter((_, j) => j !== i);
  const decimals = cells[i].match(/[.,](\d+)/)?.[1].length;
  const slack = Math.max(0.01 * values[i], decimals ? 0.5 * 10 ** -decimals : 0);
  const isNear = (factor) => Math.abs(values[i] - factor * sum(others)) < slack;
  if (others.length < 7) return false;
  if (values[i] > largest(others) || (i > 0 && values[i] > values[i - 1])) return [1, 5, 0.001, 0.005].some(isNear);
  // Total fertility before rates per thousand is small, like the rate of the youngest women.
  const leadsRates = i === 0 && decimals && largest(others) > 10;
  return Boolean(leadsRates) && (others.length < 10 ? isNear(0.005) : others.length >= 35 && isNear(0.001));
}

// With `keepsTheFirst`, the visitor has said that a first figure without a label is a rate.
function withoutTotals(pairs, keepsTheFirst) {
  const ends = keepsTheFirst ? [pairs.length - 1] : [0, pairs.length - 1];
  const cells = pairs.map(([, cell]) => cell);
  const isATotal = ([label], i) => (label ? isTotal(label) : ends.includes(i) && isAnUnlabelledTotal(cells, i));
  const totals = pairs.filter(isATotal).map(([label, cell]) => ({ label, cell }));
  const mayBeARate = !pairs[0]?.[0] && pairs.length > 0 && isATotal(pairs[0], 0) && figureIn(cells[0]) < figureIn(cells[1]);
  return { pairs: pairs.filter((pair, i) => !isATotal(pair, i)), totals, mayBeARate };
}

// Return the numbers. Among whole numbers, 1,770 in the middle of a schedule is a whole number too.
function valuesOf(cells) {
  const wrong = cells.findIndex((cell) => !isFigure(cell));
  if (wrong >= 0) {
    const cell = cells[wrong];
    throw new Problem(cell ? `"${cell.slice(0, 30)}" is not a number.` : `Cell ${wrong + 1} is empty. Type 0 if that age has no births.`);
  }
  const isGrouped = (cell) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
  const others = cells.filter((cell) => !isGrouped(cell));
  const inThousands = others.every((cell) => /^\d+$/.test(cell)) && others.some((cell) => cell >= 20) && cells.slice(1, -2).some(isGrouped);
  const values = cells.map((cell) => (inThousands ? Number(cell.replace(/[.,]/, "")) : figureIn(cell)));
  if (values.length < 6) throw new Problem(`Rates are needed for ages 15-44 at least, but this has ${values.length}.`);
  if (values.some((x) => x < 0)) throw new Problem("A fertility rate cannot be negative.");
  return { values, mayBeThousands: !inThousands && cells.slice(1, -2).every((cell) => isGrouped(cell) && cell.includes(",")) };
}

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

// Return the figures as they were pasted, with their ages, the words around them, and any totals that were left out.
// `firstAge` is the visitor's choice, or null.
function readFigures(pasted, firstAge) {
  const lines = linesOf(pasted);
  const { pairs: all, heading } = pairsIn(lines);
  const { pairs, ...totals } = withoutTotals(all, firstAge !== null && firstAge < 15);
  const figures = valuesOf(pairs.map(([, cell]) => cell));
  const hasAges = pairs.some(([label]) => label);
  const ages = hasAges ? agesOfLabels(pairs.map(([label]) => label)) : agesOfFigures(figures.values);
  const words = lines.filter(({ cells }) => cells.some(isWords) && !isALabelledTotal(cells)).map(({ text }) => text).join("\n");
  const hasSigns = pairs.some(([, cell]) => cell.endsWith("%"));
  return { ...figures, ...totals, ...ages, first: firstAge ?? ages.first, hasAges, hasSigns, heading, words };
}
