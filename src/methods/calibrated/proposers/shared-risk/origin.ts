import type { Restriction } from "../../../../counterpart/restriction.js";
import { sizeAt } from "../../../../model/holds.js";
import { evaluate } from "../../../../program/builder.js";
import type { Program } from "../../../../program/types.js";
import { FRAGILE_SPREAD } from "../../../../solver/tolerances.js";
import type { Training } from "../proposer.js";
import { exposedVariables } from "../proposer.js";
import { standingAt } from "./risk.js";

/**
 * Beside terms as large as timestamps, a solver cannot see what a share does to a row. The variables of such rows are
 * then measured from their values in `x`. This gives that origin, if there are any.
 */
export function originFor(training: Training, x: Float64Array): Float64Array | undefined {
  const far = training.shapes.flatMap(({ center }, entry) => {
    const { rows, spreads } = standingAt(training, entry, x);
    const isFar = (k: number): boolean =>
      spreads[k] > 0 &&
      exposedVariables(rows[k].source).length === 0 &&
      sizeAt(rows[k], center) > FRAGILE_SPREAD * spreads[k];
    return rows.flatMap((row, k) => (isFar(k) ? [...row.source.variables] : []));
  });
  if (far.length === 0) return undefined;
  const origin = new Float64Array(x.length);
  for (const j of far) origin[j] = x[j];
  return origin;
}

export const fromOrigin = (origin: Float64Array, step: Float64Array): Float64Array =>
  step.map((value, j) => value + origin[j]);

/** The program in the variables x - origin. */
export function programAbout(origin: Float64Array, program: Program): Program {
  const moved = (limits: Float64Array): Float64Array => limits.map((limit, j) => limit - origin[j]);
  const rows = program.rows.map((row) => {
    const shift = evaluate({ ...row, constant: 0 }, origin);
    return { ...row, min: row.min - shift, max: row.max - shift };
  });
  return { ...program, lower: moved(program.lower), upper: moved(program.upper), rows };
}

export function restrictionAbout(origin: Float64Array, restriction: Restriction): Restriction {
  return {
    ...restriction,
    examine: (step, unit) => restriction.examine(unit === 1 ? fromOrigin(origin, step) : step, unit),
    cut(check) {
      const form = restriction.cut(check);
      return { ...form, constant: evaluate(form, origin) };
    },
  };
}
