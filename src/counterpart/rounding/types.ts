import { TOLERANCE } from "../../model/holds.js";
import type { Program } from "../../program/types.js";
import type { Settled } from "../../solver/verdict.js";
import type { Answer } from "../answer.js";

/** "unfinished" carries the last point, which meets the model's own constraints but not yet the restrictions. */
export type Attempt = Answer | { readonly status: "unfinished"; readonly x?: Float64Array };

/** One solve of a relaxation. */
export interface Round {
  readonly program: Program;
  readonly solution: Settled;
}

export interface Effort {
  readonly rounds: number;
  /** The severity that may remain. */
  readonly tolerance: number;
  /** Whether a good point will do in place of an optimum. */
  readonly isRough?: boolean;
}

/** A smaller excess is rounding, which a nudge removes. */
export const STRICT = TOLERANCE / 2;
