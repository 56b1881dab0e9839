// A separable correlation on a grid with one row in every cell. It is A ⊗ B, so the eigenvectors of its two small sides
// are its own, whatever the nugget.
import { transposed } from "../../numeric/blocks";
import { crossed, type Partition } from "../../numeric/partition";
import type { EigenPair } from "../../numeric/symmetric-eigen";
import { type Columns, combination, dot, total } from "../../numeric/vectors";
import { type Factor, symmetricFactor } from "../factor";

/** An eigenvalue under this share of the largest is rounding error. */
const SINGULAR = 1e-13;

export function isFullGrid(sides: readonly Partition[]): boolean {
  const rows = sides[0].codes.length;
  return sides.length === 2 && sides[0].count * sides[1].count === rows && crossed(sides[0], sides[1]).count === rows;
}

/** The symmetric root of (1 − nugget)·A ⊗ B + nugget·I; undefined where that is singular. */
export function gridFactor(
  [across, along]: readonly Partition[],
  [first, second]: readonly (readonly EigenPair[])[],
  nugget: number,
): Factor | undefined {
  const values = first.map((a) => Float64Array.from(second, (b) => (1 - nugget) * a.value * b.value + nugget));
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...values.map((row) => pick(...row))));
  if (!(least > SINGULAR * most)) return undefined;
  const [u, v] = [first, second].map((pairs): Columns => pairs.map(({ vector }) => Float64Array.from(vector)));
  const rowsOfU = transposed(u);
  const byPower = (power: number) => {
    const scales = values.map((row) => row.map((value) => value ** power));
    return (column: Float64Array) => {
      const cells = u.map(() => new Float64Array(along.count));
      column.forEach((value, i) => (cells[across.codes[i]][along.codes[i]] = value));
      const scaled = u.map((vector, a) => {
        const strip = combination(cells, vector);
        const weights = scales[a].map((scale, b) => scale * dot(v[b], strip));
        return combination(v, weights);
      });
      const back = rowsOfU.map((weights) => combination(scaled, weights));
      for (let i = 0; i < column.length; i++) column[i] = back[across.codes[i]][along.codes[i]];
    };
  };
  return symmetricFactor(total(values.map((row) => total(row.map(Math.log)))), byPower(-0.5), byPower(0.5));
}
