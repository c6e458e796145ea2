import { Counterpart } from "../../../../counterpart/counterpart.js";
import { modelBuilder, writeAll } from "../../../../counterpart/program.js";
import type { Restriction } from "../../../../counterpart/restriction.js";
import { range } from "../../../../numeric/vectors.js";
import type { ProgramBuilder } from "../../../../program/builder.js";
import { ellipsoid } from "../../../../sets/ellipsoid.js";
import type { UncertaintySet } from "../../../../sets/types.js";
import type { Positions } from "../../proof/sequence.js";
import { CUTS } from "../../tuning.js";
import type { Path, Reached, ScoredPath, Tuned } from "../path/path.js";
import { fallsShort } from "../path/path.js";
import type { Training } from "../proposer.js";
import { radiiFor } from "./budget.js";
import type { RelaxedSearch } from "./relaxed.js";
import type { Standing } from "./risk.js";
import { standingAt } from "./risk.js";
import { rowsAtRadii } from "./rows.js";

/**
 * A position is an entry's total risk, and the solver divides it among the rows. So a row that is dear to tighten, or
 * cannot be, takes more of it. Whole numbers are found afterward, at the radii that the relaxation chose.
 */
export class SharedPath implements ScoredPath {
  readonly family = "shared-risk";
  readonly effort: Path["effort"];
  private readonly training: Training;
  private readonly relaxed: RelaxedSearch;
  private readonly whole: Counterpart | undefined;
  /** The first answer that fell short. An entry that did is not asked for more again. */
  private limit: { answer: Reached; most: Positions } | undefined;

  constructor(training: Training, relaxed: RelaxedSearch) {
    const { model, solvers, control } = training.problem;
    this.training = training;
    this.relaxed = relaxed;
    const { names, integers } = model.variables;
    this.whole = integers.length > 0 ? new Counterpart(modelBuilder(model).build(), solvers, control) : undefined;
    this.effort = names.length > CUTS.largeModel ? "search" : this.whole ? undefined : "warm";
  }

  /** Ends the tuning, and takes on what it found. */
  settle(tuned: Tuned): void {
    this.relaxed.aim = tuned;
    this.limit = undefined;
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
    return this.relaxed.positionOf(entry, x) - position;
  }

  async solve(asked: Positions): Promise<Reached> {
    const { limit } = this;
    const within = asked.map((at, entry) => Math.min(at, limit?.most[entry] ?? at));
    if (limit && within.every((at, entry) => at === limit.answer.positions?.[entry])) return limit.answer;
    const found = await this.relaxed.solve(within);
    if (found.status !== "optimal") return found;
    const { positions, x } = found;
    const answer = this.whole ? await this.whole.solve(this.atRadii(positions, x)) : found;
    if (answer.status !== "optimal") return answer;
    const reached = { ...answer, positions };
    if (fallsShort(positions, asked))
      this.limit ??= { answer: reached, most: positions.map((at, entry) => (at < asked[entry] ? at : Infinity)) };
    return reached;
  }

  /** The radius that `x` gives each row's group, up to that of the least share. */
  private protectionAt(entry: number, position: number, x: Float64Array): Pick<Standing, "radii" | "spreads"> {
    const [sharing, { radii, spreads }] = [this.relaxed.sharingAt(entry, x), standingAt(this.training, entry, x)];
    const most = radiiFor(sharing, position, new Float64Array(radii.length));
    return { spreads, radii: most.map((limit, k) => Math.min(limit, radii[sharing.risks.leaders[k]])) };
  }

  private atRadii(positions: Positions, x: Float64Array): Restriction[] {
    const { problem, shapes } = this.training;
    return problem.model.chance.map((group, entry) => {
      const { radii, spreads } = this.protectionAt(entry, positions[entry], x);
      return rowsAtRadii(group, shapes[entry], radii, spreads);
    });
  }
}
