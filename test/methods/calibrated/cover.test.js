import { expect, test } from "vitest";
import { covers } from "../../../src/methods/calibrated/proof/cover.js";
import { compileModel } from "../../../src/model/compile.js";

const {
  chance: [entry],
} = await compileModel({
  minimize: "x",
  variables: { x: {}, y: {}, z: {} },
  uncertain: { a: {} },
  chance: [{ probability: 0.9, constraints: { low: "a*x <= y + z", high: "y <= a + 5" } }],
});

test.each([
  ["the same decision", [2, 3, 1], true],
  ["more room in one row and as much in the other", [2, 3, 2], true],
  ["the same room from other variables", [2, 2, 2], true],
  ["more room in one row and less in the other", [2, 4, 1], false],
  ["a smaller coefficient, which is worse for negative values", [1, 3, 1], false],
  ["a billionth less room", [2, 3, 1 - 1e-9], false],
])("covering a decision with %s", (_, x, expected) => {
  expect(covers(entry, Float64Array.from(x), Float64Array.of(2, 3, 1))).toBe(expected);
});
