import type { Program, SparseVector } from "../../program/types.js";
import { type Control, Stop } from "../../solver/control.js";
import { settled, solveProgram } from "../../solver/solve-program.js";
import { RESOLUTION, UNSEEN_BREACH } from "../../solver/tolerances.js";
import type { MissedTie } from "../answer.js";
import { broken, type Finding, type Margins, type Relaxation, toFindings } from "../relaxation/types.js";
import type { Restriction } from "../restriction.js";
import { IntegerRounds, type Memory } from "./integer-rounds.js";
import { nudge } from "./nudge.js";
import { type Attempt, type Effort, type Round, STRICT } from "./types.js";

export type { Effort };

const MOST_MARGIN_RAISES = 8;
/** Margins for ties that no nudge mends, as shares of their terms. Whole numbers move only for one that a solver sees. */
const TIE_MARGINS = { continuous: [1e-13, 1e-11, 1e-9], integer: [1e-8, 1e-6, 1e-5] };

/** Solves a relaxation, adds what its answer breaks, and repeats. "unbounded" leaves feasibility open. */
export async function tighten(
  relaxation: Relaxation,
  restrictions: readonly Restriction[],
  control: Control,
  effort: Effort,
  memory: Memory = { plans: [] },
): Promise<Attempt> {
  relaxation.restart(restrictions);
  if (relaxation.base.integers.length === 0) return runRounds(relaxation, restrictions, control, effort);
  const search = new IntegerRounds(relaxation, restrictions, control, memory, (variant, limits, clock) =>
    tighten(variant, restrictions, clock, limits),
  );
  try {
    await search.prepare();
    return await runRounds(relaxation, restrictions, control, effort, search);
  } catch (error) {
    const { found } = search;
    if (!(error instanceof Stop) || !found || control.needsProof) throw error;
    control.cutShort = error.reason;
    return found;
  }
}

async function runRounds(
  relaxation: Relaxation,
  restrictions: readonly Restriction[],
  control: Control,
  { rounds, tolerance, isRough }: Effort,
  search?: IntegerRounds,
): Promise<Attempt> {
  const margins = new Map<number, number>();
  let x: Float64Array | undefined;
  /** The point before any margin, for restrictions without an interior. */
  let nearlyFeasible: Float64Array | undefined;
  const isCurved = restrictions.some(({ curved }) => curved);
  let lastRay: Float64Array | undefined;
  let [wasResolved, raises] = [false, 0];
  let missed: MissedTie | undefined;
  const optimal = (point: Float64Array): Attempt => ({
    status: "optimal",
    x: point,
    ...(missed && { missed }),
    ...search?.unproved,
  });
  const tieRaises = new Map<number, number>();

  const examine = (point: Float64Array, unit: 0 | 1): Finding[] =>
    toFindings(restrictions, (restriction) => restriction.examine(point, unit));

  for (let round = 0; round < rounds; round++) {
    const { program, solution } = await (search
      ? search.solve(margins)
      : solveOnce(relaxation, margins, control, isRough));
    if (solution.status === "infeasible") return nearlyFeasible ? optimal(nearlyFeasible) : { status: "infeasible" };

    if (solution.status !== "optimal") {
      // The relaxation has a ray. Cut it off, unless the restrictions allow it as far as the solver can tell.
      const { ray } = solution;
      const blocking = broken(examine(ray, 0), RESOLUTION);
      const isRepeated = lastRay?.every((value, j) => Math.abs(value - ray[j]) <= UNSEEN_BREACH);
      if (blocking.length === 0 || isRepeated || !relaxation.add(blocking)) return { status: "unbounded", ray };
      lastRay = ray;
      continue;
    }

    x = solution.x;
    relaxation.record(solution);
    const findings = examine(x, 1);
    const violations = broken(findings, tolerance);
    const sufficient = violations.length > 0 && search?.sufficient;
    if (sufficient) {
      relaxation.settle(findings);
      return sufficient;
    }
    if (violations.length === 0) {
      const nudged = nudge(program, restrictions, (point) => examine(point, 1), { x, findings });
      const isContinuous = program.integers.length === 0;
      // A margin costs a continuous program next to nothing, so it also clears a row that may fail at other points.
      const failing = nudged.findings.filter(({ tie }) => tie === "fails" || (tie === "blurred" && isContinuous));
      const shares = TIE_MARGINS[isContinuous ? "continuous" : "integer"];
      const isHopeless = failing.some(({ key }) => tieRaises.get(key) === shares.length);
      // Callers that accept a larger excess test the point themselves.
      if (failing.length === 0 || isHopeless || tolerance > STRICT) {
        relaxation.settle(findings);
        return optimal(failing.length > 0 ? (missed?.x ?? nudged.x) : nudged.x);
      }
      nearlyFeasible = missed?.x ?? (isContinuous ? nudged.x : x);
      missed ??= missedTie(program, restrictions[failing[0].slot].cut(failing[0]), x);
      relaxation.add(failing);
      for (const { key, size } of failing) {
        const count = tieRaises.get(key) ?? 0;
        tieRaises.set(key, count + 1);
        margins.set(key, (margins.get(key) ?? 0) + shares[count] * size);
      }
      continue;
    }
    const isNews = relaxation.add(violations);
    const worst = violations[0].severity;
    // Cuts reach a curved limit only by degrees, but a flat one exactly.
    const isResolved = isCurved && worst <= RESOLUTION;
    if (!isNews || (isResolved && wasResolved) || worst <= UNSEEN_BREACH) {
      nearlyFeasible ??= x;
      if (++raises > MOST_MARGIN_RAISES) return optimal(nearlyFeasible);
      raiseMargins(margins, findings, worst);
    }
    wasResolved = isResolved;
  }
  return nearlyFeasible ? optimal(nearlyFeasible) : { status: "unfinished", x };
}

async function solveOnce(
  relaxation: Relaxation,
  margins: Margins,
  control: Control,
  isRough?: boolean,
): Promise<Round> {
  const { program, basis } = relaxation.program(margins);
  return { program, solution: settled(await solveProgram(relaxation.backend, program, control, { basis, isRough })) };
}

function missedTie({ integers }: Program, { indices }: SparseVector, x: Float64Array): MissedTie | undefined {
  if (integers.length === 0) return undefined;
  const whole = new Set(integers);
  // Through a continuous variable, any whole one can bear on the row.
  return { x, variables: indices.every((j) => whole.has(j)) ? [...indices] : [...whole] };
}

/** Moves every piece that is at its limit inward, by more than the solver's last error. */
function raiseMargins(margins: Map<number, number>, findings: readonly Finding[], worst: number): void {
  const error = Math.min(2 * worst, RESOLUTION);
  for (const { key, excess, size, severity } of findings) {
    if (severity >= -2 * error) margins.set(key, 4 * (margins.get(key) ?? 0) + 2 * Math.max(excess, 0) + error * size);
  }
}
