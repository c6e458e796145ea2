// node bench/study/kinds.js [effort]: whether `calibrated` answers the kinds of problem that users bring, and truly.
import { observationsNeeded, solve } from "safechance";
import {
  cover,
  harvests,
  limitedSites,
  loans,
  sales,
  separateMachines,
  shipping,
  unreliableSuppliers,
} from "../problems/continuous.js";
import { depots, projects, roster } from "../problems/integers.js";
import { powerNetwork } from "../problems/power.js";
import { columnsOf, frequenciesOf } from "../problems/terms.js";
import { generator, seedOf } from "../random.js";
import { tableHead, tableRow } from "../table.js";
import { excessPValue, resample } from "./replicate.js";

/** Low enough that a false certificate would show within few runs. */
const CONFIDENCE = 0.9;
const POPULATION = 20_000;
const LARGE = 1000;

const heavy = (random) => Math.exp(1.5 * random.normal());
const rare = (random) => (random.uniform() < 0.95 ? 0 : heavy(random));

/** A name, the problem, the runs at each size, and the step after which a run is aborted. */
const kinds = [
  ["One demand, lognormal with σ = 1.5, at 0.99", () => cover(1, 0.99, heavy), 200],
  ["Three such demands, jointly", () => cover(3, 0.99, heavy), 100],
  ["One demand that is 0 on 95% of days, at 0.99", () => cover(1, 0.99, rare), 200],
  ["Three such demands, jointly", () => cover(3, 0.99, rare), 100],
  ["Ten demands in separate entries", () => cover(10, 0.9, heavy, { separate: true }), 100],
  ["Five machines in separate entries", () => separateMachines(5), 40],
  ["Four harvests in separate entries that share land", () => harvests(4), 40],
  ["Nine sites, three with a limit", () => limitedSites(9), 60],
  ["The same, with dear purchases beyond it", () => limitedSites(9, 200), 60],
  ["Six suppliers that fail on 2% of days", () => unreliableSuppliers(6), 60],
  ["Eight loans that may default", () => loans(8), 60],
  ["Shipping to 12 markets", () => shipping(4, 12), 60],
  ["Sales of 10 products, with `min()`", () => sales(10), 15],
  ["A power network of 100 buses", () => powerNetwork(100), 20],
  ["A roster of 6 whole shifts", () => roster(6), 25],
  ["40 projects", () => projects(40), 30],
  ["The same, aborted after three steps", () => projects(40), 30, 3],
  ["3 depots for 8 customers", () => depots(3, 8), 10],
];

async function decide(model, columns, abortAfter) {
  const controller = new AbortController();
  const onProgress = ({ steps, objective }) => steps >= abortAfter && objective !== undefined && controller.abort();
  const stopping = abortAfter && { signal: controller.signal, onProgress };
  const result = await solve(model, { data: { kind: "columns", columns }, confidence: CONFIDENCE, ...stopping });
  return result.status === "solved" ? result : result.best;
}

const effort = Number(process.argv[2] ?? 1);
console.log(tableHead(["Problem", "N", "Runs", "No answer", "Missed β"]));
for (const [name, build, runs, abortAfter] of kinds) {
  const problem = build();
  const { model, frequencies = (...given) => frequenciesOf(model, ...given) } = problem;
  const [{ probability }] = model.chance;
  const population = columnsOf(problem, POPULATION, generator(seedOf(name)));
  const sizes = [2 * observationsNeeded({ probability, confidence: CONFIDENCE }), LARGE];
  let [count, unanswered, missed] = [0, 0, 0];
  for (const size of sizes) {
    for (let run = 0; run < runs * effort; run++, count++) {
      const decision = await decide(
        model,
        resample(population, size, generator(seedOf(`${name} ${size} ${run}`))),
        abortAfter,
      );
      if (!decision) unanswered++;
      else if (frequencies(decision.values, population).some((truth) => truth < probability)) missed++;
    }
  }
  console.log(tableRow([name, sizes.join(", "), count, unanswered, missed]));
  if (excessPValue(missed, count, 1 - CONFIDENCE) < 0.05 / kinds.length) process.exitCode = 1;
}
