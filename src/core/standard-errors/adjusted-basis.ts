// Q with each cluster's rows multiplied by a power of I − H_gg, without a matrix as large as the cluster squared.
// With B the cluster's rows of Q, that is B times the same power of I − B'B.
import { combinations, crossProducts, transposed, zeroColumns } from "../numeric/blocks";
import { eigenOfProducts } from "../numeric/symmetric-eigen";
import { addScaled, type Columns, combination, dot, picked, putBack, total, unit } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { Decided } from "./cluster-leverage";
import { UNIT_LEVERAGE } from "./sandwich";

/** From this rank on, a binomial series is quicker than the eigenvalues, if their squares sum to less than `SMALL`. */
const SERIES_RANK = 24;
const SMALL = 0.1;
/** A pivot under this share of the first is rounding error. */
const ROUNDING = 1e-14;

/** Rows of Q and of its adjusted form, and which of them each cluster has. */
export interface ClusteredRows {
  readonly basis: Columns;
  readonly adjusted: Columns;
  readonly members: readonly Int32Array[];
}

/** As few rows as have these cross-products, by Cholesky's method with pivots. */
function rowsWith(products: Columns): Float64Array[] {
  const left = Float64Array.from(products, (column, j) => column[j]);
  const least = ROUNDING * Math.max(...left);
  const rows: Float64Array[] = [];
  while (rows.length < products.length) {
    const pivot = left.indexOf(Math.max(...left));
    if (!(left[pivot] > least)) break;
    const weights = Float64Array.from(rows, (row) => -row[pivot]);
    const row = combination(rows, weights, products[pivot].slice());
    const scale = 1 / Math.sqrt(left[pivot]);
    for (let j = 0; j < row.length; j++) {
      row[j] *= scale;
      left[j] -= row[j] ** 2;
    }
    left[pivot] = 0;
    rows.push(row);
  }
  return rows;
}

const squaresOf = (columns: Columns) => total(columns.map((column) => dot(column, column)));

/** (I − M)^exponent. Each even power of M is the cross-products of an earlier one, which halves its cost. */
function bySeries(products: Columns, exponent: number): Columns {
  const sum = products.map((_, j) => unit(products.length, j));
  const powers: Columns[] = [];
  let coefficient = 1;
  for (let k = 1; k === 1 || squaresOf(powers[k - 1]) > ROUNDING ** 2; k++) {
    if (k === 1) powers[k] = products;
    else powers[k] = k % 2 === 0 ? crossProducts(powers[k / 2]) : combinations(powers[k - 1], products);
    coefficient *= (k - 1 - exponent) / k;
    sum.forEach((column, j) => addScaled(column, coefficient, powers[k][j]));
  }
  return sum;
}

/** The rows as a sum of terms left·right', each with what the power multiplies it by: 0 where its leverage is 1. */
function termsOf(rows: Columns, exponent: number) {
  return (rows.length > 0 ? eigenOfProducts(rows) : []).map(({ value, vector }) => ({
    value,
    left: vector,
    right: combination(rows, vector),
    stretch: value > 1 - UNIT_LEVERAGE ? 0 : (1 - value) ** exponent,
  }));
}

type Term = ReturnType<typeof termsOf>[number];

/** (I − M)^exponent, where `right` is an eigenvector of M times the root of its eigenvalue. */
function byTerms(terms: readonly Term[], width: number, exponent: number): Columns {
  const weights = terms.map(({ value, stretch }) => {
    if (stretch === 0) return -1 / value;
    return value > 0 ? Math.expm1(exponent * Math.log1p(-value)) / value : 0;
  });
  const rights = terms.map(({ right }) => right);
  return Array.from({ length: width }, (_, j) =>
    combination(
      rights,
      Float64Array.from(rights, (right, k) => weights[k] * right[j]),
      unit(width, j),
    ),
  );
}

interface Adjusted {
  readonly adjusted: Columns;
  readonly terms: readonly Term[];
  /** No more rows than columns, with the cross-products of the cluster's own. */
  readonly short: () => Pick<ClusteredRows, "basis" | "adjusted">;
}

function withFewRows(block: Columns, exponent: number): Adjusted {
  const terms = termsOf(transposed(block), exponent);
  const adjusted = zeroColumns(block.length, block[0].length);
  for (const { left, right, stretch } of terms)
    adjusted.forEach((column, j) => addScaled(column, stretch * right[j], left));
  return { adjusted, terms, short: () => ({ basis: block, adjusted }) };
}

function withManyRows(block: Columns, exponent: number): Adjusted {
  const products = crossProducts(block);
  const rows = rowsWith(products);
  const isBySeries = rows.length >= SERIES_RANK && squaresOf(products) < SMALL;
  const terms = isBySeries ? [] : termsOf(rows, exponent);
  const power = isBySeries ? bySeries(products, exponent) : byTerms(terms, block.length, exponent);
  const short = () => {
    const basis = rows.length > 0 ? transposed(rows) : zeroColumns(block.length, 0);
    return { basis, adjusted: combinations(basis, power) };
  };
  return { adjusted: combinations(block, power), terms, short };
}

/**
 * Where I − H_gg is singular its null space is left out, and is `decided`. Within each cluster, `equivalent` has the
 * cross-products of Q and the adjusted Q, in far fewer rows where the clusters are large.
 */
export function adjustedBasis(
  basis: Columns,
  members: readonly Int32Array[],
  exponent: number,
  progress: Progress,
): { adjusted: Columns; decided: Decided; equivalent: ClusteredRows } {
  const [width, rowCount] = [basis.length, basis[0].length];
  const adjusted = basis.map(() => new Float64Array(rowCount));
  const decided = { directions: [] as Float64Array[], classes: [] as number[] };
  const shortCount = total(members.map(({ length }) => Math.min(length, width)));
  const short =
    2 * shortCount <= rowCount
      ? { basis: zeroColumns(width, shortCount), adjusted: zeroColumns(width, shortCount), members: [] as Int32Array[] }
      : undefined;
  let filled = 0;
  members.forEach((rows, cluster) => {
    progress({ task: "Adjusting for each cluster's leverage", done: cluster, total: members.length });
    const block = basis.map((column) => picked(column, rows));
    const own = (rows.length < width ? withFewRows : withManyRows)(block, exponent);
    own.adjusted.forEach((column, j) => putBack(column, rows, adjusted[j]));
    const directions = own.terms.filter(({ stretch }) => stretch === 0).map(({ right }) => right);
    decided.directions.push(...directions);
    if (directions.length > 0) decided.classes.push(cluster);
    if (!short) return;
    const part = own.short();
    part.basis.forEach((column, j) => short.basis[j].set(column, filled));
    part.adjusted.forEach((column, j) => short.adjusted[j].set(column, filled));
    short.members.push(new Int32Array(part.basis[0].length).map((_, i) => filled + i));
    filled += part.basis[0].length;
  });
  const cut = (columns: Columns) => columns.map((column) => column.subarray(0, filled));
  const equivalent = short
    ? { basis: cut(short.basis), adjusted: cut(short.adjusted), members: short.members }
    : { basis, adjusted, members };
  return { adjusted, decided, equivalent };
}
