import type { Restriction } from "../../../../counterpart/restriction.js";
import { robustRows } from "../../../../counterpart/rows/robust-rows.js";
import type { CompiledModel, RowGroup } from "../../../../model/compiled.js";
import { directionOf, fixDecision } from "../../../../model/row.js";
import { norm } from "../../../../numeric/vectors.js";
import type { Shape } from "../../../../sets/ellipsoid.js";
import { ellipsoid } from "../../../../sets/ellipsoid.js";
import { leniently } from "../path/sets.js";
import { everyVariableInUse, exposedVariables } from "../proposer.js";

/** Each row holds on an ellipsoid of its own radius. Below radius 0, it is loosened by so many of its `spreads`. */
export function rowsAtRadii(group: RowGroup, shape: Shape, radii: Float64Array, spreads: Float64Array): Restriction {
  const sets = { at: (radius: number) => ellipsoid(shape, radius) };
  const members = new Map<number, number[]>();
  for (const [k, radius] of radii.entries()) (members.get(radius) ?? members.set(radius, []).get(radius))?.push(k);
  const places: { part: Restriction; piece: number }[] = [];
  const parts = [...members].map(([radius, list]) => {
    const rows = { ...group, rows: list.map((k) => group.rows[k]) };
    const shifts = radius < 0 ? Float64Array.from(list, (k) => radius * spreads[k]) : undefined;
    const isCurved = radius > 0 && rows.rows.some((row) => exposedVariables(row).length > 0);
    const part = isCurved ? leniently(rows, sets, radius) : robustRows(rows, sets.at(Math.max(radius, 0)), shifts);
    for (const [piece, k] of list.entries()) places[k] = { part, piece };
    return { part, list };
  });

  return {
    pieces: radii.length,
    dimension: Math.max(...parts.map(({ part }) => part.dimension)),
    curved: parts.some(({ part }) => part.curved),
    examine: (x, unit) =>
      parts.flatMap(({ part, list }) => part.examine(x, unit).map((check) => ({ ...check, piece: list[check.piece] }))),
    firstChecks: () =>
      places.map((_, piece) => ({ piece, excess: 0, size: 0, seed: new Float64Array(shape.center.length) })),
    cut: (check) => places[check.piece].part.cut({ ...check, piece: places[check.piece].piece }),
    write: (k, builder) => places[k].part.write(places[k].piece, builder),
  };
}

/** Where each row points before any decision is known. It does not depend on the variables' units. */
export function startingDirections(model: CompiledModel, { rows, parameters }: RowGroup): Float64Array[] {
  const inUse = everyVariableInUse(model);
  const none = new Float64Array(inUse.length);
  return rows.map((row) => {
    const added = directionOf(fixDecision(row, none), parameters.length);
    return norm(added) > 0 || exposedVariables(row).length > 1
      ? added
      : directionOf(fixDecision(row, inUse), parameters.length);
  });
}
