import { sum } from "../../../numeric/vectors.js";
import { SHAPE } from "../tuning.js";

/**
 * Estimates with the given variances, moved toward their weighted mean by the share of their spread that chance
 * explains (James and Stein, 1961). Estimates that truly differ barely move.
 */
function poolAll(estimates: readonly number[], variances: readonly number[]): number[] {
  const common =
    sum(estimates.map((value, j) => value / variances[j])) / sum(variances.map((variance) => 1 / variance));
  const spread = sum(estimates.map((value, j) => (value - common) ** 2 / variances[j]));
  const share = Math.min(estimates.length / spread, 1);
  return estimates.map((value) => (Number.isFinite(common + share) ? value + share * (common - value) : value));
}

/** Pools within each run of estimates that no clear gap divides, so that parameters of several kinds keep apart. */
export function pool(estimates: readonly number[], variances: readonly number[]): number[] {
  const order = [...estimates.keys()].sort((a, b) => estimates[a] - estimates[b]);
  const runs: number[][] = [];
  for (const [at, j] of order.entries()) {
    const before = order[at - 1];
    const isApart =
      at === 0 || (estimates[j] - estimates[before]) ** 2 > SHAPE.apart ** 2 * (variances[j] + variances[before]);
    if (isApart) runs.push([]);
    runs[runs.length - 1].push(j);
  }
  const pooled = [...estimates];
  for (const run of runs) {
    const moved = poolAll(
      run.map((j) => estimates[j]),
      run.map((j) => variances[j]),
    );
    for (const [at, j] of run.entries()) pooled[j] = moved[at];
  }
  return pooled;
}
