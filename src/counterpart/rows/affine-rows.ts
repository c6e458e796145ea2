import type { RowGroup } from "../../model/compiled.js";
import { decidingPoints, isHedged, tieAt } from "../../model/holds.js";
import type { FixedRow } from "../../model/row.js";
import { directionOf, fixDecision, fixPoint, type Row, sizeAt, splitByParameter, valueAt } from "../../model/row.js";
import { NONE } from "../../model/terms.js";
import { combine, constantExpression, type ProgramBuilder } from "../../program/builder.js";
import type { AffineExpression } from "../../program/types.js";
import type { UncertaintySet } from "../../sets/types.js";
import type { PieceCheck, Restriction } from "../restriction.js";

/** From g(x, ζ) <= 0 for all ζ in the set, to base(x) + worst case of slopes(x) · ζ <= 0. */
export function writeAffineRow(row: Row, set: UncertaintySet, builder: ProgramBuilder): AffineExpression {
  builder.label = row.name;
  const { base, slopes } = splitByParameter(row);
  const worstCase = set.worstCase(new Map(slopes.map((slope, s) => [row.parameters[s], slope])), builder);
  return combine([
    [1, base],
    [1, worstCase],
  ]);
}

/** Without a variable times a parameter, the worst point is the same for every decision. */
function hasUncertainCoefficient({ termVariables, termParameters }: Row): boolean {
  return termVariables.some((variable, t) => variable !== NONE && termParameters[t] !== NONE);
}

const CANCELING_ULPS = 8;

/** Adds to the check what is wrong with a row that ties at its worst point. Where a parameter's terms cancel, it ties all along. */
function tieOver(row: FixedRow, set: UncertaintySet, check: PieceCheck, worst: Float64Array): PieceCheck {
  let isAnyHedged = false;
  for (let s = 0; s < row.parameters.length; s++) isAnyHedged ||= isHedged(row, s);
  if (!isAnyHedged)
    return Math.abs(check.excess) <= row.rounding * check.size ? { ...check, tie: tieAt(row, worst) } : check;
  const hedged = row.parameters.filter((_, s) => isHedged(row, s));
  const [min, max] = [worst.slice(), worst.slice()];
  for (const j of hedged)
    [min[j], max[j]] = [-1, 1].map((sign) => set.worstPoint(new Float64Array(worst.length).fill(sign, j, j + 1))[j]);
  const points = decidingPoints(row, min, max);
  const ties = points.map((point) => tieAt(row, point));
  const size = Math.max(...points.map((point) => sizeAt(row, point)));
  // Beside other terms, those that cancel round differently at every point, so a few points cannot vouch for the rest.
  const isBlurred = row.offsetSize > 0 && Math.abs(check.excess) <= CANCELING_ULPS * Number.EPSILON * size;
  const tie = ties.includes("fails") ? "fails" : isBlurred ? "blurred" : ties.find(Boolean);
  return tie ? { ...check, tie, size } : check;
}

/** `robustRows` for a group without piecewise-constant rules. A piece is a row. */
export function affineRows(group: RowGroup, set: UncertaintySet, shifts?: Float64Array): Restriction {
  const { rows, parameters } = group;
  const shiftOf = (piece: number): number => shifts?.[piece] ?? 0;
  const dimension = rows
    .filter(hasUncertainCoefficient)
    .reduce((most, row) => Math.max(most, row.parameters.length), 0);
  const cutFor = (piece: number, direction: Float64Array): AffineExpression => {
    const form = fixPoint(rows[piece], set.worstPoint(direction));
    return { ...form, constant: form.constant + shiftOf(piece) };
  };
  const origin = new Float64Array(parameters.length);

  return {
    source: { group, set, shifts },
    pieces: rows.length,
    dimension,
    curved: set.curved && dimension > 1,

    examine: (x, unit) =>
      rows.map((row, piece) => {
        const fixed = fixDecision(row, x, unit);
        const seed = directionOf(fixed, parameters.length);
        const worst = set.worstPoint(seed);
        const shift = unit * shiftOf(piece);
        const check = {
          piece,
          excess: valueAt(fixed, worst) + shift,
          size: sizeAt(fixed, worst) + Math.abs(shift),
          seed,
        };
        return unit === 1 && shift === 0 ? tieOver(fixed, set, check, worst) : check;
      }),

    firstChecks: () => rows.map((_, piece) => ({ piece, excess: 0, size: 0, seed: origin })),

    // The seed is a direction, so it gives the matching worst point of a larger or smaller set too.
    cut: ({ piece, seed }) => cutFor(piece, seed),

    write(piece, builder) {
      const row = rows[piece];
      builder.label = row.name;
      if (!hasUncertainCoefficient(row)) {
        const anyDecision = new Float64Array(row.variables.reduce((most, j) => Math.max(most, j + 1), 0));
        return cutFor(piece, directionOf(fixDecision(row, anyDecision), parameters.length));
      }
      return combine([
        [1, writeAffineRow(row, set, builder)],
        [1, constantExpression(shiftOf(piece))],
      ]);
    },
  };
}
