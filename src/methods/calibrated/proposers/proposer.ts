import { ObservedPoints } from "../../../cells/observed.js";
import type { ExtendedModel } from "../../../counterpart/program.js";
import { hasCones } from "../../../counterpart/program.js";
import type { Sample } from "../../../data/compiled.js";
import type { Points } from "../../../data/points.js";
import { pointsOf } from "../../../data/points.js";
import type { CompiledModel, RowGroup } from "../../../model/compiled.js";
import { piecewiseVariable, rowsAt } from "../../../model/compiled.js";
import type { Row } from "../../../model/row-types.js";
import { NONE } from "../../../model/terms.js";
import type { Shape } from "../../../sets/ellipsoid.js";
import { nearestIn } from "../../../sets/framed.js";
import { goodEnough } from "../../../solver/effort.js";
import type { Problem } from "../../method.js";
import type { Step } from "../proof/sequence.js";
import { INTEGERS } from "../tuning.js";
import { learnShape } from "./ellipsoid/shape.js";
import type { Tuned } from "./path/path.js";

/** A problem without its observations. Proposers get no other, so no change to one can make a certificate false. */
export type BlindProblem = Problem & { readonly data: undefined };

export function withoutData({ model, confidence, seed, solvers, local, control }: Problem): BlindProblem {
  return { model, confidence, seed, solvers, local, control, data: undefined };
}

/** One entry's training points, and the share of failures that calibration will allow. */
export interface Target {
  readonly points: Points;
  readonly risk: number;
  failures(x: Float64Array): number;
}

/** All that a proposer may learn from. */
export interface Training {
  readonly problem: BlindProblem;
  readonly sample: Sample;
  /** False if the points were only placed at random in the cells of a histogram. */
  readonly isRaw: boolean;
  readonly targets: readonly Target[];
  readonly shapes: readonly Shape[];
}

export function trainingOf(problem: BlindProblem, sample: Sample, risks: readonly number[], isRaw: boolean): Training {
  const { chance } = problem.model;
  const targets = chance.map((group, entry): Target => {
    const observed = new ObservedPoints(pointsOf(sample, group.parameters));
    return { points: observed.points, risk: risks[entry], failures: (x) => observed.failures(rowsAt(group, x)).length };
  });
  const shapes = targets.map(({ points }, entry) => learnShape(points, chance[entry]));
  return { problem: withQuickSearch(problem), sample, isRaw, targets, shapes };
}

/** No certificate needs an optimum, so mixed-integer searches stop early. */
export function withQuickSearch(problem: BlindProblem): BlindProblem {
  const { variables } = problem.model;
  const { linear, conic } = problem.solvers;
  const { gap } = problem.control;
  const quick =
    variables.integers.length > 0
      ? goodEnough(linear, gap === undefined ? { gap: INTEGERS.gap, nodes: INTEGERS.nodes } : { gap })
      : linear;
  const solvers = { linear: quick, conic: conic === linear ? quick : conic };
  return { ...problem, solvers };
}

export interface Proposal {
  steps(): AsyncGenerator<Step>;
  /** The cost that it would certify if the calibration data were like the training data. */
  forecast(): Promise<number>;
  /** Present if it follows a path. */
  readonly tuned?: Tuned;
}

/** A proposal that may fit the training data better than it will fit new data. */
export interface Challenge extends Proposal {
  /** Its forecast, as it stands and after allowing for that. */
  readonly hoped: number;
  readonly sober: number;
}

/** Gives nothing for a model that it does not suit. */
export type Proposer = (training: Training) => Promise<Proposal | undefined> | undefined;
export type Challenger = (training: Training, leader: Proposal) => Promise<Challenge | undefined> | undefined;

export function variablesIn({ rows }: RowGroup): Set<number> {
  return new Set(rows.flatMap((row) => [...row.variables]));
}

/** The variables whose effect on a row depends on the parameters. */
export function exposedVariables({ formula, variables, termVariables, termParameters }: Row): number[] {
  if (formula) return [...variables];
  const slots = termVariables.filter((slot, t) => slot !== NONE && termParameters[t] !== NONE);
  return [...new Set(slots)].map((slot) => variables[slot]);
}

/** Whether the model is linear rows and one objective, and nothing else. */
export function isPlain(model: ExtendedModel): boolean {
  return (
    !model.nonlinear &&
    !model.adjustable?.epigraph?.mean &&
    piecewiseVariable(model) === undefined &&
    !(model.extend && hasCones(model))
  );
}

/** The decision with each variable as near to 1 as its bounds allow. */
export function everyVariableInUse({ variables }: CompiledModel): Float64Array {
  return nearestIn({ ...variables, center: variables.min.map(() => 1) });
}
