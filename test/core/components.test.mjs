// Sums of covariances, against the same sums written out cell by cell.
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { patched } from "../../src/core/model/model";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { estimatesOf, expectRefusal, expectWarning, fit, inputs, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { designOf, form, gls, product } from "../support/regression-oracle.mjs";
import { mean, normalVectors, range, seeded, sum } from "../support/simulation.mjs";
import { smallSample } from "../support/small-sample-oracle.mjs";

const close = (actual, expected, share) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(share * Math.max(Math.abs(expected), 1e-3));
const KNOWN = { knownVariance: { column: "w", as: "variance" } };
const IN_TIME = { group: "g", time: "t" };
const TREE = { label: "name", correlation: { type: "tree", file: "tree.nwk", model: "pagel" } };

/** Σ from the parameters' names: each sd(effect|group) adds a term, and each cor(…) a covariance of two. */
function sigmaOf(rows, model, { sigma, ...parameters }, given) {
  const { correlation, variance, knownVariance } = model;
  const { nugget = 0 } = correlation?.type === "spatial" ? {} : parameters;
  const own = omegaOf(rows, model, parameters, { given });
  const independent = omegaOf(rows, { ...model, correlation: undefined, variance }, parameters);
  const total = own
    .mul(1 - nugget)
    .add(independent.mul(nugget))
    .mul(sigma ** 2);
  const valueOf = (row, effect) => (effect === "(Intercept)" ? 1 : row[effect]);
  for (const [name, value] of Object.entries(parameters)) {
    const [, kind, effects, group] = /^(sd|cor)\((.*)\|(.*)\)$/.exec(name) ?? [];
    if (!kind) continue;
    const [a, b = a] = effects.split(",");
    const size = parameters[`sd(${a}|${group})`] * parameters[`sd(${b}|${group})`] * (kind === "cor" ? value : 0.5);
    const levels = rows.map((row) =>
      group
        .split(":")
        .map((column) => row[column])
        .join(),
    );
    rows.forEach((one, i) =>
      rows.forEach((other, j) => {
        if (levels[i] !== levels[j]) return;
        const products = valueOf(one, a) * valueOf(other, b) + valueOf(one, b) * valueOf(other, a);
        total.set(i, j, total.get(i, j) + size * products);
      }),
    );
  }
  return knownVariance ? total.add(Matrix.diag(rows.map(({ w }) => w))) : total;
}

const sd = (group, value, effect = "(Intercept)") => ({ [`sd(${effect}|${group})`]: value });
const SLOPE = { ...sd("g", 1.5), ...sd("g", 1, "x2"), "cor((Intercept),x2|g)": 0.3 };
const line = (name, terms, truth, fields = {}, shape = { groups: 12, visits: 5 }) => ({
  name,
  model: { formula: `y ~ x1 + x2${terms}`, ...fields },
  truth: { sigma: 1, ...truth },
  shape,
});

// prettier-ignore
const SUMS = [
  line("an intercept", " + (1 | g)", sd("g", 1.5)),
  line("a slope", " + (x2 | g)", SLOPE),
  line("an uncorrelated slope", " + (x2 || g)", { ...sd("g", 1.5), ...sd("g", 1, "x2") }),
  line("nested terms", " + (1 | school/g)", { ...sd("school", 2.5), ...sd("school:g", 1.5) }),
  line("crossed terms", " + (1 | g) + (1 | t)", { ...sd("g", 1.5), ...sd("t", 1.5) }),
  line("three crossed terms with a slope", " + (x2 | g) + (1 | t) + (1 | k)", { ...SLOPE, ...sd("t", 1.5), ...sd("k", 2) }),
  line("a slope, weights and a variance function", " + (x2 | g)", { ...SLOPE, power: 0.5 }, { variance: { type: "power", on: "v" }, weights: { column: "w", as: "sd" } }),
  line("an intercept and AR(1)", " + (1 | g)", { ...sd("g", 2), rho: 0.3 }, { ...IN_TIME, correlation: { type: "ar1" } }),
  line("a term across AR(1) series", " + (1 | t)", { ...sd("t", 1.5), rho: 0.6 }, { ...IN_TIME, correlation: { type: "ar1" } }),
  line("known variances", "", { sigma: 1.5 }, KNOWN),
  line("known variances and a variance function", "", { sigma: 1.5, power: 0.5 }, { ...KNOWN, variance: { type: "power", on: "v" } }),
  line("known variances on three levels", " + (1 | g)", { sigma: 1.5, ...sd("g", 1.5) }, KNOWN),
  line("known variances and AR(1)", "", { sigma: 2, rho: 0.6 }, { ...KNOWN, ...IN_TIME, correlation: { type: "ar1" } }),
  line("known variances and exchangeable", "", { sigma: 2, rho: 0.5 }, { ...KNOWN, group: "g", correlation: { type: "exchangeable" } }),
  line("known variances on a tree", "", { sigma: 3, lambda: 0.7 }, { ...KNOWN, ...TREE }, { visits: 50 }),
  line("a nugget, with two rows per time", "", { rho: 0.7, nugget: 0.3 }, { group: "school", time: "t", correlation: { type: "ar1", nugget: true } }),
  line("a nugget in continuous time", "", { rho: 0.8, nugget: 0.3 }, { group: "g", time: "moment", correlation: { type: "car1", nugget: true } }),
];

function draw(seed, { model, truth, shape }) {
  const { rows: layout, given, files } = simulated(seed, shape, model.label ? TREE : {}, { lambda: 0.5 });
  const rows = edited(layout, ({ g }) => ({ school: `S${Number(g.slice(1)) >> 1}` }));
  const errors = normalVectors(seeded(50 + seed), sigmaOf(rows, model, truth, given))();
  return { rows: edited(rows, ({ x1 }, i) => ({ y: 2 + x1 + errors[i] })), given, files };
}

describe.each(SUMS)("$name", (sumLine) => {
  const { model } = sumLine;
  /** The first draw whose estimates are ordinary maxima. */
  function interior(fields = {}) {
    for (const seed of range(12)) {
      const data = draw(seed, sumLine);
      const result = fit(data.rows, { ...model, ...fields }, data.files);
      if (result.errorParameters.some(({ estimate, atBoundary }) => estimate === null || atBoundary)) continue;
      const parameters = { ...estimatesOf(result), sigma: result.sigma };
      const sigmaAt = (values) => sigmaOf(data.rows, model, values, data.given);
      const at = (values) => gls(designOf(data.rows, REGRESSORS), sigmaAt(values), { ...fields, scale: "known" });
      return { ...data, result, parameters, sigmaAt, at };
    }
    throw new Error("Every fit ended at a boundary.");
  }

  test.each(["reml", "ml"])("by %s, it has the oracle's figures, and no likelihood near is higher", (method) => {
    const { result, parameters, at, rows } = interior({ method, standardErrors: { type: "model" } });
    const oracle = at(parameters);
    const inflation = method === "ml" && !model.knownVariance ? rows.length / (rows.length - 3) : 1;
    close(result.logLik, oracle.logLik, 1e-9);
    result.coefficients.forEach(({ estimate, se }, j) => {
      close(estimate, oracle.beta.get(j, 0), 1e-7);
      close(se, Math.sqrt(inflation * oracle.vcov.get(j, j)), 1e-7);
    });
    for (const name of Object.keys(parameters))
      for (const by of [0.99, 1.01])
        expect(at({ ...parameters, [name]: by * parameters[name] }).logLik).toBeLessThan(result.logLik + 1e-7);
  });

  test("its factor's products undo each other, and give Σ", () => {
    const { rows, files, parameters, sigmaAt } = interior();
    const { design, fit: fitted } = fitModel(...inputs(rows, model, files));
    const order = [...design.layout.rows];
    const vector = Float64Array.from(rows, (_, i) => Math.sin(i));
    const [coloured, back] = [vector.slice(), vector.slice()];
    for (const operation of ["multiplyTransposed", "multiply"]) fitted.factor[operation]([coloured]);
    const expected = sigmaAt(parameters)
      .selection(order, order)
      .mmul(Matrix.columnVector([...vector]));
    coloured.forEach((value, i) => close(value * fitted.sigmaSquared, expected.get(i, 0), 1e-7));
    for (const operation of ["multiply", "solve", "multiplyTransposed", "solveTransposed"])
      fitted.factor[operation]([back]);
    back.forEach((value, i) => close(value, vector[i], 1e-8));
  });

  test("Kenward-Roger is the oracle's, and shuffled rows change nothing", () => {
    const fields = { standardErrors: { type: "kenward-roger" } };
    const { rows, files, result, parameters, sigmaAt } = interior(fields);
    const names = Object.keys(parameters);
    const design = designOf(rows, REGRESSORS);
    const named = (values) => sigmaAt(Object.fromEntries(names.map((name, k) => [name, values[k]])));
    const oracle = smallSample(design, named, Object.values(parameters));
    result.coefficients.forEach(({ se, df }, j) => {
      close(se, Math.sqrt(oracle.adjusted.get(j, j)), 2e-3);
      close(df, oracle.df(range(3, (k) => Number(k === j))), 5e-3);
    });
    const shuffled = fit(seeded(1).shuffled(rows), { ...model, ...fields }, files);
    close(shuffled.coefficients[1].p, result.coefficients[1].p, 5e-3);
  });

  test("its predictions are the oracle's", () => {
    const { rows: all, files, given } = interior();
    const unseen = [2, 3, all.length - 1];
    const seen = range(all.length).filter((i) => !unseen.includes(i));
    const rows = edited(all, (_, i) => (unseen.includes(i) ? { y: null } : {}));
    const result = fit(rows, { ...model, ...MODEL_BASED, predict: true }, files);
    const estimates = Object.entries(estimatesOf(result)).map(([name, value]) => [name, value ?? 0]);
    // A tree is scaled by the mean depth of the fitted tips, and the oracle's by that of all.
    const depthOf = (indices) =>
      mean(indices.map((i) => given.names.indexOf(rows[i].name)).map((tip) => given.shared[tip][tip]));
    const rescaled = model.label ? Math.sqrt(depthOf(range(rows.length)) / depthOf(seen)) : 1;
    const sigma = sigmaOf(rows, model, { ...Object.fromEntries(estimates), sigma: result.sigma * rescaled }, given);
    const oracle = gls(
      designOf(
        seen.map((i) => rows[i]),
        REGRESSORS,
      ),
      sigma.selection(seen, seen),
      { scale: "known" },
    );
    unseen.forEach((i, k) => {
      const c = sigma.selection(seen, [i]);
      const x = designOf([rows[i]], REGRESSORS).x.transpose();
      const u = Matrix.sub(x, product(oracle.x.transpose(), oracle.precision, c));
      const estimate = x.dot(oracle.beta) + product(c.transpose(), oracle.precision, oracle.residuals).get(0, 0);
      close(result.predictions[k].estimate, estimate, 1e-6);
      close(
        result.predictions[k].se ** 2,
        sigma.get(i, i) - form(c, oracle.precision).get(0, 0) + form(u, oracle.bread).get(0, 0),
        1e-6,
      );
    });
  });
});

describe("one random intercept in a balanced table", () => {
  const { rows } = draw(1, SUMS[0]);
  const model = { formula: "y ~ 1 + (1 | g)" };
  const means = range(12, (g) => mean(rows.slice(5 * g, 5 * g + 5).map(({ y }) => y)));
  const between = (5 * sum(means.map((value) => (value - mean(means)) ** 2))) / 11;
  const within = sum(rows.map(({ y }, i) => (y - means[Math.floor(i / 5)]) ** 2)) / 48;

  test("has the analysis of variance's estimates, and its degrees of freedom unasked", () => {
    const result = fit(rows, model);
    close(result.sigma ** 2, within, 1e-5);
    close(result.errorParameters[0].estimate ** 2, (between - within) / 5, 1e-5);
    close(result.coefficients[0].df, 11, 1e-3);
  });

  test("has a profile interval in the response's units", () => {
    const { logLik, errorParameters } = fit(rows, { ...model, intervals: true });
    const design = designOf(rows, []);
    for (const end of [errorParameters[0].lower, errorParameters[0].upper]) {
      const heights = range(60, (k) => Math.sqrt(within) * (0.9 + k / 300)).map(
        (sigma) => gls(design, sigmaOf(rows, model, { sigma, ...sd("g", end) }), { scale: "known" }).logLik,
      );
      close(logLik - Math.max(...heights), 3.8415 / 2, 2e-3);
    }
  });

  test("ignoring it costs what the design effect says", () => {
    const { comparison } = fit(rows, { ...model, compare: [{ name: "OLS" }, { name: "same", random: true }] });
    close(comparison[0].coefficients[0].trueSe, Math.sqrt(between / 60), 1e-5);
    close(comparison[1].coefficients[0].se, Math.sqrt(between / 60), 1e-5);
    expect(comparison[0].coefficients[0].size).toBeGreaterThan(0.15);
  });

  test("ends at 0 where the means are all alike, and that is an answer", () => {
    const result = fit(
      edited(rows, ({ y }, i) => ({ y: y - means[Math.floor(i / 5)] })),
      model,
    );
    expect(result.errorParameters[0]).toMatchObject({ estimate: 0, atBoundary: true });
    expectWarning(result, "boundary", "as known", "stand");
    close(result.coefficients[0].df, 59, 1e-9);
  });
});

test("a slope's units and origin change no test", () => {
  const { rows } = draw(0, SUMS[1]);
  const far = edited(rows, ({ x2 }) => ({ x2: 2000 + x2 / 10 }));
  const [one, other] = [rows, far].map((data) => fit(data, SUMS[1].model).coefficients[2]);
  close(other.t, one.t, 1e-4);
  close(other.df, one.df, 5e-3);
});

test("several rows per tip need a nugget, and then share the tip's whole depth", () => {
  const { rows: species, given, files } = simulated(2, { visits: 20 }, TREE, { lambda: 0.8 });
  const random = seeded(4);
  const rows = [...species, ...species].map((row) => ({ ...row, y: row.y + random.normal(0, 0.5) }));
  const { remedies } = expectRefusal(() => fit(rows, TREE, files), "label-mismatch", "nugget");
  const correlation = { ...remedies[0].patch.correlation, fixed: { lambda: 0.7, nugget: 0.25 } };
  const tips = omegaOf(species, TREE, { lambda: 0.7 }, { given });
  const omega = new Matrix(range(40, (i) => range(40, (j) => 0.75 * tips.get(i % 20, j % 20) + (i === j ? 0.25 : 0))));
  close(fit(rows, { ...TREE, correlation }, files).logLik, gls(designOf(rows, REGRESSORS), omega).logLik, 1e-9);
});

describe("a meta-analysis of equally precise studies", () => {
  const random = seeded(6);
  const rows = range(15, () => ({ y: random.normal(1, 1.5), w: 0.4, vi: 0.4 }));
  const centre = mean(rows.map(({ y }) => y));
  const spread = sum(rows.map(({ y }) => (y - centre) ** 2)) / 14;
  const model = { formula: "y ~ 1", ...KNOWN };

  test("has τ², Q and I² in closed form, and Knapp-Hartung is Student's t", () => {
    const { sigma, heterogeneity, coefficients } = fit(rows, { ...model, ...MODEL_BASED });
    close(sigma ** 2, spread - 0.4, 1e-5);
    close(heterogeneity.q, (14 * spread) / 0.4, 1e-9);
    close(heterogeneity.i2, 1 - 0.4 / spread, 1e-5);
    close(heterogeneity.prediction.upper, centre + 1.959964 * Math.sqrt(spread - 0.4 + spread / 15), 1e-5);
    expect(coefficients[0].df).toBeNull();
    const [student] = fit(rows, { formula: "y ~ 1" }).coefficients;
    close(fit(rows, { ...model, standardErrors: { type: "knapp-hartung" } }).coefficients[0].p, student.p, 1e-6);
  });

  test.each([
    ["variance", "w"],
    ["inverse-variance", "1/w"],
  ])("is what overdispersed offers for weights as %s", (as, column) => {
    const common = { formula: "y ~ 1", weights: { column, as }, scale: "known" };
    const mended = fit(rows, patched(common, expectWarning(fit(rows, common), "overdispersed").remedies[0].patch));
    close(mended.coefficients[0].se, Math.sqrt(spread / 15), 1e-5);
    expect(warningCodes(mended)).not.toContain("overdispersed");
  });

  test("a column called vi, and no other, gets a word when it is taken as weights", () => {
    const codes = (column) => warningCodes(fit(rows, { formula: "y ~ 1", weights: { column, as: "variance" } }));
    expect([codes("vi"), codes("w")]).toEqual([["sampling-errors-as-weights"], []]);
  });
});

describe("refusals", () => {
  const rows = edited(draw(1, SUMS[0]).rows, ({ g }, i) => ({
    one: "a",
    size: Number(g.slice(1)),
    bad: i === 4 ? -1 : 1,
  }));
  test.each([
    ["y ~ x1 + (1 | one)", {}, "bad-model", "one level"],
    ["y ~ x1 + (1 | name)", {}, "bad-model", "one row per level"],
    ["y ~ g + (1 | g)", {}, "bad-model", "fixed terms"],
    ["y ~ x1 + (1 | g) | g", {}, "bad-model", "fixed terms"],
    ["y ~ size + (size | g)", {}, "bad-model", "does not vary"],
    ["y ~ x1 + (1 | g)", { group: "g", correlation: { type: "exchangeable" } }, "bad-model", "told apart"],
    ["y ~ x1 + (1 | g)", { standardErrors: { type: "hc3" } }, "bad-model", "order"],
    ["y ~ x1 + (1 | g)", { standardErrors: { type: "cr1", cluster: "k" } }, "bad-model", "different clusters"],
    ["y ~ x1", { knownVariance: { column: "bad", as: "sd" } }, "bad-weights", 6],
    ["y ~ x1", { standardErrors: { type: "knapp-hartung" } }, "bad-model", "meta-analysis"],
  ])("%s with %j", (formula, fields, code, mention) =>
    expectRefusal(() => fit(rows, { formula, ...fields }), code, mention),
  );

  test("crossed effects past the limit", () => {
    const many = range(14_000, (i) => ({ a: i >> 1, b: (i + 1) >> 1, y: Math.sin(i) }));
    expectRefusal(() => fit(many, { formula: "y ~ 1 + (1 | a) + (1 | b)" }), "too-large", "6,000");
  });
});
