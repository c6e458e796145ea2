import { sum } from "../../../../numeric/vectors.js";
import { whiten } from "../../../../sets/ellipsoid.js";
import { unlessSolverFault } from "../../../../solver/fault.js";
import type { Positions } from "../../proof/sequence.js";
import { HALVINGS, SHARING, STOPS } from "../../tuning.js";
import type { Reached } from "../path/path.js";
import { fallsShort } from "../path/path.js";
import { exposedDimension } from "../path/sets.js";
import type { Training } from "../proposer.js";
import { everyVariableInUse } from "../proposer.js";
import type { Sharing } from "./budget.js";
import type { Aim } from "./program.js";
import { BudgetProgram, chargeFor } from "./program.js";
import { riskModelAt, riskOf, standingAt } from "./risk.js";

type Optimum = Reached & { readonly status: "optimal"; readonly positions: Positions };
type Found = Optimum | (Reached & { readonly status: "infeasible" | "unbounded" });

interface Solved {
  optimum: Optimum;
  readonly sharings: readonly Sharing[];
}

/** Before any decision is known, every row's radius is the position. `spreads` loosen the rows below 0. */
function uniform(spreads: Float64Array): Sharing {
  const size = spreads.length;
  const [zeros, typical] = [new Float64Array(size), { start: 0, scale: 1, bend: 1 }];
  const numbers = new Int32Array(size);
  const risks = { leaders: numbers, groups: numbers, tails: Array.from(zeros, () => typical), typical };
  return { risks, shares: zeros, floor: 1, spreads };
}

const distance = (a: Positions, b: Positions): number => Math.max(...a.map((at, entry) => Math.abs(at - b[entry])));

/** Solves the budgeted program at a position, or as near to it as the model allows, from the decisions found before. */
export class RelaxedSearch {
  private readonly training: Training;
  private readonly program: BudgetProgram;
  /** Whether spreads move with the decision. Otherwise every tangent is exact. */
  private readonly isExposed: boolean;
  /** The latest first. */
  private readonly solved: Solved[] = [];
  /** Known once tuning has ended. */
  aim: Aim | undefined;

  constructor(training: Training) {
    this.training = training;
    this.program = new BudgetProgram(training);
    this.isExposed = exposedDimension(training.problem.model) > 0;
  }

  sharingAt(entry: number, x: Float64Array): Sharing {
    const { shape, unused } = this.program.budgets[entry];
    const standing = standingAt(this.training, entry, x);
    const directions = unused.map((direction) => whiten(shape, direction));
    const last = this.solved[0]?.sharings[entry].risks;
    const risks = riskModelAt(this.training.targets[entry], standing, directions, last);
    const { spreads } = standing;
    const count = risks.leaders.filter((leader, k) => leader === k && spreads[k] > 0).length;
    return { risks, shares: riskOf(risks, standing).shares, floor: SHARING.leastShare / (count || 1), spreads };
  }

  /** The position that has the risk of `x`. */
  positionOf(entry: number, x: Float64Array): number {
    return riskOf(this.solved[0].sharings[entry].risks, standingAt(this.training, entry, x)).position;
  }

  /** The first solve, at equal radii. */
  async begin(asked: Positions): Promise<Found> {
    const first = await this.share(asked);
    if (first.status !== "optimal") return first;
    this.program.open(first.x);
    this.keep(first);
    const positions = asked.map((at, entry) => Math.min(this.positionOf(entry, first.x), at));
    this.solved[0].optimum = { ...first, positions };
    return first;
  }

  /** How many groups of rows have more than the least share at the last decision. */
  get groupsAtRisk(): number {
    return sum(
      this.solved[0]?.sharings.map(({ shares, floor }) => shares.filter((share) => share > floor).length) ?? [],
    );
  }

  async solve(asked: Positions): Promise<Found> {
    const first = this.solved.length === 0 ? await this.begin(asked) : undefined;
    if (first && first.status !== "optimal") return first;
    const start = this.nearest(asked).optimum;
    const found = await this.share(asked);
    if (found.status !== "optimal") return found;
    if (!this.isExposed)
      return this.keep(fallsShort(found.positions, asked) ? await this.pastLimit(found, asked) : found);
    if (fallsShort(found.positions, asked)) {
      const isSound = distance(asked, found.positions) <= SHARING.reach && this.isBetter(found, start, asked);
      return isSound || fallsShort(asked, start.positions) ? this.keep(found) : this.climb(start, asked);
    }
    this.keep(found);
    if (distance(asked, start.positions) <= SHARING.reach || !this.isLikely(asked)) return found;
    // Tangents from afar cut off good decisions.
    const again = await this.share(asked);
    return again.status === "optimal" && !fallsShort(again.positions, asked) ? this.keep(again) : found;
  }

  /** The risk of a row at its limit may be overrated, as at an atom. So the others are not held to a share of it. */
  private async pastLimit(found: Optimum, asked: Positions): Promise<Optimum> {
    const sharings = found.positions.map((at, entry) => {
      const sharing = this.sharingAt(entry, found.x);
      return at < asked[entry] ? { ...sharing, floor: sharing.floor / SHARING.penalty } : sharing;
    });
    const answer = await this.program.solve(sharings, asked, this.aim).catch(unlessSolverFault);
    return answer?.status === "optimal" ? { ...found, x: answer.x } : found;
  }

  /** Whether the test may well end there. */
  private isLikely([position]: Positions): boolean {
    const { aim } = this;
    return aim !== undefined && position <= aim.anchors[0] + STOPS.closest * STOPS.ratio * aim.errors[0];
  }

  private isBetter(found: Optimum, known: Optimum, asked: Positions): boolean {
    return chargeFor(found.positions, asked, this.aim) < chargeFor(known.positions, asked, this.aim);
  }

  /** Far beyond what the model allows, tangents mislead. So the limit is approached in strides. */
  private async climb(start: Optimum, asked: Positions): Promise<Optimum> {
    let [best, strides] = [start, asked.map(() => SHARING.reach)];
    for (let round = 0; round < HALVINGS; round++) {
      const tried = best.positions.map((at, entry) => Math.min(at + strides[entry], asked[entry]));
      if (distance(tried, best.positions) < SHARING.reach / STOPS.ratio ** 2) break;
      const found = await this.share(tried);
      if (found.status !== "optimal") break;
      if (this.isBetter(found, best, asked)) best = this.keep(found);
      const { positions } = best;
      strides = strides.map((stride, entry) => stride * STOPS.ratio ** (positions[entry] < tried[entry] ? -1 : 1));
    }
    return best;
  }

  private async share(asked: Positions): Promise<Found> {
    const sharings =
      this.solved.length > 0
        ? this.nearest(asked).sharings
        : asked.map((at, entry) =>
            uniform(
              standingAt(this.training, entry, everyVariableInUse(this.training.problem.model)).spreads.map((spread) =>
                at < 0 ? spread : 0,
              ),
            ),
          );
    const answer = await this.program.solve(sharings, asked, this.aim);
    if (answer.status !== "optimal") return answer;
    const shortfalls = this.program.shortfallsAt(answer.x);
    return { ...answer, positions: asked.map((at, entry) => at - shortfalls[entry]) };
  }

  private keep(optimum: Optimum): Optimum {
    this.solved.unshift({ optimum, sharings: optimum.positions.map((_, entry) => this.sharingAt(entry, optimum.x)) });
    return optimum;
  }

  /** Where the tangents are taken. A more cautious decision may be an extreme, so a bolder one within reach comes first. */
  private nearest(to: Positions): Solved {
    const gapOf = ({ optimum: { positions } }: Solved): number =>
      distance(positions, to) + (fallsShort(to, positions) ? SHARING.reach : 0);
    return this.solved.toSorted((a, b) => gapOf(a) - gapOf(b))[0];
  }
}
