import { type Sample, sampleSize } from "../../../data/compiled.js";
import type { CompiledModel } from "../../../model/compiled.js";
import { mean } from "../../../numeric/vectors.js";

/** A parameter that has one value in most observations, and its mean jump away from that in the others. */
export function usualOf(column: Float64Array): { value: number; jump: number | undefined; count: number } | undefined {
  // The majority vote of Boyer and Moore (1991).
  let [value, lead] = [0, 0];
  for (const other of column) {
    if (lead === 0) value = other;
    lead += other === value ? 1 : -1;
  }
  const others = column.filter((other) => other !== value);
  if (others.length >= column.length / 2) return undefined;
  return { value, jump: others.length > 0 ? mean(others) - value : undefined, count: others.length };
}

/**
 * Where some parameters show rare events (√n at most), one that never varies in training has most likely had luck, and a decision
 * that leans on it would end the sequence. So it is given one event like theirs: of the same size if their usual values
 * are the same, and otherwise in proportion.
 */
export function withMissedEvents(sample: Sample, { chance }: CompiledModel): Sample {
  const usuals = new Map([...sample.columns].map(([name, column]) => [name, usualOf(column)]));
  const seen = [...usuals.values()].flatMap((usual) =>
    usual?.jump && usual.count ** 2 <= sampleSize(sample) ? { value: usual.value, jump: usual.jump } : [],
  );
  const columns = new Map(sample.columns);
  let row = 0;
  for (const { parameters, support } of chance) {
    for (const [j, name] of parameters.entries()) {
      const [usual, column] = [usuals.get(name), sample.columns.get(name)];
      if (!usual || !column || usual.jump !== undefined || columns.get(name) !== column) continue;
      const jumps = seen.flatMap(({ value, jump }) =>
        value === usual.value ? jump : value * usual.value > 0 ? (jump * usual.value) / value : [],
      );
      if (jumps.length === 0) continue;
      const event = usual.value + jumps.sort((a, b) => a - b)[Math.floor(jumps.length / 2)];
      columns.set(name, column.with(row++ % column.length, Math.min(Math.max(event, support.min[j]), support.max[j])));
    }
  }
  return { ...sample, columns };
}
