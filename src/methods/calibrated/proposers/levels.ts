import type { AnyData } from "../../../data/compile.js";
import { compileData, observedParameters } from "../../../data/compile.js";
import { columnsOf, type Sample } from "../../../data/compiled.js";
import { ModelError } from "../../../input/errors.js";
import { rowsAt } from "../../../model/compiled.js";
import { holdsAt } from "../../../model/holds.js";
import { normalQuantile } from "../../../numeric/distributions.js";
import { sum } from "../../../numeric/vectors.js";
import { isSolverFault } from "../../../solver/fault.js";
import { exact } from "../../exact/index.js";
import type { Step } from "../proof/sequence.js";
import { LEVELS, TRAINING } from "../tuning.js";
import type { Listed } from "./list.js";
import { proposeList } from "./list.js";
import { concatenated } from "./path/steps.js";
import type { Challenge, Challenger, Proposal, Training } from "./proposer.js";
import { isPlain } from "./proposer.js";

type Scenario = Readonly<Record<string, number>>;

/** Every combination of the parameters' values with an estimate of its probability, if there are at most `most`. */
function combinationsOf(
  training: Sample,
  names: readonly string[],
  most: number,
): { values: number[]; mass: number }[] | undefined {
  const columns = columnsOf(training, names);
  const size = columns[0].length;
  let combinations = [{ values: [] as number[], rows: [...columns[0].keys()], product: 1 }];
  for (const column of columns) {
    const counts = new Map<number, number>();
    for (const value of column) counts.set(value, (counts.get(value) ?? 0) + 1);
    // A value that was seen only once speaks for many that were not (Good, 1953).
    if (counts.size > 2 && [...counts.values()].includes(1)) return;
    if (counts.size * TRAINING.least > size || counts.size * combinations.length > most) return;
    combinations = combinations.flatMap(({ values, rows, product }) =>
      [...counts].map(([level, count]) => ({
        values: [...values, level],
        rows: rows.filter((i) => column[i] === level),
        product: (product * count) / size,
      })),
    );
  }
  return combinations.map(({ values, rows, product }) => ({
    values,
    mass: ((1 - LEVELS.smoothing) * rows.length) / size + LEVELS.smoothing * product,
  }));
}

/**
 * For parameters with few values, such as outages, no convex set tells which combinations to give up. This sequence
 * has the exact optima for the training frequencies, at a falling probability. A position is its normal quantile.
 */
export const levels: Challenger = (training, leader) => {
  const { model, solvers } = training.problem;
  if (!training.isRaw || !isPlain(model) || !solvers.linear.supports.integers) return undefined;
  const names = observedParameters(model);
  const most = LEVELS.mostRows / sum(model.chance.map(({ rows }) => rows.length));
  const combinations = combinationsOf(training.sample, names, most);
  if (!combinations) return undefined;
  const scenarios = combinations.map(({ values }) => Object.fromEntries(names.map((name, j) => [name, values[j]])));
  const probabilities = combinations.map(({ mass }) => mass);
  return propose(training, leader, compileData({ kind: "scenarios", scenarios, probabilities }, model), scenarios);
};

/** Ends a search that has tried too many decisions. */
class Enough extends Error {}

async function propose(
  training: Training,
  leader: Proposal,
  data: AnyData,
  scenarios: readonly Scenario[],
): Promise<Challenge> {
  const { problem, targets } = training;
  const optima: Listed[] = [];
  let tried = 0;
  try {
    const search = exact.prepare({ ...problem, data }, {});
    for (const factor of LEVELS.riskFactors) {
      const probabilities = targets.map(({ risk }) => Math.max(1 - factor * risk, (1 - risk) / 2));
      const outcome = await search(probabilities, () => {
        if (++tried > LEVELS.mostDecisions) throw new Enough();
      });
      if (outcome.status === "solved") optima.push({ ...outcome, positions: probabilities.map(normalQuantile) });
    }
  } catch (error) {
    // Without a big-M or a verdict too, the optima found so far are the sequence.
    if (!(error instanceof Enough || error instanceof ModelError || isSolverFault(error))) throw error;
  }
  // The leader's path keeps state, so it is read here, before any test can decide how far it is read.
  const start = optima.length > 0 ? await safeStart(training, leader, optima[0].x, scenarios) : [];
  const proposal = proposeList(training, "levels", optima);
  return {
    ...proposal,
    steps: () => concatenated(problem.model, start, proposal.steps()),
    sober: proposal.hoped,
  };
}

/** Training may have missed a value, so the leader's most cautious decision comes first, unless `first` is safer. */
async function safeStart(
  { problem }: Training,
  leader: Proposal,
  first: Float64Array,
  scenarios: readonly Scenario[],
): Promise<Step[]> {
  const holds = (x: Float64Array, scenario: Scenario): boolean =>
    problem.model.chance.every((group) => {
      const at = Float64Array.from(group.parameters, (name) => scenario[name]);
      return rowsAt(group, x).every((row) => holdsAt(row, at));
    });
  for await (const step of leader.steps()) {
    if (step.answer.status !== "optimal") continue;
    const { x } = step.answer;
    return scenarios.every((scenario) => holds(x, scenario) || !holds(first, scenario)) ? [step] : [];
  }
  return [];
}
