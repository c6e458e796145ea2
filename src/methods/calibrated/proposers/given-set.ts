import { modelBuilder, writeAll } from "../../../counterpart/program.js";
import type { Restriction } from "../../../counterpart/restriction.js";
import { rowsOver } from "../../../counterpart/rows/set-rows.js";
import { meetsBox } from "../../../counterpart/set-points.js";
import { checkOption, show } from "../../../input/check.js";
import { readValues, type Values } from "../../../sets/given/reading.js";
import { scaledAbout } from "../../../sets/scaled.js";
import { type ConvexSet, hasWorstPoint } from "../../../sets/types.js";
import { newCounterpart, type Problem } from "../../method.js";
import { type EntrySet, readEntrySets } from "../../robust/given-sets.js";
import type { Positions, Sequence } from "../proof/sequence.js";
import { replayable } from "../proof/sequence.js";
import { START, STOPS } from "../tuning.js";
import type { Path } from "./path/path.js";
import { stepsAlong } from "./path/steps.js";
import type { BlindProblem } from "./proposer.js";

/** Close together near the given size, and ever further apart to either side of it. */
function factors(): number[] {
  const larger = [1];
  while (larger[0] < START.far ** 2) larger.unshift(larger[0] / STOPS.shrink ** Math.max(Math.log2(larger[0]), 1));
  return [
    ...larger,
    ...larger
      .slice(0, -1)
      .map((factor) => 1 / factor)
      .reverse(),
    0,
  ];
}

/** The user's set, scaled about its center from large to a point. It is made without the data, which all calibrates. */
export async function scaledSets(
  problem: BlindProblem,
  input: { readonly set?: unknown; readonly center?: unknown },
): Promise<{ sequence: Sequence; sets: EntrySet[] }> {
  const { model } = problem;
  const given = readValues(input.center ?? {}, '"center"', model.parameters.names);
  const sets = await readEntrySets(problem, input.set);
  const centers: Float64Array[] = [];
  for (const set of sets) centers.push(await centerOf(problem, set, given));

  const setAt = (entry: number, factor: number): ConvexSet => scaledAbout(sets[entry].set, centers[entry], factor);
  const restrictions = (positions: Positions): Restriction[] =>
    positions.map((factor, entry) => rowsOver(model.chance[entry], setAt(entry, factor)));
  const counterpart = newCounterpart(problem);
  const path: Path = {
    family: "scaled",
    setAt,
    solve: (positions) => counterpart.solve(restrictions(positions)),
    counterpart: (positions) => writeAll(modelBuilder(model), restrictions(positions)),
  };
  const stops = factors().map((factor) => sets.map(() => factor));
  return { sequence: replayable(stepsAlong(model, path, stops)), sets };
}

async function centerOf(problem: Problem, { parameters, set, center }: EntrySet, given: Values): Promise<Float64Array> {
  const point = Float64Array.from(parameters, (name, j) => {
    const at = given.get(name) ?? center?.get(name) ?? (hasWorstPoint(set) ? set.center[j] : undefined);
    if (at !== undefined) return at;
    throw checkOption.error(
      `The set has no center of its own for ${show(name)}. Give the setting "center" to scale it about.`,
    );
  });
  if (await meetsBox(set, { min: point, max: point }, problem.solvers, problem.control)) return point;
  throw checkOption.error('The center lies outside the set or the support. Give the setting "center" a point in both.');
}
