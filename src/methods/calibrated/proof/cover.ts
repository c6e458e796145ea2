import type { RowGroup } from "../../../model/compiled.js";
import { rowsAt } from "../../../model/compiled.js";

/**
 * Whether `x` meets the entry's rows wherever `passed` does: each row depends on the parameters in the same way, and has
 * no less room. Room that differs only by rounding counts as equal, as it does on a line between two decisions. The
 * test's `keeps` then protects every observed value that ties with the limit.
 */
export function covers(group: RowGroup, x: Float64Array, passed: Float64Array): boolean {
  const theirs = rowsAt(group, passed);
  return rowsAt(group, x).every(
    ({ source, slopes, offset, offsetSize, rounding }, k) =>
      !source.formula &&
      !source.split &&
      slopes.every((slope, s) => slope === theirs[k].slopes[s]) &&
      offset <= theirs[k].offset + rounding * offsetSize,
  );
}
