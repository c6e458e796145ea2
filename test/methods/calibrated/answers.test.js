// The kinds of problem that need more than an ellipsoid. Truths are closed forms, or sums over a discrete law.
import { applyRule, solve } from "safechance";
import { highs } from "safechance/backends";
import { describe, expect, test } from "vitest";
import {
  cover,
  harvests,
  limitedSites,
  loans,
  sales,
  separateMachines,
  unreliableSuppliers,
} from "../../../bench/problems/continuous.js";
import { projects, roster } from "../../../bench/problems/integers.js";
import { columnsOf, frequenciesOf } from "../../../bench/problems/terms.js";
import { generator } from "../../../bench/random.js";
import { allowedFailures, draw } from "../../support/problems.js";

const heavy = (random) => Math.exp(1.5 * random.normal());
const rare = (random) => (random.uniform() < 0.95 ? 0 : heavy(random));
const dataOf = (problem, size, seed = 1) => ({ kind: "columns", columns: columnsOf(problem, size, generator(seed)) });
const truthsOf = (problem, { values }) => {
  const population = columnsOf(problem, 20_000, generator(99));
  return problem.frequencies?.(values, population) ?? frequenciesOf(problem.model, values, population);
};

describe("entries that fail in one direction", () => {
  test.each([1, 3, 10])("get the order statistics at α/%i, from all the data", async (count) => {
    const problem = cover(count, 0.9, heavy, { separate: true });
    const data = dataOf(problem, 400);
    const { values, details } = await solve(problem.model, { data });
    const rank = allowedFailures(400, 0.1, 0.01 / count);
    for (let i = 0; i < count; i++)
      expect(values[`stock${i}`]).toBe(data.columns[`need${i}`].toSorted().reverse()[rank]);
    expect(details).toMatchObject({ family: "order-statistic", training: 0, calibration: 400 });
  });

  const model = (min) => ({
    maximize: "x",
    variables: { x: { min } },
    uncertain: { a: {}, b: {} },
    chance: [{ probability: 0.9, constraints: { room: "(a + 2*b)*x <= 10" } }],
  });
  const data = draw(300, 1, (uniform) => ({ a: uniform(), b: uniform() }));

  test("include a sum of parameters times a variable, but only if its sign is known", async () => {
    const sums = data.map(({ a, b }) => a + 2 * b).sort((p, q) => q - p);
    expect((await solve(model(0), { data })).objective).toBeCloseTo(10 / sums[allowedFailures(300, 0.1, 0.01)], 12);
    expect((await solve(model(-1), { data })).details.training).toBeGreaterThan(0);
  });

  test("report the entry that is furthest short", async () => {
    const chance = ["a <= x", "b <= y"].map((row, i) => ({ probability: 0.9, constraints: { [`row${i}`]: row } }));
    const capped = {
      minimize: "x + y",
      variables: { x: { max: 1 }, y: { max: 0.6 } },
      uncertain: { a: {}, b: {} },
      chance,
    };
    expect((await solve(capped, { data })).message).toMatch(/meets "row1" in [56]\d\.\d%.*would not help/);
  });

  test("say how far a limit falls short", async () => {
    const capped = { ...model(0), constraints: { least: "x >= 5" } };
    const { status, bestBound } = await solve(capped, { data });
    // P(a + 2b <= 2) is 0.75.
    expect([status, bestBound > 0.6, bestBound < 0.8]).toEqual(["uncertified", true, true]);
  });
});

test.each([
  ["heavy tails", cover(2, 0.99, heavy), 500],
  ["rare events", cover(2, 0.99, rare), 500],
  ["a roster", roster(4), 110],
])("%s are answered on every sample", async (_, problem, size) => {
  for (let seed = 1; seed <= (size > 200 ? 12 : 3); seed++)
    expect((await solve(problem.model, { data: dataOf(problem, size, seed) })).status).toBe("solved");
});

test.each([
  ["that nothing links", separateMachines(4)],
  ["that share a limit", harvests(4)],
])("entries %s each go as far as their own test allows", async (_, problem) => {
  const data = dataOf(problem, 600);
  const { details, values } = await solve(problem.model, { data });
  const allowed = allowedFailures(details.calibration, 0.1, 0.01 / 4);
  const failures = details.entries.map(
    ({ trace }) => (1 - trace.findLast(({ passed }) => passed).frequency) * details.calibration,
  );
  expect(failures.map(Math.round)).toEqual([allowed, allowed, allowed, allowed]);
  for (const frequency of frequenciesOf(problem.model, values, data.columns))
    expect(Math.round(600 * (1 - frequency))).toBeGreaterThanOrEqual(allowed);
});

test("joint entries under one tight budget share it by what each needs", async () => {
  // With the law known, each pair needs twice the normal quantile of √β: 2 · (0.981 + 2.169) = 6.3.
  const pair = (probability, p, q) => ({ probability, constraints: { [p]: `${p} <= x${p}`, [q]: `${q} <= x${q}` } });
  const model = {
    minimize: "xa + xb + xc + xd",
    variables: { xa: {}, xb: {}, xc: {}, xd: {} },
    uncertain: { a: {}, b: {}, c: {}, d: {} },
    constraints: { budget: "xa + xb + xc + xd <= 8" },
    chance: [pair(0.7, "a", "b"), pair(0.97, "c", "d")],
  };
  for (let seed = 1; seed <= 4; seed++) {
    const data = draw(2000, seed, (_, normal) => ({ a: normal(), b: normal(), c: normal(), d: normal() }));
    expect((await solve(model, { data })).objective).toBeLessThan(7.5);
  }
});

test("suppliers that training never saw fail are not relied on", async () => {
  // Equal orders that survive one outage cost 6 · 1.05 · 103 / 5 = 130, and two outages come on 0.6% of days.
  const problem = unreliableSuppliers(6);
  for (let seed = 1; seed <= 6; seed++)
    expect((await solve(problem.model, { data: dataOf(problem, 600, seed) })).objective).toBeLessThan(145);
});

test("a rare default is given up whole", async () => {
  const problem = loans(8);
  const result = await solve(problem.model, { data: dataOf(problem, 1000), confidence: 0.9 });
  // Only the first two loans default less than 10% of the time, and the first pays 0.04 / 0.96.
  expect(result.objective).toBeGreaterThan(0.04 / 0.96 - 1e-9);
  expect(truthsOf(problem, result)[0]).toBeGreaterThanOrEqual(0.9);
});

describe("joint rows", () => {
  const normals = draw(2000, 1, (_, normal) => ({ a: normal(), b: normal() }));
  const model = (x, price) => ({
    minimize: `${price}*x + y`,
    variables: { x, y: {} },
    uncertain: { a: {}, b: {} },
    chance: [{ probability: 0.9, constraints: { first: "a <= x", second: "b <= y" } }],
  });

  test("share the risk by its price", async () => {
    // Equal radii cost 51 · 1.632 = 83.2 even with the distribution known, and the best is 67.5.
    expect((await solve(model({}, 50), { data: normals })).objective).toBeLessThan(80);
  });

  test("go on when one of them cannot be tightened", async () => {
    // At equal radii the probability cannot pass 0.945² = 0.893.
    expect((await solve(model({ max: 1.6 }, 1), { data: normals })).status).toBe("solved");
  });

  test("are not tightened where that turns dear", async () => {
    // Three sites at their limit of 2.01 and six at their 98th percentile of 1.85 hold with 0.86, and cost 17.1.
    const problem = limitedSites(9, 200);
    for (let seed = 1; seed <= 3; seed++)
      expect((await solve(problem.model, { data: dataOf(problem, 1000, seed) })).objective).toBeLessThan(18);
  });

  test("follow the skew of each side", async () => {
    // An exponential error is never below 0. A band about its mean that holds with 0.92 reaches down to -0.53.
    const band = {
      minimize: "high - low",
      variables: { low: {}, high: {} },
      uncertain: { e: {} },
      chance: [{ probability: 0.9, constraints: { above: "low <= e", below: "e <= high" } }],
    };
    const { values } = await solve(band, { data: draw(2000, 1, (uniform) => ({ e: -Math.log(1 - uniform()) })) });
    expect(values.low).toBeGreaterThan(-0.53 / 2);
  });

  test("name the row that fails most", async () => {
    const { message } = await solve({ ...model({}, 1), constraints: { cap: "y <= 0.8" } }, { data: normals });
    expect(message).toMatch(/What fails most is "second"/);
  });

  test("lose only a step to a solver's fault", async () => {
    let [calls, struck] = [0, undefined];
    const backend = {
      ...highs(),
      // Every way of solving the sixth program fails.
      solve: (program, hints) => {
        if (!hints.secondOpinion) struck = ++calls === 6;
        return struck ? Promise.reject(new Error("no verdict")) : highs().solve(program, hints);
      },
    };
    expect((await solve(model({}, 1), { data: normals, backend })).status).toBe("solved");
    expect(calls).toBeGreaterThan(6);
  });
});

test.each([
  ["a large formula with min()", sales(10), "tail-average", 0.95],
  ["many binary variables", projects(30), "back-off", 0.95],
])("%s gets a true and close decision", async (_, problem, family, probability) => {
  const result = await solve(problem.model, { data: dataOf(problem, 800) });
  const [truth] = truthsOf(problem, result);
  expect([result.details.family, truth >= probability, truth < 0.995]).toEqual([family, true, true]);
});

describe("a rule by month", () => {
  // Only December is dear, so the worst case leaves the other months open.
  const data = draw(1200, 1, (uniform) => {
    const month = Math.floor(12 * uniform()) + 1;
    return { month, need: 10 * month + 5 * uniform() };
  });
  const model = {
    minimize: "stock",
    variables: { stock: { min: 0, adjustable: ["month"] } },
    uncertain: { month: { min: 1, max: 12 }, need: {} },
    constraints: { december: "stock >= 200*month - 2200" },
    chance: [{ probability: 0.9, constraints: { met: "stock >= need" } }],
  };
  const meanOf = ({ rules }) => data.reduce((total, row) => total + applyRule(rules.stock, row), 0) / data.length;

  test("is the cheapest on average among those with the best worst case", async () => {
    const result = await solve(model, { data });
    expect(result.objective).toBeCloseTo(200, 4);
    // A line from 15 in January to 200 in December has the mean 107.5, and a constant has 200.
    expect(meanOf(result)).toBeLessThan(115);
  });

  test("can have its mean as the objective", async () => {
    const result = await solve(
      { ...model, constraints: {} },
      { data, method: { name: "calibrated", objective: "mean" } },
    );
    expect(result.objective).toBeCloseTo(meanOf(result), 8);
    // 10 · month + 4.5 holds with probability 0.9, and has the mean 69.5.
    expect(Math.abs(result.objective - 69.5)).toBeLessThan(3);
  });
});
