// What a panel's analysis shows without being asked, and the ways out that it offers.
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { patched } from "../../src/core/model/model";
import { drawPlot, plotOffers } from "../../src/core/plots/registry";
import { methodsParagraph } from "../../src/report/methods";
import { fitHeading, resultTables } from "../../src/report/tables";
import { expectRefusal, expectWarning, fit, inputs, warningCodes } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

/** Half the units are treated after period 8. Each unit's level is related to its x, whose slope is 1. */
function panel(units, drift = 0) {
  const random = seeded(4);
  return range(units, (id) => {
    const [level, treat] = [random.normal(), id % 2];
    return range(12, (step) => {
      const [t, x] = [step + 1, level + random.normal()];
      const y = 2 * level + x + treat * (2 * (t > 8) + drift * t) + random.normal();
      return { id, firm: `f${id}`, region: `r${id % 8}`, t, treat, since: treat ? t - 9 : -1000, x, y };
    });
  }).flat();
}

const rows = panel(70);
const STUDY = { formula: "y ~ x + i(t, treat, ref = 8) | id + t", standardErrors: { type: "cr1", cluster: "id" } };
const analysisOf = (fields) => fitModel(...inputs(rows, fields));
const offered = (fields) => plotOffers(analysisOf(fields)).map(({ id }) => id);

describe("an event study", () => {
  test("tests the periods before the reference, as the typed hypothesis does", () => {
    const typed = range(7, (k) => `\`t::${k + 1}:treat\` = 0`).join(", ");
    const { eventStudies, tests } = fit(rows, { ...STUDY, tests: [typed] });
    expect(eventStudies[0].before.df1).toBe(7);
    expect(eventStudies[0].before.p).toBeCloseTo(tests[0].p, 12);
    expect(fit(panel(70, 0.3), STUDY).eventStudies[0].before.p).toBeLessThan(0.001);
  });

  test("draws each estimate at its period, and the reference at zero", () => {
    const analysis = analysisOf(STUDY);
    const { layers } = drawPlot(analysis, "event-study").charts[0];
    const [estimates, reference] = layers.filter(({ mark }) => mark === "points");
    expect(estimates.x).toEqual([1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12]);
    expect(estimates.y).toEqual(analysis.result.coefficients.slice(1).map(({ estimate }) => estimate));
    expect([reference.x, reference.y]).toEqual([[8], [0]]);
  });

  test("in relative time leaves out the code for the never treated", () => {
    const analysis = analysisOf({ ...STUDY, formula: "y ~ x + i(since, ref = c(-1, -1000)) | id + t" });
    const [study] = analysis.result.eventStudies;
    expect(study.reference).toBe("-1");
    expect(study.before.p).toBeCloseTo(fit(rows, STUDY).eventStudies[0].before.p, 9);
    expect(drawPlot(analysis, "event-study").notes.join()).toMatch("-1000");
  });

  test.each(["i(region, x, ref = 'r1')", "i(t, ref = 8)", "i(t, treat)"])("is not %s", (term) =>
    expect(fit(rows, { formula: `y ~ ${term}` }).eventStudies).toBeUndefined(),
  );
});

test("the reports name the absorbed effects", () => {
  const { model, result } = analysisOf(STUDY);
  for (const text of [fitHeading(result), methodsParagraph(model, result), resultTables(result, ["fit"])[0].notes[0]])
    expect(text).toMatch("id (70 levels) and t (12 levels)");
  expect(resultTables(result).map(({ id }) => id)).toContain("pretrends");
});

test("plots that absorbed effects would distort are not offered", () => {
  const model = { group: "id", time: "t", variance: { type: "exponential", on: "x" } };
  const distorted = ["fit", "autocorrelation", "variance"];
  expect(offered({ ...model, formula: "y ~ x" })).toEqual(expect.arrayContaining(distorted));
  expect(offered({ ...model, formula: "y ~ x | id" }).filter((id) => distorted.includes(id))).toEqual([]);
});

describe("an identifier as a regressor", () => {
  test.each(["firm", "id", "factor(id)"])("%s is offered absorption and a random intercept", (term) => {
    const model = { formula: `y ~ x + ${term}` };
    const { remedies } = expectWarning(fit(rows, model), "identifier");
    const [absorbed, random] = remedies.map(({ patch }) => fit(rows, patched(model, patch)));
    expect(absorbed.coefficients[0].estimate).toBeCloseTo(
      fit(rows, { formula: "y ~ x + firm" }).coefficients[1].estimate,
      9,
    );
    expect(random.coefficients.map(({ term }) => term)).toEqual(["(Intercept)", "x"]);
    expect([absorbed, random].flatMap(warningCodes)).not.toContain("identifier");
  });

  test.each(["region", "factor(t)", "t", "firm:x"])("%s is none", (term) =>
    expect(warningCodes(fit(rows, { formula: `y ~ x + ${term}` }))).not.toContain("identifier"),
  );

  test("with too many levels is refused, with the same ways out", () => {
    const many = panel(1500);
    const { remedies } = expectRefusal(() => fit(many, { formula: "y ~ x + firm" }), "too-large", "absorb");
    expect(remedies.map(({ patch }) => patch.formula)).toEqual(["y ~ x | firm", "y ~ x + (1 | firm)"]);
  });
});

test.each([
  { formula: "y ~ x + (1 | firm)" },
  { formula: "y ~ x", group: "firm", correlation: { type: "exchangeable" } },
])("Hausman's remedy removes the bias of %j", (model) => {
  const { diagnostics } = fit(rows, { ...model, diagnostics: true });
  const mended = fit(rows, patched(model, diagnostics.hausman.remedies[0].patch));
  expect([mended.formula, mended.errorParameters]).toEqual(["y ~ x | firm", []]);
  const [{ estimate, se }] = mended.coefficients;
  expect(Math.abs(estimate - 1)).toBeLessThan(2 * se);
});
