import { binJoint, binMarginals, observationsNeeded, solve } from "safechance";
import { describe, expect, test } from "vitest";
import { expectCertified, expectNear, frequencyOf } from "../../support/checker.js";
import {
  allowedFailures,
  capacityModel,
  capacityProbability,
  columnOf,
  draw,
  evenEdges,
  stockModel,
  uniformDemands,
  uniformPairs,
} from "../../support/problems.js";

const open = capacityModel({ support: {} });
const records = uniformPairs(2000);
const unit = { min: 0, max: 1 };

async function certified(model, options) {
  const result = await solve(model, { method: "calibrated", ...options });
  expectCertified(model, result);
  for (const { guarantee } of result.certificates) expect(guarantee).toBe("finite-sample");
  return result;
}

/** True, and not wasteful. */
function expectJustAbove(truth, probability, slack = 0.06) {
  expect(truth).toBeGreaterThanOrEqual(probability);
  expect(truth).toBeLessThan(probability + slack);
}

describe("calibrated", () => {
  test("is the default for observations, and reports the probability itself as its bound", async () => {
    const result = await certified(open, { data: records, method: undefined });
    expect(result).toMatchObject({ method: "calibrated", certificates: [{ bound: 0.8 }], warnings: [] });
    expect(result.details.training + result.details.calibration).toBe(records.length);
    expectJustAbove(capacityProbability(result.values), 0.8);
  });

  test("in one dimension without training, finds the order statistic of the exact test", async () => {
    const data = uniformDemands(500);
    const expected = columnOf(data, "d").sort((a, b) => b - a)[allowedFailures(500, 0.1, 0.01)];
    const method = { name: "calibrated", training: 0 };
    const { values } = await certified(stockModel({ support: unit }), { data, method });
    expect(values.stock).toBeGreaterThanOrEqual(expected);
    expectNear(values.stock, expected);
  });

  const cover = { minimize: "x + y", variables: { x: {}, y: {} }, uncertain: { a: {}, b: {} } };

  test.each(["auto", "ellipsoid", "tail-average"])("a joint entry, by the family %s", async (family) => {
    const model = { ...cover, chance: [{ probability: 0.8, constraints: { first: "x >= a", second: "y >= b" } }] };
    // One sample is judged, so a miss by chance must be rare.
    const options = { data: records, confidence: 0.9999, method: { name: "calibrated", family } };
    const { values } = await certified(model, options);
    expectJustAbove((Math.min(values.x, 2) * Math.min(values.y, 2)) / 4, 0.8);
  });

  test("separate entries each get their own probability", async () => {
    const chance = [
      { probability: 0.6, constraints: { first: "x >= a" } },
      { probability: 0.9, constraints: { second: "y >= b" } },
    ];
    const { values } = await certified({ ...cover, chance }, { data: records });
    expectJustAbove(values.x / 2, 0.6, 0.1);
    expectJustAbove(values.y / 2, 0.9, 0.1);
  });

  test("a singular covariance: parameters that cancel leave no risk", async () => {
    const { values } = await certified(open, { data: records.map(({ a }) => ({ a, b: 2 - a })) });
    expectNear(values.x + values.y, 10, 1e-4);
    expectNear(values.x, 5, 1e-4);
  });

  test.each([[{}], [{ min: 0, max: 9 }]])(
    "ties: the value covers the atom without any tolerance, support %o",
    async (support) => {
      // P(d <= 0.2) is 0.75 and P(d <= 0.3) is 0.95.
      const data = uniformDemands(1000).map(({ d }) => ({ d: d < 0.75 ? 0.2 : d < 0.95 ? 0.3 : 0.7 }));
      const { values } = await certified(stockModel({ probability: 0.85, support }), { data });
      expect(values.stock).toBeGreaterThanOrEqual(0.3);
      expectNear(values.stock, 0.3);
    },
  );

  test("sorted rows do no harm", async () => {
    for (const sign of [1, -1]) {
      const data = uniformDemands(2000).sort((p, q) => sign * (p.d - q.d));
      expectJustAbove((await certified(stockModel(), { data })).values.stock, 0.9, 0.04);
    }
  });

  test.each([binJoint, binMarginals])("counts from %o", async (bin) => {
    const data = bin(records, { a: evenEdges(0, 2, 40), b: evenEdges(0, 2, 40) });
    for (const model of [open, capacityModel()]) {
      expectJustAbove(capacityProbability((await certified(model, { data })).values), 0.8, 0.09);
    }
  });

  test("independent columns of different lengths, each sorted", async () => {
    const columns = { a: columnOf(records, "a").sort(), b: columnOf(records.slice(0, 1500), "b").sort().reverse() };
    const result = await certified(open, { data: { kind: "columns", columns, independent: true } });
    expectJustAbove(capacityProbability(result.values), 0.8);
    expect(result.certificates[0].assumptions.join()).toContain("independent of each other");
    expect(result.warnings.join()).toContain("1500");
  });

  test("whole variables", async () => {
    const model = { ...open, variables: { x: { min: 0, integer: true }, y: { min: 0, integer: true } } };
    const { values, objective } = await certified(model, { data: records });
    // (3, 4) holds with probability 5/6, and no sum of 8 reaches 0.8.
    expect(objective).toBe(7);
    expect(frequencyOf(model.chance[0], values, records)).toBeGreaterThan(0.8);
  });

  test("a seed repeats, and another seed splits differently", async () => {
    const run = (seed) => solve(open, { data: uniformPairs(300), seed });
    expect(await run(undefined)).toStrictEqual(await run(undefined));
    expect(await run(7)).toStrictEqual(await run(7));
    expect((await run(7)).details).not.toEqual((await run(8)).details);
  });
});

describe("too few observations", () => {
  const withSupport = observationsNeeded({ probability: 0.9, support: true });
  const without = observationsNeeded({ probability: 0.9 });

  test("the number needed is the least N with β^N <= α, and more for training", () => {
    expect(withSupport).toBe(Math.ceil(Math.log(0.01) / Math.log(0.9)));
    expect(observationsNeeded({ probability: 0.95, confidence: 0.95, support: true })).toBe(59);
    expect(without).toBeGreaterThan(withSupport);
  });

  test("with a support, give the worst case, until there are enough", async () => {
    const model = stockModel({ support: { min: 0, max: 5 } });
    for (const size of [1, withSupport - 1]) {
      const result = await certified(model, { data: uniformDemands(size) });
      expect(result).toMatchObject({ objective: 5, certificates: [{ bound: 1 }] });
      expect(result.warnings.join()).toContain(String(withSupport));
    }
    const data = uniformDemands(withSupport);
    expectNear((await certified(model, { data })).objective, Math.max(...columnOf(data, "d")));
  });

  test("without one, are uncertified, until there are enough", async () => {
    for (const size of [1, without - 1]) {
      const result = await solve(capacityModel({ probability: 0.9, support: {} }), { data: uniformPairs(size) });
      expect(result).toMatchObject({ status: "uncertified", observationsNeeded: without });
      expect(result.bestBound).toBeLessThan(0.9);
    }
    for (const seed of [1, 2, 3, 4, 5]) {
      await certified(stockModel(), { data: uniformDemands(withSupport, seed) });
      await certified(capacityModel({ probability: 0.9, support: {} }), { data: uniformPairs(without, seed) });
    }
  });
});

describe("the warning about serial dependence", () => {
  const warningsFor = async (data) => (await solve(stockModel(), { data, method: "scenario" })).warnings;

  test.each([0.5, -0.5])("comes for a series with a correlation of %d", async (correlation) => {
    let d = 0;
    const series = draw(500, 1, (_, normal) => {
      d = correlation * d + normal();
      return { d };
    });
    expect(await warningsFor(series)).toEqual([expect.stringMatching(/serially dependent: "d"/)]);
  });

  test("comes for long runs of a rare event", async () => {
    const outages = Array.from({ length: 2000 }, (_, day) => ({ d: day % 500 < 15 ? 1 : 0 }));
    expect(await warningsFor(outages)).toEqual([expect.stringMatching(/serially dependent: "d"/)]);
  });

  test("does not come for independent draws, heavy-tailed or rare", async () => {
    for (let seed = 1; seed <= 10; seed++) {
      expect(await warningsFor(draw(200, seed, (_, normal) => ({ d: normal() / normal() })))).toEqual([]);
      expect(await warningsFor(draw(200, seed, (uniform) => ({ d: Number(uniform() < 0.02) })))).toEqual([]);
    }
  });
});
