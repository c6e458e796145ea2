import { modelBuilder, writeAll } from "../../../counterpart/program.js";
import { STRICT } from "../../../counterpart/rounding/types.js";
import { robustRows } from "../../../counterpart/rows/robust-rows.js";
import { pointAt } from "../../../data/points.js";
import { costAt } from "../../../model/compiled.js";
import { normalQuantile } from "../../../numeric/distributions.js";
import { scaled } from "../../../numeric/vectors.js";
import type { ProgramBuilder } from "../../../program/builder.js";
import { hull } from "../../../sets/hull.js";
import { newCounterpart } from "../../method.js";
import { MOST_ROUNDS, RARE, START } from "../tuning.js";
import type { Listed } from "./list.js";
import { proposeList } from "./list.js";
import type { Challenge, Challenger, Training } from "./proposer.js";
import { exposedVariables, isPlain } from "./proposer.js";

/** Training points at which a parameter jumps away from the rest: by a gap wider than the rest's whole range. */
function rareEvents({ sample }: Training, most: number): Set<number>[] {
  return [...sample.columns.values()].flatMap((column) =>
    [1, -1].flatMap((sign) => {
      const sorted = scaled(column, sign).sort().reverse();
      const isJump = (count: number): boolean =>
        sorted[count - 1] - sorted[count] > sorted[count] - sorted[sorted.length - 1];
      let count = Math.min(most, sorted.length - 1);
      while (count > 0 && !isJump(count)) count--;
      return count > 0 ? [new Set([...column.keys()].filter((i) => sign * column[i] > sorted[count]))] : [];
    }),
  );
}

/**
 * For outages and defaults, where it pays to give up a whole event and not to hedge against it. Each decision holds at
 * every training point outside one event, or outside several that are added greedily. They go from dear to cheap.
 */
export const rareValues: Challenger = (training) => {
  const { problem, targets, isRaw } = training;
  const { size } = targets[0].points;
  const most = Math.floor(Math.min(RARE.riskFactor * Math.max(...targets.map(({ risk }) => risk)), 0.5) * size);
  const isContinuous = problem.model.variables.integers.length === 0;
  const events =
    isRaw && isPlain(problem.model) && isContinuous && most >= START.failuresToTrust ? rareEvents(training, most) : [];
  const rarest = events.sort((a, b) => a.size - b.size).slice(0, RARE.mostEvents);
  return rarest.length > 0 ? propose(training, rarest, most) : undefined;
};

async function propose(training: Training, events: readonly Set<number>[], most: number): Promise<Challenge> {
  const { problem, targets } = training;
  const { model } = problem;
  const counterpart = newCounterpart(problem);
  const found: (Listed & { cost: number; given: Set<number> })[] = [];
  const giveUp = async (given: Set<number>): Promise<void> => {
    const restrictions = targets.map(({ points }, entry) => {
      const kept = Array.from({ length: points.size }, (_, i) => pointAt(points, i)).filter((_, i) => !given.has(i));
      return robustRows(model.chance[entry], hull(kept));
    });
    const answer = await counterpart.approximate(restrictions, { rounds: MOST_ROUNDS, tolerance: STRICT });
    if (answer.status !== "optimal") return;
    const positions = targets.map(({ points }) => normalQuantile(1 - given.size / points.size));
    const written = (): ProgramBuilder => writeAll(modelBuilder(model), restrictions);
    found.push({ x: answer.x, positions, counterpart: written, cost: costAt(model, answer.x), given });
  };

  for (const event of events) await giveUp(event);
  let union = new Set<number>();
  for (const { given } of found.toSorted((a, b) => a.cost - b.cost)) {
    const larger = new Set([...union, ...given]);
    if (larger.size > most) continue;
    if (union.size > 0) await giveUp(larger);
    union = larger;
  }
  // A decision that binds at many points was fitted to them, and would end the sequence before the sound ones.
  const isSound = ({ x }: Listed): boolean =>
    targets.every(({ failures }, entry) => {
      const inUse = new Set(model.chance[entry].rows.flatMap(exposedVariables).filter((j) => x[j] !== 0));
      return failures(x) + inUse.size - 1 <= most && inUse.size ** 2 <= most;
    });
  const list = found.filter(isSound).sort((a, b) => b.cost - a.cost);
  const proposal = proposeList(training, "rare-values", list);
  // Few training points tell an event's frequency only roughly, so any decision of the list may pass.
  return { ...proposal, hoped: Math.min(proposal.hoped, list[0]?.cost ?? Infinity), sober: Infinity };
}
