import type { CompiledData } from "../../../data/compiled.js";
import type { CompiledModel } from "../../../model/compiled.js";
import { breachesOf } from "../../../model/feasibility.js";
import type { Problem } from "../../method.js";
import { covers } from "./cover.js";
import type { Sequence } from "./sequence.js";
import type { DecisionTest } from "./test.js";
import { decisionTest } from "./test.js";
import type { Visit } from "./walk.js";
import { walk } from "./walk.js";

/** Chance entries that are tested together. Each entry is in one part. */
export type Part = readonly number[];

/**
 * What is tested, and on what. The claim: with probability 1 - α over independent observations, every decision that
 * passes meets each chance entry with its probability. It needs two things of a plan, and takes from outside this folder
 * only the binomial bound (`bounds/`), the meaning of "holds" (`model/holds.ts`) and the split's seed (`data/seed.ts`).
 *
 * 1. No sequence depends on `calibration`, or on how far another was read. The exception is a model whose entries all
 *    have a `failingDirection`, with a share of α for each: there any decision may be tested.
 * 2. Each decision meets the model's other constraints, and a step is joined only if every row is linear on the way.
 */
export interface Plan {
  readonly sequences: readonly Sequence[];
  readonly parts: readonly Part[];
  /** With several parts: a decision that is meant to cover the one given for each entry. */
  combine?(decisions: readonly Float64Array[]): Promise<Float64Array | undefined>;
  readonly calibration: CompiledData;
  /** After a doubtful split, all the observations. A decision must pass on them too, which can only end a sequence sooner. */
  readonly guard?: CompiledData;
  /** Under the exception, the number of entries with parameters, which then share α in place of the parts. */
  readonly oneSided?: number;
}

/** A sequence's visits so far, and the tests that judged them: one for each entry, then the guard's. */
export interface Trial {
  readonly visits: readonly Visit[];
  readonly tests: readonly DecisionTest[];
  readonly alpha: number;
}

/** A decision that passed. Each entry stands at the visit that its part reached. */
export interface Passed {
  readonly x: Float64Array;
  readonly reached: readonly Trial[];
  readonly visits: readonly Visit[];
}

/**
 * Each part of each sequence is walked at its share of α, so with confidence 1 - α every decision that passes is good
 * (Angelopoulos et al., 2021). Any of them may be returned, and so may one that `covers`, for each entry, a
 * decision that passed for its part. The walk of all parts together adds no error: it gets no further than any of them.
 */
export async function calibrate(
  { model, confidence }: Pick<Problem, "model" | "confidence">,
  plan: Plan,
  probabilities: readonly number[],
  onVisit: (passed?: Passed) => void,
): Promise<Trial[]> {
  const { sequences, parts, calibration, guard, oneSided = 0 } = plan;
  const alpha = (1 - confidence) / (sequences.length * Math.max(parts.length, oneSided));
  const testsOn = (data: CompiledData): DecisionTest[] =>
    model.chance.map((group, entry) => decisionTest(data, group, probabilities[entry], alpha));
  const tests = [calibration, ...(guard ? [guard] : [])].flatMap(testsOn);

  const trials: Trial[] = [];
  for (const sequence of sequences) {
    const visits: Visit[] = [];
    const trial = { visits, tests, alpha };
    trials.push(trial);
    let last: Passed | undefined;
    for await (const visit of walk(sequence, tests)) {
      visits.push(visit);
      const x = passedPoint(visit);
      if (x) last = { x, reached: model.chance.map(() => trial), visits: model.chance.map(() => visit) };
      onVisit(x && last);
    }
    if (last && parts.length > 1) onVisit(await advanceParts(model, plan, sequence, trial, last));
  }
  return trials;
}

function passedPoint({ passed, answer }: Visit): Float64Array | undefined {
  return passed && answer.status === "optimal" ? answer.x : undefined;
}

/** Takes each part as far along the sequence as its own entries allow. */
async function advanceParts(
  model: CompiledModel,
  { parts, combine }: Plan,
  sequence: Sequence,
  { tests, alpha }: Trial,
  together: Passed,
): Promise<Passed | undefined> {
  const { chance } = model;
  const [reached, furthest, decisions] = [[...together.reached], [...together.visits], chance.map(() => together.x)];
  for (const entries of parts) {
    const own = tests.filter((_, at) => entries.includes(at % chance.length));
    const visits: Visit[] = [];
    for await (const visit of walk(sequence, own)) {
      visits.push(visit);
      const x = passedPoint(visit);
      if (!x) continue;
      for (const entry of entries)
        [reached[entry], furthest[entry], decisions[entry]] = [{ visits, tests, alpha }, visit, x];
    }
  }
  const x = await combine?.(decisions);
  if (!x || !chance.every((group, entry) => covers(group, x, decisions[entry]))) return undefined;
  const { constraints, bounds } = breachesOf(model, x);
  if (constraints.length + bounds.length > 0) return undefined;
  const keepsAll = tests.every((test, at) => {
    const passed = decisions[at % chance.length];
    return test.keeps(passed, passed, x) && test.passes(x);
  });
  return keepsAll ? { x, reached, visits: furthest } : undefined;
}
