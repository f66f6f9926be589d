// The schedule that has a given mean, SD and R1, as the command `lookup` finds it.
// This follows methods.py, weights.py, simplex.py, adjust.py and empirical.py in look_up/, which explain the methods.
// It knows nothing of the page. A `table` is { rows, steps, limits, regressions }, and a `target` is { mean, sd, r1 },
// whose R1 may be null.
"use strict";

const AGES = Array.from({ length: 38 }, (_, i) => 12 + i);
const MIDDLES = AGES.map((age) => age + 0.5);

const lastOf = (items) => items[items.length - 1];
const sum = (values) => values.reduce((total, x) => total + x, 0);
const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
const largest = (values) => Math.max(...values.map(Math.abs));
const ratesOf = (row) => AGES.map((age) => row[`f${age}`]);
const transposed = (matrix) => matrix[0].map((_, j) => matrix.map((line) => line[j]));

// Solve matrix x = right by Gaussian elimination with partial pivoting.
function solve(matrix, right) {
  const lines = matrix.map((line, i) => [...line, right[i]]);
  const size = lines.length;
  for (let j = 0; j < size; j++) {
    let pivot = j;
    for (let i = j + 1; i < size; i++) if (Math.abs(lines[i][j]) > Math.abs(lines[pivot][j])) pivot = i;
    [lines[j], lines[pivot]] = [lines[pivot], lines[j]];
    for (let i = j + 1; i < size; i++) {
      const factor = lines[i][j] / lines[j][j];
      lines[i] = lines[i].map((x, k) => x - factor * lines[j][k]);
    }
  }
  const x = Array(size).fill(0);
  for (let i = size - 1; i >= 0; i--) x[i] = (lines[i][size] - dot(x, lines[i])) / lines[i][i];
  return x;
}

// The distance from the target to a row, in steps of the table. Without R1, it is that to the row's cell.
function distance(row, target, steps) {
  const across = Math.hypot((row.mean - target.mean) / steps.mean, (row.sd - target.sd) / steps.sd);
  if (target.r1 === null) return across;
  return Number.isNaN(row.r1) ? Infinity : Math.hypot(across, (row.r1 - target.r1) / steps.r1);
}

function byDistance({ rows, steps }, target) {
  const ranked = rows.map((row) => ({ ...row, distance: distance(row, target, steps) }));
  return ranked.sort((a, b) => a.distance - b.distance);
}

// The measures of rates in groups of `width` years from age `first`, with Sheppard's correction.
function measuresOf(rates, first, width) {
  const middles = rates.map((_, i) => first + (i + 0.5) * width);
  const between = (low, high) => sum(rates.filter((_, i) => middles[i] > low && middles[i] < high));
  const mean = dot(rates, middles) / sum(rates);
  const variance = dot(rates, middles.map((age) => (age - mean) ** 2)) / sum(rates) - width ** 2 / 12;
  return { mean, sd: Math.sqrt(variance), r1: between(15, 20) / between(20, 25), tfr: width * sum(rates) };
}

// The mean of single-year rates at AGES over a group of ages.
const meanOver = (rates, start, width) => sum(rates.filter((_, a) => AGES[a] >= start && AGES[a] < start + width)) / width;

// Misplaced births as a per cent of all births. Each of `observed` is { start, width, rate }.
function relativeError(observed, rates) {
  const misplaced = observed.map(({ start, width, rate }) => Math.abs(meanOver(rates, start, width) - rate));
  return (100 * sum(misplaced)) / sum(observed.map(({ rate }) => rate));
}

// ---- The simplex method

const PRICES = [1e4, 1e7, 1e10]; // of missing a condition, raised until it is met or cannot be
const MOST_PIVOTS = 200;

// Exchange one column of the basis for a better one. Return false if there is none.
function improve(basis, columns, prices, totals) {
  const inBasis = basis.map((j) => columns[j]);
  const worth = solve(inBasis, basis.map((j) => prices[j]));
  const gains = columns.map((column, j) => (basis.includes(j) ? 0 : dot(worth, column) - prices[j]));
  const entering = gains.indexOf(Math.max(...gains));
  if (!(gains[entering] > 1e-11 * (1 + largest(worth)))) return false;

  const levels = solve(transposed(inBasis), totals);
  const direction = solve(transposed(inBasis), columns[entering]);
  const room = (i) => Math.max(levels[i], 0) / direction[i];
  const falling = [...basis.keys()].filter((i) => direction[i] > 1e-9 * largest(direction));
  falling.sort((i, j) => room(i) - room(j) || direction[j] - direction[i]);
  basis[falling[0]] = entering;
  return true;
}

// Find the w >= 0 of least cost whose weighted sum of columns is `totals`, to within `allowed`; or null.
function cheapest(cost, given, totals, allowed) {
  const miss = (sign) => allowed.map((x, i) => allowed.map((_, j) => (i === j ? (sign * x) / largest(allowed) : 0)));
  const columns = [...given, ...miss(1), ...miss(-1)];
  const basis = totals.map((_, i) => given.length + i);
  for (const price of PRICES) {
    const prices = columns.map((_, j) => cost[j] ?? price);
    let pivots = 0;
    while (pivots < MOST_PIVOTS && improve(basis, columns, prices, totals)) pivots++;
    const levels = solve(transposed(basis.map((j) => columns[j])), totals);
    const w = given.map((_, j) => (basis.includes(j) ? Math.max(levels[basis.indexOf(j)], 0) : 0));
    const reached = transposed(given).map((line) => dot(line, w));
    if (reached.every((x, i) => Math.abs(x - totals[i]) <= allowed[i])) return w;
  }
  return null;
}

// ---- Method interpolate: weights on tabulated schedules

const ROUNDING = [1e-7, 1e-6, 2e-7]; // by which the conditions on the mean, the SD and R1 may be missed
const PRINTED = 5.0001e-5; // half the last digit of a printed measure

function momentGaps(row, { mean, sd }) {
  const shift = row.mean - mean;
  return [shift, row.sd ** 2 + shift ** 2 - sd ** 2];
}

// Find the cheapest weights that make each condition 0, and that make the weighted `scale` 1.
function least(cost, conditions, scale) {
  const allowed = [...ROUNDING.slice(0, conditions[0].length), 1e-9];
  const totals = [...conditions[0].map(() => 0), 1];
  return cheapest(cost, conditions.map((column, j) => [...column, scale[j]]), totals, allowed);
}

// The rows of three corners of the target's cell, in each of the four ways, with the likeliest first.
function triangles({ rows, steps }, { mean, sd, r1 }) {
  const [left, low] = [Math.floor(mean / steps.mean) * steps.mean, Math.floor(sd / steps.sd) * steps.sd];
  const [right, high] = [left + steps.mean, low + steps.sd];
  const corners = [[right, low], [left, high], [right, high], [left, low]].map(([x, y]) =>
    rows.filter((row) => row.mean === x && row.sd === y),
  );
  const shortfall = corners.map((cell) => {
    const own = cell.map((row) => row.r1);
    return own.length ? Math.max(Math.min(...own) - r1, r1 - Math.max(...own), 0) : 9;
  });
  const order = [0, 1, 2, 3].sort((i, j) => shortfall[j] - shortfall[i]);
  return order.map((leftOut) => corners.filter((_, i) => i !== leftOut).flat());
}

function weightsAmong(rows, target, steps) {
  const conditions = rows.map((row) => [...momentGaps(row, target), 100 * (row.f15_19 - target.r1 * row.f20_24)]);
  const surrounded = ROUNDING.every(
    (allowed, i) => conditions.some((x) => x[i] <= allowed) && conditions.some((x) => x[i] >= -allowed),
  );
  if (!surrounded) return null;
  const w = least(rows.map((row) => distance(row, target, steps) ** 2), conditions, rows.map(() => 1));
  if (!w) return null;
  const used = rows.map((row, j) => ({ ...row, weight: w[j] })).filter((row) => row.weight > 1e-10);
  const total = sum(used.map((row) => row.weight));
  return used.map((row) => ({ ...row, weight: row.weight / total }));
}

function weightedRows(table, target) {
  const gaps = table.rows.map((row) => largest(["mean", "sd", "r1"].map((name) => row[name] - target[name])));
  const gap = Math.min(...gaps);
  if (gap <= PRINTED) return [{ ...table.rows[gaps.indexOf(gap)], weight: 1 }]; // the target is that row
  for (const rows of [...triangles(table, target), table.rows]) {
    const used = weightsAmong(rows, target, table.steps);
    if (used) return used;
  }
  return null;
}

const scaledToOne = (rates) => rates.map((x) => x / sum(rates));

function averageOf(rows) {
  const weights = rows.map((row) => row.weight);
  return transposed(rows.map(ratesOf)).map((atOneAge) => dot(atOneAge, weights));
}

function interpolate(table, target) {
  const rows = weightedRows(table, target);
  if (!rows) return null;
  const isFar = (row) => ["mean", "sd"].some((name) => Math.abs(row[name] - target[name]) > table.steps[name]);
  const isDistant = sum(rows.filter(isFar).map((row) => row.weight)) > 1e-6;
  return { method: "interpolate", rates: scaledToOne(averageOf(rows)), rows, isDistant };
}

// ---- Method adjust: f(a) = f0(a) exp(c1 z + c2 z^2 + c3 y(a)), solved by Newton's method

const BENT_ROWS = 10;
const YOUNG = MIDDLES.map((age) => 1 / (1 + Math.exp((age - 19) / 2))); // y(a)
const TEENS = MIDDLES.map((age) => Number(age > 15 && age < 20));
const EARLY_TWENTIES = MIDDLES.map((age) => Number(age > 20 && age < 25));
const LEAST_R1 = 1e-7; // R1 is solved as a logarithm, and this is as good as zero
const FEW_TEENS = 0.01; // below this R1, the teens are scaled down first
const HIGHEST_END = 0.15; // of the peak, at age 12 or 49
const ROUNDS = 100;

// The means of z and z^2, and ln R1 if there is a third term; and their slopes in c.
function measured(f, terms) {
  const [teens, twenties] = [dot(f, TEENS), dot(f, EARLY_TWENTIES)];
  const moments = [dot(f, terms[0]), dot(f, terms[1])];
  const effects = [
    ...moments.map((moment, j) => terms[j].map((x) => x - moment)),
    AGES.map((_, a) => TEENS[a] / teens - EARLY_TWENTIES[a] / twenties),
  ].slice(0, terms.length);
  const slopes = effects.map((effect) => terms.map((term) => sum(f.map((x, a) => x * effect[a] * term[a]))));
  return { measures: [...moments, Math.log(teens / twenties)], slopes };
}

// Adjust the schedule f0 until it has the target's measures. Return null if no fertility schedule comes of it.
function meetTarget(f0, target) {
  const { mean, sd } = target;
  const count = target.r1 === null ? 2 : 3;
  const r1 = Math.max(target.r1 ?? 1, LEAST_R1);
  const start = f0.map((x, a) => (AGES[a] < 20 ? x * Math.min(r1 / FEW_TEENS, 1) : x));
  const z = MIDDLES.map((age) => (age - mean) / sd);
  const terms = [z, z.map((x) => x ** 2), YOUNG].slice(0, count);
  const goals = [0, 1 + 1 / (12 * sd ** 2), Math.log(r1)].slice(0, count);
  let c = goals.map(() => 0);
  for (let round = 0; round < ROUNDS && c.every(Number.isFinite); round++) {
    const rates = scaledToOne(start.map((x, a) => x * Math.exp(dot(c, terms.map((term) => term[a])))));
    const { measures, slopes } = measured(rates, terms);
    const gaps = goals.map((goal, j) => goal - measures[j]);
    if (largest(gaps) < 1e-10) return Math.max(rates[0], lastOf(rates)) <= HIGHEST_END * largest(rates) ? rates : null;
    const step = solve(slopes, gaps);
    c = c.map((x, j) => x + step[j] / Math.max(1, largest(step)));
  }
  return null;
}

function hasTwoPeaks(rates) {
  const rim = (a) => Math.min(largest(rates.slice(0, a + 1)), largest(rates.slice(a)));
  return rates.some((x, a) => rim(a) - x > largest(rates) / 50);
}

function adjust(table, target) {
  const rows = byDistance(table, target).slice(0, BENT_ROWS).map((row) => ({ ...row, weight: 1 / BENT_ROWS }));
  const rates = meetTarget(averageOf(rows), target);
  return rates && { method: "adjust", rates, rows, isDistant: false };
}

// ---- Method empirical: sqrt f0(a) is a cubic polynomial in the standardized measures

const R1_OFFSET = 0.02;
const REACH = 3; // standard deviations from the centre, at which a target stops moving f0
const LEAST_SHARE = 1e-6;

// List every product of `degree` parts of w, taken from its `first` on.
const products = (w, degree, first = 0) =>
  degree ? w.flatMap((x, i) => (i < first ? [] : products(w, degree - 1, i).map((rest) => x * rest))) : [1];

function empirical({ regressions }, target) {
  const u = [target.mean, target.sd, ...(target.r1 === null ? [] : [Math.log(target.r1 + R1_OFFSET)])];
  const { centre, whitening, coefficients } = regressions[u.length];
  const v = whitening.map((line) => dot(line, u.map((x, i) => x - centre[i])));
  const w = v.map((x) => x / (1 + (Math.hypot(...v) / REACH) ** 4) ** 0.25);
  const terms = [0, 1, 2, 3].flatMap((degree) => products(w, degree));
  const rates = meetTarget(transposed(coefficients).map((atOneAge) => dot(terms, atOneAge) ** 2 + LEAST_SHARE), target);
  return rates && { method: "empirical", rates, rows: [], isDistant: false };
}

// ---- The answer

// Take the average of rows if they are adjacent, or if it is close to the empirical schedule. Otherwise take that.
function byDefault(table, target) {
  const average = target.r1 !== null && interpolate(table, target);
  if (average && !average.isDistant) return average;
  const usual = empirical(table, target);
  if (!average || !usual) return usual;
  const apart = 100 * sum(average.rates.map((x, a) => Math.abs(x - usual.rates[a])));
  return apart <= table.limits.most_apart ? average : usual;
}

// Return { method, rates, rows, isDistant }, or null if the target cannot be reached. The rates add up to 1.
const lookUp = (table, target, method) => ({ default: byDefault, adjust, empirical })[method](table, target);

// The least and the greatest weighted `top` over weighted `bottom` that the conditions allow, or null.
function span(top, bottom, conditions) {
  const ends = [1, -1].map((sign) => least(top.map((x) => sign * x), conditions, bottom));
  return ends.includes(null) ? null : ends.map((w) => dot(w, top));
}

// Say which measures an average of rows can have.
function reach({ rows }, target) {
  const inwards = ([low, high]) => `${Math.ceil(low * 1e4 - 1e-6) / 1e4} to ${Math.floor(high * 1e4 + 1e-6) / 1e4}`;
  const column = (name) => rows.map((row) => row[name]);
  const gaps = rows.map((row) => momentGaps(row, target));
  const ofR1 = span(column("f15_19"), column("f20_24"), gaps);
  if (ofR1) return `at this mean and SD the table reaches R1 from ${inwards(ofR1)}`;
  const variances = span(gaps.map((x) => x[1] + target.sd ** 2), rows.map(() => 1), gaps.map((x) => [x[0]]));
  if (variances) return `at this mean the table reaches SDs from ${inwards(variances.map(Math.sqrt))}`;
  return `the table's means run from ${Math.min(...column("mean"))} to ${Math.max(...column("mean"))}`;
}
