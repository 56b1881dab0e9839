// What Aitken refuses, warns of and recommends for binary responses and counts, and where it stays quiet.
import { describe, expect, test } from "vitest";
import { check, fit as fitAndLook } from "../../src/library";
import { expectRefusal, expectWarning, fit, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { binomial, logistic, negativeBinomial, poisson, range, seeded, toCsv } from "../support/simulation.mjs";

function simulated(seed, draw, { groups = 30, size = 5, sd = 0 } = {}) {
  const random = seeded(seed);
  return range(groups).flatMap((g) => {
    const own = random.normal(0, sd);
    return range(size, () => {
      const x = random.normal();
      return { patient: `p${g}`, x, arm: g % 2 ? "b" : "a", y: draw(random, 0.5 * x + own) };
    });
  });
}
const yesOrNo = (random, eta) => binomial(random, logistic(eta));
const count = (random, eta) => poisson(random, 2 * Math.exp(eta));
const [binary, counts] = [simulated(1, yesOrNo), simulated(1, count)];
const withResponse = (rows, y) => rows.map((row, i) => ({ ...row, y: y(row, i) }));
const fitOf = (rows, family, fields) => fit(rows, { formula: "y ~ x", family, ...fields });

describe("bad input", () => {
  test.each([
    ["three labels", withResponse(binary, (_, i) => "abc"[i % 3]), "binomial", {}, ['"y"', "3 labels"]],
    ["a 2", withResponse(binary, ({ y }, i) => (i === 6 ? 2 : y)), "binomial", {}, ['"y"', 8]],
    ["a negative count", withResponse(counts, ({ y }, i) => (i === 3 ? -4 : y)), "poisson", {}, ['"y"', 5]],
    ["a part of a count", withResponse(counts, ({ y }) => y / 2), "negative-binomial", {}, ["whole"]],
    ["successes past the trials", counts, "binomial", { formula: "cbind(y, 4 - y) ~ x" }, ["more successes"]],
    ["no event", withResponse(binary, () => 0), "binomial", {}, ["all 150 rows"]],
  ])("%s", (_, rows, family, fields, mentions) => {
    expectRefusal(() => fitOf(rows, family, fields), "bad-response", ...mentions);
  });

  test.each([
    ["binomial", { formula: "y ~ x | patient" }],
    ["binomial", { variance: { type: "power", on: "(fitted)" } }],
    ["poisson", { formula: "y ~ x + (1 | arm)", group: "patient", correlation: { type: "ar1" } }],
    ["negative-binomial", { group: "patient", correlation: { type: "exchangeable" } }],
  ])("%s with %j is refused, with a way out", (family, fields) => {
    const { remedies } = expectRefusal(() => fitOf(binary, family, fields), "bad-model");
    expect(remedies.length).toBeGreaterThan(0);
  });
});

describe("separation", () => {
  test.each([
    ["binomial", binary],
    ["poisson", counts],
  ])("under %s, a level with no event has no estimate, and the others stand on the other rows", (family, given) => {
    const rows = withResponse(given, ({ y, arm }) => (arm === "b" ? 0 : y));
    const result = fitOf(rows, family, { formula: "y ~ x + arm", ...MODEL_BASED });
    const others = fitOf(rows, family, { filter: 'arm == "a"', ...MODEL_BASED });
    expectWarning(result, "separation", "armb", 75);
    expect(result.coefficients[2]).toMatchObject({ estimate: null, se: null, p: null });
    for (const key of ["estimate", "se"])
      expect(result.coefficients[1][key]).toBeCloseTo(others.coefficients[1][key], 6);
  });

  test("beside random terms, the degrees of freedom count only the other rows", () => {
    const rows = withResponse(simulated(2, yesOrNo, { sd: 1 }), ({ y, arm }) => (arm === "b" ? 0 : y));
    const { coefficients } = fitOf(rows, "binomial", { formula: "y ~ x + arm + (1 | patient)" });
    expect(coefficients.map(({ df }) => df)).toEqual([15 - 1, 75 - 2, null]);
  });

  test("a regressor that tells every response has none", () => {
    const result = fitOf(
      withResponse(binary, ({ x }) => +(x > 0.1)),
      "binomial",
    );
    expect(result.coefficients.map(({ estimate }) => estimate)).toEqual([null, null]);
  });

  test("one row on the wrong side is enough for a finite estimate", () => {
    const result = fitOf(
      withResponse(binary, ({ x }, i) => +(x > 0.1 !== (i === 0))),
      "binomial",
    );
    expect(warningCodes(result)).not.toContain("separation");
    expect(result.coefficients[1].estimate).toBeGreaterThan(3);
  });
});

describe("warnings", () => {
  test.each([
    ["binomial", binary],
    ["poisson", counts],
  ])("a linear model is offered %s, unless it is one by choice", (family, rows) => {
    const { remedies } = expectWarning(fitOf(rows), "discrete-response", '"y"');
    expect(remedies[0].patch.family).toBe(family);
    expect(warningCodes(fitOf(rows, "gaussian"))).toEqual([]);
  });

  test("a rating and a large count are left alone", () => {
    const rating = simulated(2, (random, eta) => binomial(random, logistic(eta), 10));
    for (const rows of [rating, withResponse(counts, ({ y }) => y + 40)]) expect(warningCodes(fitOf(rows))).toEqual([]);
  });

  test("overdispersion is told where the standard errors ignore it", () => {
    const spread = simulated(3, (random, eta) => negativeBinomial(random, 4 * Math.exp(eta), 1));
    const { remedies } = expectWarning(fitOf(spread, "poisson", MODEL_BASED), "overdispersed");
    expect(remedies[0].patch.family).toBe("negative-binomial");
    for (const quiet of [fitOf(spread, "poisson"), fitOf(counts, "poisson", MODEL_BASED)])
      expect(warningCodes(quiet)).toEqual([]);
  });

  test("a total in the place of the failures is pointed out, and rare successes are not", () => {
    const rows = counts.map((row) => ({ ...row, total: 30, misses: 30 - row.y }));
    const { remedies } = expectWarning(fitOf(rows, "binomial", { formula: "cbind(y, total) ~ x" }), "suspect-total");
    expect(remedies[0].patch.formula).toBe("cbind(y, total - y) ~ x");
    expect(warningCodes(fitOf(rows, "binomial", { formula: "cbind(y, misses) ~ x" }))).toEqual([]);
  });

  test("few events", () => {
    expectWarning(
      fitOf(
        withResponse(binary, (_, i) => +(i % 40 === 0)),
        "binomial",
      ),
      "few-events",
      4,
    );
  });
});

describe("the check and the look", () => {
  const run = (work, rows, fields, options) =>
    work({ version: 1, data: "d.csv", formula: "y ~ arm + x", ...fields }, { "d.csv": toCsv(rows) }, options);

  test.each([
    ["binomial", yesOrNo],
    ["poisson", count],
  ])("related rows get %s estimating equations, clustered", (family, draw) => {
    const rows = simulated(4, draw, { sd: family === "poisson" ? 0.6 : 1.5 });
    const { recommended } = run(check, rows, {}, { quick: true });
    expect(recommended).toMatchObject({ family, group: "patient", formula: "y ~ arm + x" });
    expect(run(fitAndLook, rows, recommended).standardErrors.type).toBe("cr2");
    expect(warningCodes(run(fitAndLook, rows, { family }))).toContain("unmodelled");
    expect(warningCodes(run(fitAndLook, rows, {}))[0]).toBe("discrete-response");
  });

  test("a count is no group, whatever its name", () => {
    const random = seeded(9);
    const rows = range(600, (i) => {
      const hospital = negativeBinomial(random, 0.6, 1);
      return { hospital, arm: i % 2, x: random.normal(), y: poisson(random, 2 + 3 * (hospital > 0)) };
    });
    expect(run(check, rows, { family: "poisson" }, { quick: true }).group).toBeUndefined();
  });

  test.each([1, 2, 3, 4, 5])("independent yeses and noes raise no doubt, seed %i", (seed) => {
    expect(warningCodes(run(fitAndLook, simulated(seed, yesOrNo), { family: "binomial" }))).toEqual([]);
  });
});
