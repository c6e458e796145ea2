import type { PieceCheck, Restriction } from "../../../../counterpart/restriction.js";
import type { RowGroup } from "../../../../model/compiled.js";
import { fixPoint, type Row } from "../../../../model/row.js";
import { largestMagnitude, norm } from "../../../../numeric/vectors.js";
import { plus } from "../../../../program/builder.js";
import type { Shape } from "../../../../sets/ellipsoid.js";
import { ellipsoid, whiten } from "../../../../sets/ellipsoid.js";
import { RESOLUTION } from "../../../../solver/tolerances.js";
import { FINEST } from "../../tuning.js";
import { exposedVariables } from "../proposer.js";
import type { RiskModel } from "./risk.js";
import { hasOnlyNoise, radiusOf } from "./risk.js";
import { rowsAtRadii } from "./rows.js";

/** An entry, and the variables that share its risk. */
export interface Budget {
  readonly group: RowGroup;
  readonly shape: Shape;
  /** Where each row points before any decision is known. */
  readonly unused: readonly Float64Array[];
  /** The share of the k-th group of rows is variable `first` + k. The shares add up to at most 1. */
  readonly first: number;
  /** The variable by which the entry falls short of its position. */
  readonly shortfall: number;
}

/** An entry at the last decision. */
export interface Sharing {
  readonly risks: RiskModel;
  readonly shares: Float64Array;
  /** What every group has on top of its share, or its radius would have no limit. */
  readonly floor: number;
  readonly spreads: Float64Array;
}

/** The radius of each row at a position, if the groups have these shares. */
export function radiiFor({ risks, floor }: Sharing, position: number, shares: Float64Array): Float64Array {
  return Float64Array.from(risks.groups, (number, k) =>
    radiusOf(risks, k, position, Math.max(shares[number], 0) + floor),
  );
}

/** A seed is a row's direction, and then the share at which its cut touches. With 0, that is its last share. */
function seedOf(direction: Float64Array, share = 0): Float64Array {
  const seed = new Float64Array(direction.length + 1);
  seed.set(direction);
  return seed.fill(share, -1);
}

/** A row at its limit whose spread is a solver's noise varies too little to certify, so it is kept clear of the limit. */
function withMarginIfFaint(check: PieceCheck, row: Row, x: Float64Array, largest: number): PieceCheck {
  const { excess, size, seed, tie } = check;
  const isFaint = Math.abs(excess) < (RESOLUTION / 2) * size && norm(seed) > 0 && hasOnlyNoise(row, x, largest);
  return isFaint && !tie ? { ...check, tie: "blurred" } : check;
}

/**
 * Each row holds on the ellipsoid that its share asks for. Radius times spread is not convex where the spread moves
 * with the decision, so a cut is a tangent that is true only nearby: at the point where it was found, and in later
 * solves at the last decision.
 */
export function rowsInBudget(
  { group, shape, unused, first, shortfall }: Budget,
  last: Sharing,
  position: number,
): Restriction {
  const { risks, floor } = last;
  const { groups, tails, typical } = risks;
  const atLast = rowsAtRadii(group, shape, radiiFor(last, position, last.shares), last.spreads);
  const found = new WeakMap<Float64Array, { radius: number; spread: number }>();

  function examine(x: Float64Array): PieceCheck[] {
    const [shares, reached] = [x.subarray(first), position - x[shortfall]];
    const largest = largestMagnitude(x.subarray(0, shortfall));
    const radii = radiiFor(last, reached - FINEST, shares);
    return rowsAtRadii(group, shape, radii, last.spreads)
      .examine(x, 1)
      .map((check) => withMarginIfFaint(check, group.rows[check.piece], x, largest))
      .map((check) => {
        if (!(check.excess > 0 || check.tie)) return check;
        const k = check.piece;
        const own = hasOnlyNoise(group.rows[k], x, largest) ? 0 : norm(whiten(shape, check.seed));
        const spread = radii[k] < 0 ? last.spreads[k] : own;
        const share = Math.max(shares[groups[k]], 0) + floor;
        // Halfway, in radius, between the share that the row has and the one that it needs.
        const at = Math.min(share * Math.exp(check.excess / (2 * spread * tails[k].scale)), 1 + floor) || share;
        const seed = seedOf(check.seed, at);
        found.set(seed, { radius: radiusOf(risks, k, reached, at), spread });
        // Rows with large terms would otherwise look met to within rounding, long before their shares are right.
        return { ...check, seed, size: check.tie || !(spread && last.spreads[k]) ? check.size : spread };
      });
  }

  return {
    ...atLast,
    cutsOnly: true,
    examine: (x, unit) =>
      unit === 1 ? examine(x) : atLast.examine(x, 0).map((check) => ({ ...check, seed: seedOf(check.seed) })),
    // Alike rows stand in for each other, so a cut that is exact for its row is kept even while it is slack.
    firstChecks: () =>
      unused.map((direction, piece) => ({
        piece,
        excess: 0,
        size: 0,
        seed: seedOf(direction),
        isLasting: exposedVariables(group.rows[piece]).length <= 1,
      })),
    cut({ piece: k, seed }) {
      const dimension = shape.center.length;
      const lastShare = last.shares[groups[k]] + floor;
      const { radius, spread } = found.get(seed) ?? {
        radius: radiusOf(risks, k, position, lastShare),
        spread: last.spreads[k],
      };
      const pivot = Math.max(radius, 0);
      const row = fixPoint(group.rows[k], ellipsoid(shape, pivot).worstPoint(seed.subarray(0, dimension)));
      if (spread === 0) return row;
      const [at, { scale }] = [seed[dimension] || lastShare, tails[k]];
      const beyondPivot = {
        indices: Int32Array.of(first + groups[k], shortfall),
        values: Float64Array.of(-scale / at, -scale / typical.scale),
        constant: radiusOf(risks, k, position, at) + scale * (1 - floor / at) - pivot,
      };
      return plus(row, beyondPivot, spread);
    },
  };
}
