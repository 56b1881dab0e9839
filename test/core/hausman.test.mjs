import { expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { fit } from "../support/fit.mjs";
import { designOf, form, gls } from "../support/regression-oracle.mjs";
import { inverse } from "ml-matrix";
import { mean, range, seeded } from "../support/simulation.mjs";

const EXCHANGEABLE = { group: "g", correlation: { type: "exchangeable" }, diagnostics: true };

test("it is Wald's test of the group means in a dense GLS, without those of a regressor that is constant within groups", () => {
  const model = { ...EXCHANGEABLE, correlation: { type: "exchangeable", fixed: { rho: 0.4 } } };
  const { rows } = simulated(1, { groups: 15, visits: 5, gaps: 0.3 }, model);
  const meanOf = (name, g) => mean(rows.filter((row) => row.g === g).map((row) => row[name]));
  const data = edited(rows, ({ g }) => ({ m1: meanOf("x1", g), m2: meanOf("x2", g), size: meanOf("v", g) }));
  const { beta, vcov } = gls(designOf(data, ["x1", "x2", "size", "m1", "m2"]), omegaOf(data, model));
  const statistic = form(beta.subMatrixRow([4, 5]), inverse(vcov.selection([4, 5], [4, 5]))).get(0, 0);
  const { diagnostics } = fit(data, { ...model, formula: "y ~ x1 + x2 + size" });
  expectFigures(diagnostics.hausman, { statistic, df1: 2, p: Math.exp(-statistic / 2) });
});

/** The slope is 1, and the groups' levels enter x with this weight. */
function withLevels(seed, weight) {
  const random = seeded(seed);
  return range(40).flatMap((g) => {
    const level = random.normal();
    return range(4, (t) => {
      const x = random.normal(weight * level);
      return { g: `G${g}`, t, x, y: x + random.normal(level) };
    });
  });
}

test("it rejects where the levels follow a regressor, and seldom elsewhere", () => {
  const rate = (weight) =>
    mean(
      range(
        60,
        (seed) => +(fit(withLevels(seed, weight), { ...EXCHANGEABLE, formula: "y ~ x" }).diagnostics.hausman.p < 0.05),
      ),
    );
  expect(rate(0)).toBeLessThan(0.14);
  expect(rate(1)).toBeGreaterThan(0.9);
});

test("a random intercept gives the test of its exchangeable correlation, and a random slope none", () => {
  const rows = seeded(1).shuffled(withLevels(1, 0.3));
  const { statistic, p } = fit(rows, { ...EXCHANGEABLE, formula: "y ~ x" }).diagnostics.hausman;
  expectFigures(
    fit(rows, { formula: "y ~ x + (1 | g)", diagnostics: true }).diagnostics.hausman,
    { statistic, p },
    1e-4,
  );
  expect(fit(rows, { formula: "y ~ x + (x | g)", diagnostics: true }).diagnostics.hausman).toBeUndefined();
});

test("it is left out where the groups' means are all alike, and absent without random levels", () => {
  const rows = withLevels(1, 0);
  for (const formula of ["y ~ factor(t)", "y ~ I(t/10 - 0.15)"])
    expect(fit(rows, { ...EXCHANGEABLE, formula }).diagnosticsLeftOut.hausman).toContain("no regressor");
  const { diagnostics, diagnosticsLeftOut } = fit(rows, { formula: "y ~ x", diagnostics: true });
  expect({ ...diagnostics, ...diagnosticsLeftOut }).not.toHaveProperty("hausman");
});
