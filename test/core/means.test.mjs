import { describe, expect, test } from "vitest";
import { estimateMeans } from "../../src/core/analyse";
import { fitModel } from "../../src/core/analysis/analysis";
import { editedRequest, suggestedRequest } from "../../src/core/editing/means";
import { meansColumns } from "../../src/core/effects/axes";
import { drawPlot } from "../../src/core/plots/registry";
import { parseMeans } from "../../src/cli/means-flag";
import { methodsParagraph } from "../../src/report/methods";
import { resultTables } from "../../src/report/tables";
import { expectFigures } from "../support/figures.mjs";
import { expectRefusal, fit, inputs, notFinite } from "../support/fit.mjs";
import { mean, range, seeded, sum } from "../support/simulation.mjs";

const random = seeded(18);
const ARMS = ["a", "b", "c"];
/** Unbalanced, with arms that differ in their slopes. */
const ROWS = range(90, (i) => {
  const arm = i % 7 === 0 ? 0 : i % 3;
  const x = 1 + 4 * random.uniform();
  const y = Math.exp(1 + 0.2 * arm + 0.1 * arm * x + 0.3 * random.normal());
  return { y, x, arm: ARMS[arm], site: i % 5 < 2 ? "n" : "s", unit: `u${i % 10}`, dose: i % 2, visit: 1 + (i % 4) };
});

const answer = (formula, request, fields, rows = ROWS) => fit(rows, { formula, means: [request], ...fields }).means[0];
const where = (values) => ROWS.filter((row) => Object.entries(values).every(([name, value]) => row[name] === value));
const meanOf = (values, of = ({ y }) => y) => mean(where(values).map(of));
const estimates = (rows) => rows.map(({ estimate }) => estimate);
const figures = ({ estimate, se, lower, upper, p }) => ({ estimate, se, lower, upper, p });

describe("in a saturated model", () => {
  const cells = ARMS.map((arm) => ["n", "s"].map((site) => meanOf({ arm, site })));

  test("a mean is the average of its cells' own, with their pooled error", () => {
    const squares = sum(ROWS.map(({ y, arm, site }) => (y - meanOf({ arm, site })) ** 2));
    const se = (arm) => Math.sqrt((squares / 84) * sum(["n", "s"].map((site) => 0.25 / where({ arm, site }).length)));
    const expected = ARMS.map((arm, k) => ({ estimate: mean(cells[k]), se: se(arm), df: 84 }));
    expectFigures(answer("y ~ arm*site", { of: ["arm"] }).rows, expected);
  });

  test("proportional weights are the sites' shares of all rows", () => {
    const { rows } = answer("y ~ arm*site", { of: ["arm"], weights: "proportional" });
    expectFigures(
      estimates(rows),
      cells.map(([north, south]) => 0.4 * north + 0.6 * south),
    );
  });

  test("a logged response gives geometric means and ratios, in any base", () => {
    const [a, b, c] = ARMS.map((arm) => Math.exp(meanOf({ arm }, ({ y }) => Math.log(y))));
    for (const response of ["log(y)", "log10(y)", "log(y, 3)"]) {
      const { rows, contrasts } = answer(`${response} ~ arm`, { of: ["arm"], contrasts: "pairwise" });
      expectFigures(estimates([...rows, ...contrasts].map(({ back }) => back)), [a, b, c, b / a, c / a, c / b]);
    }
  });

  test("an empty cell withholds what needs it, and leaves the family", () => {
    const rows = ROWS.filter(({ arm, site }) => arm !== "c" || site !== "n");
    const { rows: means, contrasts } = answer("y ~ arm*site", { of: ["arm"], contrasts: "pairwise" }, {}, rows);
    expect(estimates(means).map((estimate) => estimate !== null)).toEqual([true, true, false]);
    expect(contrasts[1].reason).toMatch(/cannot estimate/);
    const alone = answer("y ~ arm*site", { of: ["arm"], at: { arm: ["a", "b"] }, contrasts: "pairwise" }, {}, rows);
    expectFigures(contrasts[0], figures(alone.contrasts[0]));
  });
});

test.each([
  { type: "model" },
  { type: "hc3" },
  { type: "cr2", cluster: "unit" },
  { type: "wild-bootstrap", cluster: "unit" },
])("an unadjusted contrast with the baseline is its coefficient, under $type", (standardErrors) => {
  const means = [{ of: ["arm"], contrasts: "control", adjust: "none" }];
  const result = fit(ROWS, { formula: "y ~ arm + x", baselines: { arm: "b" }, standardErrors, means });
  expect(result.means[0].contrasts.map(({ sides }) => sides.join())).toEqual(["a,b", "c,b"]);
  expectFigures(result.means[0].contrasts, result.coefficients.slice(1, 3).map(figures), 1e-7);
});

test.each(["model", "wild-bootstrap"])(
  "Tukey and Dunnett lie between no adjustment and Bonferroni, under %s",
  (type) => {
    const standardErrors = type === "model" ? { type } : { type, cluster: "unit" };
    for (const [contrasts, exact] of Object.entries({ pairwise: "tukey", control: "dunnett" })) {
      const [none, middle, most] = ["none", exact, "bonferroni"].map(
        (adjust) => answer("y ~ arm + x", { of: ["arm"], contrasts, adjust }, { standardErrors }).contrasts[0],
      );
      expect([
        none.p < middle.p,
        middle.p < most.p,
        none.upper < middle.upper,
        middle.upper <= most.upper,
      ]).not.toContain(false);
    }
  },
);

test("the order of the rows, the baselines and the spelling of the formula change nothing", () => {
  const request = { of: ["arm"], by: ["visit"], contrasts: "pairwise" };
  const parts = ({ rows, contrasts }) => [estimates(rows), contrasts.map(figures)];
  const expected = parts(answer("y ~ arm*factor(visit) + site + x + I(x^2)", request));
  const other = "y ~ 0 + site + poly(x, 2) + interaction(arm, visit)";
  expectFigures(parts(answer(other, request, { baselines: { site: "s" } }, ROWS.toReversed())), expected, 1e-8);
});

test("a number is held at its mean before it is transformed, with its offset, and frequencies repeat rows", () => {
  const fields = { formula: "y ~ log(x) + site + offset(2*x)", means: [{ weights: "proportional" }] };
  const repeated = ROWS.flatMap((row) => range(row.visit, () => row));
  const { coefficients, means } = fit(ROWS, { ...fields, weights: { column: "visit", as: "frequency" } });
  const [constant, slope, south] = estimates(coefficients);
  const x = mean(repeated.map((row) => row.x));
  const share = mean(repeated.map(({ site }) => +(site === "s")));
  expectFigures(means[0].rows[0].estimate, constant + slope * Math.log(x) + south * share + 2 * x);
});

test("a slope is the formula's derivative, and has none at a jump or a corner", () => {
  const means = [{ of: ["x"], slope: "x", at: { x: [0.001, 3] } }];
  const result = fit(ROWS, { formula: "y ~ log(x) + I(x^3)", means });
  const [, logged, cubed] = estimates(result.coefficients);
  expectFigures(
    estimates(result.means[0].rows),
    [0.001, 3].map((x) => logged / x + 3 * cubed * x * x),
  );
  expect(result.means[0].cautions).toEqual(["Extrapolated beyond the data: x = 0.001."]);
  for (const term of ["I(x > 3)", "pmax(x, 3)"]) {
    const {
      coefficients,
      means: [{ rows }],
    } = fit(ROWS, { formula: `y ~ x + ${term}`, means });
    expectFigures(estimates(rows), [coefficients[1].estimate, null]);
  }
});

test("absorbed effects leave the contrasts and slopes of their dummies, and no mean", () => {
  const request = { of: ["arm"], contrasts: "pairwise" };
  for (const asked of [request, { ...request, slope: "x" }]) {
    const absorbed = answer("y ~ arm*x | unit", asked);
    const dummies = answer("y ~ arm*x + unit", asked);
    expectFigures(absorbed.contrasts, dummies.contrasts.map(figures), 1e-7);
    expectFigures(estimates(absorbed.rows), asked.slope ? estimates(dummies.rows) : [null, null, null], 1e-7);
  }
  expect(answer("y ~ arm | unit", request).rows[0].reason).toContain("factor(unit)");
  // A unit has one dose, and the visits' own effects are absorbed.
  expect(answer("y ~ arm + dose | unit", { of: ["dose"], contrasts: "control" }).contrasts[0].estimate).toBeNull();
  expect(
    answer("y ~ x:factor(visit) | visit", { of: ["visit"], contrasts: "control" }).contrasts[0].estimate,
  ).toBeNull();
});

test.each([
  [{ of: ["site"] }, "bad-model", /not among the formula's regressors/],
  [{ of: ["arms"] }, "unknown-column", /Did you mean "arm"/],
  [{ of: ["arm"], by: ["arm"] }, "bad-model", /twice/],
  [{ at: { arm: ["d"] } }, "bad-model", /level "d"/],
  [{ at: { x: ["high"] } }, "bad-model", /Give a number/],
  [{ slope: "arm" }, "bad-model", /no slope/],
  [{ of: ["x"], contrasts: "pairwise" }, "bad-model", /two values or more/],
  [{ of: ["arm"], contrasts: "consecutive", adjust: "tukey" }, "bad-model", /does not hold/],
  [{ of: ["x"], at: { x: range(200) }, contrasts: "pairwise" }, "too-large", /19,900 contrasts/],
])("%j is refused, and in the panel marked alone", (request, code, message) => {
  const fields = { formula: "y ~ arm + x", means: [request, { of: ["arm"] }] };
  expectRefusal(() => fit(ROWS, fields), code, message);
  const { means } = estimateMeans(fitModel(...inputs(ROWS, fields)));
  expect([means[0].error.code, means[1].rows.length]).toEqual([code, 3]);
});

test("a request never repeats the fit, and reaches the tables, the methods and the plot", () => {
  const [table, model, files] = inputs(ROWS, { formula: "log(y) ~ arm*site + x" });
  const earlier = fitModel(table, model, files);
  const asking = { ...model, means: [parseMeans("arm,contrasts=control,at.x=2")] };
  const analysis = fitModel(table, asking, files, undefined, earlier);
  expect(analysis.fit).toBe(earlier.fit);
  const result = { ...analysis.result, ...estimateMeans(analysis) };
  const [ratios] = resultTables(result, ["differences"]);
  expect(ratios.rows.map(({ cells }) => cells[0])).toEqual(["b / a", "c / a"]);
  expect(ratios.notes.join(" ")).toMatch(/Dunnett.* 2 levels of site.*x = 2.*vary with site/);
  expect(methodsParagraph(asking, result)).toMatch(/geometric means and their ratios.*Dunnett/);
  const picture = drawPlot(analysis, "effects");
  expect(notFinite(picture)).toEqual([]);
  const intervals = picture.charts[1].layers.find(({ mark }) => mark === "intervals");
  expect(intervals.upper).toEqual(result.means[0].contrasts.map(({ back }) => back.upper));
});

test("the suggestion is the treatment within what it interacts with, and edits keep a request whole", () => {
  const columnsOf = (formula) => meansColumns(fitModel(...inputs(ROWS, { formula })).design);
  const columns = columnsOf("y ~ site + factor(visit)*dose + x");
  const request = suggestedRequest(columns);
  expect(request).toEqual({ of: ["dose"], by: ["visit"], contrasts: "control" });
  const byNumber = editedRequest({ ...request, adjust: "dunnett" }, { by: ["x"], contrasts: "pairwise" }, columns);
  expect(byNumber).toEqual({
    of: ["dose"],
    by: ["x"],
    contrasts: "pairwise",
    at: { x: columns.find(({ name }) => name === "x").typical },
  });
  expect(editedRequest(byNumber, { by: ["dose"] }, columns)).toEqual({ by: ["dose"] });
});

describe("the delta method", () => {
  const formula = "y ~ x + I(x^2)";

  test("gives a ratio the error of its tangent, and says when its divisor may be 0", () => {
    const result = fit(ROWS, { formula, tests: ["-x/(2*I(x^2)) = 1", "exp(x)^2"] });
    const [, linear, square] = estimates(result.coefficients);
    const gradient = [0, -1 / (2 * square), linear / (2 * square ** 2)];
    const variance = sum(result.vcov.flatMap((row, i) => row.map((entry, j) => gradient[i] * entry * gradient[j])));
    expectFigures(result.tests, [
      { estimate: -linear / (2 * square) - 1, se: Math.sqrt(variance) },
      { estimate: Math.exp(2 * linear), se: 2 * Math.exp(2 * linear) * result.coefficients[1].se },
    ]);
    expect(result.coefficients[2].p).toBeGreaterThan(0.05);
    expect(result.tests.map(({ deltaMethod }) => deltaMethod.hasWeakDivisor)).toEqual([true, false]);
    expect(fit(ROWS, { formula: "y ~ x", tests: ["1/(Intercept)"] }).tests[0].deltaMethod.hasWeakDivisor).toBe(false);
  });

  test("withholds what has no value, and refuses what could be misread", () => {
    expect(fit(ROWS, { formula, tests: ["log(-(x)^2)"] }).tests[0]).toMatchObject({ estimate: null, p: null });
    expectRefusal(() => fit(ROWS, { formula, tests: ["x^2 = 0"] }), "bad-model", "I(x^2)");
    expectRefusal(() => fit(ROWS, { formula, tests: ["1/x = 0, x = 1"] }), "bad-model", /only one equation/);
  });
});
