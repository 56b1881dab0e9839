// The covariance G of several effects, as its Cholesky factor in a basis that no unit or origin of Z has a say in.
// Standard deviations and correlations cannot serve: beside a slope on a timestamp, the correlation is 1 to the last digit.
import type { Axis } from "../../numeric/descent";
import { rFactorOf } from "../../numeric/qr";
import { addScaled, type Columns, combination, dot, unit } from "../../numeric/vectors";
import type { Parameterisation } from "../parameter";

/** Of log(1 + a level's variance over that of its mean error). */
const LARGEST = 26;
/** Coordinates that are all under this are a covariance that the search cannot tell from none. */
const NEGLIGIBLE = 1e-4;
/** A pivot under this, where a level's own error has the size 1, makes G singular. */
const SINGULAR_PIVOT = 3e-3;

/**
 * The logarithm of 1 + variance/unit². The likelihood is nearly quadratic in it, and has a slope at a variance of 0,
 * so that the search can both end there and leave it.
 */
export function varianceScale(unit: number, grid: readonly number[]) {
  return {
    axis: { lower: 0, upper: LARGEST, grid },
    toValue: (coordinate: number) => unit * Math.sqrt(Math.expm1(coordinate)),
    toCoordinate: (sd: number) => Math.log1p((sd / unit) ** 2),
    range: { lower: 0, upper: Infinity, included: [0] },
  };
}

/** The rows of the lower triangle whose entries these are, row by row. */
export function unpacked(entries: Float64Array): Float64Array[] {
  const size = (Math.sqrt(8 * entries.length + 1) - 1) / 2;
  return Array.from({ length: size }, (_, i) => {
    const row = new Float64Array(size);
    row.set(entries.subarray((i * (i + 1)) / 2, ((i + 1) * (i + 2)) / 2));
    return row;
  });
}

/** The entries of the lower triangle, with no negative pivot, whose rows have the same products as these. */
export function packed(rows: Columns): Float64Array {
  const triangle = rFactorOf(rows);
  const signs = triangle.map((row, i) => (row[i] < 0 ? -1 : 1));
  return Float64Array.from(
    triangle.flatMap((row, i) => Array.from(row.subarray(0, i + 1), (entry, j) => entry * signs[j])),
  );
}

const isPivot = (place: number) => Number.isInteger((Math.sqrt(8 * place + 9) - 3) / 2);

/**
 * Searches the factor's entries, in units of `scale`. Any entries give a covariance, and G is singular where the last
 * is 0, so that axis alone has an end.
 */
export function byCholesky(count: number, scale: number): Parameterisation {
  const last = varianceScale(scale, [0.5, 3]);
  const isLast = (axis: number) => axis === count - 1;
  const signed = (grid: number[]): Axis => ({ lower: -LARGEST / 2, upper: LARGEST / 2, grid });
  return {
    axes: Array.from({ length: count }, (_, axis) =>
      isLast(axis) ? last.axis : signed(isPivot(axis) ? [0.7, 2.2] : [0]),
    ),
    values(point) {
      const vanishes = point.every((entry, axis) => (isLast(axis) ? entry === 0 : Math.abs(entry) < NEGLIGIBLE));
      return point.map((entry, axis) => (vanishes ? 0 : isLast(axis) ? last.toValue(entry) : scale * Math.sinh(entry)));
    },
    point: (values) =>
      values.map((entry, axis) => (isLast(axis) ? last.toCoordinate(entry) : Math.asinh(entry / scale))),
  };
}

/** The same with one effect's standard deviation held. That effect is `weights` on the basis, which is turned to start with it. */
export function holdingOne(weights: Float64Array, sd: number, scale: number): Parameterisation {
  const length = Math.sqrt(dot(weights, weights));
  const normal = addScaled(unit(weights.length, 0), (weights[0] < 0 ? -1 : 1) / length, weights);
  const reflected = (entries: Float64Array) => {
    const rows = unpacked(entries);
    const along = combination(rows, normal);
    return packed(rows.map((row, i) => addScaled(row, (-2 * normal[i]) / dot(normal, normal), along)));
  };
  const all = byCholesky((weights.length * (weights.length + 1)) / 2, scale);
  const first = Math.asinh(sd / length / scale);
  return {
    axes: all.axes.slice(1),
    values: (point) => reflected(all.values(Float64Array.of(first, ...point)).fill(sd / length, 0, 1)),
    point: (values) => all.point(reflected(values)).slice(1),
  };
}

export const isSingular = (entries: Float64Array, scale: number) =>
  entries.some((entry, place) => isPivot(place) && Math.abs(entry) < SINGULAR_PIVOT * scale);

/**
 * The factor of G plus these amounts of as many matrices as it has entries. Each is positive
 * semidefinite and of the size of G plus a level's own error, so any amounts from 0 up give a covariance.
 */
export function plusAmounts(entries: Float64Array, scale: number): (amounts: Float64Array) => Float64Array {
  const rows = unpacked(entries);
  const own = (i: number) => unit(rows.length, i).map((entry) => entry * scale);
  const sizes = unpacked(packed(rows.map((row, i) => Float64Array.of(...row, ...own(i)))));
  const pairs = rows.flatMap((_, a) => Array.from({ length: a + 1 }, (_pair, b) => [a, b]));
  return (amounts) => {
    const added = (i: number) =>
      pairs.map(([a, b], k) => Math.sqrt(amounts[k]) * (sizes[i][a] + (a === b ? 0 : sizes[i][b])));
    return packed(rows.map((row, i) => Float64Array.of(...row, ...added(i))));
  };
}
