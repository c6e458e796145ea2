import { Counterpart } from "../../../../counterpart/counterpart.js";
import { modelBuilder, writeAll } from "../../../../counterpart/program.js";
import type { Restriction } from "../../../../counterpart/restriction.js";
import { range } from "../../../../numeric/vectors.js";
import type { ProgramBuilder } from "../../../../program/builder.js";
import { ellipsoid, whiten } from "../../../../sets/ellipsoid.js";
import type { UncertaintySet } from "../../../../sets/types.js";
import { ROW_ERROR } from "../../../../solver/tolerances.js";
import type { Positions } from "../../proof/sequence.js";
import { ANCHOR, CUTS, SHARING } from "../../tuning.js";
import type { Path, Reached, ScoredPath } from "../path/path.js";
import { fallsShort } from "../path/path.js";
import { exposedDimension } from "../path/sets.js";
import type { Training } from "../proposer.js";
import type { Sharing } from "./budget.js";
import { radiiFor, rowsInBudget } from "./budget.js";
import { BudgetProgram } from "./program.js";
import type { Standing } from "./risk.js";
import { riskModelAt, riskOf, standingAt } from "./risk.js";
import { rowsAtRadii } from "./rows.js";

type Solved = Sharing & { readonly position: number };

/** Before any decision is known, every row's radius is the position. */
function uniform(size: number): Sharing {
  const [zeros, typical] = [new Float64Array(size), { start: 0, scale: 1, bend: 1 }];
  const risks = {
    leaders: new Int32Array(size),
    groups: new Int32Array(size),
    tails: Array.from(zeros, () => typical),
    typical,
  };
  return { risks, shares: zeros, floor: 1, spreads: zeros };
}

/**
 * A position is an entry's total risk, and the solver divides it among the rows. So a row that is dear to tighten, or
 * cannot be, takes more of it. Whole numbers are found afterward, at the radii that the relaxation chose.
 */
export class SharedPath implements ScoredPath {
  readonly family = "shared-risk";
  readonly effort: Path["effort"];
  private readonly training: Training;
  private readonly budgeted: BudgetProgram;
  private readonly isExposed: boolean;
  private readonly whole: Counterpart | undefined;
  /** For each entry, how its risk was shared at each position solved, the latest first. */
  private readonly solved: Solved[][];
  /** The answer to every position beyond what the model allows. */
  private mostCautious: Reached | undefined;

  constructor(training: Training) {
    const { model, solvers, control } = training.problem;
    this.training = training;
    this.budgeted = new BudgetProgram(training);
    const hasIntegers = model.variables.integers.length > 0;
    this.whole = hasIntegers ? new Counterpart(modelBuilder(model).build(), solvers, control) : undefined;
    this.effort = model.variables.names.length > CUTS.largeModel ? "search" : hasIntegers ? undefined : "warm";
    this.isExposed = exposedDimension(model) > 0;
    this.solved = model.chance.map(() => []);
  }

  /** Ends the tuning, which found these standard errors. */
  settle(errors: readonly number[]): void {
    this.budgeted.weigh(errors);
    this.mostCautious = undefined;
  }

  spreads(entry: number, x: Float64Array): Float64Array {
    return standingAt(this.training, entry, x).spreads;
  }

  setAt(entry: number, position: number, x?: Float64Array): UncertaintySet {
    const radius = x ? range(this.protectionAt(entry, position, x).radii).min : position;
    return ellipsoid(this.training.shapes[entry], Math.max(radius, 0));
  }

  counterpart(positions: Positions, x: Float64Array): ProgramBuilder {
    return writeAll(modelBuilder(this.training.problem.model), this.atRadii(positions, x));
  }

  slack(entry: number, x: Float64Array, position: number): number {
    return riskOf(this.solved[entry][0].risks, standingAt(this.training, entry, x)).position - position;
  }

  async solve(asked: Positions): Promise<Reached> {
    if (this.mostCautious?.positions && !fallsShort(asked, this.mostCautious.positions)) return this.mostCautious;
    if (this.solved[0].length === 0) {
      const first = await this.share(asked);
      if (first.status !== "optimal") return first;
      this.budgeted.open(first.x);
    }
    const reached = await this.shareNearby(asked);
    const { positions } = reached;
    if (!positions || reached.status !== "optimal") return reached;
    const answer = {
      ...(this.whole ? await this.whole.solve(this.atRadii(positions, reached.x)) : reached),
      positions,
    };
    if (!fallsShort(positions, asked)) return answer;
    if (answer.status !== "optimal") return { ...answer, positions: asked };
    this.mostCautious = answer;
    return answer;
  }

  /** Where spreads move with the decision, tangents from afar cut off good decisions, so the solve is repeated. */
  private async shareNearby(asked: Positions, rounds = ANCHOR.solves): Promise<Reached> {
    const references = asked.map((at, entry) => this.reference(entry, at).position);
    const reached = await this.share(asked);
    const { positions } = reached;
    if (!positions || !this.isExposed || rounds === 1) return reached;
    const from = fallsShort(positions, asked) ? asked : references;
    const isNear = positions.every((at, entry) => Math.abs(at - from[entry]) <= SHARING.reach);
    return isNear ? reached : this.shareNearby(positions, rounds - 1);
  }

  /** One solve of the relaxation. An optimum has the positions that it reaches. */
  private async share(asked: Positions): Promise<Reached> {
    const { budgets } = this.budgeted;
    const restrictions = budgets.map((budget, entry) =>
      rowsInBudget(budget, this.reference(entry, asked[entry]), asked[entry]),
    );
    const answer = await this.budgeted.solve(restrictions);
    if (answer.status !== "optimal") return answer;
    // An interior-point method leaves a trace of shortfall everywhere.
    const positions = budgets.map(
      ({ shortfall }, entry) => asked[entry] - (answer.x[shortfall] > Math.sqrt(ROW_ERROR) ? answer.x[shortfall] : 0),
    );
    for (const [entry, position] of positions.entries())
      this.solved[entry].unshift({ ...this.sharingAt(entry, answer.x), position });
    return { ...answer, positions };
  }

  /** Where the tangents are taken: at the nearest bolder decision, since a more cautious one may be an extreme. */
  private reference(entry: number, at: number): Solved {
    const bolder = this.solved[entry].filter(({ position }) => position <= at);
    const [found] = (bolder.length > 0 ? bolder : this.solved[entry]).toSorted(
      (a, b) => Math.abs(a.position - at) - Math.abs(b.position - at),
    );
    return found ?? { ...uniform(this.budgeted.budgets[entry].group.rows.length), position: at };
  }

  private sharingAt(entry: number, x: Float64Array): Sharing {
    const { shape, unused } = this.budgeted.budgets[entry];
    const standing = standingAt(this.training, entry, x);
    const directions = unused.map((direction) => whiten(shape, direction));
    const risks = riskModelAt(this.training.targets[entry], standing, directions, this.solved[entry][0]?.risks);
    const { spreads } = standing;
    const count = risks.leaders.filter((leader, k) => leader === k && spreads[k] > 0).length;
    return { risks, shares: riskOf(risks, standing).shares, floor: SHARING.leastShare / (count || 1), spreads };
  }

  /** The radius that `x` gives each row's group, up to that of the least share. */
  private protectionAt(entry: number, position: number, x: Float64Array): Pick<Standing, "radii" | "spreads"> {
    const [sharing, { radii, spreads }] = [this.sharingAt(entry, x), standingAt(this.training, entry, x)];
    const most = radiiFor(sharing, position, new Float64Array(radii.length));
    return { spreads, radii: most.map((limit, k) => Math.min(limit, radii[sharing.risks.leaders[k]])) };
  }

  private atRadii(positions: Positions, x: Float64Array): Restriction[] {
    return this.budgeted.budgets.map(({ group, shape }, entry) => {
      const { radii, spreads } = this.protectionAt(entry, positions[entry], x);
      return rowsAtRadii(group, shape, radii, spreads);
    });
  }
}
