// A separable correlation on a grid with one row in every cell. It is A ⊗ B, so the eigenvectors of its two small sides
// are its own, whatever the nugget.
import { combinations, transposed, zeroColumns } from "../../numeric/blocks";
import { crossed, type Partition } from "../../numeric/partition";
import type { EigenPair } from "../../numeric/symmetric-eigen";
import { type Columns, largestSize, setProduct, total } from "../../numeric/vectors";
import { type Factor, factorBy } from "../factor";

/** An eigenvalue under this share of the largest is rounding error. */
const SINGULAR = 1e-13;

export function isFullGrid(sides: readonly Partition[]): boolean {
  const rows = sides[0].codes.length;
  return sides.length === 2 && sides[0].count * sides[1].count === rows && crossed(sides[0], sides[1]).count === rows;
}

/** Multiplies each line of the grid that runs along `side` by a matrix, in all the columns at once. */
function multiplyAlong(side: Partition, other: Partition, matrix: Columns, columns: Columns): void {
  const lines = zeroColumns(side.count, other.count * columns.length);
  columns.forEach((column, j) => {
    for (let i = 0; i < column.length; i++) lines[side.codes[i]][j * other.count + other.codes[i]] = column[i];
  });
  const products = combinations(lines, matrix);
  columns.forEach((column, j) => {
    for (let i = 0; i < column.length; i++) column[i] = products[side.codes[i]][j * other.count + other.codes[i]];
  });
}

/** The symmetric root of (1 − nugget)·A ⊗ B + nugget·I; undefined where that is singular. */
export function gridFactor(
  [across, along]: readonly Partition[],
  [first, second]: readonly (readonly EigenPair[])[],
  nugget: number,
): Factor | undefined {
  const values = Float64Array.from(
    across.codes,
    (code, i) => (1 - nugget) * first[code].value * second[along.codes[i]].value + nugget,
  );
  const least = SINGULAR * largestSize(values);
  if (!values.every((value) => value > least)) return undefined;
  const [u, v] = [first, second].map((pairs) => pairs.map(({ vector }) => Float64Array.from(vector)));
  return factorBy(total(values.map(Math.log)), (product) => (columns) => {
    const roots = values.map((value) => (product.startsWith("solve") ? 1 / Math.sqrt(value) : Math.sqrt(value)));
    multiplyAlong(across, along, u, columns);
    multiplyAlong(along, across, v, columns);
    for (const column of columns) setProduct(column, column, roots);
    multiplyAlong(along, across, transposed(v), columns);
    multiplyAlong(across, along, transposed(u), columns);
  });
}
