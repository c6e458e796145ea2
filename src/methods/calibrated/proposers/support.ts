import type { Box } from "../../../model/compiled.js";
import { dot } from "../../../numeric/vectors.js";
import type { SetName } from "../../../sets/families.js";
import { setFamilies } from "../../../sets/families.js";
import type { Frame } from "../../../sets/frame.js";
import { frameOf } from "../../../sets/frame.js";
import type { Sequence } from "../proof/sequence.js";
import { replayable } from "../proof/sequence.js";
import { FINEST, STOPS } from "../tuning.js";
import { BOLDEST } from "./path/path.js";
import type { NestedSets } from "./path/sets.js";
import { setPath } from "./path/sets.js";
import { stepsAlong } from "./path/steps.js";
import type { BlindProblem } from "./proposer.js";

/** A sequence from the model alone: sets of one family in each entry's support or grid. */
export function setsInSupport(
  problem: BlindProblem,
  boxes: readonly Box[],
  probabilities: readonly number[],
  name: SetName = "ball-box",
): Sequence {
  const frames = boxes.map((limits) => frameOf(limits));
  const nest = (frame: Frame): NestedSets => ({
    at: (radius) => setFamilies[name].at(frame, radius),
    // Up to radius 1 the box does not clip the set.
    spread: (direction) =>
      dot(
        direction,
        setFamilies[name]
          .at(frame, 1)
          .worstPoint(direction)
          .map((at, j) => at - frame.center[j]),
      ),
  });
  // Entries advance in proportion to the radii that would do for normal parameters in a plane.
  const weights = probabilities.map((probability) =>
    Math.sqrt(Math.log(1 - probability) / Math.log(1 - Math.max(...probabilities))),
  );
  const top = Math.max(0, ...frames.map((frame, entry) => setFamilies[name].coveringRadius(frame) / weights[entry]));
  const levels: number[] = [];
  for (let level = top; level > FINEST; level = Math.min(STOPS.shrink * level, level - FINEST)) levels.push(level);
  for (let level = 0; level > BOLDEST; level = 2 * level - FINEST) levels.push(level);
  const stops = levels.map((level) => weights.map((weight) => level * weight));
  return replayable(stepsAlong(problem.model, setPath(problem, name, frames.map(nest)), stops));
}
