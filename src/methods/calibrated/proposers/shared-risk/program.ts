import type { Answer } from "../../../../counterpart/answer.js";
import { Counterpart } from "../../../../counterpart/counterpart.js";
import { modelBuilder } from "../../../../counterpart/program.js";
import type { Restriction } from "../../../../counterpart/restriction.js";
import type { RowGroup } from "../../../../model/compiled.js";
import { sum } from "../../../../numeric/vectors.js";
import { atMost, combine, plus } from "../../../../program/builder.js";
import type { LinearRow, Program } from "../../../../program/types.js";
import type { Shape } from "../../../../sets/ellipsoid.js";
import { nearestIn } from "../../../../sets/framed.js";
import { SHARING } from "../../tuning.js";
import { solveByCuts } from "../path/sets.js";
import type { Training } from "../proposer.js";
import { fromOrigin, originFor, programAbout, restrictionAbout } from "./origin.js";
import { startingDirections } from "./rows.js";

/** An entry, and the variables that share its risk. */
export interface Budget {
  readonly group: RowGroup;
  readonly shape: Shape;
  /** Where each row points before any decision is known. */
  readonly unused: readonly Float64Array[];
  /** The share of the k-th group of rows is variable `first` + k. The shares add up to at most 1. */
  readonly first: number;
  /** The variable by which the entry falls short of its position. */
  readonly shortfall: number;
}

/**
 * The model without its integers, and with a budget of risk for each entry. A position beyond what the model allows
 * gives the most cautious decision that there is: the worst shortfall is made least first, and then their sum.
 */
export class BudgetProgram {
  readonly budgets: readonly Budget[];
  private readonly training: Training;
  private readonly program: Program;
  private counterpart: Counterpart;
  private origin: Float64Array | undefined;
  private readonly worst: number;
  /** For each entry, shortfall <= weight · worst. */
  private readonly limits: LinearRow[] = [];

  constructor(training: Training) {
    const {
      problem: { model, solvers, control },
      shapes,
    } = training;
    this.training = training;
    const builder = modelBuilder(model);
    const worst = builder.addVariable(0, 0);
    this.budgets = model.chance.map((group, entry) => {
      const shortfall = builder.addVariable(0);
      const shares = group.rows.map(() => builder.addVariable(0, 0));
      builder.addRow(atMost(combine(shares.map((share) => [1, share])), 1));
      this.limits.push(atMost(plus(shortfall, worst, -1)));
      const [at] = shortfall.indices;
      return { group, shape: shapes[entry], unused: startingDirections(model, group), first: at + 1, shortfall: at };
    });
    [this.worst] = worst.indices;
    const program = builder.build();
    this.program = { ...program, rows: program.rows.concat(this.limits), integers: [] };
    this.counterpart = new Counterpart(this.program, solvers, control);
  }

  async solve(restrictions: readonly Restriction[]): Promise<Answer> {
    const { counterpart, origin } = this;
    if (!origin) return solveByCuts(counterpart, restrictions);
    const answer = await solveByCuts(
      counterpart,
      restrictions.map((each) => restrictionAbout(origin, each)),
    );
    if (answer.status !== "optimal") return answer;
    const { lower, upper } = this.program;
    return { status: "optimal", x: nearestIn({ min: lower, max: upper, center: fromOrigin(origin, answer.x) }) };
  }

  /** Frees the shares, and prices a shortfall by the size of the cost at a first decision. */
  open(x: Float64Array): void {
    const { cost, upper } = this.program;
    this.origin = originFor(this.training, x);
    const penalty = SHARING.penalty * sum(cost.map((value, j) => Math.abs(value * x[j])));
    for (const { first, group, shortfall } of this.budgets) {
      upper.fill(1, first, first + group.rows.length);
      cost[shortfall] = penalty;
    }
    if (penalty > 0) [cost[this.worst], upper[this.worst]] = [SHARING.penalty * penalty, Infinity];
    const { solvers, control } = this.training.problem;
    if (this.origin) this.counterpart = new Counterpart(programAbout(this.origin, this.program), solvers, control);
  }

  /** Entries that compete for what the model allows fall short by the same number of their standard errors. */
  weigh(errors: readonly number[]): void {
    const largest = Math.max(...errors);
    for (const [entry, { indices, values }] of this.limits.entries())
      values[indices.indexOf(this.worst)] = -errors[entry] / largest;
  }
}
