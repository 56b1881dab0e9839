import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { crossProducts } from "./blocks";
import type { Columns } from "./vectors";

export interface EigenPair {
  readonly value: number;
  readonly vector: number[];
}

/** Of the symmetric matrix that has these entries on and below its diagonal. */
export function symmetricEigen(size: number, entry: (i: number, j: number) => number): EigenPair[] {
  const matrix = new Matrix(size, size);
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) matrix.set(i, j, entry(i, j)).set(j, i, matrix.get(i, j));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return realEigenvalues.map((value, k) => ({ value, vector: eigenvectorMatrix.getColumn(k) }));
}

/** Of these vectors' matrix of inner products. */
export function eigenOfProducts(vectors: Columns): EigenPair[] {
  const products = crossProducts(vectors);
  return symmetricEigen(vectors.length, (i, j) => products[i][j]);
}
