import { allowedFailures, trialsNeeded } from "../../bounds/binomial.js";
import { extentOf } from "../../cells/cells.js";
import { edgesOf } from "../../data/binned.js";
import type { CompiledData } from "../../data/compiled.js";
import { randomFor } from "../../data/seed.js";
import type { CompiledModel } from "../../model/compiled.js";
import { sum } from "../../numeric/vectors.js";
import type { Problem } from "../method.js";
import { chooseSequences } from "./choose.js";
import { withMeanCost } from "./mean-cost.js";
import type { Part, Plan } from "./proof/calibrate.js";
import { failingDirection } from "./proof/one-sided.js";
import type { Sequence } from "./proof/sequence.js";
import { isWellMixed, sizeOf, split } from "./proof/split.js";
import { withMissedEvents } from "./proposers/missed-events.js";
import { orderStatistics } from "./proposers/order-statistic.js";
import { combined, separableParts, wholeModel } from "./proposers/parts.js";
import type { BlindProblem } from "./proposers/proposer.js";
import { trainingOf, variablesIn, withoutData, withQuickSearch } from "./proposers/proposer.js";
import { setsInSupport } from "./proposers/support.js";
import type { Settings } from "./settings.js";
import { hasFrame } from "./settings.js";
import { TRAINING } from "./tuning.js";

/** The directions in which the entries fail, if the method may choose and each has one. */
function failingDirections(
  model: CompiledModel,
  data: CompiledData,
  { family, share }: Settings,
): Float64Array[] | undefined {
  if (data.kind !== "sample" || family !== "auto" || share !== undefined) return undefined;
  const directions: Float64Array[] = [];
  for (const group of model.chance) {
    const direction = failingDirection(group, model.variables);
    if (!direction) return undefined;
    directions.push(direction);
  }
  return directions;
}

export function needsTraining(model: CompiledModel, data: CompiledData, settings: Settings): boolean {
  if (settings.own || hasFrame(model, data)) return false;
  return model.chance.length > 1 || !failingDirections(model, data, settings);
}

export function unsplitPlan(model: CompiledModel, sequence: Sequence, data: CompiledData): Plan {
  return { sequences: [sequence], parts: wholeModel(model), calibration: data };
}

/** Decides which observations the proposers may see, and how α is shared. Only the model and the sizes bear on that. */
export async function makePlan(
  problem: Problem,
  data: CompiledData,
  probabilities: readonly number[],
  settings: Settings,
): Promise<Plan> {
  const { model, seed, confidence } = problem;
  const [size, alpha, blind] = [sizeOf(data), 1 - confidence, withoutData(problem)];
  const seeing = (sample: CompiledData): BlindProblem => ({
    ...blind,
    model: withMeanCost(model, sample, settings.objective),
  });
  const spareWith = (shares: number): number => size - trialsNeeded(0, Math.max(...probabilities), alpha / shares);

  const directions = failingDirections(model, data, settings);
  const uncertain = Math.max(model.chance.filter(({ parameters }) => parameters.length > 0).length, 1);
  if (directions && data.kind === "sample" && spareWith(uncertain) >= 0) {
    const allowed = probabilities.map((probability) => allowedFailures(size, probability, alpha / uncertain));
    return {
      ...unsplitPlan(model, orderStatistics(seeing(data), data, directions, allowed), data),
      oneSided: uncertain,
    };
  }

  const separable = separableParts(model);
  const parts = spareWith(separable.length) >= TRAINING.least ? separable : wholeModel(model);
  const combine: Plan["combine"] = (decisions) => combined(withQuickSearch(blind), decisions);
  const level = alpha / parts.length;
  const count = trainingSize(model, parts, { size, probability: Math.max(...probabilities), level }, settings.share);
  if (data.kind === "marginals" || count === 0) {
    const boxes = model.chance.map(({ parameters, support }) =>
      data.kind === "sample" ? support : extentOf(parameters.map((parameter) => edgesOf(data, parameter))),
    );
    const sequence = setsInSupport(blind, boxes, probabilities, settings.setName);
    return { sequences: [sequence], parts, combine, calibration: data };
  }

  const { training, calibration } = split(data, count, randomFor(data, seed, "split"));
  const risksAt = (share: number): number[] =>
    probabilities.map((probability) => (allowedFailures(size - count, probability, share) + 1) / (size - count + 1));
  const sequences = await chooseSequences(
    trainingOf(seeing(training), withMissedEvents(training, model), risksAt(level), data.kind === "sample"),
    {
      family: settings.family,
      mayShare: risksAt(level / 2).every((risk) => risk > 0),
    },
  );
  // For one-sided entries the guard is a proof of its own, whatever the order of the rows.
  const isOneSided = model.chance.every((group) => failingDirection(group, model.variables));
  return { sequences, parts, combine, calibration, ...((isOneSided || !isWellMixed(data)) && { guard: data }) };
}

/**
 * How many observations to learn the sequence from. Each one taken from calibration costs about N^(-3/2) in
 * probability, and a direction learned from n of them costs about d / n, so the best n grows like √d · N^(3/4).
 */
function trainingSize(
  { chance }: CompiledModel,
  parts: readonly Part[],
  { size, probability, level }: { size: number; probability: number; level: number },
  share?: number,
): number {
  const spare = size - trialsNeeded(0, probability, level);
  if (spare < TRAINING.least || share === 0) return 0;
  if (share !== undefined) return Math.min(Math.max(Math.round(share * size), TRAINING.least), spare);

  const dimensionOf = (entry: number): number =>
    Math.min(variablesIn(chance[entry]).size, chance[entry].parameters.length);
  const dimension = Math.max(...parts.map((entries) => sum(entries.map(dimensionOf))), 1);
  const balanced = TRAINING.factor * Math.sqrt(Math.min(dimension, TRAINING.mostDimensions)) * size ** 0.75;
  const areTied = parts.some((entries) => entries.length > 1);
  const floor = size * (areTied ? TRAINING.tiedShare : size > TRAINING.large ? TRAINING.largeShare : 0);
  const wanted = Math.max(Math.min(Math.max(balanced, floor), size / 2, TRAINING.most), TRAINING.least);
  // Calibration gains nothing from observations that do not buy it one more failure, so training gets those.
  const failures = Math.max(allowedFailures(size - Math.ceil(wanted), probability, level), 0);
  return Math.min(size - trialsNeeded(failures, probability, level), TRAINING.most);
}
