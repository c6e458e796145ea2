import { clippedEllipsoid } from "../../../../counterpart/rows/clipped-ellipsoid.js";
import type { Points } from "../../../../data/points.js";
import { type Box, type CompiledModel, type RowGroup, rowsAt } from "../../../../model/compiled.js";
import { valueAt } from "../../../../model/row.js";
import { norm, range } from "../../../../numeric/vectors.js";
import { ballBox } from "../../../../sets/ball-box.js";
import { ellipsoid, type Shape } from "../../../../sets/ellipsoid.js";
import { nearestIn } from "../../../../sets/framed.js";
import type { UncertaintySet } from "../../../../sets/types.js";
import { SHAPE } from "../../tuning.js";

/** A side of a parameter beyond which a constraint is undefined, as 0 is for sqrt(q). */
interface Edge {
  readonly parameter: number;
  readonly side: keyof Box;
  readonly at: number;
  /** The training value nearest to it. */
  readonly seen: number;
}

/** Tries the sides of the support, and 0 where the training values keep one sign. */
function undefinedSides({ variables }: CompiledModel, group: RowGroup, points: Points, center: Float64Array): Edge[] {
  if (!group.rows.some(({ formula }) => formula && !formula.isAffine)) return [];
  const decisions = [1, SHAPE.probe].map((at) => nearestIn({ ...variables, center: variables.min.map(() => at) }));
  const rows = decisions.flatMap((x) => rowsAt(group, x)).filter((row) => valueAt(row, center) < Infinity);
  const isUndefined = (parameter: number, at: number): boolean =>
    rows.some((row) => valueAt(row, center.with(parameter, at)) === Infinity);

  return group.parameters.flatMap((_, parameter) => {
    const values = range(points.values.filter((_, at) => at % points.dimension === parameter));
    return (["min", "max"] as const).flatMap((side): Edge[] => {
      const [seen, outward] = [values[side], side === "min" ? -1 : 1];
      const step = (outward * (values.max - values.min)) / SHAPE.probe;
      const at = [0, group.support[side][parameter]].find(
        (edge) =>
          Number.isFinite(edge) &&
          outward * (edge - seen) >= 0 &&
          (isUndefined(parameter, edge) || isUndefined(parameter, edge + step)),
      );
      return at === undefined ? [] : [{ parameter, side, at, seen }];
    });
  });
}

/**
 * The ellipsoid of each radius, cut short of where the constraints are undefined, since no decision meets them there.
 * The cut nears the edge as the radius grows, and never reaches one that the data has not.
 */
export function definedSets(
  model: CompiledModel,
  group: RowGroup,
  points: Points,
  shape: Shape,
): (radius: number) => UncertaintySet {
  const { center, factor } = shape;
  const edges = undefinedSides(model, group, points, center);
  const scale = Float64Array.from(factor, norm);
  return (radius) => {
    const cuts = edges
      .map(({ parameter, side, at, seen }) => ({ parameter, side, at: at + (seen - at) / (1 + radius) }))
      .filter(({ parameter, at }) => Math.abs(at - center[parameter]) < radius * scale[parameter]);
    if (cuts.length === 0) return ellipsoid(shape, radius);
    const reach = (j: number): number => (cuts.length > SHAPE.mostClippedSides ? radius * scale[j] : Infinity);
    const bounds = { min: center.map((at, j) => at - reach(j)), max: center.map((at, j) => at + reach(j)) };
    for (const { parameter, side, at } of cuts) bounds[side][parameter] = at;
    if (cuts.length > SHAPE.mostClippedSides) return ballBox({ center, scale, ...bounds }, radius);
    return clippedEllipsoid(shape, radius, bounds) ?? ellipsoid(shape, radius);
  };
}
