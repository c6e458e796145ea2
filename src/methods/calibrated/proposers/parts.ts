import { Counterpart } from "../../../counterpart/counterpart.js";
import type { ExtendedModel } from "../../../counterpart/program.js";
import { modelBuilder } from "../../../counterpart/program.js";
import { robustRows } from "../../../counterpart/rows/robust-rows.js";
import type { CompiledModel, RowGroup } from "../../../model/compiled.js";
import type { Row } from "../../../model/row-types.js";
import { NONE } from "../../../model/terms.js";
import { point } from "../../../sets/box.js";
import { unlessSolverFault } from "../../../solver/fault.js";
import type { Part } from "../proof/calibrate.js";
import { decisionIn } from "./path/steps.js";
import type { BlindProblem } from "./proposer.js";
import { exposedVariables } from "./proposer.js";

export function wholeModel({ chance }: CompiledModel): Part[] {
  return [[...chance.keys()]];
}

/**
 * Entries that can go different distances along a sequence. To be as safe as a decision that passed, another must keep
 * the variables that multiply a parameter. So entries stay together if they share those, or equations tie them.
 */
export function separableParts(model: ExtendedModel): Part[] {
  const { variables, certain, chance } = model;
  if (model.nonlinear || model.adjustable || model.extend) return wholeModel(model);
  // Union-find over the variables, followed by the entries.
  const size = variables.names.length;
  const parents = Int32Array.from({ length: size + chance.length }, (_, at) => at);
  const rootOf = (start: number): number => {
    let at = start;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  };
  const link = (members: Iterable<number>, to: number): void => {
    for (const member of members) parents[rootOf(member)] = rootOf(to);
  };
  for (const { indices, min, max } of certain) if (min === max) link(indices, indices[0]);
  for (const [entry, { rows }] of chance.entries()) for (const row of rows) link(exposedVariables(row), size + entry);

  // Entries without parameters need no share of α, so they go with one that has some.
  const host = Math.max(
    chance.findIndex(({ parameters }) => parameters.length > 0),
    0,
  );
  for (const [entry, { parameters }] of chance.entries())
    if (parameters.length === 0) link([size + entry], size + host);

  const parts = new Map<number, number[]>();
  for (const entry of chance.keys())
    parts.set(rootOf(size + entry), [...(parts.get(rootOf(size + entry)) ?? []), entry]);
  return [...parts.values()];
}

/** The row's terms in the variables alone, which must add up to no more than they do at `x`. */
function roomAt(row: Row, x: Float64Array): Row {
  const terms = [...row.coefficients.keys()].filter(
    (t) => row.termParameters[t] === NONE && row.termVariables[t] !== NONE,
  );
  const limit = terms.reduce((total, t) => total + row.coefficients[t] * x[row.variables[row.termVariables[t]]], 0);
  return {
    name: row.name,
    variables: row.variables,
    parameters: new Int32Array(),
    coefficients: Float64Array.from([...terms.map((t) => row.coefficients[t]), -limit]),
    termVariables: Int32Array.from([...terms.map((t) => row.termVariables[t]), NONE]),
    termParameters: new Int32Array(terms.length + 1).fill(NONE),
  };
}

/** The best decision that is as safe for each entry as the one given for it, if the other constraints allow one. */
export async function combined(
  { model, solvers, control }: BlindProblem,
  decisions: readonly Float64Array[],
): Promise<Float64Array | undefined> {
  const base = modelBuilder(model).build();
  const [lower, upper] = [base.lower.slice(), base.upper.slice()];
  const restrictions = model.chance.map((group, entry) => {
    const x = decisions[entry];
    for (const j of group.rows.flatMap(exposedVariables)) lower[j] = upper[j] = x[j];
    const rooms: RowGroup = { ...group, rows: group.rows.map((row) => roomAt(row, x)) };
    return robustRows(rooms, point(new Float64Array(group.parameters.length)));
  });
  const answer = await new Counterpart({ ...base, lower, upper }, solvers, control)
    .solve(restrictions)
    .catch(unlessSolverFault);
  const decision = answer && decisionIn(model, answer);
  return decision?.status === "optimal" ? decision.x : undefined;
}
