import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { drawPlot } from "../../src/core/plots/registry";
import { methodsParagraph } from "../../src/report/methods";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { estimatesOf, expectRefusal, fit, inputs, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { criticalT, designOf, gls, prediction } from "../support/regression-oracle.mjs";
import { range, toCsv } from "../support/simulation.mjs";
import * as structures from "./structures.mjs";

const AR1 = { group: "g", time: "t", correlation: { type: "ar1" } };
const { rows } = simulated(3, { groups: 8, visits: 6 }, AR1, { rho: 0.6 });
const [past, future] = [rows.filter(({ t }) => t <= 4), rows.filter(({ t }) => t > 4)];

const without = (some, ...columns) =>
  some.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !columns.includes(name))));
const asking = (data, second, model, files) => [
  data,
  { ...model, predict: { data: "new.csv" } },
  { ...files, "new.csv": typeof second === "string" ? second : toCsv(second) },
];
const predicted = (...given) => fit(...asking(...given));
const figures = ({ predictions }) =>
  predictions.map(({ estimate, se, lower, upper }) => ({ estimate, se, lower, upper }));

/** The dense prediction of the `unseen` of `all`, under `omega`. */
function oracle(all, unseen, omega) {
  const seen = range(all.length).filter((i) => !unseen.includes(i));
  const fitted = gls(
    designOf(
      seen.map((i) => all[i]),
      REGRESSORS,
    ),
    omega.selection(seen, seen),
  );
  const { x } = designOf(all, REGRESSORS);
  return unseen.map((i) =>
    prediction(fitted, x.getRowVector(i).transpose(), omega.selection(seen, [i]), omega.get(i, i)),
  );
}

describe("a second file", () => {
  const lines = structures.STRUCTURES.filter(
    ({ spec }) => !Array.isArray(spec) && Object.values(spec).every((value) => !/fitted|residuals/.test(value)),
  );
  test.each(lines)("has the oracle's predictions under $name", ({ model, of, spec, small, truth }) => {
    const { rows: all, given, files } = simulated(8, small, model, truth);
    const unseen = [1, 9, 10, all.length - 1];
    const held = { ...model, [of]: { ...spec, fixed: truth } };
    const second = without(
      unseen.map((i) => all[i]),
      "y",
    );
    const result = predicted(
      all.filter((_, i) => !unseen.includes(i)),
      second,
      held,
      files,
    );
    expectFigures(result.predictions, oracle(all, unseen, omegaOf(all, held, truth, { given })), 1e-7);
  });

  test("has them under a random intercept, for a known group and for a new one", () => {
    const all = [...past, future[0], { ...future[1], g: "new" }];
    const result = predicted(past, all.slice(-2), { formula: "y ~ x1 + x2 + (1 | g)", ...MODEL_BASED });
    const ratio = (Object.values(estimatesOf(result))[0] / result.sigma) ** 2;
    const omega = new Matrix(all.map((a) => all.map((b) => +(a === b) + ratio * (a.g === b.g))));
    expectFigures(result.predictions, oracle(all, [past.length, past.length + 1], omega), 1e-7);
    expect(result.predicted.notes).toEqual(['1 row is predicted for a new g, since no fitted row has "new".']);
    const unnamed = predicted(past, without(all.slice(-1), "g"), { formula: "y ~ x1 + x2 + (1 | g)", ...MODEL_BASED });
    expectFigures(figures(unnamed), figures(result).slice(1));
  });

  test.each([
    { ...AR1, formula: "y ~ lag(x1) + poly(x2, 2) + k" },
    { ...AR1, formula: "y ~ x1 + (1 | g)", weights: { column: "1/v", as: "sd" } },
    { formula: "y ~ x1 | g", standardErrors: { type: "cr1", cluster: "g" } },
    { formula: "y ~ x1 + offset(x2)", knownVariance: { column: "w", as: "variance" } },
    { variance: { type: "exponential", on: "(fitted)" } },
  ])("is predicted as the same rows would be in the data: %j", (model) => {
    const own = fit([...past, ...future.map((row) => ({ ...row, y: null }))], { ...model, predict: true });
    expect(own.predictions.map(({ se }) => se > 0)).toEqual(future.map(() => true));
    expectFigures(figures(predicted(past, without(future, "y"), model)), figures(own), 1e-7);
  });

  test("never uses its own response as a neighbour, and is not filtered", () => {
    const model = { ...AR1, filter: "t <= 4" };
    expectFigures(figures(predicted(rows, future, model)), figures(predicted(past, without(future, "y"), AR1)), 1e-7);
  });

  test("keeps its own lines, cells and dialect, and names a level that the fit never saw", () => {
    const result = predicted(past, "site;K;x1\nnorth;a;1,5\nsouth;z;2,5\neast;b;\n", { formula: "y ~ x1 + k" });
    const [intercept, slope] = result.coefficients.map(({ estimate }) => estimate);
    expect(result.predicted.columns).toEqual(["site", "K", "x1"]);
    expect(result.predictions).toMatchObject([
      { line: 2, cells: ["north", "a", "1,5"], estimate: expect.closeTo(intercept + 1.5 * slope, 10) },
      { line: 3, estimate: null, reason: 'no fitted row has the level "z" of "k"', mean: { estimate: null } },
      { line: 4, estimate: null, reason: '"x1" is missing' },
    ]);
  });

  test("gives a mean where only the error model lacks a column", () => {
    const [found] = predicted(past, "x1,x2\n1,2\n", AR1).predictions;
    expect([found.estimate, found.reason, found.mean.se > 0]).toEqual([
      null,
      expect.stringMatching(/"t" is missing/),
      true,
    ]);
  });

  test("is refused without a regressor, with text for a number, or between the fit's steps", () => {
    expectRefusal(() => predicted(past, "x1,z\n1,2\n", {}), "unknown-column", "new.csv", '"x2"');
    expectRefusal(() => predicted(past, "x1,x2\n1,2\n3,high\n", {}), "not-numeric", "new.csv", "high", 3);
    const doubled = past.map((row) => ({ ...row, t: 2 * row.t }));
    expectRefusal(() => predicted(doubled, [{ ...future[0], t: 9 }], AR1), "irregular-time", "steps of 2");
  });
});

test.each(["model", "hc3", "cr2"])("the mean has the %s standard errors", (type) => {
  const { predictions, vcov, tests } = predicted(past, "x1,x2\n1,2\n", {
    group: "g",
    standardErrors: { type },
    tests: ["(Intercept) + x1 + 2*x2 = 0"],
  });
  const x = Matrix.columnVector([1, 1, 2]);
  const se = Math.sqrt(x.dot(new Matrix(vcov).mmul(x)));
  const [{ estimate, df2 }] = tests;
  expectFigures(predictions[0].mean, { estimate, se, upper: estimate + criticalT(0.95, df2) * se }, 1e-7);
});

test("with absorbed effects, the mean has the dummies' model-based interval", () => {
  const absorbed = predicted(past, future, { formula: "y ~ x1 | g", standardErrors: { type: "cr1", cluster: "g" } });
  const means = ({ predictions }) => predictions.map(({ mean }) => mean);
  expectFigures(means(absorbed), means(predicted(past, future, { formula: "y ~ x1 + g" })));
  expect(absorbed.predicted.notes.join()).toContain("model-based");
});

test("rows that are there to be predicted are not called dropped", () => {
  const data = [...past, { ...future[0], y: null }];
  const asked = fit(data, { predict: true });
  expect([warningCodes(fit(data, {})), warningCodes(asked)].map((codes) => codes.includes("rows-dropped"))).toEqual([
    true,
    false,
  ]);
  expect(asked.rows.dropped).toMatchObject([{ count: 1, isPredicted: true }]);
  expect(methodsParagraph(inputs(data, { predict: true })[1], asked)).not.toContain("excluded");
  expect(warningCodes(fit([...data, { ...future[1], x1: null }], { predict: true }))).toContain("rows-dropped");
});

test("the fan and the map draw the predictions", () => {
  const picture = (id, second, model) => drawPlot(fitModel(...inputs(...asking(past, second, model))), id);
  const band = picture("forecast", future, AR1).charts[0].layers.find(({ mark }) => mark === "band");
  const [first, next] = predicted(past, future, AR1).predictions;
  expectFigures(band, { x: [5, 6], lower: [first.lower, next.lower], upper: [first.upper, next.upper] });

  const grid = range(25, (k) => ({ east: 2 * (k % 5), north: 40 + Math.floor(k / 5), x1: 0, x2: 0 }));
  const places = { coordinates: ["east", "north"], correlation: { type: "spatial", kernel: "exponential" } };
  expectFigures(picture("map", grid, places).charts[0].layers[0], {
    tile: { width: 2, height: 1 },
    values: predicted(past, grid, places).predictions.map(({ estimate }) => estimate),
  });
});
