// What pasted figures mean: their unit, and whether they can be fertility rates.
// This follows units.py and evidence.py in reading/meaning/, and observed/slips.py. It knows nothing of the page.
// `reader` has the words and the limits of the command's own reader; see reader.py.
"use strict";

const UNITS = {
  "per-woman": { divisor: 1, words: "births per woman per year" },
  "per-hundred": { divisor: 100, words: "births per hundred women per year" },
  "per-thousand": { divisor: 1000, words: "births per thousand women per year" },
  "per-10000": { divisor: 1e4, words: "births per 10,000 women per year" },
  "per-100000": { divisor: 1e5, words: "births per 100,000 women per year" },
  "per-million": { divisor: 1e6, words: "births per million women per year" },
  percent: { divisor: 100, words: "percentages of all births", ofAllBirths: true },
  share: { divisor: 1, words: "shares of all births", ofAllBirths: true },
};

// ---- What the words say

// Write "Rate/10,000" as "rate per 10 000", which is how the vocabulary has its phrases.
function plainWords(text) {
  const spaced = text.replace(/([a-z])(?=[A-Z][a-z])/g, "$1 ").replace(/\/(?= ?\d)/g, " per ").replace(/×/g, " x ");
  return (spaced.toLowerCase().normalize("NFC").match(/[\p{L}\p{M}]+|\d+|[%‰‱]/gu) ?? []).join(" ");
}

const asPhrase = (pattern) => new RegExp(`(?:^| )${pattern}(?!\\S)`, "g");
const says = (text, pattern) => text.split("\n").some((line) => asPhrase(pattern).test(plainWords(line)));

// Return the number of women that the rates are said to be for, or undefined.
function baseIn(text, { topics, numbers, signs }) {
  const bases = new Set();
  for (const [women, number] of numbers) {
    const whole = `${number}(?! 000)`;
    const isOfRates = says(text, topics.rates) && says(text, `x ${whole}`);
    if (isOfRates || says(text, `${topics.for_each} ${whole}`) || says(text, `(?:^|\\S*[^\\d ] )${whole} ${topics.women}`)) bases.add(women);
  }
  if (bases.size > 1) throw new Problem("The heading gives more than one unit. Choose the unit.");
  return [...bases][0] ?? signs.find(([, sign]) => says(text, sign))?.[0];
}

// Refuse figures that are said to be something other than yearly rates.
function refuseOtherMeasures({ heading, words, values }, base, { topics, limits }) {
  const advice = "Paste fertility rates or, if these are yearly rates, choose their unit.";
  const isAbout = (topic) =>
    [heading, words].some((text) => says(plainWords(text).replace(asPhrase(topics.not_a_count), ""), topic) && !says(text, topics.rates));
  if (says(heading, topics.cumulative)) throw new Problem(`The heading says that these are cumulative. ${advice}`);
  if (isAbout(topics.births) && says(words, topics.several_years)) {
    throw new Problem(`The heading says that these are the births of several years. ${advice}`);
  }
  if (base || largest(values) <= limits.highest_rate) return;
  if (isAbout(topics.births)) throw new Problem(`The heading says that these are numbers of births, and not rates. ${advice}`);
  const areWhole = values.every(Number.isInteger);
  const stayHigh = lastOf(values) > largest(values) / 2;
  if ((areWhole && says(heading, topics.counts)) || (stayHigh && isAbout(topics.women))) {
    throw new Problem(`The heading says that these are counts, and not rates. ${advice}`);
  }
  if (says(words, topics.any_base)) throw new Problem("The heading has a number that may be the unit. Choose the unit.");
}

function unitOfFigures(figures, reader) {
  const { values, words, hasSigns } = figures;
  const base = baseIn(words, reader);
  const ofAllBirths = hasSigns || says(words, reader.topics.shares);
  if (!ofAllBirths) refuseOtherMeasures(figures, base, reader);
  const areLarge = largest(values) > reader.limits.highest_rate;
  if (base && areLarge === base > 1) {
    return { unit: Object.keys(UNITS).find((name) => UNITS[name].divisor === base), isAssumed: false };
  }
  if (Math.abs(sum(values) - 100) <= 2) return { unit: "percent", isAssumed: !ofAllBirths };
  if (ofAllBirths && Math.abs(sum(values) - 1) <= 0.02) return { unit: "share", isAssumed: false };
  if (ofAllBirths) throw new Problem(`These add up to ${Number(sum(values).toPrecision(4))}, so they are not shares of all births. Choose the unit.`);
  return { unit: areLarge ? "per-thousand" : "per-woman", isAssumed: true };
}

// ---- What the figures say

const secondDifferences = (logs) => logs.slice(2).map((x, i) => x - 2 * logs[i + 1] + logs[i]);

function roughness(logs) {
  const differences = secondDifferences(logs);
  const mean = sum(differences) / differences.length;
  return sum(differences.map((x) => (x - mean) ** 2));
}

// Return the first age of the five-year group that is out of line, or null. The rates begin at 15.
function slipAmongGroups(rates, limits) {
  const logs = rates.map((x) => Math.log(x + 0.01 * largest(rates)));
  const excess = (some) => Math.max(...secondDifferences(some).slice(0, 4)) - limits.most_convex;
  const tries = [1, -1].flatMap((sign) =>
    logs.slice(0, 6).map((_, group) => ({ group, logs: logs.map((x, i) => x + (i === group ? sign * Math.LN10 : 0)) })),
  );
  const best = tries.sort((a, b) => roughness(a.logs) - roughness(b.logs))[0];
  const isMended = excess(best.logs) < excess(logs) - 0.1 && roughness(best.logs) < roughness(logs) / 2;
  const isALateStart = best.group === 0 && logs[0] < logs[1];
  return excess(logs) > 0 && isMended && !isALateStart ? 15 + 5 * best.group : null;
}

// Return the year of age from 20 to 39 that is out of line, or null. The rates begin at 15.
function slipAmongYears(rates, limits) {
  for (let i = 5; i < 25; i++) {
    const around = [-2, -1, 1, 2].map((step) => rates[i + step]).sort((a, b) => a - b);
    const expected = (around[1] + around[2]) / 2;
    const isApart = rates[i] > limits.most_apart * expected || rates[i] < expected / limits.most_apart;
    if (isApart && Math.abs(rates[i] - expected) > 0.01 * largest(rates)) return 15 + i;
  }
  return null;
}

const ageLabel = (start, width) => (width === 1 ? `${start}` : `${start}-${start + width - 1}`);

// Return the reasons to doubt the figures, as sentences.
function doubtsOfFigures(figures, { unit, isAssumed, tfr }, { topics, limits }) {
  const { values, first, width, totals, heading, words, mayBeARate, mayBeThousands } = figures;
  const isNotUnderstood = /\p{L}/u.test(heading) && !says(words, topics.rates) && values.every(Number.isInteger);
  const from15 = values.slice((15 - first) / width, (50 - first) / width);
  const slip = (width === 5 ? slipAmongGroups : slipAmongYears)(from15, limits);
  const own = totals.find(({ label }) => isTotalFertility(label))?.cell;
  const apart = own && Math.max(tfr / figureIn(own), figureIn(own) / tfr);
  const total = Number(tfr.toPrecision(4));
  return [
    slip && `${values[(slip - first) / width]} at age ${ageLabel(slip, width)} is far out of line with the ages beside it; check that it is right.`,
    mayBeARate && `The ${mayBeARate} figure, ${totals[0].cell}, was taken for total fertility. If it is a rate, choose the first age.`,
    isAssumed && mayBeThousands && "Three digits follow every comma, so these may be numbers of births. If they are rates, choose their unit.",
    isAssumed && isNotUnderstood && "The heading does not say that these are rates, and they may be numbers of births. If they are rates, choose their unit.",
    isAssumed && tfr > limits.rare_tfr && `Total fertility is ${total} in the unit that was assumed, and hardly any population has had more than ${limits.rare_tfr}.`,
    !UNITS[unit].ofAllBirths && figureIn(own ?? "") < 20 && apart > limits.disagreement && `Total fertility is ${total} as read, but the total that was pasted is ${own}. Check the unit.`,
  ].filter(Boolean);
}

// Return the rates per woman, with their measures and any doubts. `chosenUnit` is the visitor's, or "".
function ratesOfFigures(figures, chosenUnit, reader) {
  const { values, width, first } = figures;
  const { limits } = reader;
  if (first === null) {
    const means = figures.choices.map((age) => `${measuresOf(values, age, width).mean.toFixed(2)} if they begin at ${age}`);
    const both = means.length > 1 ? ` The mean age is ${means.join(", and ")}.` : "";
    throw new Problem(`The ages of these ${values.length} figures are in doubt.${both} Choose the first age, or paste the ages too.`);
  }
  const end = first + values.length * width;
  if (first > 15 || end < 45 || first < 10 || end > 60 || (width === 5 && first % 5)) {
    throw new Problem(`These ${values.length} figures run from age ${first} to ${end - 1}. They must cover ages 15-44, and lie within 10-59.`);
  }
  const { unit, isAssumed } = chosenUnit ? { unit: chosenUnit, isAssumed: false } : unitOfFigures(figures, reader);
  const { divisor, words, ofAllBirths } = UNITS[unit];
  const rates = values.map((x) => (ofAllBirths ? x / sum(values) / width : x / divisor));
  const measures = measuresOf(rates, first, width);
  const lowest = isAssumed && divisor === 1000 ? limits.lowest_tfr : chosenUnit ? 0 : limits.least_tfr;
  if (measures.tfr > limits.highest_tfr || (measures.tfr > 0 && measures.tfr < lowest)) {
    throw new Problem(`The unit is unclear: as ${words}, these give a total fertility of ${Number(measures.tfr.toPrecision(3))}.`);
  }
  if (!Number.isFinite(measures.r1)) throw new Problem("There are no births at ages 20-24, so R1 is undefined.");
  if (!(measures.sd > 0)) throw new Problem("The births fall in too few age groups to have a standard deviation.");
  if (!chosenUnit && values.every((x, i) => i === 0 || x >= values[i - 1])) {
    throw new Problem("These never fall with age, so they seem to be cumulative. Paste the rate at each age.");
  }
  const found = { rates, first, width, unit, isAssumed, ...measures, tfr: ofAllBirths ? 1 : measures.tfr };
  return { ...found, doubts: doubtsOfFigures(figures, found, reader) };
}
