import type { Points } from "../../../../data/points.js";
import { type FixedRow, valueAt } from "../../../../model/row.js";
import { START } from "../../tuning.js";

/** For each point, the largest g_k / spread_k and the row that has it. Rows without spread are left out. */
export function scoresOf(
  rows: readonly FixedRow[],
  spreads: Float64Array,
  points: Points,
): { scores: Float64Array; worstRows: Int32Array } {
  const scores = new Float64Array(points.size).fill(-Infinity);
  const worstRows = new Int32Array(points.size);
  rows.forEach((row, k) => {
    if (!(spreads[k] > 0)) return;
    const weight = 1 / spreads[k];
    for (let i = 0; i < points.size; i++) {
      const value = valueAt(row, points.values, i * points.dimension);
      // Where a row is undefined the score is finite, so that quantiles are too.
      const score = value === Infinity ? START.far : value * weight;
      if (score > scores[i]) {
        scores[i] = score;
        worstRows[i] = k;
      }
    }
  });
  return { scores, worstRows };
}

/** The indices of the `count` largest scores. */
export function largest(scores: Float64Array, count: number): number[] {
  const threshold = scores.toSorted()[scores.length - count];
  const above: number[] = [];
  const tied: number[] = [];
  for (let i = 0; i < scores.length; i++) if (scores[i] >= threshold) (scores[i] > threshold ? above : tied).push(i);
  return above.concat(tied).slice(0, count);
}
