import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { autocorrelations, partialAutocorrelations } from "../../src/core/plots/autocorrelations";

const asAcf = (values) => values.map((value, at) => ({ lag: at + 1, value, pairs: 100 }));
const partial = (values) => partialAutocorrelations(asAcf(values)).map(({ value }) => value);

describe("autocorrelations", () => {
  it("pair rows by their steps, across a gap and never across groups", () => {
    // Groups (1, 2, gap, -1) and (3, -2); the mean square is 19/5.
    const acf = autocorrelations(Float64Array.of(1, 2, -1, 3, -2), { starts: [0, 3, 5], steps: [0, 1, 3, 4, 5] }, 5);
    expect(acf).toEqual([
      { lag: 1, pairs: 2, value: expect.closeTo((2 - 6) / 2 / 3.8, 14) },
      { lag: 2, pairs: 1, value: expect.closeTo(-2 / 3.8, 14) },
      { lag: 3, pairs: 1, value: expect.closeTo(-1 / 3.8, 14) },
    ]);
  });

  it("pass over a row that has no residual", () => {
    const acf = autocorrelations(Float64Array.of(NaN, 1, -1, 1), { starts: [0, 4], steps: [0, 1, 2, 3] }, 3);
    expect(acf).toEqual([
      { lag: 1, pairs: 2, value: -1 },
      { lag: 2, pairs: 1, value: 1 },
    ]);
  });
});

describe("partial autocorrelations", () => {
  it("of an MA(1) process follow their closed form", () => {
    const theta = 0.6;
    const expected = [1, 2, 3, 4, 5].map((k) => (-((-theta) ** k) * (1 - theta ** 2)) / (1 - theta ** (2 * k + 2)));
    expect(partial([theta / (1 + theta ** 2), 0, 0, 0, 0])).toEqual(expected.map((value) => expect.closeTo(value, 13)));
  });

  it("are the last coefficients of the Yule-Walker equations", () => {
    const acf = [0.55, 0.1, -0.2, -0.15, 0.05];
    const expected = acf.map((_, k) => {
      const head = acf.slice(0, k + 1);
      const toeplitz = head.map((_, i) => head.map((_, j) => (i === j ? 1 : acf[Math.abs(i - j) - 1])));
      return solve(new Matrix(toeplitz), Matrix.columnVector(head)).get(k, 0);
    });
    expect(partial(acf)).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  });

  it("end where a lag is absent or the values are impossible", () => {
    expect(partialAutocorrelations(asAcf([0.5, 0.2, 0.1]).toSpliced(1, 1))).toHaveLength(1);
    expect(partial([0.9, -0.9, 0.1])).toEqual([0.9]);
  });
});
