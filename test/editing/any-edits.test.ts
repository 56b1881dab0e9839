// Random walks through what the pickers offer, held against the validation that a fit goes through.
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdit } from "../../src/core/editing/edit";
import { whatIsMissing } from "../../src/core/editing/missing";
import { freshSpec, methodsFor, standardErrorsFor } from "../../src/core/editing/offers";
import { canonical } from "../../src/core/editing/rule";
import { canHaveKnownScale } from "../../src/core/editing/structure-rules";
import { readTerms } from "../../src/core/editing/terms";
import { attempt } from "../../src/core/problems";
import { checkConsistency } from "../../src/core/validation/consistency";
import { parseModel } from "../../src/core/validation/schema";
import { CONTEXT, model } from "./support";

const { catalogue, table } = CONTEXT;
const fresh = (descriptions, now) => descriptions.map((description) => freshSpec(description, now, table));

/** For each field, the values that a user can give it in this model. */
const OFFERS = {
  formula: () => ["y ~ x", "y ~ log(x) + w", "y ~ x*arm", "y ~ w", "y ~ x + z", "~ x", "z ~ x", "y ~ x + (1 | firm)"],
  time: () => [null, "year", "x"],
  group: () => [null, "firm", "arm"],
  coordinates: () => [null, ["lon"], ["lon", "lat"]],
  label: () => [null, "name"],
  spacing: (now) => (now.time ? [null, "consecutive"] : [null]),
  weights: () => [null, ...catalogue.weights.map(({ value }) => ({ column: "w", as: value }))],
  knownVariance: () => [null, { column: "w", as: "sd" }, { column: "lat", as: "variance" }],
  scale: (now) => (canHaveKnownScale(now) ? [null, "known"] : [null]),
  variance: (now) => [null, ...fresh(catalogue.variances, now)],
  correlation: (now) => [null, ...fresh(catalogue.correlations, now)],
  method: (now) => methodsFor(catalogue, now).map(({ value }) => value),
  standardErrors: (now) => [null, ...fresh(standardErrorsFor(catalogue, now), now)],
  instruments: (now) =>
    now.formula.includes("|")
      ? [null]
      : [null, { endogenous: readTerms(now.formula, []).terms.slice(0, 1), using: ["lon"] }],
  compare: (now) => [
    [],
    now.formula.includes("|") ? [{ name: "mixed", random: true }] : [],
    [{ name: "serial", correlation: { type: "car1" } }],
    [{ name: "clustered", standardErrors: { type: now.group ? "cr2" : "hc3" } }],
  ],
  predict: () => [null, true],
  tests: () => [null, ["x = 1"]],
  level: () => [null, 0.9],
  filter: () => [null, "x > 0"],
  baselines: () => [null, { arm: "b" }],
};

const LAYOUT = ["time", "group", "coordinates", "label"];
/** All else that an edit of each field may change. */
const REACH = {
  formula: ["instruments", "method", "iterate", "standardErrors", "compare"],
  knownVariance: ["weights", "scale", "method", "iterate", "standardErrors", "instruments"],
  time: ["spacing"],
  group: ["standardErrors", "compare"],
  weights: ["scale", "compare", "standardErrors"],
  variance: ["method", "iterate", "standardErrors", "instruments"],
  correlation: ["method", "iterate", "standardErrors", "instruments", "scale", ...LAYOUT],
  method: ["iterate", "standardErrors"],
  standardErrors: LAYOUT,
  instruments: [
    "knownVariance",
    "variance",
    "correlation",
    "compare",
    "predict",
    "method",
    "iterate",
    "standardErrors",
    "scale",
  ],
  compare: ["instruments", "simulate"],
  predict: ["instruments"],
};

const walks = fc.array(fc.tuple(fc.constantFrom(...Object.keys(OFFERS)), fc.nat(1000)), { maxLength: 40, size: "max" });

function alongEveryWalk(check) {
  const walk = (steps) => {
    let before = model();
    for (const [field, choice] of steps) {
      const values = OFFERS[field](before);
      const patch = { [field]: values[choice % values.length] };
      const edit = applyEdit(before, patch, CONTEXT);
      check({ before, field, patch, ...edit });
      before = edit.model;
    }
  };
  fc.assert(fc.property(walks, walk), { seed: 12, numRuns: 150 });
}

test("any sequence of edits gives a model that is valid or says what is missing", () => {
  alongEveryWalk(({ model }) => {
    if (whatIsMissing(catalogue, model)) return;
    const { problem } = attempt(() => checkConsistency(parseModel(JSON.parse(JSON.stringify(model))))) ?? {};
    // What the weights hold is a fact about the data, which no rule may change. The refusal asks, with a way out.
    const asksAboutWeights = ["frequency", "probability"].includes(model.weights?.as) && problem?.remedies?.length;
    if (!asksAboutWeights) expect(problem).toBeUndefined();
  });
});

test("no edit touches a field that it is not about", () => {
  alongEveryWalk(({ before, field, model }) => {
    const touched = Object.keys({ ...before, ...model }).filter(
      (name) => canonical(before[name]) !== canonical(model[name]),
    );
    expect([field, ...(REACH[field] ?? [])]).toEqual(expect.arrayContaining(touched));
  });
});

test("what was asked for stands, and asking again changes nothing", () => {
  alongEveryWalk(({ field, patch, model }) => {
    expect({ [field]: model[field] ?? null }).toMatchObject(patch);
    expect(applyEdit(model, { [field]: model[field] }, CONTEXT)).toEqual({ model, notes: [] });
  });
});
