import type { Basis } from "../backends/types.js";
import type { SolverError } from "../input/errors.js";
import type { StopReason } from "./control.js";

/** What is known for sure. Along `ray` the cost falls for ever, but the program may have no feasible point. */
export type Settled =
  /** Only a search that stopped at a gap has a `lowerBound`. */
  | {
      readonly status: "optimal";
      readonly x: Float64Array;
      readonly basis?: Basis;
      readonly duals?: Float64Array;
      readonly lowerBound?: number;
    }
  | { readonly status: "infeasible" }
  | { readonly status: "unbounded"; readonly ray: Float64Array };

/** Every `x` meets the program in the user's units, with whole integers. */
export type Verdict =
  | Settled
  | {
      readonly status: "time-limit";
      readonly x?: Float64Array;
      readonly lowerBound?: number;
      readonly reason?: StopReason;
    }
  | { readonly status: "undecided"; readonly x?: Float64Array; readonly fault: SolverError };

export interface SolveOptions {
  /** Where to start. */
  readonly basis?: Basis;
  /** The relative gap at which a mixed-integer search may stop. By default it proves its optimum. */
  readonly gap?: number | undefined;
  /** A point whose whole numbers a mixed-integer search tries first. */
  readonly start?: Float64Array | undefined;
  /** Hears of each better point of a mixed-integer search, once verified. Returning true ends it as at a time limit. */
  readonly onPoint?: (x: Float64Array, lowerBound: number) => boolean;
  /** A time limit for this solve, within that of the run. */
  readonly seconds?: number;
  /** The size of the variables, where the right-hand sides would mislead. */
  readonly unit?: number;
  /** For a caller that needs a good point and no optimum: one that needs an allowance for noise gets no second opinion. */
  readonly isRough?: boolean | undefined;
  /** Replaces the check of a continuous program's rows, for a caller that checks what matters to it. */
  readonly accepts?: (x: Float64Array) => boolean;
}
