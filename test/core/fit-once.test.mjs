import { describe, expect, test } from "vitest";
import { predict } from "../../src/core/analyse";
import { fitModel } from "../../src/core/analysis/analysis";
import { Workspace } from "../../src/worker/workspace";
import { inputs } from "../support/fit.mjs";
import { toCsv } from "../support/simulation.mjs";

const rows = Array.from({ length: 120 }, (_, i) => ({
  firm: `f${i % 12}`,
  year: Math.floor(i / 12),
  region: `r${i % 4}`,
  district: i === 119 ? "" : `d${i % 6}`,
  x1: Math.sin(i),
  x2: Math.cos(3 * i),
  y: i === 60 ? "" : Math.sin(i) + Math.sin(i % 12) + Math.cos(i * i),
}));
const FIELDS = { time: "year", group: "firm", correlation: { type: "ar1" }, standardErrors: { type: "cr1" } };

/** The worker's answer to a second model, and the likelihoods that its search evaluated for it. */
function askedAgain(change) {
  const workspace = new Workspace();
  workspace.setFile("data.csv", new TextEncoder().encode(toCsv(rows)), false);
  const [, model] = inputs(rows, FIELDS);
  workspace.analysis(model, () => undefined);
  let evaluations = 0;
  const count = ({ task }) => (evaluations += +(task === "Maximising the likelihood"));
  const analysis = workspace.analysis({ ...model, ...change }, count);
  predict(analysis, count);
  return { result: analysis.result, evaluations };
}

describe("a question put to a fit", () => {
  test.each([
    [{ level: 0.9 }],
    [{ tests: ["x1 = x2"] }],
    [{ predict: true }],
    [{ standardErrors: { type: "cr2" } }],
    [{ standardErrors: { type: "cr1", cluster: "region" } }],
    [{ compare: [{ name: "by region", variance: { type: "by-group", on: "region" } }] }],
  ])("%j evaluates no likelihood, and gives what a fresh fit gives", (change) => {
    const { result, evaluations } = askedAgain(change);
    expect(evaluations).toBe(0);
    expect(result).toEqual(fitModel(...inputs(rows, { ...FIELDS, ...change })).result);
  });

  test.each([[{ method: "ml" }], [{ standardErrors: { type: "cr1", cluster: "district" } }]])(
    "%j changes the estimator or the rows, and so is fitted anew",
    (change) => {
      const { result, evaluations } = askedAgain(change);
      expect(evaluations).toBeGreaterThan(0);
      expect(result).toEqual(fitModel(...inputs(rows, { ...FIELDS, ...change })).result);
    },
  );
});
