import { binsOf, stridesOf } from "../../../data/binned.js";
import { type CompiledData, type Histogram, type Sample, sampleSize } from "../../../data/compiled.js";
import { sortedColumns, sortedWarning } from "../../../data/seed.js";
import { drawIndices, type Random } from "../../../numeric/random.js";
import { sum } from "../../../numeric/vectors.js";

const LOOKED_AT = 100;

export function sizeOf(data: CompiledData): number {
  if (data.kind === "sample") return sampleSize(data);
  return data.kind === "histogram" ? sum(data.counts) : Math.min(...[...data.axes.values()].map(({ size }) => size));
}

/** Draws the training part at random, whatever the order of the rows. The rest is for calibration. */
export function split(
  data: Sample | Histogram,
  count: number,
  random: Random,
): { training: Sample; calibration: Sample | Histogram } {
  const drawn = drawIndices(sizeOf(data), count, random);
  const { training, calibration } =
    data.kind === "sample" ? splitSample(data, drawn) : splitHistogram(data, drawn, random);
  return { training: { kind: "sample", columns: training, independent: false, warnings: [] }, calibration };
}

/** Whether most of the column's first values differ from each other. */
function isFine(column: Float64Array): boolean {
  const first = column.subarray(0, LOOKED_AT);
  return new Set(first).size > first.length / 2;
}

/**
 * Whether the split is as good as random even if the rows' order depends on their values. Two columns of fine values
 * hash to about a million splits. Coarse ones give few, and one of those may hide a decision's failures.
 */
export function isWellMixed(data: Sample | Histogram): boolean {
  return (
    data.kind === "sample" && [...data.columns.values()].filter(isFine).length > 1 && sortedColumns(data).length === 0
  );
}

/** For data whose order is plainly not random, so that only the seed can make a split of it so. */
export function splitWarnings(data: CompiledData): string[] {
  if (data.kind === "sample") return sortedColumns(data).slice(0, 1).map(sortedWarning);
  return [
    "A histogram has no random order to split by. The stated confidence is then an average over seeds, and one seed " +
      'can fall short of it. Draw the "seed" at random, give the raw observations, or leave out "training" and "family".',
  ];
}

interface Parts<Data> {
  readonly training: Map<string, Float64Array>;
  readonly calibration: Data;
}

function splitSample(sample: Sample, drawn: Float64Array): Parts<Sample> {
  const gaps = drawn.toSorted();
  const training = new Map<string, Float64Array>();
  const calibration = new Map<string, Float64Array>();
  for (const [name, column] of sample.columns) {
    training.set(
      name,
      drawn.map((i) => column[i]),
    );
    const rest = new Float64Array(column.length - gaps.length);
    for (let i = 0, gap = 0; i < column.length; i++) {
      if (gap < gaps.length && i === gaps[gap]) gap++;
      else rest[i - gap] = column[i];
    }
    calibration.set(name, rest);
  }
  return { training, calibration: { ...sample, columns: calibration } };
}

/** A histogram is a list of observations' cells. Each one drawn becomes a point somewhere in its cell. */
function splitHistogram(histogram: Histogram, drawn: Float64Array, random: Random): Parts<Histogram> {
  const { parameters, edges } = histogram;
  const bins = binsOf(edges);
  const strides = stridesOf(bins);
  const counts = histogram.counts.slice();
  const columns = parameters.map(() => new Float64Array(drawn.length));
  let [cell, passed] = [0, histogram.counts[0]];
  for (const i of [...drawn.keys()].sort((a, b) => drawn[a] - drawn[b])) {
    while (drawn[i] >= passed) passed += histogram.counts[++cell];
    counts[cell]--;
    edges.forEach((at, j) => {
      const bin = Math.floor(cell / strides[j]) % bins[j];
      columns[j][i] = at[bin] + random() * (at[bin + 1] - at[bin]);
    });
  }
  return { training: new Map(parameters.map((name, j) => [name, columns[j]])), calibration: { ...histogram, counts } };
}
