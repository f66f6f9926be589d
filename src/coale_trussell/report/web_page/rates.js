// What pasted figures mean: their unit, and whether they can be fertility rates.
// This follows units.py and evidence.py in reading/meaning/, reading/words/titles.py and observed/outliers.py.
// It knows nothing of the page.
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
  const spaced = text.replace(/([a-z])(?=[A-Z][a-z])/g, "$1 ").replace(/(^|\D)\/(?= ?\d)/g, "$1 per ").replace(/×/g, " x ");
  return (spaced.toLowerCase().normalize("NFC").match(/[\p{L}\p{M}]+|\d+|[%‰‱]/gu) ?? []).join(" ");
}

const asPhrase = (pattern) => new RegExp(`(?:^| )${pattern}(?!\\S)`, "g");
const says = (text, pattern) => text.split("\n").some((line) => asPhrase(pattern).test(plainWords(line)));

// Tell whether a line has a word that does not go with fertility rates, or with their unit alone.
function hasStrayWords(line, ownWords) {
  const rest = plainWords(line).replace(asPhrase(ownWords), "");
  return rest.split(" ").some((word) => word.length > 1 && !/^\d+$/.test(word));
}

// A title or a note counts only if it says what the figures are: it names births or fertility, or has no stray words.
const saysWhatTheyAre = (line, { topics }) =>
  says(line, topics.births) || says(line, topics.fertility) || !hasStrayWords(line, topics.of_rates);

// List the numbers of women that a line mentions. Each `isSure` if the line says that the rates are per so many.
function basesIn(line, isTrusted, { topics, numbers, signs }) {
  const found = numbers.flatMap(([women, number]) => {
    const whole = `${number}(?! 000)`;
    const isPer = says(line, `${topics.for_each} ${whole}`) || (says(line, topics.rates) && says(line, `x ${whole}`));
    const isOfWomen = says(line, `(?:^|\\S*[^\\d ] )${whole} ${topics.women}`);
    const isPlain = says(line, `${topics.births} to ${whole}`) || !(hasStrayWords(line, topics.of_a_unit) || says(line, `of ${whole}`));
    const isPerBirth = says(line, `${whole}(?: live)? ${topics.births}`);
    return isPer || isOfWomen ? [{ women, line, isSure: isTrusted && !isPerBirth && (isPer || isPlain) }] : [];
  });
  const signed = signs.filter(([, sign]) => says(line, sign)).map(([women]) => ({ women, line, isSure: isTrusted }));
  return found.length ? found : signed.slice(0, 1);
}

// Return what the words say of the unit: the base, if any is sure; the bases that are only mentioned; and whether they speak of shares.
function unitInWords({ heading, titles, notes }, reader) {
  const isTrusted = (line) => saysWhatTheyAre(line, reader);
  const bases = [...basesIn(heading, true, reader), ...[...titles, ...notes].flatMap((line) => basesIn(line, isTrusted(line), reader))];
  const sure = bases.filter((base) => base.isSure);
  const numbered = sure.filter(({ women }) => women >= 1000);
  if (new Set(numbered.map(({ women }) => women)).size > 1) {
    throw new Problem(`${[...new Set(numbered.map(({ line }) => quoted(line)))].join(" and ")} gives more than one unit. Choose the unit.`);
  }
  // In "10% sample" the sign belongs to its own figure.
  const speaksOfShares = (line) => says(line.replace(/\d ?(%|per ?cent\w*)/gi, ""), reader.topics.shares);
  const ofShares = [heading, ...[...titles, ...notes].filter(isTrusted)].find(speaksOfShares);
  return { base: numbered[0] ?? sure[0], mentioned: bases.filter(({ isSure, women }) => !isSure && women > 1000), ofShares };
}

// Refuse figures that are said to be something other than yearly rates.
function refuseOtherMeasures({ heading, titles, values }, hasBase, { topics, limits }) {
  const refuse = (text, what) => {
    throw new Problem(`${quoted(text)} says that these are ${what}. Paste fertility rates or, if these are yearly rates, choose their unit.`);
  };
  const mentions = (text, topic) => says(plainWords(text).replace(asPhrase(topics.not_a_count), ""), topic);
  const areRates = titles.some((line) => says(line, topics.rates));
  const about = (topic) =>
    mentions(heading, topic) && !says(heading, topics.rates) ? heading : !areRates && titles.find((line) => mentions(line, topic));
  const span = titles.find((line) => says(line, topics.several_years));
  if (says(heading, topics.cumulative)) refuse(heading, "cumulative");
  if (about(topics.births) && span) refuse(span, "the births of several years");
  if (hasBase || largest(values) <= limits.highest_rate) return;
  if (about(topics.births)) refuse(about(topics.births), "numbers of births, and not rates");
  if (values.every(Number.isInteger) && says(heading, topics.counts)) refuse(heading, "counts, and not rates");
  if (lastOf(values) > largest(values) / 2 && about(topics.women)) refuse(about(topics.women), "counts, and not rates");
  if (says(heading, topics.any_base)) throw new Problem(`${quoted(heading)} has a number that may be the unit. Choose the unit.`);
}

const unitPer = (women) => Object.keys(UNITS).find((name) => UNITS[name].divisor === women);

// Return the unit, whether it `isAssumed`, the line that it was taken `from`, and any `doubt` about that.
function unitOfFigures(figures, reader) {
  const { values, width, hasSigns } = figures;
  const { highest_rate, rare_tfr, lowest_tfr } = reader.limits;
  const { base, mentioned, ofShares } = unitInWords(figures, reader);
  const ofAllBirths = hasSigns || ofShares !== undefined;
  const total = sum(values) * width;
  const needed = total / 1000 > rare_tfr && mentioned.find(({ women }) => total / women >= lowest_tfr);
  if (!ofAllBirths) refuseOtherMeasures(figures, Boolean(base || needed), reader);
  const areLarge = largest(values) > highest_rate;
  if (base && areLarge === base.women > 1) return { unit: unitPer(base.women), isAssumed: false, from: base.line };
  if (Math.abs(sum(values) - 100) <= 2) return { unit: "percent", isAssumed: !ofAllBirths, from: ofShares };
  if (ofAllBirths && Math.abs(sum(values) - 1) <= 0.02) return { unit: "share", isAssumed: false, from: ofShares };
  if (ofAllBirths) {
    const although = ofShares ? `, although ${quoted(ofShares)} says so` : "";
    throw new Problem(`These add up to ${Number(sum(values).toPrecision(4))}, so they are not shares of all births${although}. Choose the unit.`);
  }
  if (needed) {
    const doubt = `The unit was taken from ${quoted(needed.line)}, which does not plainly say that it is that of the rates. Choose the unit to confirm it.`;
    return { unit: unitPer(needed.women), isAssumed: true, from: needed.line, doubt };
  }
  const other = areLarge && mentioned[0];
  const doubt = other && `The rates are taken to be per thousand women, although ${quoted(other.line)} mentions another number. Choose the unit if that is wrong.`;
  return { unit: areLarge ? "per-thousand" : "per-woman", isAssumed: true, doubt };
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
function doubtsOfFigures(figures, { unit, isAssumed, tfr, doubt }, { topics, limits }) {
  const { values, first, width, totals, heading, titles, strays, mayBeARate, mayBeThousands } = figures;
  const isNotUnderstood = /\p{L}/u.test(heading) && !says(titles.join("\n"), topics.rates) && values.every(Number.isInteger);
  const from15 = values.slice((15 - first) / width, (50 - first) / width);
  const slip = (width === 5 ? slipAmongGroups : slipAmongYears)(from15, limits);
  const own = totals.find(({ label }) => isTotalFertility(label))?.cell;
  const apart = own && Math.max(tfr / figureIn(own), figureIn(own) / tfr);
  const total = Number(tfr.toPrecision(4));
  return [
    ...strays.map((line) => `The line ${quoted(line)} was left out. If it is an age group, write its age like 10-14 or 50-54.`),
    doubt,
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
  const { unit, isAssumed, from, doubt } = chosenUnit ? { unit: chosenUnit, isAssumed: false } : unitOfFigures(figures, reader);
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
  const found = { rates, first, width, unit, isAssumed, from, doubt, ...measures, tfr: ofAllBirths ? 1 : measures.tfr };
  return { ...found, doubts: doubtsOfFigures(figures, found, reader) };
}
