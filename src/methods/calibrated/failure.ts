import { boundFor, evidenceOf } from "../../bounds/evidence.js";
import { showBound } from "../../certificates/certificate.js";
import type { Restrict } from "../../counterpart/conflict.js";
import type { Restriction } from "../../counterpart/restriction.js";
import { robustRows } from "../../counterpart/rows/robust-rows.js";
import { rowsOver } from "../../counterpart/rows/set-rows.js";
import type { CompiledData } from "../../data/compiled.js";
import { meanOf } from "../../data/means.js";
import { show } from "../../input/check.js";
import type { RowGroup } from "../../model/compiled.js";
import { constraintNames, rowsAt } from "../../model/compiled.js";
import type { FixedRow } from "../../model/row-types.js";
import { firstTrueFrom } from "../../numeric/search.js";
import { range } from "../../numeric/vectors.js";
import { point } from "../../sets/box.js";
import type { Outcome, Shortfall } from "../method.js";
import { newCounterpart } from "../method.js";
import type { Context } from "./details.js";
import type { Trial } from "./proof/calibrate.js";
import { sizeOf } from "./proof/split.js";

const MOST_NAMES = 3;

/** The entry's constraints that fail at `x`, the most frequent first, each with its share of the data. */
function worstConstraints(group: RowGroup, data: CompiledData, x: Float64Array): { name: string; share: number }[] {
  const { share } = evidenceOf(data, group, 0.5);
  const rowsByName = new Map<string, FixedRow[]>();
  for (const row of rowsAt(group, x))
    rowsByName.set(row.source.name, [...(rowsByName.get(row.source.name) ?? []), row]);
  return [...rowsByName]
    .map(([name, rows]) => ({ name, share: 1 - share(rows) }))
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share);
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** The first decision of a sequence failed. This tells by how much, for the entry that is furthest short. It is no certificate. */
function shortfallOf(
  { problem, data, probabilities, plan }: Context,
  { visits, tests, alpha }: Trial,
  x: Float64Array,
): Shortfall {
  const { chance } = problem.model;
  // The guard's bound is reported only where it is the lower one.
  const margins = tests.map((test, i) =>
    test.passes(x) ? Infinity : test.share(x) - probabilities[i % chance.length],
  );
  const own = margins.slice(0, chance.length);
  const at = margins.indexOf(range(own.some(Number.isFinite) ? own : margins).min);
  const [entry, isGuard] = [at % chance.length, at >= chance.length];
  const [part, where] =
    isGuard || plan.calibration === data ? [data, "the data"] : [plan.calibration, "the calibration data"];
  const [probability, share, size] = [probabilities[entry], tests[at].share(x), sizeOf(part)];
  const boundWith = (trials: number): number => boundFor(part, trials, alpha).probability(share);
  const bestBound = boundWith(size);
  const enough = share > probability ? firstTrueFrom(size + 1, (more) => boundWith(more) >= probability) : undefined;
  const needed = enough && Math.ceil((enough * sizeOf(data)) / size);

  const names = constraintNames(chance[entry]);
  const worst = names.length > 1 ? worstConstraints(chance[entry], part, x).slice(0, MOST_NAMES) : [];
  const what =
    names.length > 1 ? `the ${names.length} constraints of chance entry ${entry + 1} together` : show(names[0]);
  const failing = worst.map(({ name, share }) => `${show(name)} (${percent(share)})`).join(", ");
  const sentences = [
    `${visits.length > 1 ? "A more cautious counterpart is infeasible, and the" : "The"} most cautious decision found ` +
      `meets ${what} in ${percent(share)} of ${where}.`,
    ...(worst.length > 0 ? [`What fails most is ${failing}.`] : []),
    `That gives a bound of ${showBound(bestBound)}, short of ${probability}.`,
    needed
      ? `About ${needed} observations with the same frequency would do.`
      : "More observations would not help this decision: lower the probability, or loosen the constraints.",
  ];
  return {
    status: "uncertified",
    message: sentences.join(" "),
    bestBound,
    ...(needed && { observationsNeeded: needed }),
  };
}

/** Explains sequences in which nothing passed. */
export async function explainFailure(context: Context, [trial]: readonly Trial[]): Promise<Outcome<never>> {
  const { problem, data, given } = context;
  const last = trial.visits.at(-1);
  if (last?.answer.status === "unbounded") {
    if (!given) return last.answer;
    const message =
      "The objective is unbounded for the given set at any size. Give a set that varies in more directions, or bound the variables.";
    return { status: "uncertified", message, bestBound: 0 };
  }
  const setAt = last?.origin.setAt?.bind(last.origin);
  if (given && setAt && last?.answer.status === "infeasible") {
    const restrict: Restrict = (group, entry) => rowsOver(group, setAt(entry, 0));
    return { status: "infeasible", restrict, where: "even at the center of the given set" };
  }
  const shortfall = last?.answer.status === "optimal" ? shortfallOf(context, trial, last.answer.x) : undefined;
  if (shortfall && (shortfall.observationsNeeded || trial.visits.length === 1)) return shortfall;

  const atMean = (group: RowGroup): Restriction =>
    robustRows(group, point(Float64Array.from(group.parameters, (name) => meanOf(data, name))));
  const nominal = await newCounterpart(problem).solve(problem.model.chance.map(atMean));
  if (nominal.status === "infeasible")
    return { status: "infeasible", restrict: atMean, where: "even at the mean of the data" };
  const message =
    "The constraints can be met at the mean of the data, but no decision was found that keeps any margin from it. " +
    "Loosen the constraints, or make a variable adjustable.";
  return shortfall ?? { status: "uncertified", message, bestBound: 0 };
}

export function tooFewObservations(data: CompiledData, needed: number, reserve: number, alpha: number): Shortfall {
  const size = sizeOf(data);
  const bestBound = size > reserve ? boundFor(data, size - reserve, alpha).probability(1) : 0;
  const message =
    `${size} observations support a bound of at most ${showBound(bestBound)}. It takes at least ${needed} for this ` +
    "probability and confidence, and several times that for a decision that is not overly cautious.";
  return { status: "uncertified", message, bestBound, observationsNeeded: needed };
}
