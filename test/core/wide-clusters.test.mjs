// CR2 and CR3 with many coefficients, against their definitions on dense matrices.
import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fit } from "../support/fit.mjs";
import { range, seeded, sum } from "../support/simulation.mjs";

const names = range(25, (j) => `x${j}`);

function simulated(sizes) {
  const random = seeded(4);
  const row = (g) => ({ g, y: random.normal(), ...Object.fromEntries(names.map((name) => [name, random.normal()])) });
  return random.shuffled(sizes.flatMap((size, g) => range(size, () => row(g))));
}

function powerOf(matrix, exponent) {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const powers = Matrix.diag(realEigenvalues.map((value) => value ** exponent));
  return eigenvectorMatrix.mmul(powers).mmul(eigenvectorMatrix.transpose());
}

/** Of the last coefficient. */
function oracle(rows, exponent) {
  const x = new Matrix(rows.map((row) => [1, ...names.map((name) => row[name])]));
  const loadings = inverse(x.transpose().mmul(x)).mmul(x.transpose());
  const residualMaker = Matrix.eye(rows.length).sub(x.mmul(loadings));
  const y = Matrix.columnVector(rows.map((row) => row.y));
  const scores = [...new Set(rows.map(({ g }) => g))].map((g) => {
    const own = range(rows.length).filter((i) => rows[i].g === g);
    const adjusted = loadings.selection([names.length], own).mmul(powerOf(residualMaker.selection(own, own), exponent));
    return adjusted.mmul(residualMaker.subMatrixRow(own)).to1DArray();
  });
  const weights = new Matrix(scores);
  const products = weights.mmul(weights.transpose());
  return { se: weights.mmul(y).norm(), df: products.trace() ** 2 / sum(products.to1DArray().map((each) => each ** 2)) };
}

describe.each([
  ["of little leverage each", range(30, () => 28)],
  ["large and small", [150, 90, 60, 26, 25, 3, 1]],
])("clusters %s", (_, sizes) => {
  const rows = simulated(sizes);
  const last = (type) =>
    fit(rows, { formula: `y ~ ${names.join(" + ")}`, standardErrors: { type, cluster: "g" } }).coefficients.at(-1);

  test("CR2 and its degrees of freedom", () => {
    const { se, df } = oracle(rows, -0.5);
    expect(last("cr2")).toMatchObject({ se: expect.closeTo(se, 11), df: expect.closeTo(df, 8) });
  });

  test("CR3", () => expect(last("cr3").se).toBeCloseTo(oracle(rows, -1).se, 11));
});
