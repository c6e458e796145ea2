import { modelBuilder, writeAll } from "../../../counterpart/program.js";
import type { Restriction } from "../../../counterpart/restriction.js";
import { robustRows } from "../../../counterpart/rows/robust-rows.js";
import { rowsAt } from "../../../model/compiled.js";
import { valueAt } from "../../../model/holds.js";
import { directionOf } from "../../../model/row.js";
import { dot } from "../../../numeric/vectors.js";
import { point } from "../../../sets/box.js";
import { ellipsoid } from "../../../sets/ellipsoid.js";
import { goodEnough } from "../../../solver/effort.js";
import { newCounterpart } from "../../method.js";
import type { Positions } from "../proof/sequence.js";
import { INTEGERS, STOPS } from "../tuning.js";
import { normalRadii } from "./ellipsoid/index.js";
import type { ScoredPath } from "./path/path.js";
import { leastSlack } from "./path/path.js";
import { proposalOf } from "./path/proposal.js";
import { tune } from "./path/tune.js";
import type { Proposer } from "./proposer.js";
import { everyVariableInUse, exposedVariables, isPlain } from "./proposer.js";

/**
 * For many integer variables with uncertain coefficients, where a cone would take a mixed-integer search for every cut.
 * Each row holds at one point, on a line from the center. The line leads to where the row is worst when every variable
 * is in use, so that a search gains nothing by swapping one for another.
 */
export const backOff: Proposer = (training) => {
  const { problem, shapes } = training;
  const { model } = problem;
  const { chance, variables } = model;
  const exposed = new Set(chance.flatMap(({ rows }) => rows.flatMap(exposedVariables)));
  const whole = variables.integers.filter((j) => exposed.has(j));
  if (!isPlain(model) || whole.length <= INTEGERS.mostForCones || whole.some((j) => variables.min[j] < 0)) return;

  const inUse = everyVariableInUse(model);
  const strides = chance.map((group, entry) => {
    const { center } = shapes[entry];
    const unit = ellipsoid(shapes[entry], 1);
    return rowsAt(group, inUse).map((row) =>
      unit.worstPoint(directionOf(row, center.length)).map((at, j) => at - center[j]),
    );
  });
  const pointOf = (entry: number, k: number, position: number): Float64Array =>
    shapes[entry].center.map((at, j) => at + position * strides[entry][k][j]);
  const restrictions = (positions: Positions): Restriction[] =>
    chance.flatMap((group, entry) =>
      group.rows.map((row, k) => robustRows({ ...group, rows: [row] }, point(pointOf(entry, k, positions[entry])))),
    );
  const spreads: ScoredPath["spreads"] = (entry, x) =>
    Float64Array.from(rowsAt(chance[entry], x), (row, k) => {
      const stride = strides[entry][k];
      return Math.max(dot(directionOf(row, stride.length), stride), 0);
    });
  const { linear } = problem.solvers;
  const fine = newCounterpart(problem);
  const rough = newCounterpart({
    ...problem,
    solvers: { linear: goodEnough(linear, { gap: INTEGERS.roughGap, nodes: 1 }) },
  });
  let isClose = (_: Positions): boolean => false;
  const path: ScoredPath = {
    family: "back-off",
    effort: "search",
    spreads,
    solve: (positions) => (isClose(positions) ? fine : rough).solve(restrictions(positions)),
    counterpart: (positions) => writeAll(modelBuilder(model), restrictions(positions)),
    slack(entry, x, position) {
      const rows = rowsAt(chance[entry], x);
      return leastSlack(spreads(entry, x), (k) => valueAt(rows[k], pointOf(entry, k, position)));
    },
  };
  return tune(training, path, normalRadii(training), INTEGERS.anchorSearches).then((tuned) => {
    isClose = ([position]) => position < tuned.anchors[0] + STOPS.closest * STOPS.ratio * tuned.errors[0];
    return proposalOf(training, tuned);
  });
};
