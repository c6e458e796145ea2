// Inputs that come close to a certificate that the values do not earn, or to a wrong status.
import { certify, solve } from "safechance";
import { expect, test } from "vitest";
import { generator, times } from "../../bench/random.js";

const random = generator(11);
const single = (constraint, more) => ({
  minimize: "x",
  variables: { x: {} },
  uncertain: { a: {}, b: {} },
  chance: [{ probability: 0.9, constraints: { limit: constraint } }],
  ...more,
});

test("a hedged row beside others leaves their failures counted", async () => {
  const data = times(2000, () => ({
    p: 10 + random.uniform(),
    d: random.uniform(),
    e: random.uniform(),
    f: random.uniform(),
  }));
  const model = {
    minimize: "s + y",
    variables: { s: {}, x: { min: 3 }, y: {} },
    uncertain: { p: {}, d: {}, e: {}, f: {} },
    chance: [{ probability: 0.9, constraints: { hedge: "0.1*p*x <= 0.3*p*y", d: "d <= s", e: "e <= s", f: "f <= s" } }],
  };
  const { values } = await solve(model, { data, confidence: 0.999 });
  expect(values.s ** 3).toBeGreaterThan(0.9);
  expect(values.s ** 3).toBeLessThan(0.96);
});

test("a product of large differences gets the tolerance of its factors, not of its expansion", async () => {
  const data = times(2000, () => ({ a: 1e7 + 2 * random.uniform() - 1, b: 1e7 + 2 * random.uniform() - 1 }));
  const { certificates } = await certify(single("(a - 1e7)*(b - 1e7) <= x"), { x: 0.05 }, { data });
  // P(uv <= t) = (1 + t - t ln t) / 2 for u and v uniform on [-1, 1].
  expect(certificates[0].bound).toBeLessThan((1 + 0.05 - 0.05 * Math.log(0.05)) / 2);
});

test("a constraint that varies by little more than rounding is refused", async () => {
  const data = times(500, () => ({ a: 1e-3 * random.uniform() }));
  const model = single("a <= x + 1e12*(1 - y)", { variables: { x: {}, y: {} } });
  await expect(certify(model, { x: 0, y: 1 }, { data })).rejects.toThrow(/"limit".*rounding/);
});

test("a support too wide to compute with is refused", async () => {
  const model = single("a <= x", { uncertain: { a: { min: 0, max: 1e200 } } });
  const data = { kind: "moments", moments: { a: { mean: 15, mad: 2 } } };
  await expect(solve(model, { data })).rejects.toThrow(/realistic/);
});

test("a given set that is flat in the risky direction does not make the model unbounded", async () => {
  const data = times(300, () => ({ a: random.uniform(), b: random.uniform() }));
  const set = {
    kind: "hull",
    points: [
      { a: 0, b: 0 },
      { a: 1, b: 1 },
    ],
  };
  const result = await solve(single("a*x - b*x <= 1", { minimize: "-x" }), {
    data,
    method: { name: "calibrated", set },
  });
  expect(result.status).toBe("uncertified");
});

test.each([
  [0.7, 0.3],
  [2.3, 0.7],
  [7.9, 0.3],
])("a hedged row is kept clear of its limit %d, where equations leave no small step", async (limit, hedge) => {
  const fixed = { min: hedge, max: hedge };
  const model = {
    maximize: "w0",
    variables: { u: fixed, v: fixed, ...Object.fromEntries(times(60, (i) => [`w${i}`, {}])) },
    uncertain: { z: { min: -9, max: 9 } },
    constraints: Object.fromEntries(times(59, (i) => [`link${i}`, `w${i + 1} == w${i}`])),
    chance: [{ probability: 0.9, constraints: { line: `w0 + z*u - z*v <= ${limit}` } }],
  };
  const { w0 } = (await solve(model, { method: "robust" })).values;
  expect(w0).toBeCloseTo(limit, 9);
  expect(times(1000, (i) => -9 + 0.018 * i).filter((z) => w0 + z * hedge - z * hedge > limit)).toEqual([]);
});
