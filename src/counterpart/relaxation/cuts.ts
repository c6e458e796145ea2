import { BASIC, type Backend, type Basis, type Solution } from "../../backends/types.js";
import { dot } from "../../numeric/vectors.js";
import { atMost } from "../../program/builder.js";
import type { AffineExpression, Program } from "../../program/types.js";
import type { Restriction } from "../restriction.js";
import { PolyhedralBuilder } from "./polyhedral.js";
import { type Finding, type Margins, type Relaxation, toFindings } from "./types.js";

interface Cut {
  readonly finding: Finding;
  expression: AffineExpression;
  status: number;
  /** Solves in a row that left the cut slack. */
  idle: number;
}

/** Slack cuts slow every later solve, so they go after this many. */
const MOST_IDLE_SOLVES = 1;
const BREAKS_BEFORE_LIFTING = 6;

/** Cutting planes: the restrictions as linear rows at their worst points, warm-started from the last basis. */
export class CutRelaxation implements Relaxation {
  readonly backend: Backend;
  readonly base: Program;
  private restrictions: readonly Restriction[] = [];
  private cuts: Cut[] = [];
  private baseBasis: Basis | undefined;
  private lastCost = -Infinity;
  private lastX: Float64Array | undefined;
  private isStalled = false;
  /** For each piece, the rounds since the last restart in which it was the most broken. */
  private readonly breaks = new Map<number, number>();
  /** The pieces that are also written as polyhedra. */
  private readonly lifted = new Map<number, Finding>();

  constructor(base: Program, backend: Backend) {
    this.base = base;
    this.backend = backend;
  }

  private get batch(): number {
    return this.base.cost.length + 10;
  }

  restart(restrictions: readonly Restriction[]): void {
    this.restrictions = restrictions;
    this.lastCost = -Infinity;
    this.lastX = undefined;
    this.breaks.clear();
    this.isStalled = false;
    for (const cut of this.cuts) cut.expression = restrictions[cut.finding.slot].cut(cut.finding);
    if (this.cuts.length > 0) return;
    const first = toFindings(restrictions, (restriction) => restriction.firstChecks());
    const stride = Math.ceil(first.length / (3 * this.batch));
    this.adopt(first.filter((_, i) => i % stride === 0));
  }

  program(margins: Margins): { program: Program; basis?: Basis } {
    const rows = this.cuts.map(({ expression, finding }) => atMost(expression, -(margins.get(finding.key) ?? 0)));
    const program = { ...this.base, rows: this.base.rows.concat(rows) };
    if (this.lifted.size > 0) return { program: this.withLifted(program) };
    if (!this.baseBasis) return { program };
    const statuses = new Int32Array(program.rows.length);
    statuses.set(this.baseBasis.rows);
    for (const [i, cut] of this.cuts.entries()) statuses[this.base.rows.length + i] = cut.status;
    return { program, basis: { columns: this.baseBasis.columns, rows: statuses } };
  }

  record({ x, basis }: Solution & { status: "optimal" }): void {
    const offset = this.base.rows.length;
    this.baseBasis = basis && { columns: basis.columns, rows: basis.rows.subarray(0, offset) };
    this.cuts.forEach((cut, i) => {
      cut.status = basis ? basis.rows[offset + i] : BASIC;
      const isSlack = basis ? cut.status === BASIC : isClearlySlack(cut.expression, x);
      cut.idle = isSlack ? cut.idle + 1 : 0;
    });
    // Dropping cuts only after progress rules out cycles. An integer optimum also rests on slack rows.
    const cost = dot(this.base.cost, x);
    if (this.base.integers.length === 0 && cost > this.lastCost + 1e-13 * Math.abs(cost)) {
      this.cuts = this.cuts.filter(
        (cut) => cut.finding.isLasting || cut.idle <= MOST_IDLE_SOLVES || this.cuts.length < this.batch,
      );
    }
    this.isStalled = this.lastX?.every((value, j) => value === x[j]) ?? false;
    [this.lastCost, this.lastX] = [Math.max(cost, this.lastCost), x.subarray(0, this.base.cost.length)];
  }

  add(broken: readonly Finding[]): boolean {
    this.adopt(broken.slice(0, this.batch));
    if (this.base.integers.length > 0) this.liftStubborn(broken[0]);
    const isNews = !this.isStalled;
    this.isStalled = false;
    return isNews;
  }

  settle(): void {
    // An integer search would otherwise carry every cut it ever made.
    if (this.base.integers.length > 0) this.cuts = this.cuts.slice(-10 * this.batch);
  }

  variant(base: Program): CutRelaxation {
    return new CutRelaxation(base, this.backend);
  }

  /** The pieces that the last solves leaned on. */
  get findings(): Finding[] {
    return this.cuts.filter((cut) => cut.idle <= MOST_IDLE_SOLVES).map((cut) => cut.finding);
  }

  /** With integers each round is a whole search, and one cut removes little of a cone in many dimensions. */
  private liftStubborn(worst: Finding): void {
    const breaks = (this.breaks.get(worst.key) ?? 0) + 1;
    this.breaks.set(worst.key, breaks);
    const { curved, cutsOnly } = this.restrictions[worst.slot];
    if (breaks >= BREAKS_BEFORE_LIFTING && curved && !cutsOnly) this.lifted.set(worst.key, worst);
  }

  private withLifted(program: Program): Program {
    const builder = new PolyhedralBuilder(program);
    for (const { slot, piece } of this.lifted.values())
      builder.addRow(atMost(this.restrictions[slot].write(piece, builder)));
    return builder.build();
  }

  adopt(findings: readonly Finding[]): void {
    for (const finding of findings) {
      this.cuts.push({ finding, expression: this.restrictions[finding.slot].cut(finding), status: BASIC, idle: 0 });
    }
  }
}

function isClearlySlack({ indices, values, constant }: AffineExpression, x: Float64Array): boolean {
  let [value, size] = [constant, Math.abs(constant)];
  for (let k = 0; k < indices.length; k++) {
    value += values[k] * x[indices[k]];
    size += Math.abs(values[k] * x[indices[k]]);
  }
  return value < -1e-6 * size;
}
