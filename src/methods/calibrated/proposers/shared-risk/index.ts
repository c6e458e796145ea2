import { CUTS } from "../../tuning.js";
import { normalRadii } from "../ellipsoid/index.js";
import { proposalOf } from "../path/proposal.js";
import { exposedDimension } from "../path/sets.js";
import { tune } from "../path/tune.js";
import type { Proposer } from "../proposer.js";
import { isPlain } from "../proposer.js";
import { SharedPath } from "./path.js";

/** For entries with several rows: ellipsoids whose radius differs by row, so that the risk goes where it saves most. */
export const sharedRisk: Proposer = (training) => {
  const { model } = training.problem;
  const suits =
    isPlain(model) &&
    model.chance.flatMap(({ rows }) => rows).length > 1 &&
    exposedDimension(model) <= (model.variables.integers.length > 0 ? 0 : CUTS.mostDimensions);
  if (!suits) return undefined;
  const path = new SharedPath(training);
  return tune(training, path, normalRadii(training)).then((tuned) => {
    path.settle(tuned);
    return tuned.near && proposalOf(training, tuned);
  });
};
