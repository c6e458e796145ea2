import { type Points, pointAt } from "../../../../data/points.js";
import { halfWidthsOf, isBounded, middleOf, type RowGroup } from "../../../../model/compiled.js";
import { NONE } from "../../../../model/terms.js";
import { cholesky } from "../../../../numeric/cholesky.js";
import { deviation, dot, mean, quantile, scaled } from "../../../../numeric/vectors.js";
import type { Shape } from "../../../../sets/ellipsoid.js";
import { SHAPE } from "../../tuning.js";
import { usualOf } from "../missed-events.js";
import { pool } from "../pool.js";
import { shrunkCorrelation } from "./correlation.js";

/** Pulls far-out vectors in, so that a few from a heavy tail do not set the shape. */
function winsorize(vectors: readonly Float64Array[], size: number): Float64Array[] {
  const squares = Float64Array.from(vectors, (vector) => dot(vector, vector));
  const limit = Math.max(quantile(squares.toSorted(), SHAPE.pulledIn), size + 2 * Math.sqrt(2 * size));
  return vectors.map((vector, i) => (squares[i] > limit ? scaled(vector, Math.sqrt(limit / squares[i])) : vector));
}

/**
 * The origins and units in which parameters are compared: their supports, if they all have one. Many are taken as they
 * are, which gains enough to let a unit move the result a little. A few factors are compared in units of their means.
 */
function framesOf(
  { support, rows }: RowGroup,
  varying: readonly number[],
  means: readonly number[],
): { origins: number[]; units: number[] } | undefined {
  if (isBounded(support)) {
    const [middle, halfWidths] = [middleOf(support), halfWidthsOf(support)];
    return { origins: varying.map((j) => middle[j]), units: varying.map((j) => halfWidths[j]) };
  }
  const origins = varying.map(() => 0);
  if (varying.length >= SHAPE.many) return { origins, units: varying.map(() => 1) };
  const areFactors = rows.every(
    ({ formula, termParameters, termVariables }) =>
      !formula && termParameters.every((slot, t) => slot === NONE || termVariables[t] !== NONE),
  );
  return areFactors && !means.includes(0) ? { origins, units: means.map(Math.abs) } : undefined;
}

/** The center and shape of the training points. A parameter that never varies in them gets no width. */
export function learnShape(points: Points, group: RowGroup): Shape {
  const { size: count, dimension } = points;
  const columns = Array.from({ length: dimension }, (_, j) =>
    Float64Array.from({ length: count }, (_, i) => points.values[i * dimension + j]),
  );
  const varying = [...columns.keys()].filter((j) => columns[j].some((value) => value !== columns[j][0]));
  const means = varying.map((j) => mean(columns[j]));
  const deviations = varying.map((j) => deviation(columns[j]));

  const standardized = Array.from({ length: count }, (_, i) => {
    const point = pointAt(points, i);
    const vector = new Float64Array(varying.length);
    for (let v = 0; v < varying.length; v++) vector[v] = (point[varying[v]] - means[v]) / deviations[v];
    return vector;
  });
  const vectors = winsorize(standardized, varying.length);
  const [second, fourth] = [new Float64Array(varying.length), new Float64Array(varying.length)];
  // Rare events are all the spread that their parameter has, so they count in full.
  const isRare = varying.map((j) => usualOf(columns[j]) !== undefined);
  for (const [i, vector] of vectors.entries()) {
    for (let v = 0; v < varying.length; v++) {
      const square = (isRare[v] ? standardized[i][v] : vector[v]) ** 2;
      second[v] += square / count;
      fourth[v] += (square * square) / count;
    }
  }

  const frames = framesOf(group, varying, means);
  const [origins, units] = [frames?.origins ?? means, frames?.units ?? deviations];
  const pooled: typeof pool = frames ? pool : (estimates) => [...estimates];
  const centers = pooled(
    means.map((value, v) => (value - origins[v]) / units[v]),
    deviations.map((width, v) => (width / units[v]) ** 2 / count),
  );
  const logWidths = pooled(
    deviations.map((width, v) => Math.log((width * Math.sqrt(second[v])) / units[v])),
    // That of the logarithm of a standard deviation, from the kurtosis, which is itself known to 1 / count at best.
    varying.map((_, v) => Math.max(fourth[v] / second[v] ** 2 - 1, 1 / count) / count / 2 ** 2),
  );

  const lower = cholesky(shrunkCorrelation(vectors, varying.length), 1e-12);
  const independent = [...lower.keys()].filter((k) => lower[k][k] > 0);
  // Pooling would bend an exact linear relation, so a singular shape keeps its own estimates.
  const isSingular = independent.length < varying.length;
  const center = Float64Array.from(columns, (column) => column[0]);
  const factor = columns.map(() => new Float64Array(independent.length));
  varying.forEach((j, v) => {
    center[j] = isSingular ? means[v] : origins[v] + centers[v] * units[v];
    const width = isSingular ? deviations[v] * Math.sqrt(second[v]) : Math.exp(logWidths[v]) * units[v];
    factor[j] = Float64Array.from(independent, (k) => width * lower[v][k]);
  });
  return { center, factor };
}
