import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { estimatesOf, expectRefusal, expectWarning, fit, MODEL_BASED } from "../support/fit.mjs";
import { designOf, form, fTail } from "../support/regression-oracle.mjs";
import { mean, range, seeded, sum } from "../support/simulation.mjs";
import { smallSample } from "../support/small-sample-oracle.mjs";
import { STRUCTURES } from "./structures.mjs";

const [KENWARD_ROGER, SATTERTHWAITE] = ["kenward-roger", "satterthwaite"].map((type) => ({ standardErrors: { type } }));
const AR1 = { time: "t", correlation: { type: "ar1" } };
const near = (actual, expected, share = 2e-3) => expect(Math.abs(actual / expected - 1)).toBeLessThan(share);
const unit = (j) => range(3, (k) => Number(k === j));
const variance = (values) => sum(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1);

describe.each(STRUCTURES.filter(({ truth }) => Object.keys(truth).length > 0))("$name", ({ model, small, truth }) => {
  /** The first simulated table whose estimates are ordinary maxima, with the oracle at those estimates. */
  function interior(fields) {
    for (const seed of range(20)) {
      const { rows, given, files } = simulated(seed, small, model, truth);
      const result = fit(rows, { ...model, ...fields, tests: ["x1 = 0, x2 = 0"] }, files);
      if (result.errorParameters.some(({ estimate, atBoundary }) => estimate === null || atBoundary)) continue;
      const names = Object.keys(estimatesOf(result));
      const sigmaAt = ([sigma, ...values]) =>
        omegaOf(rows, model, Object.fromEntries(names.map((name, k) => [name, values[k]])), { given }).mul(sigma ** 2);
      const theta = [result.sigma, ...Object.values(estimatesOf(result))];
      return { result, oracle: smallSample(designOf(rows, REGRESSORS), sigmaAt, theta, fields.method) };
    }
    throw new Error("Every fit ended at a boundary.");
  }

  test("Kenward-Roger's errors, degrees of freedom and joint test are the oracle's", () => {
    const { result, oracle } = interior(KENWARD_ROGER);
    result.coefficients.forEach(({ se, df }, j) => {
      near(se, Math.sqrt(oracle.adjusted.get(j, j)));
      near(df, oracle.df(unit(j)), 5e-3);
    });
    const r = new Matrix([unit(1), unit(2)]);
    const slopes = Matrix.columnVector(result.coefficients.slice(1).map(({ estimate }) => estimate));
    const { scale, df } = oracle.scaleAndDf(r);
    near(result.tests[0].f, (scale * form(slopes, inverse(form(r.transpose(), oracle.adjusted))).get(0, 0)) / 2);
    near(result.tests[0].df2, df, 5e-3);
  });

  test("Satterthwaite's degrees of freedom under ML are the oracle's", () => {
    const { result, oracle } = interior({ ...SATTERTHWAITE, method: "ml" });
    result.coefficients.forEach(({ df }, j) => near(df, oracle.df(unit(j)), 5e-3));
  });
});

describe("exact tests are recovered", () => {
  const random = seeded(3);
  const twoArms = [...range(5, () => ["a", 3]), ...range(14, () => ["b", 1])].map(([arm, sd]) => ({
    arm,
    y: random.normal(0, sd),
  }));
  const BY_ARM = { formula: "y ~ arm", variance: { type: "by-group", on: "arm" } };

  test("Welch's, from a variance for each arm", () => {
    const arms = ["a", "b"].map((arm) => twoArms.filter((row) => row.arm === arm).map(({ y }) => y));
    const shares = arms.map((values) => variance(values) / values.length);
    const { se, df } = fit(twoArms, { ...BY_ARM, ...KENWARD_ROGER }).coefficients[1];
    near(se, Math.sqrt(sum(shares)), 1e-5);
    near(df, sum(shares) ** 2 / sum(shares.map((share, k) => share ** 2 / (arms[k].length - 1))));
  });

  test("frequencies give what repeated rows give", () => {
    const counted = edited(twoArms, (_, i) => ({ count: 1 + (i % 3) }));
    const repeated = counted.flatMap((row) => range(row.count, () => row));
    const fields = { ...BY_ARM, ...KENWARD_ROGER };
    const weighted = fit(counted, { ...fields, weights: { column: "count", as: "frequency" } });
    near(weighted.coefficients[1].df, fit(repeated, fields).coefficients[1].df);
  });

  test("Hotelling's T², from an unstructured covariance", () => {
    const subjects = range(9, () => range(3, (t) => random.normal(t / 2))).map(([a, b, c]) => [a, a + b, a + b + c]);
    const rows = subjects.flatMap((values, g) => values.map((y, t) => ({ g, t, y })));
    const changes = new Matrix(subjects.map(([a, b, c]) => [b - a, c - a]));
    const centred = changes.clone().center("column");
    const spread = centred.transpose().mmul(centred).div(8);
    const t2 = 9 * form(Matrix.columnVector(changes.mean("column")), inverse(spread)).get(0, 0);
    const errors = { correlation: { type: "unstructured" }, variance: { type: "by-group", on: "t" } };
    const { overall } = fit(rows, { formula: "y ~ factor(t)", time: "t", group: "g", ...errors, ...KENWARD_ROGER });
    near(overall.df2, 7);
    near(overall.p, fTail((t2 * 7) / 16, 2, 7), 1e-2);
  });

  test("the model's own, where nothing is estimated", () => {
    const plain = fit(twoArms, { formula: "y ~ arm" }).coefficients;
    for (const correction of [KENWARD_ROGER, SATTERTHWAITE])
      expect(fit(twoArms, { formula: "y ~ arm", ...correction }).coefficients).toEqual(plain);
  });
});

describe("the warning small-sample", () => {
  const LITTERS = { group: "g", correlation: { type: "exchangeable" }, ...MODEL_BASED };
  const litters = (groups) =>
    edited(simulated(2, { groups, visits: 6 }, LITTERS, { rho: 0.5 }).rows, ({ g }) => ({
      arm: Number(g.slice(1)) % 2 ? "treated" : "control",
    }));

  test("names the estimates between litters and not those within, in any coding, and its remedy ends it", () => {
    for (const [formula, named] of [
      ["y ~ arm + x2", "armtreated"],
      ["y ~ 0 + arm + x2", "armcontrol"],
    ]) {
      const model = { ...LITTERS, formula, tests: ["2*x2 = 1"] };
      const { message, remedies } = expectWarning(fit(litters(8), model), "small-sample", named);
      expect(message).not.toMatch("x2");
      expect(fit(litters(8), patched(model, remedies[0].patch)).warnings).toEqual([]);
    }
  });

  test("is quiet with many litters, and with a given correlation", () => {
    const model = { ...LITTERS, formula: "y ~ arm + x2" };
    expect(fit(litters(200), model).warnings).toEqual([]);
    expect(fit(litters(8), { ...model, correlation: { type: "exchangeable", fixed: { rho: 0.5 } } }).warnings).toEqual(
      [],
    );
  });

  test("is raised for one small level of a large table", () => {
    const { rows } = simulated(1, { visits: 30_000 });
    const sites = edited(rows, (_, i) => ({ site: i < 4 ? "rare" : `s${i % 6}` }));
    const result = fit(sites, {
      formula: "y ~ 0 + site + x1",
      variance: { type: "by-group", on: "site" },
      ...MODEL_BASED,
    });
    expect(expectWarning(result, "small-sample", "siterare").message).not.toMatch("sites");
  });

  test.each([
    ["reml", KENWARD_ROGER],
    ["ml", SATTERTHWAITE],
  ])("by %s, is raised just where its remedy widens by over 10%%", (method, correction) => {
    const raised = range(12, (seed) => {
      const { rows } = simulated(seed, { visits: 20 + 4 * seed }, AR1, { rho: 0.7 });
      const model = { ...AR1, formula: "y ~ t", method, ...MODEL_BASED };
      const [plain, corrected] = [model, { ...model, ...correction }].map((fields) => fit(rows, fields));
      const widthsOf = ({ coefficients }) => coefficients.map(({ lower, upper }) => upper - lower);
      const isWidened = widthsOf(corrected).some((width, j) => width > 1.1 * widthsOf(plain)[j]);
      const warning = plain.warnings.find(({ code }) => code === "small-sample");
      expect(warning?.remedies[0].patch).toEqual(isWidened ? correction : undefined);
      return isWidened;
    });
    expect(raised).toContain(true);
  });
});

test("units change no degree of freedom", () => {
  const { rows } = simulated(4, { visits: 40 }, AR1, { rho: 0.5 });
  const rescaled = edited(rows, ({ x1, y }) => ({ x1: 1e6 - 1e3 * x1, y: 1e-5 * y }));
  const [one, other] = [rows, rescaled].map((data) => fit(data, { ...AR1, ...KENWARD_ROGER }).coefficients[1]);
  near(other.df, one.df, 1e-4);
  near(other.t, -one.t, 1e-4);
});

test("Kenward-Roger is refused under ML, for a rival that inherits it too", () => {
  const { rows } = simulated(4, { visits: 20 });
  expectRefusal(() => fit(rows, { ...AR1, method: "ml", ...KENWARD_ROGER }), "bad-model", "REML");
  const compare = [{ name: "corrected", correlation: AR1.correlation, ...KENWARD_ROGER }];
  expectRefusal(() => fit(rows, { ...AR1, method: "ml", compare }), "bad-model", "REML", "corrected");
});
