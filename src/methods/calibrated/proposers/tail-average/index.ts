import { hasCones, modelBuilder, writeAll } from "../../../../counterpart/program.js";
import type { Restriction } from "../../../../counterpart/restriction.js";
import { robustRows } from "../../../../counterpart/rows/robust-rows.js";
import type { Points } from "../../../../data/points.js";
import { pointAt } from "../../../../data/points.js";
import { ModelError } from "../../../../input/errors.js";
import { requireLinear, requireNoPieces, rowsAt } from "../../../../model/compiled.js";
import { sum } from "../../../../numeric/vectors.js";
import { point } from "../../../../sets/box.js";
import { ellipsoid } from "../../../../sets/ellipsoid.js";
import { newCounterpart } from "../../../method.js";
import type { Positions } from "../../proof/sequence.js";
import { MOST_ROUNDS, TAIL } from "../../tuning.js";
import { tuneEllipsoids } from "../ellipsoid/index.js";
import type { ScoredPath, Tuned } from "../path/path.js";
import { costOn, proposalOf } from "../path/proposal.js";
import { largest } from "../path/scores.js";
import { exposedDimension } from "../path/sets.js";
import { tune } from "../path/tune.js";
import type { BlindProblem, Challenge, Challenger, Proposal, Proposer, Target, Training } from "../proposer.js";
import { isPlain, variablesIn } from "../proposer.js";
import { fitFormulas } from "./by-point.js";
import { hasConvexFormulas } from "./formulas.js";
import type { Tail } from "./restriction.js";
import { tailRows } from "./restriction.js";

/** The position is the margin. */
function tailPath(problem: BlindProblem, tails: readonly Tail[], guards: readonly Restriction[]): ScoredPath {
  const { model } = problem;
  const counterpart = newCounterpart(problem);
  const restrictionAt = (entry: number, margin: number): Restriction =>
    tailRows(model.chance[entry], tails[entry], margin, model.variables);
  const restrictions = (positions: Positions): Restriction[] => [
    ...positions.map((margin, entry) => restrictionAt(entry, margin)),
    ...guards,
  ];
  const effort = { rounds: MOST_ROUNDS, tolerance: TAIL.tolerance };
  return {
    family: "tail-average",
    counterpart: (positions) => writeAll(modelBuilder(model), restrictions(positions)),
    solve: (positions) => counterpart.approximate(restrictions(positions), effort),
    spreads: (entry) => tails[entry].spreads,
    slack: (entry, x, margin) => -restrictionAt(entry, margin).examine(x, 1)[0].excess,
  };
}

/**
 * With integers every cut would take a search. Where the parameters are only added to the rows, the relaxation's decision
 * says how much room each row needs, and the whole numbers give it that, plus a margin.
 */
function wholePath(
  problem: BlindProblem,
  relaxed: ScoredPath,
  { x, positions: from }: NonNullable<Tuned["near"]>,
): ScoredPath {
  const { model } = problem;
  const counterpart = newCounterpart(problem);
  const restrictions = (positions: Positions): Restriction[] =>
    model.chance.map((group, entry) => {
      const [origin, spreads] = [new Float64Array(group.parameters.length), relaxed.spreads(entry, x)];
      const shifts = Float64Array.from(
        rowsAt(group, x),
        ({ offset }, k) => (positions[entry] - from[entry]) * spreads[k] - offset,
      );
      return robustRows(group, point(origin), shifts);
    });
  return {
    ...relaxed,
    counterpart: (positions) => writeAll(modelBuilder(model), restrictions(positions)),
    solve: (positions) => counterpart.solve(restrictions(positions)),
  };
}

/**
 * The probability responds to the points near the boundary, not to those far beyond it. So the worst few are set
 * aside, and the tail is as long as makes its mean equal the quantile.
 */
function tailAround({ points, risk }: Target, scores: Float64Array, spreads: Float64Array): Tail {
  const failures = Math.min(Math.floor(risk * points.size), points.size - 1);
  const setAside = Math.floor(failures * TAIL.trim);
  const descending = scores.toSorted().reverse();
  let [count, surplus] = [0, 0];
  while (setAside + count < points.size && (setAside + count <= failures || surplus > 0)) {
    surplus += descending[setAside + count++] - descending[failures];
  }
  return { points: without(points, new Set(setAside > 0 ? largest(scores, setAside) : [])), spreads, count };
}

function without(points: Points, left: ReadonlySet<number>): Points {
  const size = points.size - left.size;
  const values = new Float64Array(size * points.dimension);
  for (let i = 0, at = 0; i < points.size; i++)
    if (!left.has(i)) values.set(pointAt(points, i), points.dimension * at++);
  return { size, dimension: points.dimension, values };
}

/** Each fit starts from the decision of the one before. Rows without spread keep the leader's ellipsoid. */
async function fitTails(training: Training, leader: Tuned): Promise<Tuned | undefined> {
  const { model } = training.problem;
  if (model.variables.integers.length > 0 && exposedDimension(model) === 0) {
    const relaxed = { ...model, variables: { ...model.variables, integers: [] } };
    const tuned = await fitTails({ ...training, problem: { ...training.problem, model: relaxed } }, leader);
    return tuned?.near && { ...tuned, path: wholePath(training.problem, tuned.path, tuned.near) };
  }
  const { problem, targets, shapes } = training;
  let fitted: Tuned | undefined;
  for (let fit = 0; fit < TAIL.fits; fit++) {
    const { near, path } = fitted ?? leader;
    if (!near?.scores.every((scores) => Number.isFinite(scores[0]))) break;
    const tails = targets.map((target, entry) => tailAround(target, near.scores[entry], path.spreads(entry, near.x)));
    const guards = problem.model.chance.map((group, entry) =>
      robustRows(
        { ...group, rows: group.rows.filter((_, k) => tails[entry].spreads[k] === 0) },
        ellipsoid(shapes[entry], Math.max(leader.anchors[entry], 0) + leader.cautions[entry]),
      ),
    );
    const tuned = await tune(
      training,
      tailPath(problem, tails, guards),
      targets.map(() => 0),
    );
    if (!tuned.near) break;
    fitted = tuned;
  }
  return fitted;
}

export async function tailAverageOnRequest(training: Training): Promise<Proposal> {
  const { model } = training.problem;
  const alone = model.nonlinear && hasConvexFormulas(training) ? await fitFormulas(training) : undefined;
  if (alone) return alone;
  requireLinear(model, 'The "tail-average" family');
  requireNoPieces(model, 'The "tail-average" family');
  // Tail means are solved by a few cuts, which would meet the model's own cones only roughly.
  if (hasCones(model)) {
    throw new ModelError(
      "UNSUPPORTED",
      'The "tail-average" family takes only expectations of piecewise-linear costs under moments. Use "ellipsoid".',
    );
  }
  const elliptical = await tuneEllipsoids(training);
  return proposalOf(training, (await fitTails(training, elliptical)) ?? elliptical);
}

/** For large formulas that are convex in the decision, where the search for worst points in a set takes too long. */
export const tailAverageAlone: Proposer = (training) => {
  const { chance, nonlinear } = training.problem.model;
  const isLarge = chance.some((group) => variablesIn(group).size + group.parameters.length > TAIL.largeFormula);
  return nonlinear && isLarge && hasConvexFormulas(training) ? fitFormulas(training) : undefined;
};

/** A sample CVaR constraint, which follows skewed and many-peaked data. It is learned from the failures alone. */
export const tailAverage: Challenger = (training, leader) => {
  const { problem, targets } = training;
  const { model } = problem;
  const counts = model.chance.map((group) => variablesIn(group).size);
  const isAffordable =
    sum(counts) <= TAIL.mostVariables && (model.variables.integers.length === 0 || exposedDimension(model) === 0);
  const hasEnough = targets.every(
    ({ points, risk }, entry) => risk * points.size >= TAIL.pointsPerVariable * counts[entry],
  );
  const suits = isPlain(model) && Math.max(...counts) > 1 && isAffordable && hasEnough;
  return suits && leader.tuned ? challenge(training, leader.tuned) : undefined;
};

/**
 * The tail mean fits the training points more closely than it will fit new ones, by about one failure for each
 * variable. Its sober forecast has that handicap, and another for the points on which the two decisions disagree.
 */
async function challenge(training: Training, leader: Tuned): Promise<Challenge | undefined> {
  const { problem, targets } = training;
  const { model } = problem;
  const tuned = await fitTails(training, leader);
  const [ours, theirs] = [tuned?.near, leader.near];
  if (!tuned || !ours || !theirs) return undefined;
  const { path, anchors, errors, cautions } = tuned;
  const handicapped = (doubt: number): Positions =>
    targets.map(({ points, risk }, entry) => {
      const disagreements = ours.scores[entry].filter((score, i) => score > 0 !== theirs.scores[entry][i] > 0).length;
      const failures = variablesIn(model.chance[entry]).size - 1 + doubt * Math.sqrt(disagreements);
      return anchors[entry] + (errors[entry] * failures) / Math.sqrt(points.size * risk * (1 - risk));
    });
  const [hoped, sober] = [
    await costOn(model, path, handicapped(0)),
    await costOn(model, path, handicapped(TAIL.doubt)),
  ];
  // Nothing is certified if the first decision fails, and no margin cures the failures of a total outage.
  const first = await path.solve(anchors.map((anchor, entry) => anchor + cautions[entry]));
  const startsSafely =
    first.status !== "optimal" ||
    targets.every(({ points, risk, failures }) => failures(first.x) <= (risk * points.size) / 2);
  return { ...proposalOf(training, tuned), hoped, sober: startsSafely ? sober : Infinity };
}
