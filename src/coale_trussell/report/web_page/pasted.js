// Finding one population's figures, and their ages, in pasted text. This knows nothing of the page.
// Only numbers and their places decide anything here. Words are passed over.
"use strict";

class Problem extends Error {}
class Unreadable extends Problem {} // a paste in which no one population is found

function toNumber(text) {
  const plain = text.trim().replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

const ageLabel = (start, width) => (width === 1 ? `${start}` : `${start}-${start + width - 1}`);
const countOf = (value, values) => values.filter((x) => x === value).length;
const commonest = (values) => [...new Set(values)].sort((a, b) => countOf(b, values) - countOf(a, values))[0];
const LONGEST = 20000; // characters of a paste; one population with its titles and notes has far fewer

// ---- From text to lines of cells

const GROUP = /(^|[^\d.]|[a-z]\.)([1-5][05])\s*(?:\p{L}{0,3}\s*[-‐-―−~～〜_]|\p{L}{1,3})\s*([1-5][49])(?!\d|\.\d)/giu;
const FIGURE = /^[[(]?(-?\.?\d(?:[\d.,]*\d)?(?:e[-+]?\d+)?)[\])]?\s?[%‰*†‡¹²³+\p{L}-]{0,2}$/iu; // with any brackets or flag
const MISSING = /^([^\p{L}\d]*|#?n[./]?[ad]\.?|nan|null|none|x)$/iu;
const OUTSIDE_QUOTES = /,(?=(?:[^"]*"[^"]*")*[^"]*$)/;

// Write "15 to 19", "15–19", "X15.19" and "[15,20)" as 15-19, and leave out what R prints around a vector.
const withPlainAges = (text) =>
  text
    .replace(/\bX(\d\d)\.(\d\d)\b/g, "$1-$2")
    .replace(/\[(\d\d), ?(\d\d)\)/g, (_, first, end) => `${first}-${end - 1}`)
    .replace(GROUP, (all, before, first, last) => (last - first === 4 ? `${before}${first}-${last}` : all))
    .replace(/^#[#>] |^ *\[\d+,?\] +(?=\S)|^c\((.*)\)$/g, "$1");

// Return the digits of a figure without any marks between its thousands, or null if the text is no figure.
function digitsIn(text) {
  const digits = text.replace(/(\d)\s(?=\d{3}\b)/g, "$1").match(FIGURE)?.[1] ?? "";
  const plain = digits.replace(/^(\d{1,3})[.,](\d{3}[.,]\d+)$/, (all, a, b) => (all.includes(".") && all.includes(",") ? a + b : all));
  return Number.isNaN(toNumber(plain)) ? null : plain;
}

// A cell has the `age` at which its group starts, or a `figure`. It is `whole` if it has just one number, a whole one.
function cellOf(typed, line, column) {
  const text = typed.replace(/"/g, "").trim();
  const [, first, last] = text.match(/(?:^|\D)([1-5][05])-([1-5][49])(?!\d)/) ?? [];
  const isGroup = last - first === 4;
  const whole = Number(text.match(/^\D*(\d+)(?:\D*|\.0)$/)?.[1] ?? NaN);
  const figure = isGroup ? null : digitsIn(text);
  return { text, line, column, whole, figure, isMissing: MISSING.test(text), ...(isGroup && { age: Number(first), width: 5 }) };
}

// A line `isAligned` if it has a separator that shows its empty cells.
function linesOf(pasted, commasSeparate) {
  const unwrapped = /^ *\[1\] /m.test(pasted) ? pasted.replace(/\r?\n *\[(?!1\])\d+\] /g, " ") : pasted; // a vector of R
  const typed = unwrapped.split(/\r?\n|\r/);
  return typed.map((text, number) => {
    const plain = withPlainAges(text);
    const separator = [/\t/, /;/, ...(commasSeparate ? [OUTSIDE_QUOTES] : [])].find((mark) => mark.test(plain));
    const parts = separator ? plain.split(separator) : plain.replace(/ +%/g, "%").trim().split(/,?\s+/);
    const cells = plain.trim() ? parts.map((part, column) => cellOf(part, number, column)) : [];
    return { text, cells, isAligned: Boolean(separator), words: plain.match(/\p{L}+/gu)?.length ?? 0 };
  });
}

const isAge = (cell) => cell.age !== undefined;
const isFigure = (cell) => !isAge(cell) && cell.figure !== null;
const holdsAPlace = (cell) => isFigure(cell) || cell.isMissing;
const isYear = (cell) => /^(18|19|20)\d\d$/.test(cell.text);

// ---- Ages that are bare numbers

// Follow the cells that rise from the first by `width`, each of which `follows` the one before it.
function runFrom(first, cells, width, follows) {
  const run = [first];
  for (const cell of cells.slice(cells.indexOf(first) + 1)) {
    if (cell.whole === lastOf(run).whole + width && follows(lastOf(run), cell)) run.push(cell);
  }
  return run;
}

// Mark as ages the whole numbers that rise evenly from 20 or under to 40 or over, down a column or along lines.
function markBareAges(lines) {
  const cells = lines.flatMap((line) => line.cells).filter((cell) => cell.whole < 100);
  const isBelow = (a, b) => b.line > a.line && b.column === a.column;
  const beginsALineOfAges = (a, b) => b.column === 0 && lines[b.line].cells.every((x, i) => x.whole === b.whole + i * (b.whole - a.whole));
  const isAlong = (a, b) => (b.line === a.line ? b.column <= a.column + 2 : beginsALineOfAges(a, b));
  for (const first of cells.filter((cell) => cell.whole <= 20)) {
    for (const [width, follows] of [[5, isBelow], [1, isBelow], [5, isAlong], [1, isAlong]]) {
      const run = isAge(first) || first.isRowNumber ? [] : runFrom(first, cells, width, follows);
      if (run.length < 6) continue;
      if (width === 1 && first.whole <= 1 && run.length < 50) run.forEach((cell) => Object.assign(cell, { isRowNumber: true, figure: null }));
      else if (lastOf(run).whole >= 40 && first.whole % width === 0) run.forEach((cell) => Object.assign(cell, { age: cell.whole, width }));
    }
  }
}

// ---- Tables that a document gives in pieces

const agesIn = (line) => line.cells.filter(isAge);
const figuresIn = (line) => line.cells.filter(isFigure);

// Begin a new line at each age, if ages and figures take turns along this one.
function cutAtAges(line) {
  if (agesIn(line).length < 3 || figuresIn(line).length < 3) return [line];
  const starts = [0, ...agesIn(line).map((cell) => cell.column)];
  return starts.map((start, i) => ({ cells: line.cells.slice(start, starts[i + 1]), isAligned: line.isAligned, words: 0 }));
}

// Where each cell is on a line of its own, join each age to the figures after it, or the ages into one row and the
// figures into another.
function joined(lines) {
  const isALoneAge = (line) => agesIn(line).length === 1 && !line.cells.some(holdsAPlace);
  if (lines.filter(isALoneAge).length < Math.max(6, lines.flatMap(agesIn).length / 2)) return lines;
  const rows = [];
  for (const line of lines) {
    const row = lastOf(rows);
    const areFigures = (cells) => cells.every(holdsAPlace);
    const goesOn = row && (isALoneAge(line) ? row.isOfAges : areFigures(line.cells) && (agesIn(row).length === 1 || areFigures(row.cells)));
    if (goesOn) Object.assign(row, { cells: [...row.cells, ...line.cells], isOfAges: isALoneAge(line) });
    else rows.push({ ...line, isAligned: false, isOfAges: isALoneAge(line) });
  }
  return rows;
}

// ---- Figures beside ages. Each entry is an `age`, with a cell or null for each of the `series` that could be meant.

// Find a label such as "Under 20", "45+" or "Oct-14". It has the number at which it meets the group at one `end`.
function openGroup(cells, end, step) {
  const label = cells.find((cell) => /\d/.test(cell.text) && !isYear(cell) && !cell.isRowNumber);
  const boundary = step < 0 ? end.age : end.age + end.width;
  const meets = label && !isAge(label) && [boundary, boundary - 1].includes(label.whole);
  return meets ? { label, age: end.age + step * end.width } : null;
}

function entriesDown(lines) {
  const ofAges = lines.filter((line) => agesIn(line).length === 1);
  const mostWords = commonest(ofAges.map((line) => line.words)) + 3; // a note that mentions an age has more
  const rows = ofAges.filter((line) => line.words <= mostWords).map((line) => ({ line, label: agesIn(line)[0], age: agesIn(line)[0].age }));
  const after = ({ line, label }) => line.cells.slice(line.cells.indexOf(label) + 1);
  const usual = commonest(rows.map((row) => after(row).filter(isFigure).length));
  // Without separators, a figure's column is known only if its row has as many as the others.
  const seriesOf = (row) => {
    if (row.line.isAligned) return after(row);
    const [figures, places] = [isFigure, holdsAPlace].map((test) => after(row).filter(test));
    return figures.length === usual ? figures : places.length === usual ? places : [];
  };
  if (!rows.length) return [];
  const entries = rows.map((row) => ({ ...row, series: seriesOf(row) }));
  for (const [end, step] of [[entries[0], -1], [lastOf(entries), 1]]) {
    const line = lines[lines.indexOf(end.line) + step];
    const open = line && line.words <= mostWords && openGroup(line.cells, end.label, step);
    if (open) entries.push({ ...open, isOpen: true, series: seriesOf({ line, ...open }) });
  }
  const column = (j) => entries.map((entry) => entry.series[j]).filter((cell) => cell && isFigure(cell));
  const varies = (j) => column(j).length > 2 && new Set(column(j).map((cell) => cell.text)).size > 1;
  const kept = [...Array(Math.max(...entries.map((entry) => entry.series.length))).keys()].filter(varies);
  return entries.map((entry) => ({ ...entry, series: kept.map((j) => entry.series[j] ?? null) }));
}

// ---- Figures under ages

// Tell whether a figure is the sum of some others, or their total fertility, to the digits that it has.
function isTotalOf(cell, others) {
  const [value, total] = [valueOf(cell), sum(others.map(valueOf).filter(Number.isFinite))];
  const slack = Math.max(0.005 * value, /[.,]/.test(cell.text) ? 0.5 * 10 ** -cell.text.split(/[.,]/)[1].length : 0);
  return [1, 5, 0.001, 0.005].some((factor) => Math.abs(value - factor * total) <= slack);
}

const valueOf = (cell) => (cell && isFigure(cell) ? toNumber(cell.figure) : NaN);

// Return a row's figures and missing cells, without the name and the year before them.
function placesOf({ cells, isAligned }) {
  const first = cells.findIndex((cell) => isFigure(cell) && !isYear(cell));
  const start = Math.max(0, ...cells.slice(0, Math.max(first, 0)).map((cell, i) => (cell.isMissing ? 0 : i + 1)));
  return first < 0 ? [] : cells.slice(start).filter((cell) => isAligned || holdsAPlace(cell));
}

// List the ways in which a row's cells could stand under the `labels` of a heading.
function waysUnder(heading, labels, row) {
  const columns = labels.map((label) => heading.cells.indexOf(label));
  if (figuresIn(row).length < labels.length / 2) return [];
  if (row.isAligned && heading.isAligned && row.cells.length === heading.cells.length) return [columns.map((j) => row.cells[j])];
  const places = placesOf(row);
  const [spare, count] = [places.length - labels.length, labels.length];
  if (spare === 1 && lastOf(columns) < heading.cells.length - 1 && isTotalOf(lastOf(places), places.slice(0, -1))) return [places.slice(0, -1)];
  if (spare === 1 && columns[0] > 0 && isTotalOf(places[0], places.slice(1))) return [places.slice(1)];
  const step = spare % count ? 1 : count; // whole columns, one after another
  return places.flatMap((_, i) => (i <= spare && i % step === 0 ? [places.slice(i, i + count)] : []));
}

function entriesAcross(lines) {
  const headings = lines.filter((line) => agesIn(line).length > 2 || line.cells.every(isAge));
  return headings.flatMap((heading, n) => {
    const ages = agesIn(heading).map((label) => ({ label, age: label.age }));
    const [first, last] = [ages[0].label, lastOf(ages).label];
    const before = openGroup(heading.cells.slice(0, heading.cells.indexOf(first)).reverse(), first, -1);
    const after = openGroup(heading.cells.slice(heading.cells.indexOf(last) + 1), last, 1);
    const all = [before, ...ages, after].filter(Boolean);
    const rows = lines.slice(lines.indexOf(heading) + 1, headings[n + 1] && lines.indexOf(headings[n + 1]));
    const ways = rows.flatMap((row) => waysUnder(heading, all.map(({ label }) => label), row));
    return all.map((entry, i) => ({ ...entry, series: ways.map((way) => way[i]) }));
  });
}

// ---- A bare run of figures

// List the runs: each row of five figures or more, or else the figures that stand one on a line.
function bareRuns(lines) {
  const rows = lines.map(placesOf).filter((places) => places.filter(isFigure).length >= 5);
  if (rows.length) return rows;
  const own = (line) => line.cells.filter((cell) => !cell.isRowNumber && cell.text);
  const isAFigure = (line) => own(line).length === 1 && isFigure(own(line)[0]);
  const blocks = [[]];
  for (const line of lines) own(line).length > 1 ? blocks.push([]) : lastOf(blocks).push(line);
  const cells = blocks.filter((block) => block.filter(isAFigure).length > 1).flatMap((block) => {
    const holds = block.map((line) => own(line).some((cell) => holdsAPlace(cell) && !isYear(cell)));
    const start = block[0] === lines[0] && !block[0].cells.length ? 0 : holds.indexOf(true);
    return block.slice(start, holds.lastIndexOf(true) + 1).map((line) => own(line)[0] ?? null);
  });
  const isDoubleSpaced = cells.every((cell, i) => (cell === null) === (i % 2 === 1));
  return cells.length >= 5 ? [isDoubleSpaced ? cells.filter(Boolean) : cells] : [];
}

// ---- The whole paste

function tableIn(pasted, commasSeparate) {
  const typed = linesOf(pasted, commasSeparate);
  markBareAges(typed);
  const lines = joined(typed.filter((line) => line.cells.some((cell) => cell.text)).flatMap(cutAtAges));
  const ages = lines.flatMap(agesIn);
  if (ages.length < 4) return { typed, runs: bareRuns(typed).map((run) => run.map((cell) => ({ cell }))) };
  const isAcross = lines.filter((line) => agesIn(line).length > 2).flatMap(agesIn).length > ages.length / 2;
  const entries = isAcross ? entriesAcross(lines) : entriesDown(lines);
  const count = Math.max(0, ...entries.map((entry) => entry.series.length));
  const runs = [...Array(count).keys()].map((j) => entries.map((entry) => ({ ...entry, cell: entry.series[j] ?? null })));
  return { typed, runs, width: commonest(ages.map((cell) => cell.width)) };
}

// Leave out an open group that is too large to be one, such as a total for "15+". Refuse an age that comes twice.
function byAge(run, width) {
  const filled = run.filter(({ cell }) => Number.isFinite(valueOf(cell)));
  const valueAt = (age) => valueOf(filled.find((entry) => entry.age === age)?.cell);
  const isTooLarge = ({ age, cell }) =>
    (age < 15 && valueOf(cell) > valueAt(age + width) / width) || (age >= 50 && valueOf(cell) > valueAt(age - width));
  const kept = filled.filter((entry) => !(entry.isOpen && isTooLarge(entry)) && entry.age >= 10 && entry.age < 60);
  const again = kept.find((entry, i) => kept.findIndex(({ age }) => age === entry.age) < i);
  if (again) throw new Unreadable(`Age ${ageLabel(again.age, width)} comes more than once. Paste one population.`);
  return kept.sort((a, b) => a.age - b.age);
}

// Give a bare run its ages. If it then goes past age 49, a total at either end is left out.
function fromAge(run, first, width) {
  const cells = run.map(({ cell }) => cell);
  const isLong = first + cells.length * width > 50;
  const isLargest = valueOf(lastOf(cells)) > largest(cells.slice(0, -1).map(valueOf).filter(Number.isFinite));
  const isATotal = (cell) => cell && isTotalOf(cell, cells.filter((other) => other !== cell));
  if ((isLong || isLargest) && isATotal(lastOf(cells))) cells.pop();
  else if (isLong && first === 15 && isATotal(cells[0])) cells.shift();
  return cells.map((cell, i) => ({ age: first + i * width, cell }));
}

// Among whole numbers, 1,770 in the middle of a schedule is a whole number too.
function numbersOf(entries) {
  const isGrouped = ({ cell }) => /^[1-9]\d?[.,]\d{3}$/.test(cell.figure);
  const others = entries.filter((entry) => !isGrouped(entry)).map(({ cell }) => valueOf(cell));
  const inThousands = others.every(Number.isInteger) && largest([0, ...others]) >= 100 && entries.slice(1, -2).some(isGrouped);
  return entries.map((entry) => valueOf(entry.cell) * (inThousands && isGrouped(entry) ? 1000 : 1));
}

// Read a paste. The visitor may have chosen the `first` age, and which of several `series` to take; or else they are null.
// Return the `choices` of series, and whether the text `hasAges`. If no choice is open, also return the `width` of the
// ages, the `figures` by age, and the lines that are `unused`.
function readPaste(pasted, { first, series }) {
  if (pasted.length > LONGEST) throw new Unreadable(`This has over ${LONGEST} characters. Paste one population.`);
  const merit = ({ runs, width }) => (runs.length ? 1 + Boolean(width) : 0);
  const [bySpaces, byCommas] = [false, true].map((commasSeparate) => tableIn(pasted, commasSeparate));
  const { typed, runs, width: stated } = merit(byCommas) > merit(bySpaces) ? byCommas : bySpaces;
  if (!runs.length) throw new Unreadable("No rates were found. Paste one figure beside or under each age, or a row or a column of figures alone.");
  const choices = runs.map((run) => `${run.slice(0, 3).map(({ cell }) => cell?.text || "-").join("; ")}; ...`);
  const run = runs[runs.length === 1 ? 0 : series];
  if (!run) return { choices, hasAges: Boolean(stated) };

  const width = stated ?? (run.length > 11 ? 1 : 5);
  const found = { choices, hasAges: Boolean(stated), width, count: run.length };
  if (!stated && first === null && run.length !== 7) return found;
  const placed = stated ? byAge(run, width) : fromAge(run, first ?? 15, width);
  const shift = stated && first !== null ? first - placed[0].age : 0;
  const entries = placed.filter(({ cell }) => Number.isFinite(valueOf(cell)));
  const used = new Set(entries.flatMap(({ cell, label }) => [cell.line, label?.line]));
  const figures = new Map(numbersOf(entries).map((x, i) => [entries[i].age + shift, Number(x.toPrecision(12))]));
  return { ...found, figures, unused: typed.filter((line, i) => line.text.trim() && !used.has(i)).map((line) => line.text.trim()) };
}
