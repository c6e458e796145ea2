import type { Answer } from "../../../counterpart/answer.js";
import type { ProgramBuilder } from "../../../program/builder.js";
import type { ConvexSet, SetShape } from "../../../sets/types.js";

/** One number for each chance entry: the larger, the more cautious. */
export type Positions = readonly number[];

export type FamilyName =
  SetShape["kind"] | "order-statistic" | "shared-risk" | "back-off" | "tail-average" | "levels" | "rare-values";

/** Where a decision came from. The proof does not use it; the result describes it. */
export interface Origin {
  readonly family: FamilyName;
  counterpart(positions: Positions, x: Float64Array): ProgramBuilder;
  setAt?(entry: number, position: number, x?: Float64Array): ConvexSet;
}

export interface Step {
  readonly origin: Origin;
  readonly positions: Positions;
  /** Its `x` has the model's variables only. */
  readonly answer: Answer;
  /** Whether the line from the last decision to this one is part of the sequence. Each row must be linear along it. */
  readonly isJoined: boolean;
}

/** Decisions from cautious to bold. Whoever reads it can stop early, and has no other way to influence it. */
export type Sequence = AsyncIterable<Step>;

/** The same steps for every reader, each computed once. */
export function replayable(steps: AsyncIterator<Step>): Sequence {
  const known: Step[] = [];
  return {
    async *[Symbol.asyncIterator]() {
      for (let i = 0; ; i++) {
        if (i === known.length) {
          const next = await steps.next();
          if (next.done) return;
          known.push(next.value);
        }
        yield known[i];
      }
    },
  };
}

export function positionsBetween(from: Positions, to: Positions, t: number): Positions {
  return from.map((at, entry) => at + t * (to[entry] - at));
}
