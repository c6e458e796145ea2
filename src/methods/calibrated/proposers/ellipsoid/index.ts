import { normalQuantile } from "../../../../numeric/distributions.js";
import { norm } from "../../../../numeric/vectors.js";
import { whiten } from "../../../../sets/ellipsoid.js";
import type { Positions } from "../../proof/sequence.js";
import type { Tuned } from "../path/path.js";
import { proposalOf } from "../path/proposal.js";
import type { NestedSets } from "../path/sets.js";
import { setPath } from "../path/sets.js";
import { tune } from "../path/tune.js";
import type { Proposal, Training } from "../proposer.js";
import { definedSets } from "./domain.js";

export function nestedEllipsoids({ problem: { model }, targets, shapes }: Training): NestedSets[] {
  return shapes.map((shape, entry) => ({
    at: definedSets(model, model.chance[entry], targets[entry].points, shape),
    spread: (direction) => norm(whiten(shape, direction)),
  }));
}

/** The radius at which one row of normal parameters has each entry's risk. */
export function normalRadii({ targets }: Training): Positions {
  return targets.map(({ risk }) => normalQuantile(1 - risk));
}

export function tuneEllipsoids(training: Training, solves?: number): Promise<Tuned> {
  return tune(
    training,
    setPath(training.problem, "ellipsoid", nestedEllipsoids(training)),
    normalRadii(training),
    solves,
  );
}

/** Robust counterparts for a learned center and covariance. It suits every model. */
export async function ellipsoids(training: Training): Promise<Proposal> {
  return proposalOf(training, await tuneEllipsoids(training));
}
