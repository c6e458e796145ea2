import { rowsAt } from "../../../../model/compiled.js";
import { sizeAt, valueAt } from "../../../../model/holds.js";
import type { FixedRow, Row } from "../../../../model/row.js";
import { directionOf, withoutNoise } from "../../../../model/row.js";
import { NONE } from "../../../../model/terms.js";
import { dot, largestMagnitude, mean, norm, range, scaled, sum } from "../../../../numeric/vectors.js";
import { whiten } from "../../../../sets/ellipsoid.js";
import { VERTEX_ROUNDING } from "../../../../solver/tolerances.js";
import { FINEST, SHARING } from "../../tuning.js";
import { scoresOf } from "../path/scores.js";
import { pool } from "../pool.js";
import type { Target, Training } from "../proposer.js";

/** An entry's rows at a decision, in the space where its ellipsoid is a ball. */
export interface Standing {
  readonly rows: readonly FixedRow[];
  readonly directions: readonly Float64Array[];
  readonly spreads: Float64Array;
  /** The largest radius at which each row holds. */
  readonly radii: Float64Array;
}

/** Whether the row's spread is only what a solver leaves on variables that are 0, beside one of size `largest`. */
export function hasOnlyNoise(row: Row, x: Float64Array, largest: number): boolean {
  return row.termParameters.every((slot, t) => {
    const variable = row.termVariables[t];
    return slot === NONE || (variable !== NONE && Math.abs(x[row.variables[variable]]) <= VERTEX_ROUNDING * largest);
  });
}

export function standingAt({ problem, shapes }: Training, entry: number, x: Float64Array): Standing {
  const { center } = shapes[entry];
  const rows = rowsAt(problem.model.chance[entry], x);
  const directions = rows.map((row) => whiten(shapes[entry], directionOf(withoutNoise(row), center.length)));
  const largest = largestMagnitude(x.subarray(0, problem.model.variables.names.length));
  const spreads = Float64Array.from(rows, (row, k) => {
    const spread = hasOnlyNoise(row.source, x, largest) ? 0 : norm(directions[k]);
    // Where rounding would blur the radius by more than the leniency, the row counts as certain.
    return FINEST * spread > row.rounding * sizeAt(row, center) ? spread : 0;
  });
  const radii = Float64Array.from(rows, (row, k) => (spreads[k] > 0 ? -valueAt(row, center) / spreads[k] : Infinity));
  return { rows, directions, spreads, radii };
}

/** A row's risk at radius r is in proportion to exp((start - r) / scale). */
interface Tail {
  readonly start: number;
  readonly scale: number;
}

/** Rows that point the same way fail together, so an entry's risk is the sum over the leaders of such groups. */
export interface RiskModel {
  /** For each row, the one with the least radius in its group. */
  readonly leaders: Int32Array;
  /** For each row, a number for its group. It changes less than the leader, which keeps a solver's basis of use. */
  readonly groups: Int32Array;
  /** For each row, its leader's. */
  readonly tails: readonly Tail[];
  /** At position p the entry has the risk of one such row at radius p. Every scale has the factor `bend`. */
  readonly typical: Tail & { readonly bend: number };
}

/** A row without spread goes by `unused`: where it would point once its variables are in use. */
function leadersOf({ directions, spreads, radii }: Standing, unused: readonly Float64Array[]): Int32Array {
  const units = directions
    .map((own, k) => (spreads[k] > 0 ? own : unused[k]))
    .map((v) => scaled(v, 1 / (norm(v) || 1)));
  const leaders = new Int32Array(units.length);
  const found: number[] = [];
  for (const k of [...units.keys()].sort((a, b) => radii[a] - radii[b] || 0)) {
    leaders[k] = found.find((leader) => dot(units[leader], units[k]) >= SHARING.sameDirection) ?? k;
    if (leaders[k] === k && spreads[k] > 0) found.push(k);
  }
  return leaders;
}

/** A group keeps the number that its leader had before, unless a group nearer to its limit has taken it. */
function groupsOf(leaders: Int32Array, radii: Float64Array, before = leaders): Int32Array {
  const order = [...new Set(leaders)].sort((a, b) => radii[a] - radii[b] || 0);
  const owners = new Map(order.toReversed().map((leader) => [before[leader], leader]));
  const free = [...leaders.keys()].filter((number) => !owners.has(number));
  const numbers = new Int32Array(leaders.length);
  for (const leader of order)
    numbers[leader] = owners.get(before[leader]) === leader ? before[leader] : (free.pop() ?? 0);
  return leaders.map((leader) => numbers[leader]);
}

/**
 * The score that `count` others exceed, and their mean excess, with one more from a standard exponential law. The
 * variance of its logarithm is 1 / count for such a law, and more where a few events make all of the excess. The
 * `lost` worst scores will fail anyway, so how far out they lie does not count.
 */
function tailOf(scores: Float64Array, count: number, lost = 0): Tail & { variance: number } {
  const worst = scores.toSorted().subarray(-count - 1);
  if (lost < count) worst.fill(worst[count - lost], count - lost);
  const excesses = worst.map((score) => score - worst[0]).fill(1, 0, 1);
  const variance = Math.max(dot(excesses, excesses) / sum(excesses) ** 2 - 1 / count, 1 / count);
  return { start: worst[0], scale: mean(excesses), variance };
}

/**
 * Each row's own risk lies beyond the points that it was fitted to, and a tail such as the normal one falls faster
 * there. The worst row at each point shows by how much. It never shows a slower fall, which one outlier could feign.
 */
function bendOf(scores: readonly Float64Array[], scales: readonly number[], count: number): number {
  if (scores.length === 0) return 1;
  const worst = scores[0].map((_, i) =>
    scores.reduce((most, list, k) => Math.max(most, list[i] / scales[k]), -Infinity),
  );
  return Math.min(tailOf(worst, count).scale, 1);
}

/** Fits each leader to its worst training points, and pools those that are alike. The `last` model keeps the scale of positions. */
export function riskModelAt(
  { points, risk }: Target,
  standing: Standing,
  unused: readonly Float64Array[],
  last?: RiskModel,
): RiskModel {
  const known = last?.typical;
  const { rows, spreads, radii } = standing;
  const leaders = leadersOf(standing, unused);
  const fitted = [...leaders.keys()].filter((k) => leaders[k] === k && spreads[k] > 0);
  // Halfway, on a log scale, between all the points and those that may fail.
  const count = Math.floor(Math.min(Math.sqrt(Math.max(risk * points.size, 1) * points.size), points.size / 2));
  const scores = fitted.map((k) => scoresOf([rows[k]], spreads.subarray(k), points).scores);
  const fits = scores.map((list) => tailOf(list, count, Math.floor((risk * points.size) / fitted.length)));
  const scales = pool(
    fits.map(({ scale }) => Math.log(scale)),
    fits.map(({ variance }) => variance),
  ).map(Math.exp);
  const usualScale = mean(scales) || 1;
  const starts = pool(
    fits.map(({ start }, at) => start + radii[fitted[at]]),
    fits.map(() => usualScale ** 2 / count),
  );
  const bend = known?.bend ?? bendOf(scores, scales, count);
  const typical = known ?? { start: mean(starts) || 0, scale: bend * usualScale, bend };
  const own = new Map(fitted.map((k, at) => [k, { start: starts[at], scale: bend * scales[at] }]));
  return {
    leaders,
    groups: groupsOf(leaders, radii, last?.groups),
    tails: Array.from(leaders, (leader) => own.get(leader) ?? typical),
    typical,
  };
}

/** The position that has the risk of these rows, and each group's share of that risk. */
export function riskOf(
  { groups, tails, typical }: RiskModel,
  { radii }: Standing,
): { position: number; shares: Float64Array } {
  const logRisks = new Float64Array(radii.length).fill(-Infinity);
  for (const [k, group] of groups.entries())
    logRisks[group] = Math.max(logRisks[group], (tails[k].start - radii[k]) / tails[k].scale);
  const top = range(logRisks).max;
  const risks = logRisks.map((logRisk) => Math.exp(logRisk - top) || 0);
  const total = sum(risks) || 1;
  return { position: typical.start - typical.scale * (top + Math.log(total)), shares: scaled(risks, 1 / total) };
}

/** The radius at which row k has a share of the risk of a position. */
export function radiusOf({ tails, typical }: RiskModel, k: number, position: number, share: number): number {
  return tails[k].start + tails[k].scale * ((position - typical.start) / typical.scale - Math.log(share));
}
