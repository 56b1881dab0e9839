// Groups with the same times, and the same values of whatever else Ω depends on, have the same block of Ω. With each
// such group written as one long row, a rotation of those rows changes no product that the likelihood needs. So the R
// factor of a thousand groups stands in for them exactly, and has only as many rows as one group has cells.
import type { Covariance } from "../covariance/covariance";
import { correlationOf, varianceOf } from "../covariance/registry";
import { columnFields } from "../model/description";
import { FITTED, type StructureSpec, varianceFunctions } from "../model/model";
import { runsOfRows, straddlingRows } from "../numeric/partition";
import { rFactorFrom, rFactorOf } from "../numeric/qr";
import { type Columns, indicesWhere, picked, total } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import { soFarIn } from "./fit";

/** Condensing takes as long as one likelihood for each row of a group, so longer groups are left as they are. */
const LONGEST = 24;
/** Fewer rows are quick as they are. */
const FEWEST_ROWS = 1000;

/** Groups that share a block of Ω. */
interface Pattern {
  readonly size: number;
  /** Where each of them starts. */
  readonly starts: number[];
}

/** A pattern that has lost groups. The first `size` of those that are left begin at `starts` in the condensed rows. */
interface Repeat extends Pattern {
  readonly lost: number;
}

/** Fewer rows with the same likelihood, once the lost groups' share of log|Ω| is added. */
export class Condensed {
  /** An identity matrix for each repeat, with a column in each of its first groups. */
  readonly identities: Float64Array;

  constructor(
    readonly covariance: Covariance,
    readonly columns: Columns,
    private readonly repeats: readonly Repeat[],
  ) {
    this.identities = new Float64Array(covariance.layout.count);
    for (const { starts } of repeats) starts.forEach((start, j) => (this.identities[start + j] = 1));
  }

  /** The lost groups' share of log|Ω|, from the whitened `identities`. */
  lostLogDeterminant(whitened: Float64Array): number {
    let sum = 0;
    for (const { size, starts, lost } of this.repeats) {
      const rFactor = rFactorOf(starts.map((start) => whitened.subarray(start, start + size)));
      for (let j = 0; j < size; j++) sum -= 2 * lost * Math.log(Math.abs(rFactor[j][j]));
    }
    return sum;
  }

  /** The `identities`, scaled so that each row's square is the number of rows that were lost for it. */
  lostRoots(): Float64Array {
    const roots = new Float64Array(this.identities.length);
    for (const { starts, lost } of this.repeats) starts.forEach((start, j) => (roots[start + j] = Math.sqrt(lost)));
    return roots;
  }
}

/** Every value of a row that its block of Ω depends on. Undefined where no two groups can be known to be alike. */
function traitsOf({ errors, layout, weights, scale, variance, random }: Covariance): ArrayLike<number>[] | undefined {
  // Beside random terms a variance function is relative to a typical row, which condensing would change.
  if (weights.counts || scale || (random && variance) || layout.absorbed()) return undefined;
  const traits: ArrayLike<number>[] = weights.inverseSds ? [weights.inverseSds] : [];
  const specs: StructureSpec[] = [...varianceFunctions(errors), ...(errors.correlation ? [errors.correlation] : [])];
  for (const spec of specs) {
    const description = spec === errors.correlation ? correlationOf(spec) : varianceOf(spec);
    const placing = [...description.needs, ...description.uses];
    if (description.feasible || description.fields.some(({ kind }) => kind === "file")) return undefined;
    if (placing.some((field) => field !== "time" && field !== "group")) return undefined;
    if (placing.includes("time")) traits.push(layout.pick(layout.clock.keys ?? layout.clock.steps().values));
    for (const { column, as } of columnFields(spec, description)) {
      if (column === FITTED) return undefined;
      traits.push(as === "number" ? layout.numbers(column, "variance") : layout.levels(column, "variance").codes);
    }
  }
  if (!random) return traits;
  const groups = runsOfRows(layout.groupStarts);
  const areGroups = random.terms.every(
    ({ design: { levels } }) => levels.names.length === groups.count && !straddlingRows(groups, levels.codes),
  );
  return areGroups ? [...traits, ...random.rows.flatMap(({ z }) => z)] : undefined;
}

function areAlike(traits: readonly ArrayLike<number>[], start: number, other: number, size: number): boolean {
  for (const trait of traits) for (let i = 0; i < size; i++) if (trait[start + i] !== trait[other + i]) return false;
  return true;
}

function patternsOf(traits: readonly ArrayLike<number>[], groupStarts: Int32Array): Pattern[] {
  const byHash = new Map<number, Pattern>();
  for (let group = 0; group + 1 < groupStarts.length; group++) {
    const start = groupStarts[group];
    const size = groupStarts[group + 1] - start;
    if (size > LONGEST) continue;
    let hash = size;
    for (const trait of traits) for (let i = 0; i < size; i++) hash = Math.SQRT1_2 * hash + trait[start + i];
    const known = byHash.get(hash);
    // A group that only shares another's hash is in no pattern, and stays as it is.
    if (!known) byHash.set(hash, { size, starts: [start] });
    else if (known.size === size && areAlike(traits, start, known.starts[0], size)) known.starts.push(start);
  }
  return [...byHash.values()];
}

/** Writes the R factor of a pattern's groups into those that are kept, whose rows are at `places` in `target`. */
function condense({ size, starts }: Pattern, columns: Columns, target: Columns, places: Int32Array): void {
  const cells = size * columns.length;
  const rFactor = rFactorFrom(cells, starts.length, (cell, from, to, block, offset) => {
    const [column, row] = [columns[Math.floor(cell / size)], cell % size];
    for (let k = from; k < to; k++) block[offset++] = column[starts[k] + row];
  });
  rFactor.forEach((entries, cell) => {
    const [column, row] = [target[Math.floor(cell / size)], cell % size];
    for (let k = 0; k < cells; k++) column[places[starts[k]] + row] = entries[k];
  });
}

function covarianceIn(covariance: Covariance, rows: Int32Array): Covariance {
  const { layout, random, soFar } = covariance;
  const part = layout.subset(rows);
  const groups = runsOfRows(part.groupStarts);
  const own = covariance.on(
    part,
    random?.rows.map(({ z }) => ({ z: z.map((column) => picked(column, rows)), ...groups })),
  );
  return soFar ? own.following(soFarIn(soFar, rows)) : own;
}

/** Undefined unless it at least halves the rows. */
export function condensed(covariance: Covariance, columns: Columns): Condensed | undefined {
  const { layout, parameters } = covariance;
  const traits = layout.count >= FEWEST_ROWS && layout.groupCount > 1 && unlessRefused(() => traitsOf(covariance));
  if (!traits) return undefined;
  const kept = ({ size }: Pattern) => size * columns.length;
  const lost = (pattern: Pattern) => pattern.starts.length - kept(pattern);
  const common = patternsOf(traits, layout.groupStarts).filter((pattern) => lost(pattern) > 0);
  if (2 * total(common.map((pattern) => lost(pattern) * pattern.size)) < layout.count) return undefined;

  const isLost = new Uint8Array(layout.count);
  for (const pattern of common)
    for (const start of pattern.starts.slice(kept(pattern))) isLost.fill(1, start, start + pattern.size);
  const rows = indicesWhere(layout.count, (row) => !isLost[row]);
  const part = unlessRefused(() => covarianceIn(covariance, rows));
  if (!part || part.parameters.length !== parameters.length) return undefined;
  const places = new Int32Array(layout.count);
  rows.forEach((row, place) => (places[row] = place));
  const target = columns.map((column) => picked(column, rows));
  for (const pattern of common) condense(pattern, columns, target, places);
  const repeats = common.map((pattern) => ({
    size: pattern.size,
    starts: pattern.starts.slice(0, pattern.size).map((start) => places[start]),
    lost: lost(pattern),
  }));
  return new Condensed(part, target, repeats);
}
