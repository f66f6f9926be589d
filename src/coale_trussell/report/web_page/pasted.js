// Reading what a visitor types or pastes: one number, or the figures of one population with their ages.
// This knows nothing of the page. Whatever cannot be read is thrown as a Problem.
"use strict";

class Problem extends Error {}
class SeveralSeries extends Problem {}

// A problem with one cell or label. `wording` makes the message from it, once it is known as it was typed.
class BadCell extends Problem {
  constructor(cell, wording) {
    super(wording(cell));
    Object.assign(this, { cell, wording });
  }
}

const quoted = (text) => {
  const plain = text.trim().replace(/\s+/g, " ");
  return `"${plain.length > 50 ? `${plain.slice(0, 47)}...` : plain}"`;
};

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
const isTotal = (label) => isTotalFertility(label) || /^(total|sum|all\b|alle\b(?! \d\d(?!-))|15-49|15-44)/i.test(label);
const isWords = (cell) => /^[\p{L}(#]/u.test(cell) && !ageIn(cell);
const isALabelledTotal = (cells) => isTotal(cells[0]) && isFigure(lastOf(cells)) && !isARow(cells);
const isAPlainTotal = (cells) => isALabelledTotal(cells) && !isYear(lastOf(cells));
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

const plainGroup = (_, before, first, last) => `${before === "Y" ? "" : before}${first}-${last}`;

// Write "15 to 19 years", "Y15–19", "X15.19" and "[15,20)" as 15-19, "under 20" as <20, and "45 and over" as 45+.
const withPlainAges = (text) =>
  text
    .replace(/"/g, "")
    .replace(/\bX(\d\d)(?:\.(\d\d))?\b/g, (_, first, last) => (last ? `${first}-${last}` : first))
    .replace(/\[(\d\d), ?(\d\d)\)/g, (_, first, end) => `${first}-${end - 1}`)
    .replace(/(^|[\t;,] *)(?:(?:women )?age[sd]?|de) (?=[1-5]\d(?: ?[-–—+]| to | a | à | and | or ))/gi, "$1")
    .replace(/(^|[^\d.,])Y?([1-5]\d)(?: ?[-–—] ?| to | a | à )([1-5]\d)(?!\d|\.\d)(?: years| ans| años| anos| Jahre)?/gi, plainGroup)
    .replace(/(?:aged )?(?:under |less than |menos de |moins de |unter |< )([12]\d)\b(?: years| ans| años| anos| Jahre)?/gi, "<$1")
    .replace(/\b(?:aged )?([45]\d) ?(?:\+|(?:and|or) (?:over|older|more))/gi, "$1+");

// Split at the strongest separator that a line has. An empty cell is kept, so that no rate slips an age.
function cellsOf(line, commaIsDecimal) {
  const text = line.replace(/^ +|[,; ]+$/g, "").replace(/(\d) +%/g, "$1%");
  const separator = [/[\t;]/, /, +/, / +/].find((mark) => mark.test(text));
  const isOneFigure = commaIsDecimal && /^\d+,\d+%?$/.test(text);
  const isCsv = /^(<?\d\d|\d\d-\d\d|\d\d\+),\S+$/.test(text);
  return (isOneFigure ? [text] : text.split(isCsv ? "," : (separator ?? ","))).map((cell) => cell.trim());
}

// Leave out the columns at the end that are empty in every row of figures or ages.
function withoutEmptyColumns(lines) {
  const filled = ({ cells }) => cells.reduce((count, cell, i) => (cell ? i + 1 : count), 1);
  const rows = lines.filter(({ cells }) => cells.some((cell) => isFigure(cell) || ageIn(cell)));
  const width = largest([1, ...rows.map(filled)]);
  return lines.map((line) => ({ ...line, cells: line.cells.slice(0, Math.max(width, filled(line))) }));
}

// Each line is kept as it was `typed`, and as a `text` with plain ages that is split into `cells`.
// "15,45" is one figure with a decimal comma, unless what stands before the commas is a run of ages.
function linesOf(pasted) {
  const typed = withoutPrintout(pasted).replace(/^\s*\n|\s+$/g, "").split(/\r?\n|\r/);
  const texts = typed.map(withPlainAges);
  const beforeCommas = texts.flatMap((text) => text.match(/^ *(\d\d),[\d.]+%? *$/)?.[1] ?? []);
  return withoutEmptyColumns(texts.map((text, i) => ({ typed: typed[i], text, cells: cellsOf(text, !areAges(beforeCommas)) })));
}

// Find how a cell or a label was typed. If its own part of the line cannot be told, give the line.
function asTyped(cell, lines) {
  const line = lines.find(({ cells }) => cells.includes(cell)) ?? lines.find(({ text }) => text.includes(cell));
  if (!line || line.typed.includes(cell)) return cell;
  const own = cellsOf(line.typed, true).find((typed) => withPlainAges(typed) === cell);
  return own ?? line.typed;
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
  const ages = columns[width - 2].filter((cell) => !isTotal(cell));
  if (areAges(ages) && columns.slice(0, -2).every(saysNothing)) return rows.map((cells) => cells.slice(-2));
  return width === 2 && isNumbering(columns[0]) && parseInt(rows[0][0]) < 2 ? rows.map((cells) => cells.slice(1)) : rows;
}

function pairsDown(rows) {
  return withoutLeadingColumns(rows).map((cells) => {
    if (cells.slice(1, -1).some(isFigure)) throw new SeveralSeries("This has several columns of figures. Paste one population.");
    return [cells.slice(0, -1).join(" ").trim(), lastOf(cells)];
  });
}

function pairsAcross(rows) {
  const [last, labels = [], ...more] = rows.filter(isARow).reverse();
  const isNumbered = last.length === labels.length + 1 && /^[01]$/.test(last[0]); // as R and pandas print one row
  const figures = last.slice(Number(isNumbered));
  const first = figures.findIndex((cell) => cell && !isWords(cell) && !isYear(cell)); // after any name and year
  if (more.length || (labels.length && labels.filter(ageIn).length < labels.filter((x) => !isWords(x) && x).length)) {
    throw new SeveralSeries("This has several rows of figures. Paste one population.");
  }
  const lacksAnAge = [6, 34].includes(figures.length - first) || figureIn(figures[first] ?? "") > figureIn(figures[first + 1] ?? "");
  if (!labels.length && first > 0 && !figures[first - 1] && lacksAnAge) {
    throw new Problem("The first cell is empty, so every rate might be one age too young. Type its rate, or paste the ages too.");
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

// ---- Titles, notes and blank rows

const isBlank = ({ cells }) => !cells.some(Boolean);

// A title or a note has words and may have figures among them, but it is no row of the table.
function isProse({ text, cells }) {
  const beginsWithWords = /^\s*(?:[\p{L}(#*†‡[]|[^\p{L}\d\s<]{1,3}[ =]*\p{L}{2}|(?:\d|[1-9]\.\d\d?|\d{4})[./):]? ?\p{L}{3})/u.test(text) && !ageIn(cells.find(Boolean));
  const figures = cells.filter((cell) => (isFigure(cell) && !isYear(cell)) || isAgeGroup(cell));
  return isYear(cells.join("")) || (beginsWithWords && figures.length < 5 && !isAPlainTotal(cells));
}

// A line of words may be a row whose age is not understood, if it ends in a figure that is set apart or follows another.
function mayBeARow(line) {
  const last = lastOf(line?.cells ?? [""]);
  const hasALabel = line?.cells.length > 1 && (/[\t;]/.test(line.text) || /\d\d/.test(line.cells.slice(0, -1).join(" ")));
  return hasALabel && isFigure(last) && !isYear(last) && isProse(line);
}

// Return the rows of the table, the line over them, and the notes under them.
// The `strays` are the lines next to the table that were left out, although they may be rows of it.
function tableIn(lines) {
  const isData = (line) => !isBlank(line) && !isAPlainTotal(line.cells) && (!isProse(line) || isOneOfMany(line));
  // A name may stand before the age on every row.
  const isOneOfMany = ({ cells }) => lines.filter((other) => other.cells[0] === cells[0] && other.cells.some(isFigure)).length > 4;
  const places = lines.flatMap((line, i) => (isData(line) ? [i] : []));
  if (!places.length) return { rows: lines.filter(mayBeARow).map((line) => line.cells), above: "", notes: [], strays: [] };
  const [first, next] = [places[0], lastOf(places) + 1];
  // Directly under ages that stop early, a label with a figure may be a mistyped age.
  const stopsEarly = lines[next - 1].cells.slice(0, -1).some((cell) => /^(40-44|4[0-8])$/.test(cell));
  const mayBeAnAge = stopsEarly && lines[next]?.cells.length === 2 && isFigure(lines[next].cells[1]) && !isYear(lines[next].cells[1]);
  const end = next + Number(mayBeAnAge);
  const totals = (some) => some.filter(({ cells }) => isAPlainTotal(cells));
  const inside = lines.slice(first, end);
  // Among figures without ages, a blank row is a lost figure, unless it sets off a total or follows every row.
  const figures = inside.filter((line) => !isBlank(line));
  const hasAges = figures.every(({ cells }) => cells.length > 1);
  const isDoubleSpaced = inside.every((line, i) => isBlank(line) === (i % 2 === 1));
  const cells = figures.map((line) => line.cells[0]);
  const endsInATotal = !inside.slice(0, figures.length - 1).some(isBlank) && isAnUnlabelledTotal(cells, cells.length - 1);
  const kept = hasAges || isDoubleSpaced || endsInATotal ? figures : inside;
  const mentionsAnAge = (line) => /(^|\D)[45]\d(\D|$)/.test(line?.cells.slice(0, -1).join(" "));
  const strays = [lines[first - 1], mentionsAnAge(lines[end]) ? lines[end] : undefined].filter(mayBeARow);
  return {
    strays,
    rows: [...totals(lines.slice(0, first)), ...kept, ...totals(lines.slice(end))].map((line) => line.cells),
    above: lastOf(lines.slice(0, first).filter((line) => !isBlank(line) && isProse(line) && !strays.includes(line)))?.text ?? "",
    notes: lines.slice(end).filter((line) => !isBlank(line) && isProse(line)),
  };
}

// Return the pairs, and the words that stand directly over or before the figures.
function pairsIn(lines) {
  const { rows: all, above, ...around } = tableIn(lines);
  const heading = lastOf(above.trim().split(/[\t;]|,(?!\d)|  +/));
  const rows = unwrapped(all);
  if (!rows.length) return { pairs: [], heading, ...around };
  if (rows.length >= 5 || !rows.some(isARow)) return { pairs: pairsDown(rows), heading, ...around };
  const totals = rows.filter((cells) => !isARow(cells) && isAPlainTotal(cells));
  const own = lastOf(rows.filter(isARow)).filter(isWords).join(" ");
  return { pairs: [...pairsAcross(rows), ...totals.map((cells) => [cells[0], lastOf(cells)])], heading: own || heading, ...around };
}

// ---- Totals, figures and ages

const MOST_UNDER_15 = 0.1; // of the highest group's rate; the same holds from age 50
const USUAL_ENDS = [45, 50, 51, 55, 56]; // the exact ages at which tables end

// A total without a label is the sum of the other figures, or their total fertility.
function isAnUnlabelledTotal(cells, i) {
  const values = cells.map(figureIn);
  const others = values.filter((_, j) => j !== i);
  const decimals = cells[i].match(/[.,](\d+)/)?.[1].length;
  const slack = Math.max(0.01 * values[i], decimals ? 0.5 * 10 ** -decimals : 0);
  const isNear = (factor) => Math.abs(values[i] - factor * sum(others)) < slack;
  if (others.length < 7) return false;
  if (values[i] > largest(others) || (i > 0 && values[i] > values[i - 1])) return [1, 5, 0.001, 0.005].some(isNear);
  // Total fertility beside rates per thousand is small, like the rates of the youngest and the oldest women.
  const isBesideRates = decimals && largest(others) > 10;
  return Boolean(isBesideRates) && (others.length < 10 ? isNear(0.005) : others.length >= 35 && isNear(0.001));
}

// If the visitor has said that the figures `beginEarly`, a small one at either end is a rate.
function withoutTotals(pairs, beginEarly) {
  const cells = pairs.map(([, cell]) => cell);
  const last = pairs.length - 1;
  const fallsAtTheEnd = figureIn(cells[last] ?? "") < figureIn(cells[last - 1] ?? "");
  const ends = beginEarly ? (fallsAtTheEnd ? [] : [last]) : [0, last];
  const isATotal = ([label], i) => (label ? isTotal(label) : ends.includes(i) && isAnUnlabelledTotal(cells, i));
  const totals = pairs.filter(isATotal).map(([label, cell]) => ({ label, cell }));
  const isUnlabelled = (i) => pairs.length > 0 && !pairs[i][0] && isATotal(pairs[i], i);
  const couldBeginAt10 = figureIn(cells[0] ?? "") < MOST_UNDER_15 * largest(cells.map(figureIn));
  const mayBeARate =
    (isUnlabelled(0) && figureIn(cells[0]) < figureIn(cells[1]) && "first") || (isUnlabelled(last) && fallsAtTheEnd && couldBeginAt10 && "last");
  return { pairs: pairs.filter((pair, i) => !isATotal(pair, i)), totals, mayBeARate };
}

// Return the numbers. Among whole numbers, 1,770 in the middle of a schedule is a whole number too.
function valuesOf(cells) {
  const wrong = cells.findIndex((cell) => !isFigure(cell));
  if (wrong >= 0) {
    if (!cells[wrong]) throw new Problem(`Cell ${wrong + 1} is empty. Type 0 if that age has no births.`);
    throw new BadCell(cells[wrong], (typed) => `${quoted(typed)} is not a number.`);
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
  if (wrong >= 0) throw new BadCell(labels[wrong], (typed) => `${quoted(typed)} is not an age such as 15 or 15-19.`);
  const width = ages[2].start - ages[1].start;
  const first = ages[1].start - width;
  const slip = ages.findIndex(({ start, end }, i) => (start && start !== first + i * width) || (end && end !== first + (i + 1) * width));
  if (slip >= 0 || ![1, 5].includes(width)) {
    const wording = (typed) => `The ages must be single years or five-year groups, in order and without gaps; see ${quoted(typed)}.`;
    throw new BadCell(labels[Math.max(slip, 0)], wording);
  }
  return { first, width };
}

// Tell whether a real population could have these figures, if they began at this age.
function couldBeginAt(first, values, width, [earliest, latest]) {
  const births = (from) => sum(values.filter((_, i) => first + i * width >= from && first + i * width < from + 5));
  const peak = largest([20, 25, 30, 35].map(births));
  const { mean } = measuresOf(values, first, width);
  const hasSmallEnds = Math.max(births(10), births(50)) <= MOST_UNDER_15 * peak && births(50) <= births(15) / 2;
  return hasSmallEnds && births(15) <= peak && mean >= earliest && mean <= latest;
}

// Seven groups, or 35 years, are taken to begin at 15. For other counts the first age must follow from the figures,
// and `first` is null if it does not. `choices` are then the ages that are in question.
function agesOfFigures(values, realMeans) {
  const width = values.length > 10 ? 1 : 5;
  const years = values.length * width;
  if (years === 35 || years < 30) return { first: 15, width };
  const choices = (years < 35 ? [15] : width === 5 ? [10, 15] : [10, 12, 13, 14, 15]).filter(
    (first) => years < 35 || USUAL_ENDS.includes(first + years),
  );
  const possible = choices.filter((first) => couldBeginAt(first, values, width, realMeans));
  return { first: possible.length === 1 ? possible[0] : null, width, choices: possible };
}

function figuresIn(lines, firstAge, realMeans) {
  const { pairs: all, heading, notes, strays } = pairsIn(lines);
  const { pairs, ...totals } = withoutTotals(all, firstAge !== null && firstAge < 15);
  const figures = valuesOf(pairs.map(([, cell]) => cell));
  const hasAges = pairs.some(([label]) => label);
  const ages = hasAges ? agesOfLabels(pairs.map(([label]) => label)) : agesOfFigures(figures.values, realMeans);
  const titles = lines.filter((line) => line.cells.some(isWords) && !isALabelledTotal(line.cells) && !notes.includes(line));
  const hasSigns = pairs.some(([, cell]) => cell.endsWith("%"));
  const asTexts = (some) => some.map((line) => line.typed);
  const around = { heading, titles: asTexts(titles), notes: asTexts(notes), strays: asTexts(strays) };
  return { ...figures, ...totals, ...ages, ...around, first: firstAge ?? ages.first, hasAges, hasSigns };
}

// Return the figures as they were pasted, with their ages, the words around them, and any totals that were left out.
// `firstAge` is the visitor's choice, or null.
function readFigures(pasted, firstAge, realMeans) {
  const lines = linesOf(pasted);
  try {
    return figuresIn(lines, firstAge, realMeans);
  } catch (problem) {
    throw problem instanceof BadCell ? new Problem(problem.wording(asTyped(problem.cell, lines))) : problem;
  }
}
