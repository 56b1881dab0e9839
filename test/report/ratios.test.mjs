// A meta-analysis of ratios, and the regression table of a panel, as a paper would show them.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { fitModel } from "../../src/core/analysis/analysis";
import { catalogue, planFor } from "../../src/core/catalogue";
import { applyEdit } from "../../src/core/editing/edit";
import { effectsName } from "../../src/core/editing/pins";
import { nameOf } from "../../src/core/plan/words";
import { drawPlot } from "../../src/core/plots/registry";
import { readTable } from "../../src/core/table/read";
import { methodsParagraph } from "../../src/report/methods";
import { resultTables } from "../../src/report/tables";

const sample = (name) => readTable(readFileSync(new URL(`../../samples/${name}`, import.meta.url)));
const STUDIES = sample("studies.csv");
const meta = (formula, fields) => ({
  version: 1,
  data: "studies.csv",
  formula,
  knownVariance: { column: "se", as: "sd" },
  ...fields,
});
const fitted = (model) => analyse(STUDIES, model, new Map());
const RATIO = { logOf: "risk ratio", standardErrors: { type: "knapp-hartung" } };

test("the pooled ratio, a new study's and the means are the exponentials of the model's figures", () => {
  const model = meta("effect ~ 1", { ...RATIO, means: [{}] });
  const result = fitted(model);
  const { estimate, lower, upper } = fitted({ ...model, logOf: undefined }).coefficients[0];
  const [{ title, rows }] = resultTables(result, ["ratios"]);
  expect(title).toBe("Pooled risk ratio");
  expect(rows[0].cells.slice(1, 4).map(({ value }) => value)).toEqual([estimate, lower, upper].map(Math.exp));
  expect(rows[1].cells[3].value).toBe(Math.exp(result.heterogeneity.prediction.upper));
  expect(result.means[0].rows[0].back.lower).toBeCloseTo(Math.exp(lower), 10);
  expect(methodsParagraph(model, result)).toMatch(/logarithm of the risk ratio/);
  expect(resultTables(fitted(meta("effect ~ 1")), ["ratios"])).toEqual([]);
});

test("the forest plot gives each study's ratio, and its weight as 1/(v + τ²)", () => {
  const analysis = fitModel(STUDIES, meta("effect ~ 1", RATIO), new Map());
  const [{ x, asides }] = drawPlot(analysis, "forest").charts;
  const [effects, errors] = ["effect", "se"].map((name) => [...STUDIES.column(name).values]);
  const weights = errors.map((se) => 1 / (se ** 2 + analysis.result.sigma ** 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  expect(x).toEqual({ label: "Risk ratio", kind: "log" });
  expect(asides[0].lines[0]).toMatch(`${Math.exp(effects[0]).toFixed(2)} (`);
  expect(asides[1].lines).toEqual(weights.map((weight) => `${((100 * weight) / total).toFixed(1)}%`));
});

test.each(["reml", "ml"])("by %s, the share explained compares τ² with that of one mean", (method) => {
  const [one, sloped] = ["effect ~ 1", "effect ~ dose"].map((formula) => fitted(meta(formula, { method })));
  expect(sloped.heterogeneity.explained).toBeCloseTo(1 - (sloped.sigma / one.sigma) ** 2, 5);
  expect(one.heterogeneity.explained).toBeUndefined();
});

test("another response is no longer taken as a log ratio", () => {
  const edit = (formula) => applyEdit(meta("effect ~ 1", RATIO), { formula }, { catalogue: catalogue() }).model.logOf;
  expect([edit("effect ~ dose"), edit("dose ~ 1")]).toEqual(["risk ratio", undefined]);
});

test("a panel's models are named for their effects, and clustered ones get no likelihood ratio in the table", () => {
  const panel = (formula, standardErrors) => ({ formula, time: "year", group: "firm", standardErrors });
  const clustered = (formula) => panel(formula, { type: "cr1" });
  const names = ["y ~ x", "y ~ x | firm + year"].map((formula) => effectsName(planFor(clustered(formula))));
  const instrumented = planFor({
    ...panel("y ~ x", { type: "hac" }),
    instruments: { endogenous: ["x"], using: ["z"] },
  });
  expect(effectsName(instrumented) ?? nameOf(instrumented)).toBe("2SLS with Newey-West");
  expect(names).toEqual(["Pooled OLS", "firm and year effects"]);
  const rowsOf = (errors) => {
    const models = [{ name: "Less", ...panel("investment ~ sales", errors) }];
    const model = { version: 1, data: "panel.csv", ...panel("investment ~ sales + factor(grant)", errors), models };
    return resultTables(analyse(sample("panel.csv"), model, new Map()), ["models"])[0].rows.map(
      ({ cells }) => cells[0],
    );
  };
  expect(rowsOf({ type: "model" })).toEqual(expect.arrayContaining(["grant: 1", "LR test against"]));
  expect(rowsOf({ type: "cr1" })).not.toContain("LR test against");
});
