import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { addScaled, type Columns, combination, dot, picked } from "../numeric/vectors";
import { UNIT_LEVERAGE } from "./sandwich";

/** The eigenvalues and eigenvectors of these vectors' matrix of inner products. */
function eigenOfProducts(vectors: Columns): { value: number; vector: number[] }[] {
  const products = new Matrix(vectors.length, vectors.length);
  vectors.forEach((vector, i) => {
    for (let j = 0; j <= i; j++) products.set(i, j, dot(vector, vectors[j])).set(j, i, products.get(i, j));
  });
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(products, { assumeSymmetric: true });
  return realEigenvalues.map((value, k) => ({ value, vector: eigenvectorMatrix.getColumn(k) }));
}

/** One cluster's rows of Q as a sum of terms left·right', with `value` their squared size. By its shorter side. */
function singularTerms(
  basis: Columns,
  rows: Int32Array,
): { value: number; left: ArrayLike<number>; right: ArrayLike<number> }[] {
  if (rows.length >= basis.length) {
    const columns = basis.map((column) => picked(column, rows));
    return eigenOfProducts(columns).map(({ value, vector }) => ({
      value,
      left: combination(columns, vector),
      right: vector,
    }));
  }
  const across = Array.from(rows, (row) => Float64Array.from(basis, (column) => column[row]));
  return eigenOfProducts(across).map(({ value, vector }) => ({
    value,
    left: vector,
    right: combination(across, vector),
  }));
}

/**
 * Q with each cluster's rows multiplied by (I − H_gg)^exponent, without a matrix as large as the cluster squared.
 * Where I − H_gg is singular its null space is left out; `decided` holds those directions, and `clusters` whose they are.
 */
export function adjustedBasis(
  basis: Columns,
  members: readonly Int32Array[],
  exponent: number,
): { adjusted: Columns; decided: Columns; clusters: number[] } {
  const adjusted = basis.map((column) => new Float64Array(column.length));
  const decided: Float64Array[] = [];
  const clusters = new Set<number>();
  members.forEach((rows, cluster) => {
    for (const { value, left, right } of singularTerms(basis, rows)) {
      if (value > 1 - UNIT_LEVERAGE) {
        decided.push(addScaled(new Float64Array(basis.length), 1, right));
        clusters.add(cluster);
        continue;
      }
      const stretch = (1 - value) ** exponent;
      for (let j = 0; j < adjusted.length; j++) {
        const [column, weight] = [adjusted[j], stretch * right[j]];
        for (let i = 0; i < rows.length; i++) column[rows[i]] += weight * left[i];
      }
    }
  });
  return { adjusted, decided, clusters: [...clusters] };
}
