import type { Answer } from "../../../../counterpart/answer.js";
import type { AnyCounterpart } from "../../../../counterpart/nonlinear/general.js";
import { modelBuilder, writeAll } from "../../../../counterpart/program.js";
import type { Restriction } from "../../../../counterpart/restriction.js";
import { STRICT } from "../../../../counterpart/rounding/types.js";
import { worstByPiece } from "../../../../counterpart/rows/piecewise-rows.js";
import { robustRows } from "../../../../counterpart/rows/robust-rows.js";
import type { CompiledModel, RowGroup } from "../../../../model/compiled.js";
import { directionOf, fixPieces, withoutNoise } from "../../../../model/row.js";
import type { FixedRow, Row } from "../../../../model/row-types.js";
import { worstOf } from "../../../../nonlinear/worst-point.js";
import { scaled } from "../../../../numeric/vectors.js";
import type { UncertaintySet } from "../../../../sets/types.js";
import { newCounterpart } from "../../../method.js";
import type { FamilyName, Positions } from "../../proof/sequence.js";
import { CUTS, FINEST, MOST_ROUNDS } from "../../tuning.js";
import type { BlindProblem } from "../proposer.js";
import { exposedVariables, isPlain } from "../proposer.js";
import type { ScoredPath } from "./path.js";
import { leastSlack } from "./path.js";

export interface NestedSets {
  at(radius: number): UncertaintySet;
  /** The growth of the largest direction · ζ with the radius. */
  spread(direction: Float64Array): number;
}

/** Cuts at the outer set, asked for only while the inner one is broken. They end in a few rounds, with exact ties. */
export function leniently(group: RowGroup, sets: Pick<NestedSets, "at">, radius: number): Restriction {
  const { examine } = robustRows(group, sets.at(Math.max(radius - FINEST, 0)));
  return { ...robustRows(group, sets.at(radius)), examine };
}

/** The most parameters in a row whose worst point moves with the decision. */
export function exposedDimension({ chance }: CompiledModel): number {
  const rows = chance.flatMap((group) => group.rows).filter((row) => exposedVariables(row).length > 0);
  return rows.reduce((most, { parameters }) => Math.max(most, parameters.length), 0);
}

/** Any decision may be tested, so a few cuts will do. Only the full counterpart can tell that a cost is unbounded. */
export async function solveByCuts(counterpart: AnyCounterpart, restrictions: readonly Restriction[]): Promise<Answer> {
  const answer = await counterpart.approximate(restrictions, { rounds: MOST_ROUNDS, tolerance: STRICT, isRough: true });
  return answer.status === "unbounded" ? counterpart.solve(restrictions) : answer;
}

/**
 * The position is a radius. Skewed data can make even the center too cautious, so below 0 the path goes on by
 * loosening each row in proportion to its spread at the last decision before.
 */
export function setPath(problem: BlindProblem, family: FamilyName, sets: readonly NestedSets[]): ScoredPath {
  const { model } = problem;
  const { chance, variables } = model;
  const counterpart = newCounterpart(problem);
  // On a large program a warm simplex method is quicker and surer than an interior-point one.
  const byCuts =
    isPlain(model) && variables.names.length > CUTS.largeModel && exposedDimension(model) <= CUTS.mostDimensions;
  let latest: Float64Array = new Float64Array(variables.names.length).fill(1);
  const loosening: Float64Array[] = [];
  let latestPositions: Positions = chance.map(() => 0);

  /** A curve's spread changes along the path, so it is measured near the last radius. */
  const growth = (entry: number, row: Row, x: Float64Array): number => {
    const radius = Math.max(latestPositions[entry], 0.5);
    const [inner, outer] = [radius - 0.5, radius + 0.5].map((at) => worstOf(row, x, sets[entry].at(at)).value);
    return Number.isFinite(outer - inner) ? Math.max(outer - inner, 0) : 0;
  };
  const spreads: ScoredPath["spreads"] = (entry, x) =>
    Float64Array.from(chance[entry].rows, (row) => {
      const size = chance[entry].parameters.length;
      const spreadOf = (fixed: FixedRow): number =>
        fixed.curve ? growth(entry, row, x) : sets[entry].spread(directionOf(withoutNoise(fixed), size));
      return Math.max(...fixPieces(row, x).map(spreadOf));
    });
  const setAt = (entry: number, position: number): UncertaintySet => sets[entry].at(Math.max(position, 0));
  const shiftsAt = (entry: number, position: number): Float64Array | undefined => {
    if (position >= 0) return undefined;
    loosening[entry] ??= spreads(entry, latest);
    return scaled(loosening[entry], position);
  };
  const restrictions = (positions: Positions): Restriction[] =>
    positions.map((position, entry) =>
      byCuts && position > 0
        ? leniently(chance[entry], sets[entry], position)
        : robustRows(chance[entry], setAt(entry, position), shiftsAt(entry, position)),
    );

  return {
    family,
    spreads,
    setAt,
    counterpart: (positions) => writeAll(modelBuilder(model), restrictions(positions)),
    async solve(positions) {
      const all = restrictions(positions);
      const answer = await (byCuts ? solveByCuts(counterpart, all) : counterpart.solve(all));
      if (answer.status === "optimal") [latest, latestPositions] = [answer.x, positions];
      return answer;
    },
    slack(entry, x, position) {
      const [set, shifts] = [setAt(entry, position), shiftsAt(entry, position)];
      return leastSlack(spreads(entry, x), (k) => {
        const row = chance[entry].rows[k];
        return (row.split ? worstByPiece(row.split, x, set) : worstOf(row, x, set).value) + (shifts?.[k] ?? 0);
      });
    },
  };
}
