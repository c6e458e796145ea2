import { modelBuilder, writeAll } from "../../../counterpart/program.js";
import { robustRows } from "../../../counterpart/rows/robust-rows.js";
import type { Sample } from "../../../data/compiled.js";
import { sampleSize } from "../../../data/compiled.js";
import type { Points } from "../../../data/points.js";
import { pointAt, pointsOf } from "../../../data/points.js";
import type { RowGroup } from "../../../model/compiled.js";
import { TOLERANCE } from "../../../model/holds.js";
import { dot, norm } from "../../../numeric/vectors.js";
import { point } from "../../../sets/box.js";
import type { Shape } from "../../../sets/ellipsoid.js";
import { ellipsoid, whiten } from "../../../sets/ellipsoid.js";
import { newCounterpart } from "../../method.js";
import type { Origin, Sequence, Step } from "../proof/sequence.js";
import { replayable } from "../proof/sequence.js";
import { MOST_ROUNDS, SHAPE } from "../tuning.js";
import { learnShape } from "./ellipsoid/shape.js";
import { decisionIn } from "./path/steps.js";
import type { BlindProblem } from "./proposer.js";

/** The observations of one entry, from the worst to the best along its failing direction. */
class Ranking {
  private readonly points: Points;
  private readonly values: Float64Array;
  private readonly ascending: Float64Array;
  /** It only describes the result. */
  readonly shape: Shape;
  private readonly middle: number;
  private readonly spread: number;

  constructor(sample: Sample, group: RowGroup, direction: Float64Array) {
    const points = pointsOf(sample, group.parameters);
    const values = new Float64Array(points.size);
    for (let i = 0, at = 0; i < points.size; i++)
      for (const slope of direction) values[i] += slope * points.values[at++];
    [this.points, this.values, this.ascending] = [points, values, values.toSorted()];
    const size = Math.min(points.size, SHAPE.folds * SHAPE.mostHeldOut);
    const few = new Float64Array(size * points.dimension);
    for (let i = 0; i < size; i++) few.set(pointAt(points, Math.floor((i * points.size) / size)), i * points.dimension);
    this.shape = learnShape({ ...points, size, values: few }, group);
    [this.middle, this.spread] = [dot(direction, this.shape.center), norm(whiten(this.shape, direction))];
  }

  private threshold(failures: number): number {
    return this.ascending[Math.max(this.ascending.length - 1 - failures, 0)];
  }

  /** The distinct observations at the threshold that so many others exceed. They differ in how their sums round. */
  pointsAt(failures: number): Float64Array[] {
    const threshold = this.threshold(failures);
    const found = new Map<string, Float64Array>();
    const isAtom = (value: number): boolean =>
      value <= threshold && value >= threshold - TOLERANCE * Math.abs(threshold);
    const most = this.points.dimension > 1 ? MOST_ROUNDS : 1;
    for (let i = 0; i < this.values.length && found.size < most; i++) {
      if (most > 1 ? isAtom(this.values[i]) : this.values[i] === threshold)
        found.set(pointAt(this.points, i).join(), pointAt(this.points, i));
    }
    return [...found.values()];
  }

  radiusAt(failures: number): number {
    return this.spread > 0 ? (this.threshold(failures) - this.middle) / this.spread : 0;
  }
}

/**
 * For entries that each fail in one direction only, the best decision that can pass is the one that holds at the order
 * statistic. It takes one solve, and no training. If that is infeasible, the most cautious decision explains why.
 */
export function orderStatistics(
  problem: BlindProblem,
  sample: Sample,
  directions: readonly Float64Array[],
  allowed: readonly number[],
): Sequence {
  const { model } = problem;
  const rankings = model.chance.map((group, entry) => new Ranking(sample, group, directions[entry]));

  const stepWith = async (excess: number, spared: ReadonlySet<number> = new Set()): Promise<Step> => {
    const failures = allowed.map((count, entry) => count + (spared.has(entry) ? 0 : excess));
    const restrictions = rankings.flatMap((ranking, entry) =>
      ranking.pointsAt(failures[entry]).map((at) => robustRows(model.chance[entry], point(at))),
    );
    const origin: Origin = {
      family: "order-statistic",
      counterpart: () => writeAll(modelBuilder(model), restrictions),
      setAt: (entry, radius) => ellipsoid(rankings[entry].shape, Math.max(radius, 0)),
    };
    const positions = rankings.map((ranking, entry) => ranking.radiusAt(failures[entry]));
    const answer = decisionIn(model, await newCounterpart(problem).solve(restrictions));
    return { origin, positions, answer, isJoined: false };
  };

  async function* steps(): AsyncGenerator<Step> {
    const first = await stepWith(0);
    yield first;
    if (first.answer.status !== "infeasible") return;
    let [low, high] = [0, sampleSize(sample)];
    let feasible = await stepWith(high);
    while (feasible.answer.status === "optimal" && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      const step = await stepWith(middle);
      if (step.answer.status === "optimal") [high, feasible] = [middle, step];
      else low = middle;
    }
    if (feasible.answer.status !== "optimal") return;
    // Entries that are not at fault get their order statistics back, so that the message names one that is.
    const spared = new Set<number>();
    for (const entry of [...rankings.keys()].slice(0, MOST_ROUNDS)) {
      const step = await stepWith(high, new Set([...spared, entry]));
      if (step.answer.status !== "optimal") continue;
      spared.add(entry);
      feasible = step;
    }
    yield feasible;
  }
  return replayable(steps());
}
