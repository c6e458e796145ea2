import { Counterpart } from "../../../../counterpart/counterpart.js";
import { modelBuilder } from "../../../../counterpart/program.js";
import type { PieceCheck, Restriction } from "../../../../counterpart/restriction.js";
import { pointAt } from "../../../../data/points.js";
import type { RowGroup } from "../../../../model/compiled.js";
import { rowsAt } from "../../../../model/compiled.js";
import { valueAt } from "../../../../model/holds.js";
import { fixDecision } from "../../../../model/row.js";
import { deviation, largestMagnitude, mean, scaled } from "../../../../numeric/vectors.js";
import { combine } from "../../../../program/builder.js";
import type { AffineExpression } from "../../../../program/types.js";
import { MOST_ROUNDS, START, TAIL } from "../../tuning.js";
import type { ScoredPath } from "../path/path.js";
import { proposalOf } from "../path/proposal.js";
import { largest, scoresOf } from "../path/scores.js";
import { tune } from "../path/tune.js";
import type { BlindProblem, Proposal, Training } from "../proposer.js";
import { everyVariableInUse, variablesIn } from "../proposer.js";
import { tangentAt } from "./formulas.js";
import type { Tail } from "./restriction.js";

/**
 * The same constraint with a variable for each point's excess, from `first` on, and then one for the threshold. A piece
 * is a row at a point, and the last is the mean. Its cuts settle in few rounds even with many variables.
 */
function pointRows(
  { rows }: RowGroup,
  { points, spreads, count }: Tail,
  margin: number,
  first: number,
  start: Float64Array,
): Restriction {
  const [threshold, last] = [first + points.size, points.size * rows.length];
  const unitsOf = (...terms: [number, number][]): AffineExpression => ({
    indices: Int32Array.from(terms, ([, j]) => j),
    values: Float64Array.from(terms, ([value]) => value),
    constant: 0,
  });
  const excesses = Array.from({ length: points.size }, (_, i): [number, number] => [1 / count, first + i]);
  const tailMean = { ...unitsOf([1, threshold], ...excesses), constant: margin };

  // The seed is the decision at which the row is touched.
  const checksAt = (x: Float64Array, excessOf: (score: number, i: number) => number): PieceCheck[] => {
    const { scores, worstRows } = scoresOf(
      rows.map((row) => fixDecision(row, x)),
      spreads,
      points,
    );
    const broken = scores.map(excessOf);
    return largest(broken, Math.min(2 * count, points.size)).map((i) => ({
      piece: i * rows.length + worstRows[i],
      excess: broken[i],
      size: 1,
      seed: x,
    }));
  };
  const cut = ({ piece, seed }: PieceCheck): AffineExpression => {
    if (piece === last) return tailMean;
    const [i, k] = [Math.floor(piece / rows.length), piece % rows.length];
    return combine([
      [1 / spreads[k], tangentAt(rows[k], seed, pointAt(points, i))],
      [-1, unitsOf([1, threshold], [1, first + i])],
    ]);
  };
  return {
    pieces: last + 1,
    dimension: 0,
    curved: false,
    cutsOnly: true,
    examine(given, unit) {
      // A formula's growth along a ray is read far out on it.
      const x = unit === 1 ? given : scaled(given, START.far ** START.farStops);
      const excess = tailMean.values.reduce((total, value, k) => total + value * x[tailMean.indices[k]], unit * margin);
      return [
        { piece: last, excess, size: 1, seed: x },
        ...checksAt(x, (score, i) => score - x[threshold] - x[first + i]),
      ];
    },
    firstChecks: () => [{ piece: last, excess: 0, size: 0, seed: start }, ...checksAt(start, (score) => score)],
    cut,
    write: (piece) => cut({ piece, excess: 0, size: 0, seed: start }),
  };
}

function formulaPath(
  { model, solvers, control }: BlindProblem,
  tails: readonly Tail[],
  start: Float64Array,
): ScoredPath {
  const builder = modelBuilder({ ...model, nonlinear: undefined });
  const firsts = tails.map(({ points }) => {
    const [first] = Array.from({ length: points.size }, () => builder.addVariable(0));
    builder.addVariable();
    return first.indices[0];
  });
  const counterpart = new Counterpart(builder.build(), solvers, control);
  return {
    family: "tail-average",
    isConvex: true,
    counterpart: () => modelBuilder(model),
    solve: (positions) =>
      counterpart.approximate(
        positions.map((margin, entry) => pointRows(model.chance[entry], tails[entry], margin, firsts[entry], start)),
        { rounds: MOST_ROUNDS, tolerance: TAIL.tolerance },
      ),
    spreads: (entry) => tails[entry].spreads,
    slack(entry, x, margin) {
      const { points, spreads, count } = tails[entry];
      return -margin - mean(scoresOf(rowsAt(model.chance[entry], x), spreads, points).scores.sort().subarray(-count));
    },
  };
}

/** A first fit gives the rows' spreads. The tail is longer than the failures, since it needs a point for each variable. */
export async function fitFormulas(training: Training): Promise<Proposal | undefined> {
  const { problem, targets } = training;
  const { chance } = problem.model;
  const pathFrom = (x: Float64Array): ScoredPath => {
    const tails = targets.map(({ points, risk }, entry): Tail => {
      const wanted = Math.max(TAIL.pointsPerVariable * risk * points.size, variablesIn(chance[entry]).size);
      const spreads = Float64Array.from(rowsAt(chance[entry], x), (row) => {
        const values = Float64Array.from({ length: points.size }, (_, i) =>
          valueAt(row, points.values, i * points.dimension),
        );
        return deviation(values) || largestMagnitude(values) || 1;
      });
      return { points, spreads, count: Math.ceil(Math.min(wanted, points.size / 2)) };
    });
    return formulaPath(problem, tails, x);
  };
  const [zeros, start] = [targets.map(() => 0), everyVariableInUse(problem.model)];
  const rough = await pathFrom(start).solve(zeros);
  const tuned = await tune(training, pathFrom(rough.status === "optimal" ? rough.x : start), zeros);
  return tuned.near && proposalOf(training, tuned);
}
