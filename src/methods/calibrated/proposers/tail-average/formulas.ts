import { pointAt } from "../../../../data/points.js";
import { piecewiseVariable } from "../../../../model/compiled.js";
import { gather } from "../../../../model/formula/row.js";
import { sizeAt, valueAt } from "../../../../model/holds.js";
import { fixDecision, fixPoint } from "../../../../model/row.js";
import type { LinearForm, Row } from "../../../../model/row-types.js";
import { seededRandom } from "../../../../numeric/random.js";
import { nearestIn } from "../../../../sets/framed.js";
import { ROW_ERROR } from "../../../../solver/tolerances.js";
import { MOST_ROUNDS } from "../../tuning.js";
import type { Training } from "../proposer.js";

/** The row at one point, as a linear form that touches it at `x`. For a convex formula it is a valid cut. */
export function tangentAt(row: Row, x: Float64Array, at: Float64Array): LinearForm {
  if (!row.formula) return fixPoint(row, at);
  const { variables } = row.formula;
  const [section, own] = [row.formula.at(x), gather(row.parameters, at)];
  const values = section.byVariable(own);
  const constant = values.reduce((rest, slope, s) => rest - slope * x[variables[s]], section.value(own));
  return { indices: variables, values, constant };
}

/**
 * Whether only the chance rows are nonlinear, and they lie above their tangents at random decisions. That is a check
 * and no proof, and needs none: a wrong guess can only cost objective.
 */
export function hasConvexFormulas({ problem: { model, local, seed }, targets }: Training): boolean {
  const { variables, nonlinear, hard, chance } = model;
  if (local.own || nonlinear?.objective || nonlinear?.certain.length || hard.rows.some(({ formula }) => formula))
    return false;
  if (variables.integers.length > 0 || piecewiseVariable(model) !== undefined) return false;
  const random = seededRandom(seed);
  // Sizes vary over orders of magnitude, so that the kinks of a formula fall between some of the decisions.
  const anyDecision = (): Float64Array => {
    const size = (1 / (1 - random()) - 1) ** 2;
    return nearestIn({
      ...variables,
      center: variables.min.map((low) => size * (low >= 0 ? random() : 2 * random() - 1) + Math.max(low, 0)),
    });
  };
  return Array.from({ length: MOST_ROUNDS }).every((_, trial) => {
    const [x, y] = [anyDecision(), anyDecision()];
    return chance.every(({ rows }, entry) => {
      const at = pointAt(targets[entry].points, trial % targets[entry].points.size);
      return rows.every((row) => {
        const { indices, values, constant } = tangentAt(row, x, at);
        const fixed = fixDecision(row, y);
        const below = values.reduce((total, slope, s) => total + slope * y[indices[s]], constant);
        return (
          valueAt(fixed, at) < Infinity &&
          below <= valueAt(fixed, at) + ROW_ERROR * (sizeAt(fixed, at) + Math.abs(constant))
        );
      });
    });
  });
}
