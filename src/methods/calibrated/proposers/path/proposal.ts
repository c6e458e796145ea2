import { once } from "../../../../input/once.js";
import type { CompiledModel } from "../../../../model/compiled.js";
import { costAt } from "../../../../model/compiled.js";
import { unlessSolverFault } from "../../../../solver/fault.js";
import type { Positions } from "../../proof/sequence.js";
import { CUTS, FINEST, START, STOPS } from "../../tuning.js";
import type { Proposal, Training } from "../proposer.js";
import type { Path, Tuned } from "./path.js";
import { BOLDEST, fallsShort } from "./path.js";
import type { Advice } from "./steps.js";
import { stepsAlong } from "./steps.js";
import { showsTail } from "./tune.js";

/** Close together within a few standard errors of the anchors, where calibration will end, and far apart elsewhere. */
function stopsAround(
  { problem: { model }, targets }: Training,
  { path, anchors, errors, cautions }: Tuned,
): Positions[] {
  const at = (offset: number): Positions => anchors.map((anchor, entry) => anchor + offset * errors[entry]);
  const { closest, ratio } = STOPS;
  const top = Math.max(closest * ratio ** 2, ...cautions.map((caution, entry) => caution / errors[entry]));
  const offsets = [closest, closest * ratio];
  while (offsets[offsets.length - 1] * ratio ** 2 < top) offsets.push(offsets[offsets.length - 1] * ratio);
  offsets.push(top);
  // A tail that training has not seen may be of any weight. One that it has is still now and then underrated.
  if (!targets.every(showsTail))
    for (let power = 1; power <= START.farStops; power++) offsets.push(top * START.far ** power);
  else if (path.effort !== "search" && model.variables.names.length <= CUTS.largeModel) offsets.push(top * ratio);
  offsets.reverse();
  for (let offset = -closest; Math.max(...at(offset / ratio)) > BOLDEST; offset *= ratio) offsets.push(offset);
  // With many observations the stops are close enough, and each test is dear.
  if (path.effort !== "warm" || errors.every((error) => error <= 2 * FINEST)) return offsets.map(at);
  // A line between two decisions cuts the corner of a convex cost, so cheap solves are made twice as dense.
  return offsets
    .flatMap((offset, i) =>
      Math.abs(offset) < closest * ratio ** 2 ? [offset, (offset + offsets[i + 1]) / 2] : offset,
    )
    .map(at);
}

/** The distribution function of Student's t with two degrees of freedom, since the standard errors are rough. */
const studentShare = (t: number): number => 0.5 + t / (2 * Math.sqrt(2 + t ** 2));

function adviceFor({ targets }: Training, { anchors, errors }: Tuned): Advice {
  const offsetOf = (positions: Positions): number =>
    Math.min(...positions.map((at, entry) => (at - anchors[entry]) / errors[entry]));
  const expected = targets.map(({ points, risk }) => risk * points.size);
  return {
    isSafe: (x) =>
      targets.every(
        (target, entry) => showsTail(target) && target.failures(x) <= expected[entry] / START.failuresToTrust,
      ),
    // The root of a count has the standard deviation 1/2.
    isStray: (x, positions) =>
      offsetOf(positions) > 0 &&
      targets.some(({ failures }, entry) => Math.sqrt(failures(x)) > Math.sqrt(expected[entry]) + STOPS.stray / 2),
    chanceBetween: (from, to) => studentShare(offsetOf(from)) - studentShare(offsetOf(to)),
  };
}

/** The sequence along a tuned path. */
export function proposalOf(training: Training, tuned: Tuned): Proposal {
  const { model } = training.problem;
  return {
    tuned,
    steps: () => stepsAlong(model, tuned.path, stopsAround(training, tuned), adviceFor(training, tuned)),
    forecast: once(() => costOn(model, tuned.path, tuned.anchors)),
  };
}

/** Infinity where the path has no decision. */
export async function costOn(model: CompiledModel, path: Path, positions: Positions): Promise<number> {
  const answer = await path.solve(positions).catch(unlessSolverFault);
  const isShort = fallsShort(answer?.positions ?? positions, positions);
  return answer?.status === "optimal" && !isShort ? costAt(model, answer.x) : Infinity;
}
