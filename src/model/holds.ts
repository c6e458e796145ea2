import type { FixedRow, Row } from "./row-types.js";
import { NONE } from "./terms.js";

/*
 * Whether a row holds, for every certificate. Farther from 0 than rounding can reach, the sign of its value decides.
 * Nearer is a tie, which the constraint decides as the user wrote it, in double arithmetic.
 */

/**
 * Rounding moves a sum of a few dozen terms by less than this share of their summed magnitudes, in whatever order it
 * is taken. That is about 45 units in the last place.
 */
export const TOLERANCE = 1e-14;

/**
 * How a tie can go wrong: it fails as written; it holds at the points tried, but its terms cancel and round differently
 * at others; or it holds but would fail if summed in another order.
 */
export type Tie = "fails" | "blurred" | "fragile";

/** Where a row that is flat along an interval is tried, as shares of the way. Most have long binary fractions. */
const PROBES = [0, 1, 0.5, 0.1, 0.3, 0.7, 0.9, 1 / 3, Math.SQRT1_2, Math.LOG10E, Math.PI / 4, Math.LN2];

/** The size of a hash table of verdicts, a power of 2. */
const KEPT_TIES = 256;

/** g at the point that starts at `points[start]`. */
export function valueAt({ parameters, offset, slopes, curve }: FixedRow, points: Float64Array, start = 0): number {
  if (curve) return curve.valueAt(points, start);
  let value = offset;
  for (let s = 0; s < slopes.length; s++) value += slopes[s] * points[start + parameters[s]];
  return value;
}

/** The summed magnitudes of the row's terms at that point. */
export function sizeAt(
  { parameters, offsetSize, slopeSizes, curve }: FixedRow,
  points: Float64Array,
  start = 0,
): number {
  if (curve) return curve.sizeAt(points, start);
  let size = offsetSize;
  for (let s = 0; s < slopeSizes.length; s++) size += slopeSizes[s] * Math.abs(points[start + parameters[s]]);
  return size;
}

function termAt(row: Row, t: number, x: Float64Array, points: Float64Array, start: number, isReversed = false): number {
  const variable = row.termVariables[t] === NONE ? 1 : x[row.variables[row.termVariables[t]]];
  const parameter = row.termParameters[t] === NONE ? 1 : points[start + row.parameters[row.termParameters[t]]];
  return isReversed ? row.coefficients[t] * variable * parameter : row.coefficients[t] * parameter * variable;
}

function holdsAsWritten({ source: row, x }: FixedRow, points: Float64Array, start: number): boolean {
  if (row.written) return row.written(x, points, start);
  // A list of terms is summed in its order, and compared with its limit.
  let [total, limit] = [0, 0];
  for (let t = 0; t < row.coefficients.length; t++) {
    if (row.termVariables[t] === NONE && row.termParameters[t] === NONE) limit = -row.coefficients[t];
    else total += termAt(row, t, x, points, start);
  }
  return total <= limit;
}

/** With the positive terms on one side and the negative ones on the other, summed from either end. */
function holdsRearranged({ source: row, x }: FixedRow, point: Float64Array): boolean {
  const count = row.coefficients.length;
  return [false, true].every((isReversed) => {
    let [positive, negative] = [0, 0];
    for (let i = 0; i < count; i++) {
      const term = termAt(row, isReversed ? count - 1 - i : i, x, point, 0, isReversed);
      if (term > 0) positive += term;
      else negative -= term;
    }
    return positive <= negative;
  });
}

export function holdsAt(row: FixedRow, points: Float64Array, start = 0, decideTie = holdsAsWritten): boolean {
  if (row.curve) return row.curve.holdsAt(points, start);
  const { parameters, slopes, slopeSizes } = row;
  let value = row.offset;
  let size = row.offsetSize;
  for (let s = 0; s < slopes.length; s++) {
    const at = points[start + parameters[s]];
    value += slopes[s] * at;
    size += slopeSizes[s] * Math.abs(at);
  }
  if (!(value < Infinity)) return false;
  return Math.abs(value) > row.rounding * size ? value < 0 : decideTie(row, points, start);
}

/** `holdsAt` for a pass over many points. Ties are mostly copies of a few atoms, so their verdicts are kept. */
export function judgeOf(row: FixedRow, points: Float64Array): (start: number) => boolean {
  const { parameters } = row;
  let kept: { start: number; holds: boolean }[] | undefined;
  const decide = (_: FixedRow, __: Float64Array, start: number): boolean => {
    let hash = 0;
    for (let s = 0; s < parameters.length; s++)
      hash = Math.imul(hash + ((points[start + parameters[s]] * 1009) | 0), 0x9e3779b1);
    const slot = (hash >>> 20) & (KEPT_TIES - 1);
    kept ??= new Array(KEPT_TIES);
    const known = kept[slot];
    let s = 0;
    while (known && s < parameters.length && points[start + parameters[s]] === points[known.start + parameters[s]]) s++;
    if (!known || s < parameters.length) kept[slot] = { start, holds: holdsAsWritten(row, points, start) };
    return kept[slot].holds;
  };
  return (start) => holdsAt(row, points, start, decide);
}

/** The row's value, with the sign that `holdsAt` gives it: positive exactly where the row fails. */
export function excessAt(row: FixedRow, points: Float64Array, start = 0): number {
  return signed(valueAt(row, points, start), holdsAt(row, points, start), () => sizeAt(row, points, start));
}

function signed(value: number, holds: boolean, size: () => number): number {
  if (holds) return Math.min(value, 0);
  return value > 0 ? value : (Number.EPSILON / 4) * size() || Number.MIN_VALUE;
}

/** What is wrong at the point, if the row ties there. */
export function tieAt(row: FixedRow, point: Float64Array): Tie | undefined {
  if (!(Math.abs(valueAt(row, point)) <= row.rounding * sizeAt(row, point))) return undefined;
  if (!holdsAt(row, point)) return "fails";
  return holdsRearranged(row, point) ? undefined : "fragile";
}

/** How far rounding can move the row's value, while no parameter is larger than its entry of `magnitudes`. */
export function blurOf(row: FixedRow, magnitudes: Float64Array): number {
  return row.rounding * sizeAt(row, magnitudes);
}

/** Whether the terms of the parameter `slot` cancel, so that only rounding moves the row along it. */
export function isHedged({ slopes, slopeSizes, rounding }: FixedRow, slot: number): boolean {
  return slopeSizes[slot] > 0 && Math.abs(slopes[slot]) <= rounding * slopeSizes[slot];
}

/** What the row's parameter `slot`, at the value `at`, adds to it. `at` may be infinite. */
export function contribution(row: FixedRow, slot: number, at: number): number {
  return Math.abs(row.slopes[slot]) <= row.rounding * row.slopeSizes[slot] ? 0 : at * row.slopes[slot];
}

export function finiteMagnitude(low: number, high: number): number {
  return Math.max(low > -Infinity ? Math.abs(low) : 0, high < Infinity ? Math.abs(high) : 0);
}

/**
 * The points of a box that decide a tie. Rounding is monotone, so the worst corner does, unless a parameter's terms
 * cancel: then no end is the worse one, and points along the way are tried.
 */
export function decidingPoints(row: FixedRow, min: Float64Array, max: Float64Array, start = 0): Float64Array[] {
  const { parameters, slopes } = row;
  const length = parameters.reduce((most, j) => Math.max(most, j + 1), 0);
  const isFlat = parameters.some((j, s) => isHedged(row, s) && min[start + j] < max[start + j]);
  return (isFlat ? PROBES : [0]).map((share) => {
    const point = new Float64Array(length);
    parameters.forEach((j, s) => {
      const [low, high] = [min[start + j], max[start + j]];
      const from = low > -Infinity ? low : Math.min(high, 0) - 1;
      const to = high < Infinity ? high : Math.max(low, 0) + 1;
      if (isHedged(row, s)) point[j] = share === 1 ? to : from + share * (to - from);
      else point[j] = slopes[s] > 0 ? to : from;
    });
    return point;
  });
}

/** Whether the row holds at every point of the box that starts at `min[start]` and `max[start]`. */
export function holdsOnBox(row: FixedRow, min: Float64Array, max: Float64Array, start = 0): boolean {
  if (row.curve) return row.curve.holdsOnBox(min, max, start);
  const { parameters, slopes, slopeSizes, rounding } = row;
  let worst = row.offset;
  let size = row.offsetSize;
  for (let s = 0; s < slopes.length; s++) {
    const j = start + parameters[s];
    if (Math.abs(slopes[s]) > rounding * slopeSizes[s]) {
      const at = slopes[s] > 0 ? max[j] : min[j];
      worst += slopes[s] * at;
      size += slopeSizes[s] * Math.abs(at);
    } else size += 2 * slopeSizes[s] * finiteMagnitude(min[j], max[j]);
  }
  if (!(worst < Infinity)) return false;
  if (Math.abs(worst) > rounding * size) return worst < 0;
  return decidingPoints(row, min, max, start).every((point) => holdsAt(row, point));
}

/** The row's largest value on the box, which is positive exactly if `holdsOnBox` is false. */
export function excessOnBox(row: FixedRow, min: Float64Array, max: Float64Array): number {
  const worst = row.slopes.reduce(
    (total, slope, s) => total + contribution(row, s, (slope > 0 ? max : min)[row.parameters[s]]),
    row.offset,
  );
  const magnitudes = min.map((low, j) => finiteMagnitude(low, max[j]));
  return signed(worst, holdsOnBox(row, min, max), () => sizeAt(row, magnitudes));
}
