// The blocked kernels against plain products, at sizes that leave every kind of remainder.
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { combinations, crossProducts } from "../../src/core/numeric/blocks";
import { divideByRFactor, forwardSolveAll, forwardSolveInTurn, rFactorOf } from "../../src/core/numeric/qr";
import { copies } from "../../src/core/numeric/vectors";
import { range, seeded } from "../support/simulation.mjs";

const random = seeded(5);
const drawn = (count, length) => range(count, () => Float64Array.from(range(length, () => random.normal())));
const matrix = (columns) => new Matrix(columns.map((column) => [...column])).transpose();
const gap = (one, other) => Matrix.sub(one, other).abs().max();

describe.each([
  [1, 5],
  [3, 249],
  [16, 40],
  [19, 497],
  [42, 300],
])("%i columns of %i rows", (width, rows) => {
  const columns = drawn(width, rows);
  const x = matrix(columns);
  const products = x.transpose().mmul(x);
  const rFactor = rFactorOf(columns);
  const r = matrix(rFactor);

  test("R'R and the cross-products are X'X", () => {
    expect(gap(r.transpose().mmul(r), products)).toBeLessThan(1e-11);
    expect(gap(matrix(crossProducts(columns)), products)).toBeLessThan(1e-11);
  });

  test("the first rows of R need no later pivot", () => {
    const pivots = Math.ceil(width / 2);
    const top = (whole) => whole.subMatrix(0, pivots - 1, 0, width - 1).abs();
    expect(gap(top(matrix(rFactorOf(columns, pivots))), top(r))).toBeLessThan(1e-12);
  });

  test("columns of zeros, and repeated ones, leave R'R right", () => {
    const lacking = columns.map((column, j) => (j % 7 < 5 ? column.map(() => 0) : columns[j % 2]));
    const root = matrix(rFactorOf(lacking));
    expect(gap(root.transpose().mmul(root), matrix(lacking).transpose().mmul(matrix(lacking)))).toBeLessThan(1e-11);
  });

  test("X·R⁻¹ times R is X", () => {
    expect(gap(matrix(divideByRFactor(copies(columns), rFactor)).mmul(r), x)).toBeLessThan(1e-12);
  });

  test("combinations are X·W", () => {
    const weights = drawn(7, width);
    expect(gap(matrix(combinations(columns, weights)), x.mmul(matrix(weights)))).toBeLessThan(1e-12);
  });

  test("many right sides are solved, together or in turn", () => {
    const rights = drawn(260, width);
    const inTurn = forwardSolveInTurn(rFactor, rights.length, (k) => rights[k]);
    for (const solved of [forwardSolveAll(rFactor, rights), range(rights.length, inTurn)])
      expect(gap(r.transpose().mmul(matrix(solved)), matrix(rights))).toBeLessThan(1e-12);
  });
});
