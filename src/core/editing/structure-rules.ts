// What follows from a change to the weights, the variance function or the correlation.
import { WEIGHTS } from "../model/choices";
import type { Description, Field } from "../model/description";
import { broughtByResponse, effectSizeIn, isOwnVariance } from "../formula/effect-sizes";
import { defaultRivals, type Model, type StructureSpec, varianceField } from "../model/model";
import { isSame } from "../model/same";
import { listed, quoted } from "../phrases";
import { planOf } from "../plan/plan";
import { iteratesByDefault, specsOf } from "./offers";
import { type Change, type Rule } from "./rule";
import { readTerms } from "../formula/terms";

/** The held parameters that keep their meaning when this field of the structure takes its new value. */
function survivors(field: Field, before: StructureSpec, after: StructureSpec, held: [string, number][]) {
  if (field.kind === "switch")
    return held.filter(([name]) => after[field.name] || name.split(":").at(-1) !== field.name);
  if (field.kind !== "count" || field.prefix === undefined) return [];
  const order = Number(after[field.name] ?? 0);
  if (order > Number(before[field.name] ?? 0)) return held;
  const lagOf = (name: string) => Number(new RegExp(`(?:^|:)${field.prefix}(\\d+)$`).exec(name)?.[1] ?? 0);
  const lower = held.filter(([name]) => lagOf(name) > 0 && lagOf(name) <= order);
  // Coefficients that were legal in a longer polynomial are surely so in a shorter one only if they are this small.
  const isLegal = lower.reduce((sum, [, value]) => sum + Math.abs(value), 0) < 1;
  return held.filter(([name]) => lagOf(name) === 0 || (isLegal && lagOf(name) <= order));
}

function stillHeld(description: Description, before: StructureSpec, after: StructureSpec, { changed }: Change) {
  // A range is in the coordinates' units, and a correlation between two visits is named after them.
  if (description.needs.some((field) => field !== "group" && changed(field))) return [];
  return description.fields
    .filter(({ name }) => !isSame(before[name], after[name]))
    .reduce((held, field) => survivors(field, before, after, held), Object.entries(after.fixed ?? {}));
}

function withSurvivors(
  part: "variance" | "correlation",
  before: StructureSpec,
  after: StructureSpec,
  change: Change,
): StructureSpec {
  const description = change.catalogue[`${part}s`].find(({ type }) => type === after.type);
  if (!description || !after.fixed || before.type !== after.type || !isSame(before.fixed, after.fixed)) return after;
  const { fixed: _fixed, ...free } = after;
  const kept = stillHeld(description, before, after, change);
  return kept.length > 0 ? { ...free, fixed: Object.fromEntries(kept) } : free;
}

function fixedParametersGo(part: "variance" | "correlation"): Rule {
  return {
    after: [part, "time", "coordinates", "label"],
    follow(change) {
      const [earlier, specs] = [specsOf(change.before, part), specsOf(change.model, part)];
      // Where a function was added or removed, the others have only changed places.
      if (earlier.length !== specs.length) return;
      const kept = specs.map((spec, place) => withSurvivors(part, earlier[place], spec, change));
      const gone = specs.flatMap(({ fixed = {} }, place) =>
        Object.keys(fixed).filter((name) => kept[place].fixed?.[name] === undefined),
      );
      if (gone.length === 0) return;
      return {
        patch: { [part]: varianceField(kept) },
        note: `${listed(gone)} ${gone.length === 1 ? "is" : "are"} no longer fixed.`,
      };
    },
  };
}

const iterationGoes: Rule = {
  after: ["variance", "correlation", "random", "knownVariance", "method"],
  follow: ({ catalogue, model }) =>
    iteratesByDefault(planOf(model, catalogue)) === undefined ? { patch: { iterate: null } } : undefined,
};

/** Whether something in the model can give the errors' variances themselves, and not only their ratios. */
export function canHaveKnownScale({ weights, correlation }: Model): boolean {
  return (weights !== undefined && WEIGHTS[weights.as].trait === "weights") || correlation?.file !== undefined;
}

/** As weights too, a column of known variances would be counted twice. */
export const weightsGiveWay: Rule = {
  after: ["knownVariance"],
  follow({ model: { weights, knownVariance }, changed }) {
    if (!weights || weights.column !== knownVariance?.column || changed("weights")) return;
    return { patch: { weights: null }, note: `${weights.column} is no longer used as weights.` };
  },
};

const knownScaleGoes: Rule = {
  after: ["weights", "correlation"],
  follow({ before, model, changed }) {
    if (model.scale !== "known" || changed("scale")) return;

    const lostWeights = changed("weights") && !canHaveKnownScale({ ...model, correlation: undefined });
    if (!canHaveKnownScale(before) || (canHaveKnownScale(model) && !lostWeights)) return;
    return { patch: { scale: null }, note: "The scale is estimated again, since what made it known has gone." };
  },
};

/** Frequencies are part of the data, so the usual rivals keep to the model's. */
const usualRivalsFollow: Rule = {
  after: ["weights", "family"],
  follow: ({ before, model }) =>
    model.compare?.length && isSame(model.compare, defaultRivals(before))
      ? { patch: { compare: defaultRivals(model) } }
      : undefined,
};

const simulationGoes: Rule = {
  after: ["compare"],
  follow: ({ model }) => (model.compare?.length === 0 ? { patch: { simulate: null } } : undefined),
};

/** The text of a hypothesis may still be valid, and mean something else. */
const hypothesesAreRecalled: Rule = {
  after: ["baselines"],
  follow({ before, model }) {
    const columns = Object.keys({ ...before.baselines, ...model.baselines }).filter(
      (column) => before.baselines?.[column] !== model.baselines?.[column],
    );
    if (!model.tests?.some((test) => columns.some((column) => test.includes(column)))) return;
    return { patch: {}, note: "The coefficients in your hypotheses now compare with the new baseline." };
  },
};

/** A remedy that rewrites the formula takes the hypotheses with it. */
const hypothesesGo: Rule = {
  after: ["formula"],
  follow({ before: { tests }, model }) {
    if (!tests?.length || model.tests) return;
    return { patch: {}, note: `The new formula has other coefficients, so this removes ${listed(tests.map(quoted))}.` };
  },
};

const logOfGoes: Rule = {
  after: ["formula"],
  follow({ before, model, changed }) {
    const [earlier, now] = [before, model].map(({ formula }) => readTerms(formula, [])?.response);
    if (effectSizeIn(model.formula)) return;
    if (model.logOf === undefined || changed("logOf") || !earlier || now === undefined || now === earlier) return;
    return { patch: { logOf: null }, note: `The response is no longer taken as a log ${model.logOf}.` };
  },
};

const varianceFollowsEffectSize: Rule = {
  after: ["formula"],
  follow({ model }) {
    if (effectSizeIn(model.formula)) return { patch: broughtByResponse(model) };
    if (!isOwnVariance(model) || !readTerms(model.formula, [])) return;
    return { patch: { knownVariance: null }, note: "The known variances went with the effect size." };
  },
};

export const STRUCTURE_RULES = [
  logOfGoes,
  varianceFollowsEffectSize,
  hypothesesGo,
  fixedParametersGo("variance"),
  fixedParametersGo("correlation"),
  iterationGoes,
  knownScaleGoes,
  usualRivalsFollow,

  simulationGoes,
  hypothesesAreRecalled,
];
