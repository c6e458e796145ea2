import { norm, scaled } from "../../../numeric/vectors.js";
import { box } from "../../../sets/box.js";
import { ellipsoid } from "../../../sets/ellipsoid.js";
import { unlessSolverFault } from "../../../solver/fault.js";
import type { FamilyName, Step } from "../proof/sequence.js";
import { START } from "../tuning.js";
import type { NestedSets } from "./path/sets.js";
import { setPath } from "./path/sets.js";
import { concatenated, stepsAlong } from "./path/steps.js";
import type { Training } from "./proposer.js";

/** For each entry and parameter, a unit if it never varies in training although its support lets it, and otherwise 0. */
function unseenUnits({ problem, shapes }: Training): Float64Array[] {
  return shapes.map(({ center, factor }, entry) => {
    const { min, max } = problem.model.chance[entry].support;
    return center.map((at, j) => (norm(factor[j]) === 0 && min[j] < max[j] ? Math.abs(at) || 1 : 0));
  });
}

async function* decisionsOn(
  { problem, targets }: Training,
  family: FamilyName,
  sets: readonly NestedSets["at"][],
  radii: readonly number[],
): AsyncGenerator<Step> {
  const path = setPath(
    problem,
    family,
    sets.map((at) => ({ at, spread: () => 0 })),
  );
  const stops = radii.map((radius) => targets.map(() => radius));
  try {
    for await (const step of stepsAlong(problem.model, path, stops)) if (step.answer.status === "optimal") yield step;
  } catch (error) {
    unlessSolverFault(error);
  }
}

/** Boxes that shrink from far out to nothing in the unseen parameters, and stay wide in the others. */
function boxes({ problem, shapes }: Training, units: readonly Float64Array[]): NestedSets["at"][] {
  return shapes.map(({ center, factor }, entry) => (radius) => {
    const { min, max } = problem.model.chance[entry].support;
    const reach = (j: number): number => radius * units[entry][j] + (radius + START.whileGuarding) * norm(factor[j]);
    return box({
      min: center.map((at, j) => Math.max(at - reach(j), min[j])),
      max: center.map((at, j) => Math.min(at + reach(j), max[j])),
    });
  });
}

/** Ellipsoids in which the unseen parameters vary as an event would that training could just have missed. */
function widenedEllipsoids({ shapes, targets }: Training, units: readonly Float64Array[]): NestedSets["at"][] {
  return shapes.map(({ center, factor }, entry) => {
    const widths = scaled(units[entry], 1 / Math.sqrt(targets[entry].points.size));
    const widened = factor.map((row, j) => Float64Array.of(...row, ...widths.map((width, k) => (k === j ? width : 0))));
    return (radius) => ellipsoid({ center, factor: widened }, radius);
  });
}

async function* prelude(training: Training, units: readonly Float64Array[]): AsyncGenerator<Step> {
  const radii: number[] = [];
  for (let power = START.farStops + 1; power >= -1; power--) radii.push(START.far ** power);
  const sets = boxes(training, units);
  if (!(await decisionsOn(training, "box", sets, [START.far]).next()).done)
    return yield* decisionsOn(training, "box", sets, [...radii, 0]);
  // Where not everything may go wrong at once, the most cautious decision spreads its bets.
  const first = await decisionsOn(training, "ellipsoid", widenedEllipsoids(training, units), radii).next();
  if (!first.done) yield first.value;
}

/**
 * A parameter that never varies in training may be a rare event, and no learned set guards against it. So the sequence
 * then begins with decisions that do.
 */
export async function* guardingUnseen(training: Training, steps: () => AsyncGenerator<Step>): AsyncGenerator<Step> {
  const { model } = training.problem;
  const units = unseenUnits(training);
  if (model.nonlinear || units.every((list) => list.every((unit) => unit === 0))) return yield* steps();
  yield* concatenated(model, prelude(training, units), steps());
}
