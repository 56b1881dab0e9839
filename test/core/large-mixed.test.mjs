// Random terms on tables large enough for the search's shortcuts. In a balanced design REML has the closed form of an
// analysis of variance, as long as no variance comes out negative.
import { Matrix } from "ml-matrix";
import { test } from "vitest";
import { expectFigures, SEARCHED } from "../support/figures.mjs";
import { estimatesOf, fit } from "../support/fit.mjs";
import { designOf, resultOf } from "../support/regression-oracle.mjs";
import { mean, range, seeded, sum } from "../support/simulation.mjs";

const covariance = (a, b, [ofA, ofB] = [mean(a), mean(b)]) =>
  sum(a.map((value, i) => (value - ofA) * (b[i] - ofB))) / (a.length - 1);

test("crossed intercepts have the variances of the two-way analysis of variance", () => {
  const random = seeded(1);
  const [down, across] = [range(120, () => random.normal()), range(280, () => random.normal(0, 0.5))];
  const cells = down.map((one) => across.map((other) => one + other + random.normal()));
  const rowMeans = cells.map(mean);
  const columnMeans = across.map((_, b) => mean(cells.map((row) => row[b])));
  const grand = mean(rowMeans);
  const squares = cells.flatMap((row, a) => row.map((y, b) => (y - rowMeans[a] - columnMeans[b] + grand) ** 2));
  const error = sum(squares) / (119 * 279);
  const rows = cells.flatMap((row, a) => row.map((y, b) => ({ a, b, y })));
  const result = fit(rows, { formula: "y ~ 1 + (1 | a) + (1 | b)" });
  const expected = {
    "sd((Intercept)|a)": Math.sqrt(covariance(rowMeans, rowMeans) - error / 280),
    "sd((Intercept)|b)": Math.sqrt(covariance(columnMeans, columnMeans) - error / 120),
    sigma: Math.sqrt(error),
  };
  expectFigures({ ...estimatesOf(result), sigma: result.sigma }, expected, SEARCHED);
});

test("a random intercept and slope have the covariance of the groups' own lines, less their errors'", () => {
  const random = seeded(2);
  const times = [-2, -1, 0, 1, 2];
  const groups = range(15_000, () => {
    const intercept = random.normal();
    const slope = 0.2 * intercept + random.normal(0, 0.4);
    return times.map((t) => intercept + slope * t + random.normal());
  });
  const intercepts = groups.map(mean);
  const slopes = groups.map((ys) => sum(ys.map((y, k) => y * times[k])) / 10);
  const error = mean(groups.map((ys, g) => sum(ys.map((y, k) => (y - intercepts[g] - slopes[g] * times[k]) ** 2)) / 3));
  const sds = [covariance(intercepts, intercepts) - error / 5, covariance(slopes, slopes) - error / 10].map(Math.sqrt);
  const rows = groups.flatMap((ys, g) => ys.map((y, k) => ({ g, t: times[k], y })));
  const expected = {
    "sd((Intercept)|g)": sds[0],
    "sd(t|g)": sds[1],
    "cor((Intercept),t|g)": covariance(intercepts, slopes) / (sds[0] * sds[1]),
  };
  expectFigures(estimatesOf(fit(rows, { formula: "y ~ t + (t | g)" })), expected, SEARCHED);
});

test("levels with fewer distinct rows than effects, and weights, give the dense figures", () => {
  const random = seeded(3);
  const rows = range(24).flatMap((g) => {
    const [intercept, slope, constant] = [random.normal(), random.normal(), 1000 + random.normal()];
    return range(1 + (g % 6), () => {
      const x1 = g % 4 === 0 ? constant : 1000 + random.normal();
      return { g, x1, v: random.uniform(0.5, 2), y: intercept + slope * (x1 - 1000) + random.normal(0, 0.5) };
    });
  });
  const result = fit(rows, { formula: "y ~ 1 + (x1 | g)", weights: { column: "v", as: "variance" } });
  const [first, second, correlation] = Object.values(estimatesOf(result));
  const shared = (a, b) => first ** 2 + correlation * first * second * (a.x1 + b.x1) + second ** 2 * a.x1 * b.x1;
  const omega = rows.map((a) =>
    rows.map((b) => (a === b ? a.v : 0) + (a.g === b.g) * (shared(a, b) / result.sigma ** 2)),
  );
  const { logLik, sigma } = resultOf(designOf(rows, []), new Matrix(omega), {});
  expectFigures(result, { logLik, sigma }, 1e-7);
});
