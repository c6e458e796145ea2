import type { Answer } from "../../../../counterpart/answer.js";
import { Counterpart } from "../../../../counterpart/counterpart.js";
import { modelBuilder } from "../../../../counterpart/program.js";
import { largestMagnitude, sum } from "../../../../numeric/vectors.js";
import { atMost, combine, plus } from "../../../../program/builder.js";
import type { AffineExpression, Program } from "../../../../program/types.js";
import { nearestIn } from "../../../../sets/framed.js";
import { unlessSolverFault } from "../../../../solver/fault.js";
import { ROW_ERROR } from "../../../../solver/tolerances.js";
import type { Positions } from "../../proof/sequence.js";
import { SHARING, STOPS } from "../../tuning.js";
import type { Tuned } from "../path/path.js";
import { solveByCuts } from "../path/sets.js";
import type { Training } from "../proposer.js";
import type { Budget, Sharing } from "./budget.js";
import { rowsInBudget } from "./budget.js";
import { fromOrigin, originFor, programAbout, restrictionAbout } from "./origin.js";
import { startingDirections } from "./rows.js";

/** Where calibration will most likely end, for each entry. */
export type Aim = Pick<Tuned, "anchors" | "errors">;

/**
 * The stretches by which a position can fall short, from the top down, and what a unit of each costs. They follow the
 * chance that an entry fails the test there, so entries that compete for what the model allows end up equally safe.
 */
function stretchesBelow(position: number, entry: number, aim?: Aim): { length: number; weight: number }[] {
  const [anchor, error] = aim ? [aim.anchors[entry], aim.errors[entry]] : [Infinity, 1];
  const levels = Array.from({ length: SHARING.stretches }, (_, at) => SHARING.stretches - 1 - at);
  const lowerEnd = (level: number): number =>
    level === 0 ? -Infinity : Math.min(anchor + error * STOPS.closest * STOPS.ratio ** (level - 1), position);
  return levels.map((level, at) => ({
    length: (at === 0 ? position : lowerEnd(level + 1)) - lowerEnd(level),
    weight: 1 / (error * STOPS.ratio ** (2 * level)),
  }));
}

/** What the program charges, in units of its penalty, for reaching less than was asked. */
export function chargeFor(reached: Positions, asked: Positions, aim?: Aim): number {
  return sum(
    asked.flatMap((position, entry) => {
      let left = position - reached[entry];
      return stretchesBelow(position, entry, aim).map(({ length, weight }) => {
        const taken = Math.min(left, length);
        left -= taken;
        return weight * taken;
      });
    }),
  );
}

/**
 * The model without its integers, and with a budget of risk for each entry. An entry may fall short of its position at
 * a high price, so a position beyond what the model allows gives the most cautious decision that there is.
 */
export class BudgetProgram {
  readonly budgets: readonly Budget[];
  private readonly training: Training;
  private program: Program;
  private counterpart: Counterpart;
  private origin: Float64Array | undefined;
  /**
   * The size of the cost at the first decision, and that of its largest variable at the dearest price, which an
   * emergency source may ask. Until they are known, no entry may fall short.
   */
  private sizes: { usual: number; dearest: number } | undefined;

  constructor(training: Training) {
    const {
      problem: { model, solvers, control },
      shapes,
    } = training;
    this.training = training;
    const builder = modelBuilder(model);
    const total = (parts: AffineExpression[]): AffineExpression => combine(parts.map((part) => [1, part]));
    this.budgets = model.chance.map((group, entry) => {
      const stretches = Array.from({ length: SHARING.stretches }, () => builder.addVariable(0, 0));
      const shortfall = builder.addVariable(0);
      builder.addRow(atMost(plus(shortfall, total(stretches), -1)));
      builder.addRow(atMost(total(group.rows.map(() => builder.addVariable(0, 0))), 1));
      const [at] = shortfall.indices;
      return { group, shape: shapes[entry], unused: startingDirections(model, group), first: at + 1, shortfall: at };
    });
    this.program = { ...builder.build(), integers: [] };
    this.counterpart = new Counterpart(this.program, solvers, control);
  }

  /** Frees the shares, and prices a shortfall by the size of the cost at a first decision. */
  open(x: Float64Array): void {
    const { cost, upper } = this.program;
    const usual = sum(cost.map((value, j) => Math.abs(value * x[j])));
    const dearest = Math.max(largestMagnitude(cost) * (largestMagnitude(x) || 1), usual) || 1;
    this.sizes = { usual: usual || dearest, dearest };
    for (const { first, group } of this.budgets) upper.fill(1, first, first + group.rows.length);
    this.origin = originFor(this.training, x);
    if (!this.origin) return;
    const { solvers, control } = this.training.problem;
    this.program = programAbout(this.origin, this.program);
    this.counterpart = new Counterpart(this.program, solvers, control);
  }

  /** A price far above all others makes every solve slow, so it is charged only where a modest one leaves a shortfall. */
  async solve(sharings: readonly Sharing[], positions: Positions, aim?: Aim): Promise<Answer> {
    const { sizes } = this;
    if (sizes) this.price(positions, aim, () => sizes.usual);
    const answer = await this.solveAsPriced(sharings, positions);
    const isTooCheap =
      answer.status === "optimal" ? this.shortfallsAt(answer.x).some(Boolean) : answer.status === "unbounded";
    if (!isTooCheap || !sizes) return answer;
    this.price(positions, aim, (weight) => SHARING.penalty * sizes.dearest * weight);
    return (await this.solveAsPriced(sharings, positions).catch(unlessSolverFault)) ?? answer;
  }

  /** An interior-point method leaves a trace of one everywhere, which does not count. */
  shortfallsAt(x: Float64Array): number[] {
    return this.budgets.map(({ shortfall }) => (x[shortfall] > Math.sqrt(ROW_ERROR) ? x[shortfall] : 0));
  }

  private price(positions: Positions, aim: Aim | undefined, priceOf: (weight: number) => number): void {
    const { budgets, program } = this;
    for (const [entry, { shortfall }] of budgets.entries()) {
      for (const [at, { length, weight }] of stretchesBelow(positions[entry], entry, aim).entries()) {
        const column = shortfall - SHARING.stretches + at;
        [program.upper[column], program.cost[column]] = [length, priceOf(weight)];
      }
    }
  }

  private async solveAsPriced(sharings: readonly Sharing[], positions: Positions): Promise<Answer> {
    const { budgets, counterpart, origin } = this;
    const restrictions = budgets.map((budget, entry) => rowsInBudget(budget, sharings[entry], positions[entry]));
    if (!origin) return solveByCuts(counterpart, restrictions);
    const answer = await solveByCuts(
      counterpart,
      restrictions.map((each) => restrictionAbout(origin, each)),
    );
    if (answer.status !== "optimal") return answer;
    const { min, max } = this.training.problem.model.variables;
    const x = fromOrigin(origin, answer.x);
    x.set(nearestIn({ min, max, center: x.subarray(0, min.length) }));
    return { status: "optimal", x };
  }
}
