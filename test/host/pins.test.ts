import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue } from "../../src/core/catalogue";
import { edited } from "../../src/core/editing/edit";
import { asFurtherModel, isSameFit, returnTo } from "../../src/core/editing/pins";
import { defaultRivals, patched } from "../../src/core/model/model";
import { withOldPins } from "../../src/host/old-pins";
import { fit } from "../../src/library";

/** The last row has no weight. Without it the line is 0.5 + 2x. */
const FILES = { "d.csv": "x,y,w\n0,1,1\n1,0,1\n1,4,1\n2,5,1\n3,14,\n" };
const BASE = { version: 1, data: "d.csv", formula: "y ~ x" };
const WEIGHTED = { name: "Weighted", weights: { column: "w", as: "sd" } };

test("each further model is whole, and fitted on its own rows", () => {
  const models = [
    { ...WEIGHTED, formula: "y ~ x" },
    { name: "Mean", formula: "y ~ 1" },
  ];
  const result = fit({ ...BASE, filter: "x > 0", level: 0.9, models }, FILES);
  expect([result, ...result.models].map(({ rows }) => rows.used)).toEqual([4, 4, 5]);
  expect(result.models).toMatchObject([
    {
      name: "Weighted",
      level: 0.95,
      coefficients: [{ estimate: expect.closeTo(0.5) }, { estimate: expect.closeTo(2) }],
    },
    { name: "Mean", coefficients: [{ estimate: expect.closeTo(4.8) }] },
  ]);
});

test("a further model that cannot be fitted says why, alone, and may not name other data", () => {
  const { models } = fit({ ...BASE, models: [{ name: "Slip", formula: "y ~ z" }] }, FILES);
  expect(models).toMatchObject([{ name: "Slip", error: { code: "unknown-column" } }]);
  expect(() => fit({ ...BASE, models: [{ name: "Other", ...BASE }] }, FILES)).toThrow(/no field "version" and "data"/);
});

test("a further model's tree is read too", () => {
  const { version, data, ...tree } = JSON.parse(readFileSync("samples/species.gls.json", "utf8"));
  const samples = (path) => readFileSync(`samples/${path}`);
  const { models } = fit({ version, data, formula: tree.formula, models: [{ name: "Tree", ...tree }] }, samples);
  expect(models[0].coefficients).toEqual(fit({ version, data, ...tree }, samples).coefficients);
});

test("a pin has the figures of its fit, although a rival had taken a row away", () => {
  const model = { ...BASE, compare: [WEIGHTED] };
  const { models } = fit({ ...BASE, models: [asFurtherModel(model, "Pin")] }, FILES);
  expect(models[0].coefficients).toEqual(fit(model, FILES).coefficients);
  expect(isSameFit(BASE, asFurtherModel(model, "Pin"))).toBe(false);
});

test("a fit stays pinned when it is saved, and going back to it restores its reading and keeps the pins", () => {
  const models = [asFurtherModel(BASE, "Pin")];
  expect(isSameFit({ ...BASE, models, diagnostics: true, compare: defaultRivals(BASE) }, models[0])).toBe(true);
  const shared = { read: { missing: ["-"] }, models };
  const later = { ...BASE, ...shared, formula: "y ~ 1", filter: "x > 0", weights: WEIGHTED.weights };
  expect(patched(later, returnTo(later, models[0]))).toEqual({ ...BASE, models });
});

test("the pins of version 0.1.0 are carried over whole and once, each with its own reading", () => {
  const errors = { time: "x", correlation: { type: "ar1", fixed: { rho: 0.2 } }, tests: ["x = 1"], level: 0.9 };
  const pins = [
    { name: "AR(1)", model: { ...BASE, data: "before.csv", ...errors } },
    { name: "AR(1)", model: BASE },
    { name: "Levels", model: { ...BASE, read: { columns: { x: "category" } } } },
  ];
  const model = withOldPins(BASE, pins);
  expect(model.models).toEqual([
    { name: "AR(1)", read: {}, formula: "y ~ x", ...errors },
    { name: "AR(1) (2)", read: {}, formula: "y ~ x" },
    { name: "Levels", read: { columns: { x: "category" } }, formula: "y ~ x" },
  ]);
  expect(withOldPins(model, pins)).toBe(model);
});

test("a pin that had the model's reading keeps it when that changes", () => {
  const before = { ...BASE, models: [{ name: "Slope", formula: "y ~ x" }] };
  const after = edited(before, { read: { columns: { x: "category" } } }, { catalogue: catalogue() });
  expect(fit(after, FILES).models[0].coefficients).toEqual(fit(BASE, FILES).coefficients);
});
