import { describe, expect, test } from "vitest";
import { catalogue } from "../../src/core/catalogue";
import { applyEdit, edited } from "../../src/core/editing/edit";
import { whatIsMissing } from "../../src/core/plan/missing";
import { knownVarianceIn } from "../../src/core/editing/offers";
import { CONTEXT, model } from "./support";

const after = (fields, patch) => edited(model(fields), patch, CONTEXT);
const ar1 = { type: "ar1" };

describe("what an edit implies", () => {
  test("a serial structure takes the table's time and group, unless the model has another time", () => {
    expect(after({}, { correlation: ar1 })).toMatchObject({ time: "year", group: "firm" });
    expect(after({ time: "x" }, { correlation: ar1 }).group).toBeUndefined();
    expect(after({}, { correlation: { type: "spatial", kernel: "gaussian" } }).coordinates).toEqual(["lon", "lat"]);
  });

  test("the time is proposed also after a structure that had no use for one", () => {
    const exchangeable = { group: "firm", correlation: { type: "exchangeable" } };
    expect(after(exchangeable, { correlation: ar1 }).time).toBe("year");
  });

  test("neither the response nor a column that was just refused is proposed", () => {
    expect(after({ formula: "log(year) ~ x" }, { correlation: ar1 }).time).toBeUndefined();
    expect(after({}, { correlation: ar1, time: null }).time).toBeUndefined();
  });

  test("clusters outlive the Group, and a change of sandwich", () => {
    const kept = after({ group: "firm", standardErrors: { type: "cr1" } }, { group: null });
    expect(kept.standardErrors).toEqual({ type: "cr1", cluster: "firm" });
    const byYear = { standardErrors: { type: "cr1", cluster: "year" } };
    expect(after(byYear, { standardErrors: { type: "cr2" } }).standardErrors.cluster).toBe("year");
    expect(after(byYear, { standardErrors: { type: "hc3" } }).standardErrors).toEqual({ type: "hc3" });
  });
});

describe("what an edit makes invalid", () => {
  test("a known scale goes with its weights, and the user is told", () => {
    const known = model({ weights: { column: "w", as: "sd" }, scale: "known" });
    const { model: plain, notes } = applyEdit(known, { weights: null }, CONTEXT);
    expect(plain).toEqual(model());
    expect(notes).toEqual([expect.stringMatching(/scale is estimated/)]);
    expect(edited(known, { weights: { column: "w", as: "frequency" } }, CONTEXT).scale).toBeUndefined();
    expect(edited(known, { weights: { column: "w", as: "variance" } }, CONTEXT).scale).toBe("known");
  });

  test("a method goes with the structure that took it, and ML stays", () => {
    const feasible = { correlation: ar1, method: "prais-winsten", iterate: false };
    expect(after(feasible, { correlation: null })).toEqual(model());
    expect(after(feasible, { variance: { type: "power", on: "x" } }).method).toBeUndefined();
    expect(after({ correlation: ar1, method: "ml" }, { correlation: { type: "car1" } }).method).toBe("ml");
  });

  test.each([
    [{ ar1: 0.5, ar2: 0.2, ma1: 0.3 }, { p: 1 }, { ar1: 0.5, ma1: 0.3 }],
    [{ ar1: 0.5, ma1: 0.3 }, { q: 0 }, { ar1: 0.5 }],
    [{ ar1: 1.2, ar2: -0.5 }, { p: 1 }, undefined],
    [{ ar1: 1.2, ar2: -0.5 }, { p: 3 }, { ar1: 1.2, ar2: -0.5 }],
  ])("of the fixed %j, the order %j leaves %j", (fixed, order, left) => {
    const correlation = { type: "arma", p: 2, q: 1, fixed };
    expect(after({ correlation }, { correlation: { ...correlation, ...order } }).correlation.fixed).toEqual(left);
  });

  test("a fixed nugget goes with the nugget, and the range stays", () => {
    const correlation = { type: "spatial", kernel: "gaussian", nugget: true, fixed: { range: 2, nugget: 0.1 } };
    const { fixed } = after({ correlation }, { correlation: { ...correlation, nugget: false } }).correlation;
    expect(fixed).toEqual({ range: 2 });
  });
});

describe("the small-sample correction", () => {
  const typeAfter = (fields, ...patches) =>
    patches.reduce((now, patch) => edited(now, patch, CONTEXT), model(fields)).standardErrors?.type;

  test("is left to the default in a new model", () => {
    expect(typeAfter({}, { correlation: ar1 })).toBeUndefined();
    expect(typeAfter({ method: "ml" }, { variance: { type: "power", on: "x" } })).toBeUndefined();
  });

  test("gives way to the default where the method no longer has it", () => {
    const named = { correlation: ar1, standardErrors: { type: "kenward-roger" } };
    for (const method of ["ml", "prais-winsten"]) expect(typeAfter(named, { method })).toBeUndefined();
  });

  test("leaves a saved model without it, and the user's own choice, as they are", () => {
    expect(typeAfter({ correlation: ar1 }, { formula: "y ~ z" }, { level: 0.9 }, { method: "ml" })).toBeUndefined();
    for (const type of ["model", "satterthwaite", "cr2"])
      expect(typeAfter({ correlation: ar1 }, { standardErrors: { type } }, { correlation: { type: "car1" } })).toBe(
        type,
      );
  });

  test("takes the place of standard errors that a new correlation refuses", () => {
    expect(typeAfter({ standardErrors: { type: "hc3" } }, { correlation: { type: "exchangeable" } })).toBeUndefined();
  });
});

describe("known variances", () => {
  test("take over from the same column as weights, and from a known scale", () => {
    const knownVariance = { column: "w", as: "sd" };
    const added = after({ weights: { column: "w", as: "sd" }, scale: "known" }, { knownVariance });
    expect(added).toEqual(model({ knownVariance }));
    expect(after({ knownVariance, standardErrors: { type: "knapp-hartung" } }, { knownVariance: null })).toEqual(
      model(),
    );
  });

  test("are taken for standard errors where the column's name says so", () => {
    const names = ["se", "sei", "seTE", "effect_SE", "std.error", "vi", "variance", "sensitivity"];
    expect(names.filter((name) => knownVarianceIn(name).as === "sd")).toEqual(names.slice(0, 5));
  });
});

describe("instruments", () => {
  const twoStage = { formula: "y ~ x + w", instruments: { endogenous: ["x"], using: ["z"] } };

  test.each([
    ["y ~ log(x) + w", ["log(x)"]],
    ["y ~ x*w", ["x", "x:w"]],
    ["y ~ x + lag(x) + log(w)", ["x"]],
    ["y ~ x +", ["x"]],
    ["y ~ xx + w", ["x"]],
    ["y ~ w", undefined],
  ])("in %s, the endogenous terms are %j", (formula, endogenous) => {
    expect(after(twoStage, { formula }).instruments?.endogenous).toEqual(endogenous);
  });

  test("one that becomes a regressor stops being an instrument, and another is asked for", () => {
    expect(whatIsMissing(catalogue(), after(twoStage, { formula: "y ~ x + z" })).message).toMatch(/"Instruments"/);
  });
});
