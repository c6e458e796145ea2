import type { Basis } from "../backends/types.js";
import type { SolverError } from "../input/errors.js";
import { dot } from "../numeric/vectors.js";
import type { Program } from "../program/types.js";
import { hasOpenDescent, recessionOf, saving, withoutCost } from "../program/variants.js";
import { relativeUnits } from "./balance.js";
import { askOpinion, BROKEN_POINT, type Consultation, faultOf, type Opinion } from "./opinion.js";
import { COST_ERROR, FRAGILE_SPREAD } from "./tolerances.js";
import { continuousViews, hidesCosts, naturalUnit, rowSpread, type View, viewAround } from "./units.js";
import type { SolveOptions, Verdict } from "./verdict.js";
import { isFeasible } from "./verify.js";

/** A feasible point that a back end called optimal. */
interface Optimum {
  readonly x: Float64Array;
  readonly basis?: Basis;
  readonly duals?: Float64Array;
  /** Whether it needs no allowance for noise. Only such a point can refute a verdict. */
  readonly isExact: boolean;
}

/** A direction along which the cost falls for ever, which is the proof of "unbounded". */
export async function findRay(solver: Consultation, program: Program): Promise<Verdict | undefined> {
  const found = await solveContinuous(solver, recessionOf(program, relativeUnits({ ...program, integers: [] })));
  if (found.status === "time-limit") return { status: "time-limit" };
  if (found.status !== "optimal" || dot(program.cost, found.x) >= 0) return undefined;
  return { status: "unbounded", ray: found.x };
}

/** A presolver can call an unbounded program infeasible, and any solver one whose numbers are far apart. */
export function mayMisjudge(program: Program): boolean {
  return hasOpenDescent(program) || naturalUnit(program) !== 1 || rowSpread(program) > FRAGILE_SPREAD;
}

/** Weighs the opinions on one program. Each step gives a verdict once one opinion can be believed or two agree. */
class Inquiry {
  private readonly solver: Consultation;
  private readonly program: Program;
  private readonly options: SolveOptions;
  private best: Optimum | undefined;
  private fault: SolverError | undefined;
  private optima = 0;
  private denials = 0;
  /** A point that missed the check. It still shows how large each variable is. */
  private rough: Float64Array | undefined;

  constructor(solver: Consultation, program: Program, options: SolveOptions) {
    [this.solver, this.program, this.options] = [solver, program, options];
  }

  async run(): Promise<Verdict> {
    const { solver, program, options } = this;
    let hints: { basis?: Basis; secondOpinion?: boolean } = { basis: options.basis };
    let latest: Basis | undefined;
    for (const view of this.views()) {
      // Where only the scale of an optimum is in doubt, its basis is tested at the next. That takes few iterations.
      const retest = latest && (await askOpinion(solver, program, view, { basis: latest }));
      const confirmed = retest?.status === "optimal" && (await this.weighRetest(retest, view));
      if (confirmed) return confirmed;
      const opinion = await askOpinion(solver, program, view, hints);
      const verdict = await this.weigh(opinion, view);
      if (verdict) return verdict;
      hints = { secondOpinion: true };
      latest = options.basis && opinion.status === "optimal" ? opinion.basis : undefined;
    }
    const { best, fault = faultOf(solver.backend, "contradicted itself.") } = this;
    if (best && this.optima > 0) return optimal(best);
    return this.denials > 0 && !best?.isExact ? { status: "infeasible" } : { status: "undecided", x: best?.x, fault };
  }

  private *views(): Generator<View> {
    let isRefined = false;
    for (const view of continuousViews(this.program, this.options)) {
      yield view;
      if (!this.rough || isRefined) continue;
      isRefined = true;
      yield viewAround(this.rough, view);
    }
  }

  private async weigh(opinion: Opinion, view: View): Promise<Verdict | undefined> {
    switch (opinion.status) {
      case "time-limit":
        return { status: "time-limit", x: this.best?.x };
      case "fault":
        return this.note(opinion.fault);
      case "infeasible":
        if (this.best?.isExact) return this.optima > 0 ? optimal(this.best) : undefined;
        return ++this.denials > 1 || !mayMisjudge(this.program) ? opinion : undefined;
      case "unbounded":
        return this.weighUnbounded();
      case "optimal":
        return this.weighOptimum(opinion, view);
    }
  }

  /** A retest counts only if it settles the matter. Otherwise the view is asked afresh, and must not vote twice. */
  private async weighRetest(opinion: Opinion & { status: "optimal" }, view: View): Promise<Verdict | undefined> {
    const { optima } = this;
    const verdict = await this.weighOptimum(opinion, view);
    this.optima = optima;
    return verdict;
  }

  private note(fault: SolverError): undefined {
    this.fault ??= fault;
  }

  private async weighUnbounded(): Promise<Verdict | undefined> {
    const { solver, program } = this;
    const proof = await findRay(solver, program);
    if (!proof) return this.note(faultOf(solver.backend, "found no ray of a program that it called unbounded."));
    if (this.denials === 0) return proof;
    const anyPoint = await solveContinuous(solver, withoutCost(program));
    return anyPoint.status === "infeasible" ? anyPoint : proof;
  }

  private async weighOptimum(opinion: Opinion & { status: "optimal" }, view: View): Promise<Verdict | undefined> {
    const { solver, program } = this;
    const { accepts } = this.options;
    const { candidates, noise } = opinion.point;
    const x = candidates.find(accepts ?? ((point) => isFeasible(program, point, noise)));
    if (!x) {
      this.rough = opinion.point.x;
      return this.note(faultOf(solver.backend, BROKEN_POINT));
    }
    const isUndisputed = view.trust === "always" && !this.best && this.denials === 0;
    const isExact = isUndisputed || isFeasible(program, x);
    if (this.denials > 0 && !isExact) return undefined;
    let best = this.keep({ x, basis: opinion.basis, duals: opinion.duals, isExact });

    if (hidesCosts(program, view)) {
      const fine = await askOpinion(solver, program, { ...view, showsSmallCosts: true }, {});
      const point = fine.status === "optimal" && fine.point.candidates.find((at) => isFeasible(program, at, noise));
      if (point) best = this.keep({ x: point, isExact });
    }
    const allowed = program.cost.reduce((sum, c, j) => sum + Math.abs(c) * (COST_ERROR * Math.abs(x[j]) + noise[j]), 0);
    if (!accepts && opinion.costError > allowed && allowed > 0) {
      this.rough = x;
      return this.note(faultOf(solver.backend, "could not show that its point is optimal. Try another back end."));
    }
    const isBelieved = view.trust === "always" || (view.trust === "if-exact" && (isExact || this.options.isRough));
    return ++this.optima > 1 || isBelieved ? optimal(best) : undefined;
  }

  private keep(found: Optimum): Optimum {
    const { best = found } = this;
    const isBetter = best.isExact === found.isExact ? saving(this.program.cost, best.x, found.x) > 0 : found.isExact;
    this.best = isBetter ? found : best;
    return this.best;
  }
}

const optimal = ({ x, basis, duals }: Optimum): Verdict => ({ status: "optimal", x, basis, duals });

/** A program without integer variables. */
export function solveContinuous(solver: Consultation, program: Program, options: SolveOptions = {}): Promise<Verdict> {
  return new Inquiry(solver, program, options).run();
}
