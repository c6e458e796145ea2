import { unlessSolverFault } from "../../../../solver/fault.js";
import { CUTS, SHARING, STOPS } from "../../tuning.js";
import { normalRadii, tuneEllipsoids } from "../ellipsoid/index.js";
import { costOn, proposalOf } from "../path/proposal.js";
import { exposedDimension } from "../path/sets.js";
import { tune } from "../path/tune.js";
import type { Proposal, Proposer, Training } from "../proposer.js";
import { isPlain } from "../proposer.js";
import { SharedPath } from "./path.js";
import { RelaxedSearch } from "./relaxed.js";

/** For several chance rows: ellipsoids whose radius differs by row, so that the risk goes where it saves most. */
export const sharedRisk: Proposer = (training) => {
  const { model } = training.problem;
  const suits =
    isPlain(model) &&
    model.chance.flatMap(({ rows }) => rows).length > 1 &&
    exposedDimension(model) <= (model.variables.integers.length > 0 ? 0 : CUTS.mostDimensions);
  return suits ? propose(training) : undefined;
};

async function propose(training: Training): Promise<Proposal | undefined> {
  const [relaxed, start] = [new RelaxedSearch(training), normalRadii(training)];
  const first = await relaxed.begin(start).catch(unlessSolverFault);
  // A share for each of hundreds of cones takes several times as long as equal radii, and saves little.
  const isCrowded = exposedDimension(training.problem.model) > 0 && relaxed.groupsAtRisk > SHARING.mostCones;
  const equal = isCrowded ? await withRoomAtEqualRadii(training) : undefined;
  if (equal) return equal;
  const path = new SharedPath(training, relaxed);
  const tuned = await tune(training, path, first?.status === "infeasible" ? start.map((at) => at / 2) : start);
  path.settle(tuned);
  return tuned.near && proposalOf(training, tuned);
}

async function withRoomAtEqualRadii(training: Training): Promise<Proposal | undefined> {
  const tuned = await tuneEllipsoids(training);
  const cautious = tuned.anchors.map((at, entry) => at + STOPS.closest * STOPS.ratio ** 2 * tuned.errors[entry]);
  return (await costOn(training.problem.model, tuned.path, cautious)) < Infinity
    ? proposalOf(training, tuned)
    : undefined;
}
