// Maxima that lie beyond a careless bound or out of a shortcut's sight, and profiles with more than one ridge.
import { expect, test } from "vitest";
import { isWhite } from "../../src/core/numeric/white-noise";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { expectFigures } from "../support/figures.mjs";
import { estimatesOf, fit, warningCodes } from "../support/fit.mjs";
import { designOf, gls } from "../support/regression-oracle.mjs";
import { ar1Series, mean, range, seeded } from "../support/simulation.mjs";

const formula = "y ~ x";
const slopesOf = ({ coefficients, logLik }) => ({
  logLik,
  coefficients: coefficients.map(({ estimate, se }) => ({ estimate, se })),
});

test.each([2, 3])("slow drift under much noise is found (seed %d)", (seed) => {
  const random = seeded(seed);
  const [drift, x] = [ar1Series(random, 24_000, 0.9995), ar1Series(random, 24_000, 0.99)];
  const rows = ar1Series(random, 24_000, 0.08).map((noise, t) => ({ x: x[t], y: noise + 0.13 * drift[t] }));
  const at = (fixed) => fit(rows, { formula, method: "ml", correlation: { type: "arma", p: 1, q: 1, fixed } }).logLik;
  expect(at(undefined)).toBeGreaterThan(at({ ar1: 0.9995, ma1: -0.995 }));
});

test("white noise is seldom doubted, and faint slow drift is", () => {
  const doubted = (size) =>
    mean(
      range(20, (seed) => {
        const random = seeded(seed);
        return +!isWhite(Float64Array.from(ar1Series(random, 20_000, 0.999), (drift) => random.normal(size * drift)));
      }),
    );
  expect([doubted(0), doubted(0.1)]).toEqual([0, 1]);
});

test("AR(1) in steps far finer than the gaps is continuous-time AR(1)", () => {
  const random = seeded(4);
  const rows = ar1Series(random, 150, 0.9).map((y, hour) => ({
    t: 3_600_000 * hour + random.integer(5),
    x: random.normal(),
    y,
  }));
  const result = fit(rows, { formula, time: "t", correlation: { type: "ar1" } });
  expect(warningCodes(result)).not.toContain("boundary");
  expectFigures(result, slopesOf(fit(rows, { formula, time: "t", correlation: { type: "car1" } })), 1e-3);
});

test("close repeats are correlated where rows at the usual gap are not", () => {
  const random = seeded(5);
  const rows = range(150).flatMap((g) => {
    const pair = ar1Series(random, 2, 0.8);
    return [0, 0.01, 30, 60].map((t, k) => ({ g, t, x: random.normal(), y: pair[k] ?? random.normal() }));
  });
  const result = fit(rows, { formula, time: "t", group: "g", correlation: { type: "car1" } });
  expect(warningCodes(result)).not.toContain("boundary");
  expect(estimatesOf(result).rho ** 0.01).toBeCloseTo(0.8, 1);
});

test("constant plus power does not depend on its covariate's units, however high the power", () => {
  const random = seeded(6);
  const rows = range(300, (i) => 1990 + (i % 30)).map((year) => ({
    year,
    scaled: year / 2005,
    x: random.normal(),
    y: random.normal(0, 1 + (year / 2005) ** 300),
  }));
  const on = (column) => fit(rows, { formula, variance: { type: "constant-plus-power", on: column } });
  expectFigures(on("year"), { ...slopesOf(on("scaled")), sigma: null }, 1e-4);
});

test.each([1, 2, 3, 4])("an MA(2) interval ends where the oracle's profile is 1.92 lower (seed %d)", (seed) => {
  const random = seeded(seed);
  const rows = range(8).flatMap((g) => {
    const shocks = range(8, () => random.normal());
    return range(6, (t) => ({ g, t, x: random.normal(), y: shocks[t + 2] - 0.8 * shocks[t + 1] + 0.3 * shocks[t] }));
  });
  const model = { formula, group: "g", time: "t", intervals: true, correlation: { type: "arma", p: 0, q: 2 } };
  const { logLik, errorParameters } = fit(rows, model);
  const design = designOf(rows, ["x"]);
  // The process is invertible for ma2 between |ma1| − 1 and 1.
  const fallAt = (ma1) => {
    const ma2s = range(21, (k) => 0.9999 - (k / 20) * (1.9998 - Math.abs(ma1)));
    return logLik - Math.max(...ma2s.map((ma2) => gls(design, omegaOf(rows, model, { ma1, ma2 })).logLik));
  };
  expect(fallAt(errorParameters[0].lower + 0.02)).toBeLessThan(1.921);
  expect(fallAt(errorParameters[0].lower - 0.02)).toBeGreaterThan(1.92);
});
