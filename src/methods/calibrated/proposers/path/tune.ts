import { rowsAt } from "../../../../model/compiled.js";
import { mean, quantile } from "../../../../numeric/vectors.js";
import { unlessSolverFault } from "../../../../solver/fault.js";
import type { Positions } from "../../proof/sequence.js";
import { ANCHOR, FINEST, START } from "../../tuning.js";
import type { Target, Training } from "../proposer.js";
import type { ScoredPath, Tuned } from "./path.js";
import { scoresOf } from "./scores.js";

/** Whether the training points have enough failures to show the tail. */
export const showsTail = ({ points, risk }: Target): boolean => risk * points.size >= START.failuresToTrust;

/** The score that a share `risk` of the points exceed, and its standard error from those around it (Woodruff, 1952). */
function readScores(scores: Float64Array, target: Target): { shift: number; error: number; caution: number } {
  const sorted = scores.toSorted();
  if (!Number.isFinite(sorted[0])) return { shift: 0, error: ANCHOR.greatestError, caution: START.far };
  const { risk } = target;
  const deviation = Math.sqrt((risk * (1 - risk)) / sorted.length);
  const at = (deviations: number): number => quantile(sorted, 1 - risk + deviations * deviation);
  const shift = mean([-1, 0, 1].map((deviations) => at(deviations / 2)));
  const reach = Math.min(2, Math.min(risk, 1 - risk) / deviation);
  const error = Math.min(Math.max((at(reach) - at(-reach)) / (2 * reach), FINEST), ANCHOR.greatestError);
  const seen = quantile(sorted, 1 - risk / START.failuresToTrust) - shift;
  return { shift, error, caution: Math.max(seen + error, showsTail(target) ? 0 : START.far) };
}

/** Moves each position by the amount that would leave the target share of training points failing, until it settles. */
export async function tune(
  { problem, targets }: Training,
  path: ScoredPath,
  start: Positions,
  solves = ANCHOR.solves,
): Promise<Tuned> {
  const { chance, variables } = problem.model;
  let tuned: Tuned = {
    path,
    anchors: start,
    errors: start.map(() => ANCHOR.greatestError),
    cautions: start.map(() => START.far),
  };
  // Whole numbers move the scores at random, so an anchor settles no further than its error.
  const precision = variables.integers.length > 0 ? 1 : 0.5;
  for (let attempt = 0, found = 0; attempt < ANCHOR.solves && found < solves; attempt++) {
    const positions = tuned.anchors;
    const answer = await path.solve(positions).catch(unlessSolverFault);
    if (answer?.status !== "optimal") {
      if (tuned.near) break;
      const stride = answer?.status === "unbounded" ? 1 : -0.5;
      tuned = { ...tuned, anchors: positions.map((at) => at + stride * (Math.abs(at) + 0.5)) };
      continue;
    }
    found++;
    const { x } = answer;
    const scores = targets.map(
      ({ points }, entry) => scoresOf(rowsAt(chance[entry], x), path.spreads(entry, x), points).scores,
    );
    const readings = scores.map((list, entry) => readScores(list, targets[entry]));
    // An entry that does not bind is placed as if it did.
    const moves = readings.map(({ shift }, entry) => {
      const slack = path.slack(entry, x, positions[entry]);
      return Number.isFinite(slack) ? shift + slack : 0;
    });
    tuned = {
      path,
      anchors: positions.map((at, entry) => at + moves[entry]),
      errors: readings.map(({ error }) => error),
      cautions: readings.map(({ caution }) => caution),
      near: { x, positions, scores },
    };
    if (moves.every((move, entry) => Math.abs(move) < precision * readings[entry].error)) break;
  }
  return tuned;
}
