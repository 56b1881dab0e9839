// Random walks through what the pickers offer, and random models that no picker made. Each is put to a real fit.
import { expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { catalogue } from "../../src/core/catalogue";
import { applyEdit } from "../../src/core/editing/edit";
import { freshSpec, methodsFor, offersFor } from "../../src/core/editing/offers";
import { canHaveKnownScale } from "../../src/core/editing/structure-rules";
import { patched, WEIGHT_KINDS } from "../../src/core/model/model";
import { canonical } from "../../src/core/model/same";
import { whatIsMissing } from "../../src/core/plan/missing";
import { methodsIn, planOf } from "../../src/core/plan/plan";
import { allows } from "../../src/core/plan/settle";
import { AitkenError, attempt } from "../../src/core/problems";
import { edited, simulated } from "../support/datasets.mjs";
import { inputs } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

const CATALOGUE = catalogue();
const rows = edited(simulated(26, { groups: 10, visits: 4 }).rows, ({ x1, v }, i) => ({ n: 1 + (i % 3), z: x1 + v }));
const [table, START] = inputs(rows, { formula: "y ~ x1 + x2", time: "t", group: "g", coordinates: ["east", "north"] });
const columns = table.names.map((name) => ({ name, type: table.typeOf(name) }));
const CONTEXT = { catalogue: CATALOGUE, table: { columns, proposed: {} } };

/** What a user would fill in, by a field's kind or its name. */
const FILLED = { "number-column": "v", "number-columns": ["v"], cutoff: 3, draws: 19 };

function fresh(descriptions, model) {
  return descriptions
    .filter(({ fields }) => fields.every(({ kind }) => kind !== "file"))
    .map((description) => {
      const filled = description.fields.map(({ name, kind }) => [name, FILLED[kind] ?? FILLED[name]]);
      return {
        ...freshSpec(description, model, CONTEXT.table),
        ...Object.fromEntries(filled.filter(([, value]) => value)),
      };
    });
}

/** Each field's values, whatever the rest of the model is. */
const VALUES = {
  formula: ["y ~ x1 + x2", "y ~ x1 + x2 + (1 | g)", "y ~ x1 + x2 | t", "y ~ x1 + k"],
  weights: [null, ...WEIGHT_KINDS.map((as) => ({ column: "n", as }))],
  knownVariance: [null, { column: "w", as: "sd" }],
  scale: [null, "known"],
  variance: [null, ...fresh(CATALOGUE.variances, START)],
  correlation: [
    null,
    ...fresh(CATALOGUE.correlations, START),
    { type: "ar1", nugget: true },
    { type: "ar1", by: "arm" },
  ],
  method: methodsIn(CATALOGUE).map(({ value }) => value),
  standardErrors: [null, ...fresh(CATALOGUE.standardErrors, START)],
  instruments: [null, { endogenous: ["x1"], using: ["z"] }],
  compare: [
    null,
    [{ name: "OLS" }],
    [{ name: "mixed", random: true }],
    [{ name: "KR", standardErrors: { type: "kenward-roger" } }],
  ],
  predict: [null, true],
};
const FIELDS = Object.keys(VALUES);

/** Those that the panel and the palette would offer. */
function offered(model, field) {
  const plan = planOf(model, CATALOGUE);
  const isAmong = (entries, key) => (value) => !value || entries.some((entry) => entry[key] === (value.type ?? value));
  if (field === "method") return VALUES.method.filter(isAmong(methodsFor(plan), "value"));
  if (["variance", "correlation", "standardErrors"].includes(field))
    return VALUES[field].filter(isAmong(offersFor(plan, field), "type"));
  const isSuited = (value) =>
    (value !== "known" || canHaveKnownScale(model)) &&
    (!value?.[0]?.random || plan.has("random terms")) &&
    (value?.[0]?.name !== "KR" || model.method !== "ml");
  return VALUES[field].filter((value) => isSuited(value) && allows(plan, { [field]: value }));
}

const STEPS = range(40).flatMap((seed) => {
  const random = seeded(seed);
  let before = START;
  return range(15).flatMap(() => {
    const field = random.pick(FIELDS);
    const values = offered(before, field);
    if (values.length === 0) return [];
    const patch = { [field]: random.pick(values) };
    const step = { before, field, patch, ...applyEdit(before, patch, CONTEXT) };
    before = step.model;
    return [step];
  });
});

const outcomes = new Map();
function outcomeOf(model) {
  const key = canonical(model);
  if (!outcomes.has(key))
    outcomes.set(
      key,
      attempt(() => fitModel(table, JSON.parse(key), new Map()).result),
    );
  return outcomes.get(key);
}

/** No picker can know where the rows lie, so Conley's standard errors are refused only by the fit. */
const isOfTheRows = ({ message }) => /are at different places/.test(message);

function refusalsAmong(models) {
  const refused = models.map((model) => [model, outcomeOf(model)]).filter(([, each]) => each instanceof AitkenError);
  return refused.filter(([, error]) => !isOfTheRows(error)).map(([model, { message }]) => [message, canonical(model)]);
}

test("whatever the pickers offer is fitted", () => {
  const models = STEPS.map(({ model }) => model);
  expect(models.filter((model) => whatIsMissing(CATALOGUE, model))).toEqual([]);
  expect(refusalsAmong(models)).toEqual([]);
  // The walks are worth something only if they reach every choice.
  for (const field of FIELDS)
    expect(new Set(STEPS.map(({ patch }) => canonical(patch[field]))).size, field).toBeGreaterThan(
      VALUES[field].length / 2,
    );
}, 300_000);

test("every remedy, of a refusal or of a warning, leads to a model that is fitted", () => {
  const models = range(200, (seed) => {
    const random = seeded(seed);
    const fields = FIELDS.filter(() => random.uniform() < 0.35).map((field) => [field, random.pick(VALUES[field])]);
    return patched(START, Object.fromEntries(fields));
  });
  const followed = models.flatMap((model) => {
    const outcome = outcomeOf(model);
    const isRefused = outcome instanceof AitkenError;
    const remedies = (isRefused ? [outcome.problem] : outcome.warnings).flatMap(({ remedies = [] }) => remedies);
    if (isRefused && !isOfTheRows(outcome)) expect(remedies, outcome.message).not.toEqual([]);
    return remedies.map(({ patch }) => patched(model, patch));
  });
  expect(followed.length).toBeGreaterThan(100);
  expect(refusalsAmong(followed)).toEqual([]);
}, 300_000);

test("an edit changes no other field without a note, and never the weights", () => {
  for (const { before, field, model, notes } of STEPS) {
    const others = FIELDS.filter((name) => name !== field && canonical(before[name]) !== canonical(model[name]));
    expect(others).not.toContain("weights");
    expect(notes.length > 0, `${field} changed ${others}`).toBe(others.length > 0);
  }
});

test("what was asked for stands, and asking again changes nothing", () => {
  for (const { field, patch, model } of STEPS) {
    expect({ [field]: model[field] ?? null }).toMatchObject(patch);
    expect(applyEdit(model, { [field]: model[field] }, CONTEXT)).toEqual({ model, notes: [] });
  }
});

test.each([
  ["Newey-West beside frequencies", { weights: { column: "n", as: "frequency" } }, "hac"],
  ["the bootstrap beside instruments", { instruments: VALUES.instruments[1] }, "wild-bootstrap"],
])("no picker offers %s", (_name, fields, type) => {
  const typesFor = (model) => offersFor(planOf(model, CATALOGUE), "standardErrors").map((each) => each.type);
  expect(typesFor(START)).toContain(type);
  expect(typesFor({ ...START, ...fields })).not.toContain(type);
});

test("sampling weights beside a random term stay sampling weights, and the term becomes clusters", () => {
  const { problem } = outcomeOf({
    ...START,
    formula: "y ~ x1 * k + (1 | g)",
    weights: { column: "n", as: "probability" },
  });
  expect(problem.remedies.map(({ patch }) => patch)).toEqual([
    { formula: "y ~ x1 * k", standardErrors: { type: "cr2", cluster: "g" } },
  ]);
});
