import { offCenterWarnings } from "../../certificates/off-center.js";
import { observedParameters } from "../../data/compile.js";
import type { CompiledData } from "../../data/compiled.js";
import { objectiveAt } from "../../model/compiled.js";
import type { SetDescription } from "../../sets/types.js";
import { describeSet } from "../../sets/types.js";
import type { Decision, PerEntry, Problem } from "../method.js";
import { perEntry } from "../method.js";
import type { EntrySet } from "../robust/given-sets.js";
import type { Passed, Plan } from "./proof/calibrate.js";
import { assumptionsOf, certificatesOf } from "./proof/certificate.js";
import type { FamilyName } from "./proof/sequence.js";
import { sizeOf, splitWarnings } from "./proof/split.js";
import type { Visit } from "./proof/walk.js";
import { START } from "./tuning.js";

/** One decision of the sequence. `frequency` is the share of the calibration data in which the entry holds. */
export type CalibratedStep =
  | { status: "optimal"; radius: number; objective: number; frequency: number; passed: boolean }
  | { status: "infeasible" | "unbounded"; radius: number };

export interface CalibratedEntry {
  /** The place in the sequence: the radius of `set`, the factor on a given set, or a margin. Below 0 the rows are loosened. */
  radius?: number;
  /** For "shared-risk", the set that every row holds on. Most rows hold on a larger one. */
  set?: SetDescription;
  /** Cautious to bold. */
  trace: CalibratedStep[];
}

export type CalibratedDetails = PerEntry<CalibratedEntry> & {
  /** "support" is the worst-case decision, which needs no data. */
  family: FamilyName | "support";
  /** How many observations shaped the sequence apart from the test. */
  training: number;
  /** How many tested it. */
  calibration: number;
};

/** One search of the method. */
export interface Context {
  readonly problem: Problem;
  readonly data: CompiledData;
  readonly probabilities: readonly number[];
  readonly plan: Plan;
  /** The user's sets, if the sequence scales those. */
  readonly given?: readonly EntrySet[];
}

function warningsOf({ problem, data, plan, given }: Context): string[] {
  const ofSplit =
    plan.calibration !== data && problem.data
      ? splitWarnings(problem.data.kind === "sample" ? problem.data : data)
      : [];
  if (data.kind === "sample") return [...new Set([...data.warnings, ...ofSplit])];
  // One parameter has only one way to move, so there the center does not matter.
  const parameters = observedParameters(problem.model);
  if (plan.calibration !== data || given || parameters.length < 2) return ofSplit;
  const remedy =
    data.kind === "histogram"
      ? 'Try family: "ellipsoid", with a "seed" drawn at random.'
      : 'Give the raw observations, or try the "stepwise" method with center: "mean".';
  return offCenterWarnings(data, parameters, remedy);
}

/** Steps far beyond the data only make sure of an answer, and would dwarf the rest of a trace. */
function shownVisits(visits: readonly Visit[], entry: number, reached: Visit): readonly Visit[] {
  const limit = reached.origin.family === "scaled" ? Infinity : START.far * Math.max(reached.positions[entry], 1);
  return visits.filter(({ positions }) => positions[entry] <= limit);
}

/** Puts a decision that passed into a result's terms. */
export function describer(context: Context): (passed: Passed) => Decision<CalibratedDetails> {
  const { problem, data, probabilities, plan, given } = context;
  const { model } = problem;
  const assumptions = assumptionsOf(data, { isSplit: plan.calibration !== data, hasOwnSet: given !== undefined });
  const warnings = warningsOf(context);
  const calibration = sizeOf(plan.calibration);

  return ({ x, reached, visits }) => {
    const objectives = new Map<Float64Array, number>();
    const entries = model.chance.map(({ parameters }, entry): CalibratedEntry => {
      const { origin, positions } = visits[entry];
      const set = origin.setAt?.(entry, positions[entry], x);
      const trace = shownVisits(reached[entry].visits, entry, visits[entry]).map((visit): CalibratedStep => {
        const { answer, passed } = visit;
        const radius = visit.positions[entry] + 0;
        if (answer.status !== "optimal") return { status: answer.status, radius };
        const objective = objectives.get(answer.x) ?? objectiveAt(model, answer.x);
        objectives.set(answer.x, objective);
        return { status: "optimal", radius, objective, frequency: reached[entry].tests[entry].share(answer.x), passed };
      });
      return {
        radius: positions[entry] + 0,
        ...(set && { set: describeSet(set, given?.[entry].parameters ?? parameters) }),
        trace,
      };
    });
    const [{ origin, positions }] = visits;
    return {
      status: "solved",
      x,
      objective: objectiveAt(model, x),
      certificates: certificatesOf(problem, x, probabilities, assumptions),
      details: { ...perEntry(entries), family: origin.family, training: sizeOf(data) - calibration, calibration },
      warnings,
      counterpart: () =>
        origin.counterpart(
          visits.some((visit) => visit.positions !== positions && visit.origin === origin)
            ? visits.map((visit, entry) => visit.positions[entry])
            : positions,
          x,
        ),
    };
  };
}
