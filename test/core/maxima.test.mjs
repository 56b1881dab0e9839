// Likelihoods with several maxima, because the formula or the variances do not fit.
import { expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, simulated } from "../support/datasets.mjs";
import { expectWarning, fit } from "../support/fit.mjs";
import { designOf, logLikOf } from "../support/regression-oracle.mjs";
import { range, seeded } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const UNSTRUCTURED = { ...PANEL, correlation: { type: "unstructured" } };
const between = (from, to, count) => range(count, (i) => from + ((to - from) * i) / (count - 1));

function expectHighest(rows, regressors, model, grid) {
  const design = designOf(rows, regressors);
  const heights = grid.map((parameters) => logLikOf(design, omegaOf(rows, model, parameters)));
  const formula = `y ~ ${regressors.join(" + ") || 1}`;
  expect(fit(rows, { ...model, formula }).logLik).toBeGreaterThan(Math.max(...heights) - 1e-6);
}

test.each(range(6))("one mean for levels that differ, with a variance each (seed %i)", (seed) => {
  const random = seeded(seed);
  const [means, sds] = [
    { a: 0, b: 5, c: 10 },
    { a: 0.3, b: 2, c: 0.5 },
  ];
  const rows = edited(simulated(seed, { visits: 24 }).rows, ({ k }) => ({ y: random.normal(means[k], sds[k]) }));
  const logs = between(-4, 4, 17);
  const grid = logs.flatMap((b) => logs.map((c) => ({ "sd[b]": Math.exp(b), "sd[c]": Math.exp(c) })));
  expectHighest(rows, [], { variance: { type: "by-group", on: "k" } }, grid);
});

test.each(range(6))("a line through a curve, with an exponential variance (seed %i)", (seed) => {
  const random = seeded(seed);
  const rows = edited(simulated(seed, { visits: 40 }).rows, ({ v }) => ({
    y: Math.abs(v - 2) + random.normal(0, 0.05),
  }));
  const grid = between(-3, 3, 61).map((exponent) => ({ exponent }));
  expectHighest(rows, ["v"], { variance: { type: "exponential", on: "v" } }, grid);
});

test.each(range(6))("growth curves that fan out, with one variance and free correlations (seed %i)", (seed) => {
  const random = seeded(seed);
  const [means, sds] = [
    [0, 65, 160],
    [3, 24, 66],
  ];
  const rows = range(45).flatMap((g) => {
    const own = random.normal();
    return range(3, (visit) => ({
      g,
      t: visit + 1,
      y: means[visit] + sds[visit] * (0.8 * own + 0.6 * random.normal()),
    }));
  });
  const levels = [0.8, 0.84, 0.87, 0.9].flatMap((level) => [level, -level]);
  const grid = levels.flatMap((a) =>
    [-0.04, 0.04, 0.1].flatMap((b) =>
      [0.1, 0.2, 0.3, 0.4].map((c) => ({
        "cor[1,2]": a,
        "cor[1,3]": b,
        "cor[2,3]": a * b + c * Math.sqrt((1 - a * a) * (1 - b * b)),
      })),
    ),
  );
  expectHighest(rows, ["t"], UNSTRUCTURED, grid);
});

test.each(range(4))("too few subjects for free correlations give a boundary, and no tiny errors (seed %i)", (seed) => {
  const { rows } = simulated(
    seed,
    { groups: 7, visits: 8, gaps: 0.2 },
    { ...PANEL, correlation: { type: "ar1" } },
    { rho: 0.8 },
  );
  const result = fit(rows, UNSTRUCTURED);
  expectWarning(result, "boundary");
  expect(result.coefficients.map(({ se }) => se)).toEqual([null, null, null]);
});

test("a long panel whose slope within groups is not that between them", () => {
  const random = seeded(1);
  const rows = range(5000).flatMap((g) => {
    const [level, shared] = [random.normal(0, 3), random.normal(0, 0.7)];
    return [-1.5, -0.5, 0.5, 1.5].map((own) => ({
      g,
      x: level + own,
      y: 2 * level - own + shared + random.normal(0, 0.1),
    }));
  });
  const at = (fixed) =>
    fit(rows, { formula: "y ~ x", group: "g", correlation: { type: "exchangeable", fixed } }).logLik;
  expect(at(undefined)).toBeGreaterThan(Math.max(...[-0.3, -0.1, 0, 0.5, 0.999, 0.9999].map((rho) => at({ rho }))));
});
