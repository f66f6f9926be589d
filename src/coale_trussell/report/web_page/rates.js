// From figures by age to fertility rates. This knows nothing of the page.
// Their size decides the unit. A word may put that in doubt, so that the visitor is asked, but it decides nothing.
// `rules` has those words and the limits of real fertility; see paste_rules.py.
"use strict";

const UNITS = {
  "per-woman": { divisor: 1, words: "births per woman per year" },
  "per-hundred": { divisor: 100, words: "births per hundred women per year" },
  "per-thousand": { divisor: 1000, words: "births per thousand women per year" },
  "per-10000": { divisor: 1e4, words: "births per 10,000 women per year" },
  "per-100000": { divisor: 1e5, words: "births per 100,000 women per year" },
  "per-million": { divisor: 1e6, words: "births per million women per year" },
  percent: { ofAllBirths: true, words: "percentages of all births" },
  share: { ofAllBirths: true, words: "shares of all births" },
};

// Something that the visitor can settle in a `box`.
class Question extends Problem {
  constructor(box, message) {
    super(message);
    this.box = box;
  }
}

// Write "Rate/10,000" as "rate per 10 000", which is how the vocabulary has its phrases.
function plainWords(text) {
  const spaced = text.replace(/([a-z])(?=[A-Z][a-z])/g, "$1 ").replace(/(^|\D)\/(?= ?\d)/g, "$1 per ");
  return (spaced.toLowerCase().normalize("NFC").match(/[\p{L}\p{M}]+|\d+|[%‰‱]/gu) ?? []).join(" ");
}

// Return the unit that the size of the figures suggests, or ask for it.
function unitBySize(values, width, pasted, rules) {
  const ask = (reason) => new Question("unit", `${reason} Choose the unit.`);
  const doubtful = new RegExp(`(?:^| )(${rules.doubtful})(?!\\S)`);
  const worded = pasted.split(/[\n\t;]/).filter((part) => /[\p{L}%‱]/u.test(part));
  const line = worded.find((part) => doubtful.test(plainWords(part)))?.trim();
  if (line) throw ask(`"${line.length > 60 ? `${line.slice(0, 57)}...` : line}" may bear on what these figures are.`);
  if (Math.abs(sum(values) - 100) <= 2) throw ask("The figures add up to about 100, so they may be percentages.");
  if (width > 1 && Math.abs(sum(values) - 1) <= 0.002) throw ask("The figures add up to 1, so they may be shares.");
  const unit = largest(values) > rules.highest_rate ? "per-thousand" : "per-woman";
  const tfr = (width * sum(values)) / UNITS[unit].divisor;
  if (tfr < rules.lowest_tfr || tfr > rules.rare_tfr) throw ask(`As ${UNITS[unit].words}, these give a total fertility that no population has had.`);
  return unit;
}

// Return the run of figures from the first age to the last. Ages 15-44, and every age between two figures, need one.
function unbroken(figures, width) {
  const ages = [...figures.keys()];
  const [first, end] = [Math.min(15, ...ages), Math.max(45 - width, ...ages) + width];
  if (first < 10 || end > 60) throw new Question("first", `These figures run from age ${first} to ${end - 1}, and must lie within 10-59.`);
  const starts = Array.from({ length: (end - first) / width }, (_, i) => first + i * width);
  const lacking = starts.find((age) => !(figures.get(age) >= 0));
  if (lacking) throw new Question("figures", `Age ${ageLabel(lacking, width)} needs a rate. Type it in the table, or 0 if there were no births.`);
  return { first, values: starts.map((age) => figures.get(age)) };
}

// Return the rates per woman, with their measures. `chosenUnit` is the visitor's, or "".
function ratesOfFigures(figures, width, pasted, chosenUnit, rules) {
  const { first, values } = unbroken(figures, width);
  if (values.every((x, i) => i === 0 || x >= values[i - 1])) throw new Problem("These never fall with age, so they are not fertility rates. They may be cumulative.");
  if (chosenUnit === "births") throw new Problem("Numbers of births give no schedule. Divide them by the women of each age, and paste those rates.");
  const unit = chosenUnit || unitBySize(values, width, pasted, rules);
  const { divisor, words, ofAllBirths } = UNITS[unit];
  const rates = values.map((x) => (ofAllBirths ? x / sum(values) / width : x / divisor));
  const measures = measuresOf(rates, first, width);
  if (measures.tfr > rules.highest_tfr) throw new Question("unit", `As ${words}, these give an impossible total fertility. Choose another unit.`);
  if (!Number.isFinite(measures.r1)) throw new Problem("There are no births at ages 20-24, so R1 is undefined.");
  if (!(measures.sd > 0)) throw new Problem("The births fall in too few age groups to have a standard deviation.");
  return { rates, first, width, unit, ...measures, tfr: ofAllBirths ? 1 : measures.tfr };
}
