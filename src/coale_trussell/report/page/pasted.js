// Reading what a visitor types or pastes: one number, or the seven rates of ages 15-19 to 45-49.
// The unit is decided as the command `lookup` decides it for a file. This knows nothing of the page.
"use strict";

const HIGHEST_RATE = 1.5; // births per woman per year
const [LOWEST_TFR, HIGHEST_TFR] = [0.49, 12];

function toNumber(text) {
  const plain = text.trim().replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

// Split at the strongest separator that the text has. An empty cell is kept, so that no rate slips an age.
function cellsOf(pasted) {
  const text = pasted.trim().replace(/[,;]$/, "");
  const separator = [/[,;]?[ ]*\r?\n|\t|;/, /,\s+/, /\s+/, /,/].find((mark) => mark.test(text));
  return separator ? text.split(separator).map((cell) => cell.trim()) : [text];
}

function problemWith(cells) {
  const empty = cells.indexOf("");
  if (empty >= 0) return `Cell ${empty + 1} is empty. Type 0 if that age group has no births.`;
  const wrong = cells.find((cell) => !Number.isFinite(toNumber(cell)));
  if (wrong !== undefined) return `"${wrong.slice(0, 30)}" is not a number. Paste only the seven rates, without labels.`;
  if (cells.length !== 7) return `Seven rates are needed, for ages 15-19 to 45-49, but this has ${cells.length}.`;
  if (cells.some((cell) => toNumber(cell) < 0)) return "A fertility rate cannot be negative.";
  return null;
}

// Return { rates, unit, mean, sd, r1, tfr }, with the rates per woman; or else { problem }.
function readRates(pasted) {
  const cells = cellsOf(pasted);
  const problem = problemWith(cells);
  if (problem) return { problem };

  const values = cells.map(toNumber);
  const perThousand = largest(values) > HIGHEST_RATE;
  if (perThousand && Math.abs(sum(values) - 100) <= 2) {
    return { problem: "These add up to about 100, as percentages of all births do. Paste rates per woman or per thousand women." };
  }
  const rates = values.map((x) => (perThousand ? x / 1000 : x));
  const unit = perThousand ? "per thousand women" : "per woman";
  const measures = measuresOf(rates, 15, 5);
  if (measures.tfr > HIGHEST_TFR || (perThousand && measures.tfr < LOWEST_TFR)) {
    const tfr = Number(measures.tfr.toPrecision(3));
    return { problem: `The unit is unclear: ${unit}, these would give a total fertility of ${tfr}.` };
  }
  if (rates[1] === 0) return { problem: "There are no births at ages 20-24, so R1 is undefined." };
  if (!(measures.sd > 0)) return { problem: "The births fall in too few age groups to have a standard deviation." };
  return { rates, unit, ...measures };
}
