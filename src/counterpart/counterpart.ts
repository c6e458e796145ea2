// A counterpart solves with part of the restrictions, examines the answer, adds what is broken, and repeats. It keeps
// what it added, so the next solve with a larger or smaller set starts warm. `rows` makes restrictions from rows and
// sets. `relaxation` is the part that the solver has been told of, as cuts or as whole pieces. `rounding` has the loop,
// and the last small moves that make a row hold in the user's arithmetic. `nonlinear` is the same interface over the
// local solver, or over the user's `solveCounterpart`.

import type { Backend } from "../backends/types.js";
import { SolverError } from "../input/errors.js";
import { ProgramBuilder } from "../program/builder.js";
import type { Program } from "../program/types.js";
import { withoutCost } from "../program/variants.js";
import type { Control } from "../solver/control.js";
import { unlessSolverFault } from "../solver/fault.js";
import type { Answer } from "./answer.js";
import { writeAll } from "./program.js";
import { coneCuts } from "./relaxation/cone-cuts.js";
import { CutRelaxation } from "./relaxation/cuts.js";
import { PieceRelaxation } from "./relaxation/pieces.js";
import type { Relaxation } from "./relaxation/types.js";
import type { Restriction } from "./restriction.js";
import type { Memory } from "./rounding/integer-rounds.js";
import { tighten } from "./rounding/tighten.js";
import { type Attempt, type Effort, STRICT } from "./rounding/types.js";
import { searchTies } from "./rounding/whole-ties.js";

/** The back ends to use. They are the same one if the user chose it. */
export interface Solvers {
  readonly linear: Backend;
  readonly conic?: Backend;
}

/** Cuts close in on a set slowly beyond this many dimensions. */
const MOST_DIMENSIONS_FOR_CUTS = 10;
/** Cuts get about the time of a few conic solves, and their rounds cost more with more variables. */
const firstTry = (variables: number): Effort => ({ rounds: variables > 50 ? 8 : 25, tolerance: STRICT });
/** On a polyhedron they end exactly, so they get longer. */
const POLYHEDRAL_TRY: Effort = { rounds: 40, tolerance: STRICT };
const UNTIL_DONE: Effort = { rounds: 5000, tolerance: STRICT };

/** Solves a base program under a series of related restrictions, each starting from what the last one needed. */
export class Counterpart {
  private readonly base: Program;
  private readonly solvers: Solvers;
  private readonly control: Control;
  /** The base program's own cones, for when they have to be cuts too. */
  private readonly coneCuts: Restriction[];
  private readonly cuts: CutRelaxation;
  private readonly linearPieces: PieceRelaxation;
  private readonly conicPieces: PieceRelaxation | undefined;
  private cutsWereSlow = false;
  private memory: Memory = { plans: [] };

  constructor(base: Program, solvers: Solvers, control: Control) {
    this.base = base;
    this.solvers = solvers;
    this.control = control;
    const { linear, conic } = solvers;
    this.cuts = new CutRelaxation({ ...base, cones: [] }, linear);
    this.coneCuts = base.cones.length > 0 ? [coneCuts(base.cones)] : [];
    this.linearPieces = new PieceRelaxation(base, linear);
    const fitsConic =
      conic &&
      (base.integers.length === 0 || conic.supports.integers) &&
      base.cones.every(({ kind }) => conic.supports.cones.includes(kind));
    this.conicPieces = fitsConic ? new PieceRelaxation(base, conic) : undefined;
  }

  /**
   * The optimum, which meets the restrictions in the user's arithmetic wherever they have an interior. With integers it
   * is the best point at the control's gap, or at a stop, and `onPoint` hears of the better points on the way.
   */
  async solve(restrictions: readonly Restriction[], onPoint?: Memory["onPoint"]): Promise<Answer> {
    const first = await this.solveWithMargins(restrictions, onPoint);
    // Without a proof of the optimum, a point that was missed by rounding is not worth a search.
    if (first.status === "optimal" && first.floor !== undefined && first.x !== first.missed?.x) return first;
    return searchTies(this.base, first, (part) =>
      new Counterpart(part, this.solvers, this.control.proving()).solveWithMargins(restrictions),
    );
  }

  private async solveWithMargins(restrictions: readonly Restriction[], onPoint?: Memory["onPoint"]): Promise<Answer> {
    this.memory = { plans: this.memory.plans, onPoint };
    const [lazy, inFull] = [true, false].map((isLazy) =>
      restrictions.filter(({ dimension }) => dimension < Infinity === isLazy),
    );
    if (inFull.length > 0) {
      return new Counterpart(
        writeAll(new ProgramBuilder(this.base), inFull).build(),
        this.solvers,
        this.control,
      ).solveWithMargins(lazy, onPoint);
    }
    const attempt = await this.attempt(restrictions);
    if (attempt.status === "unfinished") {
      throw new SolverError(
        "SOLVER_FAILED",
        `Cutting planes on the ${this.cuts.backend.name} back end did not converge. ` +
          "With many uncertain parameters in one constraint, use Clarabel or the default.",
      );
    }
    if (attempt.status !== "unbounded") return attempt;
    const feasible = await new Counterpart(withoutCost(this.base), this.solvers, this.control).solve(restrictions);
    return feasible.status === "infeasible" ? feasible : attempt;
  }

  /** A point near the optimum, by cuts alone. For callers that test the point themselves. */
  async approximate(restrictions: readonly Restriction[], effort: Effort): Promise<Answer> {
    const attempt = await tighten(this.cuts, [...restrictions, ...this.coneCuts], this.control, effort, {
      plans: this.memory.plans,
    });
    if (attempt.status !== "unfinished") return attempt;
    return attempt.x ? { status: "optimal", x: attempt.x } : { status: "unbounded" };
  }

  private async attempt(restrictions: readonly Restriction[]): Promise<Attempt> {
    const curved = this.base.cones.length > 0 || restrictions.some((restriction) => restriction.curved);
    const pieces = curved ? this.conicPieces : this.linearPieces;
    if (pieces && this.cutsLookFast(restrictions, curved)) {
      const attempt = await this.tryWith(
        this.cuts,
        restrictions,
        curved ? firstTry(this.base.cost.length) : POLYHEDRAL_TRY,
      );
      if (attempt.status !== "unfinished") return attempt;
      this.cutsWereSlow = true;
      pieces.adopt(this.cuts.findings);
    }
    const attempt = pieces && (await this.tryWith(pieces, restrictions, UNTIL_DONE));
    if (attempt && attempt.status !== "unfinished") return attempt;
    return tighten(this.cuts, [...restrictions, ...this.coneCuts], this.control, UNTIL_DONE, this.memory);
  }

  /** Cuts reach a vertex in a few rounds, and with more rows than variables the optimum tends to be one. */
  private cutsLookFast(restrictions: readonly Restriction[], curved: boolean): boolean {
    if (this.cutsWereSlow || this.base.cones.length > 0 || this.solvers.linear === this.solvers.conic) return false;
    if (restrictions.some(({ dimension }) => dimension > MOST_DIMENSIONS_FOR_CUTS)) return false;
    return !curved || restrictions.reduce((total, { pieces }) => total + pieces, 0) > this.base.cost.length;
  }

  /** A solver's fault is no fault yet while there is another way to try. */
  private async tryWith(
    relaxation: Relaxation,
    restrictions: readonly Restriction[],
    effort: Effort,
  ): Promise<Attempt> {
    const attempt = await tighten(relaxation, restrictions, this.control, effort, this.memory).catch(unlessSolverFault);
    return attempt ?? { status: "unfinished" };
  }
}
