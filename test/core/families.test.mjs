// Binary responses and counts, against their definitions.
import { describe, expect, test } from "vitest";
import {
  equationsAt,
  integratedLogLik,
  laplaceLogLik,
  LOGIT,
  negativeBinomialOf,
  POISSON,
  predictorOf,
  PROBIT,
  topOf,
} from "../support/family-oracle.mjs";
import { estimatesOf, fit, MODEL_BASED, notFinite } from "../support/fit.mjs";
import { binomial, logistic, mean, negativeBinomial, poisson, range, seeded, sum } from "../support/simulation.mjs";

const DRAWS = {
  binomial: (random, eta) => binomial(random, logistic(eta)),
  poisson: (random, eta) => poisson(random, Math.exp(eta)),
  "negative-binomial": (random, eta) => negativeBinomial(random, Math.exp(eta + 0.7), 2),
};

function simulated(seed, family, { groups = 16, size = 5, sd = 0.8 } = {}) {
  const random = seeded(seed);
  return range(groups).flatMap((g) => {
    const own = random.normal(0, sd);
    return range(size, (t) => {
      const x = random.normal();
      return { g, t, x, arm: g % 2 ? "b" : "a", y: DRAWS[family](random, 0.2 + 0.5 * x + own) };
    });
  });
}

const fitOf = (rows, family, fields) => fit(rows, { formula: "y ~ x", family, ...fields });
const betaOf = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);
const sesOf = ({ coefficients }) => coefficients.map(({ se }) => se);
const expectNear = (actual, expected, digits = 6) =>
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, digits)));

describe.each([1, 2, 3])("seed %i", (seed) => {
  test.each([
    ["binomial", undefined, LOGIT],
    ["binomial", "probit", PROBIT],
    ["poisson", undefined, POISSON],
  ])("%s %s solves the likelihood's equations", (family, link, oracle) => {
    const rows = simulated(seed, family);
    const result = fitOf(rows, family, { link, ...MODEL_BASED });
    const { step, ses, logLik } = equationsAt(rows, oracle, betaOf(result));
    expectNear([...step, ...sesOf(result), result.logLik], [0, 0, ...ses, logLik]);
    expect(result.coefficients[1].df).toBeNull();
    expect(notFinite(result)).toEqual([]);
  });

  test("theta is at the top of the likelihood, and is held in the standard errors", () => {
    const rows = simulated(seed, "negative-binomial");
    const result = fitOf(rows, "negative-binomial");
    const { theta } = estimatesOf(result);
    const height = ([a, b, own]) =>
      sum(rows.map((row) => negativeBinomialOf(own).density(row.y, Math.exp(predictorOf(row, [a, b])))));
    expectNear(topOf(height, [...betaOf(result), theta]).step, [0, 0, 0], 4);
    expectNear(sesOf(result), equationsAt(rows, negativeBinomialOf(theta), betaOf(result)).ses);
  });

  test.each([
    ["binomial", "exchangeable", LOGIT, (rho, lag) => (lag ? rho : 1)],
    ["poisson", "ar1", POISSON, (rho, lag) => rho ** lag],
  ])("%s with %s solves the estimating equations", (family, type, oracle, byLag) => {
    const rows = simulated(seed, family);
    const model = { group: "g", time: "t", correlation: { type } };
    const result = fitOf(rows, family, { ...model, standardErrors: { type: "cr0" } });
    const correlation = (a, b) => (a.g === b.g ? byLag(estimatesOf(result).rho, Math.abs(a.t - b.t)) : 0);
    const { step, clusteredSes } = equationsAt(rows, oracle, betaOf(result), correlation);
    expectNear([...step, ...sesOf(result)], [0, 0, ...clusteredSes], 5);
    expect([result.logLik, fitOf(rows, family, model).standardErrors.type]).toEqual([null, "cr2"]);
  });

  test.each([
    ["binomial", () => LOGIT],
    ["poisson", () => POISSON],
    ["negative-binomial", negativeBinomialOf],
  ])("%s with a random intercept is at the top of the integrated likelihood", (family, oracleAt) => {
    const rows = simulated(seed, family, { groups: 20, size: 6, sd: 1.1 });
    const result = fitOf(rows, family, { formula: "y ~ x + (1 | g)" });
    const point = [...betaOf(result), ...Object.values(estimatesOf(result))];
    const height = ([a, b, sd, theta]) => integratedLogLik(rows, oracleAt(theta), [a, b], sd);
    const { step, ses } = topOf(height, point);
    expect(result.logLik).toBeCloseTo(height(point), 2);
    expectNear(
      step.map((length, k) => length / ses[k]),
      point.map(() => 0),
      1.5,
    );
    expectNear(sesOf(result), ses.slice(0, 2), 2.5);
  });

  test("absorbed effects are dummies, less the levels of zeros", () => {
    const rows = simulated(seed, "poisson").map((row) => (row.g === 3 ? { ...row, y: 0 } : row));
    const absorbed = fitOf(rows, "poisson", { formula: "y ~ x | g + t", ...MODEL_BASED });
    const kept = rows.filter(({ g }) => rows.some((row) => row.g === g && row.y > 0));
    const dummies = fitOf(kept, "poisson", { formula: "y ~ x + factor(g) + factor(t)", ...MODEL_BASED });
    const figuresOf = (result, j) => [betaOf(result)[j], sesOf(result)[j], result.logLik, result.rows.used];
    expectNear(figuresOf(absorbed, 0), figuresOf(dummies, 1));
  });
});

test("crossed intercepts are at the top of Laplace's approximation", () => {
  const random = seeded(4);
  const items = range(6, () => random.normal(0, 1.2));
  const rows = simulated(4, "binomial", { groups: 14, size: 6 }).map((row) => ({
    ...row,
    y: binomial(random, logistic(0.5 * row.x + items[row.t] + 1.5 * Math.sin(row.g))),
  }));
  const result = fitOf(rows, "binomial", { formula: "y ~ x + (1 | g) + (1 | t)" });
  const point = [...betaOf(result), ...Object.values(estimatesOf(result))];
  const height = ([a, b, ofGroup, ofItem]) =>
    laplaceLogLik(rows, [a, b], ({ g, t }) => [
      ...range(14, (k) => ofGroup * (k === g)),
      ...range(6, (k) => ofItem * (k === t)),
    ]);
  const { step, ses } = topOf(height, point);
  expectNear([result.logLik, ...step, ...sesOf(result)], [height(point), 0, 0, 0, 0, ...ses.slice(0, 2)], 3);
});

describe("one model, written in several ways", () => {
  const rows = simulated(5, "binomial").map((row) => ({ ...row, x: Math.round(row.x) }));
  const plain = fitOf(rows, "binomial");
  const figuresOf = (result) => [...betaOf(result), ...sesOf(result)];
  const values = [...new Set(rows.map(({ x }) => x))];
  const tally = (x, y) => rows.filter((row) => row.x === x && row.y === y).length;

  test("as labels, which need no family, and whose baseline is the failure", () => {
    const labelled = rows.map((row) => ({ ...row, y: row.y ? "well" : "ill" }));
    expectNear(figuresOf(fit(labelled, { formula: "y ~ x" })), figuresOf(plain));
    const turned = fit(labelled, { formula: "y ~ x", baselines: { y: "well" } });
    expectNear(
      betaOf(turned),
      betaOf(plain).map((estimate) => -estimate),
    );
    expect(turned.family.event).toBe("ill");
  });

  test("as trials", () => {
    const cells = values.map((x) => ({ x, yes: tally(x, 1), no: tally(x, 0) }));
    expectNear(
      figuresOf(fitOf(cells, "binomial", { formula: "cbind(yes, no) ~ x", ...MODEL_BASED })),
      figuresOf(plain),
    );
  });

  test("as frequencies", () => {
    const cells = values.flatMap((x) => [0, 1].map((y) => ({ x, y, n: tally(x, y) })));
    const counted = fitOf(cells, "binomial", { weights: { column: "n", as: "frequency" } });
    expectNear([...figuresOf(counted), counted.bic], [...figuresOf(plain), plain.bic]);
  });

  test.each(["probability", "inverse-variance"])("with weights as %s, in any unit", (as) => {
    const [small, large] = [0.3, 5000.3].map((unit) =>
      fitOf(
        rows.map((row) => ({ ...row, w: unit * (1 + row.t) })),
        "binomial",
        { weights: { column: "w", as } },
      ),
    );
    expectNear(figuresOf(large), figuresOf(small));
    expect(large.family.dispersion ?? 1).toBeCloseTo(small.family.dispersion ?? 1, 6);
  });
});

describe("questions", () => {
  const rows = simulated(6, "binomial", { groups: 30 });
  const shareIn = (arm) => mean(rows.filter((row) => row.arm === arm).map(({ y }) => y));
  const odds = (share) => share / (1 - share);

  test("two arms give their own shares, and their odds ratio", () => {
    const means = [{ of: ["arm"], contrasts: "control" }];
    const [answer] = fitOf(rows, "binomial", { formula: "y ~ arm", means }).means;
    expectNear(
      [...answer.rows, ...answer.contrasts].map(({ back }) => back.estimate),
      [shareIn("a"), shareIn("b"), odds(shareIn("b")) / odds(shareIn("a"))],
    );
  });

  test("over the rows, their difference has the textbook's standard error", () => {
    const means = [{ of: ["arm"], contrasts: "control", over: "rows" }];
    const [{ estimate, se }] = fitOf(rows, "binomial", { formula: "y ~ arm", means }).means[0].contrasts;
    const variance = sum(["a", "b"].map((arm) => (shareIn(arm) * (1 - shareIn(arm))) / 75));
    expectNear([estimate, se], [shareIn("b") - shareIn("a"), Math.sqrt(variance)]);
  });

  test("an average marginal effect is the mean of the rows' slopes", () => {
    const result = fitOf(rows, "binomial", { means: [{ slope: "x", over: "rows" }] });
    const slopes = rows.map((row) => betaOf(result)[1] * LOGIT.variance(logistic(predictorOf(row, betaOf(result)))));
    expect(result.means[0].rows[0].estimate).toBeCloseTo(mean(slopes), 7);
  });

  test("a prediction is a probability, with the interval of its log odds", () => {
    const result = fitOf([...rows, { ...rows[0], x: 0, y: null }], "binomial", { predict: true });
    const figuresOf = ({ estimate, lower, upper }) => [estimate, lower, upper];
    expectNear(figuresOf(result.predictions[0]), figuresOf(result.coefficients[0]).map(logistic));
  });

  test("an exposure gives the rate of all the counts together", () => {
    const counts = simulated(6, "poisson").map((row) => ({ ...row, days: 1 + row.t }));
    const [intercept] = betaOf(fitOf(counts, "poisson", { formula: "y ~ offset(log(days))" }));
    expect(Math.exp(intercept)).toBeCloseTo(sum(counts.map(({ y }) => y)) / sum(counts.map(({ days }) => days)), 8);
  });
});

describe("beside random terms", () => {
  const rows = simulated(7, "poisson", { groups: 40, size: 4, sd: 0.5 });

  test("the degrees of freedom count the groups for what varies only between them", () => {
    const { coefficients } = fitOf(rows, "poisson", { formula: "y ~ arm + x + (1 | g)" });
    expect(coefficients.map(({ df }) => df)).toEqual([38, 38, 157]);
  });

  test("a rival is the plain fit, and its true standard error is that of counts round a lognormal mean", () => {
    const result = fitOf(rows, "poisson", { formula: "y ~ 1 + (1 | g)", compare: [{ name: "plain" }] });
    const [{ estimate, se, trueSe }] = result.comparison[0].coefficients;
    const [[intercept], [sd]] = [betaOf(result), Object.values(estimatesOf(result))];
    const [total, expected] = [sum(rows.map(({ y }) => y)), 4 * Math.exp(intercept + (sd * sd) / 2)];
    expectNear([estimate, se], [Math.log(total / 160), total ** -0.5]);
    expect(trueSe / (Math.sqrt(40 * (expected + expected ** 2 * Math.expm1(sd * sd))) / total)).toBeCloseTo(1, 1.3);
  });

  test("a sandwich never narrows what the likelihood gives", () => {
    const sparse = simulated(8, "binomial", { groups: 80, size: 3, sd: 2 });
    const [model, clustered] = [{ type: "model" }, { type: "cr2", cluster: "g" }].map((standardErrors) =>
      sesOf(fitOf(sparse, "binomial", { formula: "y ~ arm + (1 | g)", standardErrors })),
    );
    expectNear(clustered, model, 9);
  });
});
