import type { Answer } from "../../../../counterpart/answer.js";
import type { ExtendedModel } from "../../../../counterpart/program.js";
import type { CompiledModel } from "../../../../model/compiled.js";
import { costAt } from "../../../../model/compiled.js";
import { breachesOf } from "../../../../model/feasibility.js";
import { between } from "../../../../numeric/vectors.js";
import { unlessSolverFault } from "../../../../solver/fault.js";
import type { Positions, Step } from "../../proof/sequence.js";
import { positionsBetween } from "../../proof/sequence.js";
import { HALVINGS, WORTH_A_STEP } from "../../tuning.js";
import type { Path } from "./path.js";
import { fallsShort } from "./path.js";

/** What the training points say of the decisions on the way. */
export interface Advice {
  /** Whether nothing more cautious is needed. */
  isSafe(x: Float64Array): boolean;
  /** Whether it fails far too often for its position, as it does when a solver's error breaks a row everywhere. */
  isStray(x: Float64Array, positions: Positions): boolean;
  /** The chance that calibration ends between two positions. */
  chanceBetween(from: Positions, to: Positions): number;
}

/** Whether every point between two feasible decisions is feasible too, and each row linear on the way. */
export function areJoined({ variables, nonlinear }: CompiledModel, a: Float64Array, b: Float64Array): boolean {
  if (nonlinear) return a.every((value, j) => value === b[j]);
  return variables.integers.every((j) => a[j] === b[j]);
}

/** The answer without helper variables. */
export function decisionIn({ variables }: CompiledModel, answer: Answer): Answer {
  return answer.status === "optimal" ? { status: "optimal", x: answer.x.slice(0, variables.names.length) } : answer;
}

/** A decision halfway that needs no solve, with its integers rounded toward the cautious end, if it is new and feasible. */
function midway(model: ExtendedModel, cautious: Float64Array, bold: Float64Array): Float64Array | undefined {
  if (model.extend) return undefined;
  const x = between(cautious, bold, 0.5);
  for (const j of model.variables.integers) x[j] = cautious[j] + Math.trunc((bold[j] - cautious[j]) / 2);
  const { constraints, bounds } = breachesOf(model, x);
  const [high, cost, low] = [cautious, x, bold].map((at) => costAt(model, at));
  return high > cost && cost > low && constraints.length + bounds.length === 0 ? x : undefined;
}

/** One sequence after another, with the line between them where there is one. */
export async function* concatenated(
  model: CompiledModel,
  first: Iterable<Step> | AsyncIterable<Step>,
  second: AsyncIterable<Step>,
): AsyncGenerator<Step> {
  let last: Float64Array | undefined;
  for await (const step of first) {
    if (step.answer.status === "optimal") last = step.answer.x;
    yield step;
  }
  for await (const step of second) {
    if (!last || step.answer.status !== "optimal") yield step;
    else {
      yield { ...step, isJoined: areJoined(model, last, step.answer.x) };
      last = undefined;
    }
  }
}

/** `asked` is the stop, and `positions` where the path got to. */
interface Solved extends Pick<Step, "positions" | "answer"> {
  readonly asked: Positions;
}

/**
 * Solves the path at each stop in turn, with more steps where it cannot be followed by a straight line. A solver's
 * fault costs that step only, unless no step gives a decision.
 */
export async function* stepsAlong(
  model: CompiledModel,
  path: Path,
  stops: readonly Positions[],
  advice?: Advice,
): AsyncGenerator<Step> {
  let fault: unknown;
  const solveAt = async (asked: Positions): Promise<Solved | undefined> => {
    const answer = await path.solve(asked).catch((error: unknown) => {
      fault ??= error;
      return unlessSolverFault(error);
    });
    if (!answer) return undefined;
    const { positions = asked } = answer;
    if (answer.status === "optimal" && advice?.isStray(answer.x, positions)) return undefined;
    return { asked, positions, answer: decisionIn(model, answer) };
  };

  async function middleOf(from: Solved, to: Solved, depth: number): Promise<Solved | undefined> {
    const [a, b] = [from.answer, to.answer];
    const positions = positionsBetween(from.positions, to.positions, 0.5);
    if (depth === HALVINGS) return undefined;
    if (a.status !== "optimal" || b.status !== "optimal") {
      const isEdge = a.status !== b.status && !(b.status === "optimal" && advice?.isSafe(b.x));
      return isEdge && (depth < HALVINGS / 2 || model.variables.integers.length === 0) ? solveAt(positions) : undefined;
    }
    // The cost rises steeply at the limit of the model, so a line from there is far above the path.
    const isAtLimit = fallsShort(from.positions, from.asked);
    const [high, low] = [costAt(model, a.x), costAt(model, b.x)];
    const chance = advice?.chanceBetween(from.positions, to.positions) ?? 0.5 ** depth;
    const loss = (chance * (high - low)) / Math.abs(low);
    if (areJoined(model, a.x, b.x) && !isAtLimit)
      return advice && loss > WORTH_A_STEP.line ? solveAt(positions) : undefined;
    if (!path.isConvex && loss > (path.effort === "search" ? WORTH_A_STEP.search : WORTH_A_STEP.solve))
      return solveAt(positions);
    const x = loss > WORTH_A_STEP.free && !isAtLimit ? midway(model, a.x, b.x) : undefined;
    return x && (path.isConvex || !advice?.isStray(x, positions))
      ? { asked: positions, positions, answer: { status: "optimal", x } }
      : undefined;
  }

  async function* halving(from: Solved, to: Solved, depth: number): AsyncGenerator<Solved> {
    const middle = await middleOf(from, to, depth);
    if (!middle) return;
    yield* halving(from, middle, depth + 1);
    yield middle;
    yield* halving(middle, to, depth + 1);
  }

  async function* solved(): AsyncGenerator<Solved> {
    let previous: Solved | undefined;
    for (const positions of stops) {
      const next = await solveAt(positions);
      if (!next || next.positions === previous?.positions) continue;
      if (previous) yield* halving(previous, next, 0);
      yield next;
      if (next.answer.status === "unbounded") return;
      previous = next;
    }
  }

  let last: Float64Array | undefined;
  for await (const { positions, answer } of solved()) {
    const x = answer.status === "optimal" ? answer.x : undefined;
    yield { origin: path, positions, answer, isJoined: Boolean(x && last && areJoined(model, last, x)) };
    last = x ?? last;
    if (answer.status === "unbounded") return;
  }
  if (fault && !last) throw fault;
}
