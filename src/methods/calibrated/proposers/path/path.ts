import type { Answer } from "../../../../counterpart/answer.js";
import type { Origin, Positions } from "../../proof/sequence.js";
import { START } from "../../tuning.js";

/** A path ends where every row is loosened by this many spreads. */
export const BOLDEST = -(START.far ** 2);

/** It has `positions` if the model allows only less than was asked for. */
export type Reached = Answer & { readonly positions?: Positions };

export function fallsShort(positions: Positions, asked: Positions): boolean {
  return positions.some((at, entry) => at < asked[entry]);
}

/** A family of counterparts, one for each position. */
export interface Path extends Origin {
  /** What a solve near the last takes, if that is only a few pivots, or as long as a hard search. */
  readonly effort?: "warm" | "search" | undefined;
  /** For a nonlinear model: whether the decisions between two of its own are as good as solved ones. */
  readonly isConvex?: boolean;
  solve(positions: Positions): Promise<Reached>;
}

/** A path that training points can be scored against. */
export interface ScoredPath extends Path {
  /** For each of the entry's rows, how much one unit of position tightens it near the decision `x`. */
  spreads(entry: number, x: Float64Array): Float64Array;
  /** How far, in units of position, the entry's restriction is from binding at `x`. */
  slack(entry: number, x: Float64Array, position: number): number;
}

/** Where on a path the training points say that calibration will stop. */
export interface Tuned {
  readonly path: ScoredPath;
  readonly anchors: Positions;
  /** The standard error of each anchor. */
  readonly errors: readonly number[];
  /** How far above each anchor a decision is all but sure to pass. */
  readonly cautions: readonly number[];
  /** The last decision found, and each entry's scores there. */
  readonly near?: { readonly x: Float64Array; readonly positions: Positions; readonly scores: readonly Float64Array[] };
}

/** How far a row's value can rise before the nearest of them binds, in units of their spreads. */
export function leastSlack(spreads: Float64Array, excessOf: (row: number) => number): number {
  return spreads.reduce((least, spread, k) => (spread > 0 ? Math.min(least, -excessOf(k) / spread) : least), Infinity);
}
