import { cholesky } from "../../../../numeric/cholesky.js";
import { sum } from "../../../../numeric/vectors.js";
import { SHAPE } from "../../tuning.js";

type Matrix = Float64Array[];

/** Keeps the likelihood of a singular matrix finite. */
const RIDGE = 1e-10;

function scatterOf(vectors: readonly Float64Array[], size: number): Matrix {
  const scatter = Array.from({ length: size }, () => new Float64Array(size));
  const zeros = new Float64Array(size);
  // Four vectors a pass, to save most of the reads and writes of the matrix.
  for (let at = 0; at < vectors.length; at += 4) {
    const [a, b = zeros, c = zeros, d = zeros] = vectors.slice(at, at + 4);
    for (let i = 0; i < size; i++) {
      const row = scatter[i];
      const ai = a[i];
      const bi = b[i];
      const ci = c[i];
      const di = d[i];
      for (let j = 0; j <= i; j++) row[j] = row[j] + ai * a[j] + bi * b[j] + ci * c[j] + di * d[j];
    }
  }
  return scatter;
}

function toCorrelation(scatter: Matrix): Matrix {
  return scatter.map((row, i) => row.map((value, j) => (i === j ? 1 : value / Math.sqrt(row[i] * scatter[j][j]) || 0)));
}

/** The average correlation, moved toward 0 as far as chance explains it. */
function commonCorrelation(correlation: Matrix, count: number): number {
  const size = correlation.length;
  const pairs = (size * (size - 1)) / 2;
  const average = (sum(correlation.map(sum)) - size) / pairs;
  const variance = (1 + (size - 1) * average) ** 2 / (count * pairs);
  return Math.max(average * Math.max(1 - (2 * variance) / average ** 2, 0) || 0, -1 / size);
}

function blend(correlation: Matrix, common: number, intensity: number, ridge: number): Matrix {
  return correlation.map((row, i) =>
    row.map((value, j) => (i === j ? 1 + ridge : value + intensity * (common - value))),
  );
}

/** Minus twice the Gaussian log-likelihood of the vectors, up to a constant. */
function misfit(matrix: Matrix, vectors: readonly Float64Array[]): number {
  const factor = cholesky(matrix, 0);
  const solved = new Float64Array(matrix.length);
  let total = 2 * vectors.length * sum(factor.map((row, i) => Math.log(row[i])));
  for (const vector of vectors) {
    for (let i = 0; i < solved.length; i++) {
      const row = factor[i];
      let rest = vector[i];
      for (let k = 0; k < i; k++) rest -= row[k] * solved[k];
      solved[i] = rest / row[i];
      total += solved[i] ** 2;
    }
  }
  return Number.isFinite(total) ? total : Infinity;
}

/**
 * The correlation matrix of standardized vectors (its lower triangle), shrunk toward one common correlation.
 * Cross-validation picks how far, so an exact linear relation between parameters survives and noise does not.
 */
export function shrunkCorrelation(vectors: readonly Float64Array[], size: number): Matrix {
  if (size < 2 || size > SHAPE.mostDimensions) return toCorrelation(scatterOf([], size));
  const folds = Array.from({ length: SHAPE.folds }, (_, fold) => vectors.filter((_, i) => i % SHAPE.folds === fold));
  const scatters = folds.map((fold) => scatterOf(fold, size));
  const scatterWithout = (left: number): Matrix =>
    scatters
      .filter((_, fold) => fold !== left)
      .reduce((total, scatter) => total.map((row, i) => row.map((value, j) => value + scatter[i][j])));

  const correlation = toCorrelation(scatterWithout(-1));
  const common = commonCorrelation(correlation, vectors.length);
  const misfits = new Float64Array(SHAPE.intensities.length);
  // With more dimensions than points, one fold tells the intensities apart, and each costs more.
  for (let fold = 0; fold < (size > SHAPE.mostHeldOut ? 1 : SHAPE.folds); fold++) {
    const scatter = scatterWithout(fold);
    const scales = scatter.map((row, i) => Math.sqrt(row[i] / (vectors.length - folds[fold].length)) || 1);
    const heldOut = folds[fold]
      .slice(0, SHAPE.mostHeldOut)
      .map((vector) => vector.map((value, j) => value / scales[j]));
    const fitted = toCorrelation(scatter);
    for (const [i, intensity] of SHAPE.intensities.entries())
      misfits[i] += misfit(blend(fitted, common, intensity, RIDGE), heldOut);
  }
  return blend(correlation, common, SHAPE.intensities[misfits.lastIndexOf(Math.min(...misfits))], 0);
}
