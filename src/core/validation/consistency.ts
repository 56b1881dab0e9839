// Whether the parts of a well-formed model go together.
import { correlationOf, hasFeasibleVariance, varianceOf } from "../covariance/registry";
import { LIMITS } from "../limits";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import type { Description, LayoutField } from "../model/description";
import { type ErrorModel, type Model, type StructureSpec, varianceField, varianceFunctions } from "../model/model";
import { counted, quoted, whole } from "../phrases";
import { AitkenError } from "../problems";
import { STANDARD_ERRORS, standardErrorsKindOf } from "../standard-errors/registry";
import { checkComponents, USE_DEFAULT } from "./components";
import { refuse } from "./refuse";
import { checkSamplingWeights } from "./sampling-weights";

const NEEDED: Record<LayoutField, string> = {
  time: "a Time column",
  group: "a Group: the column of subjects, firms or sites",
  coordinates: "Coordinates: the columns that say where each row is",
  label: "a Label: the column with each row's name",
};

function checkStructure(field: string, spec: StructureSpec, { label, needs, fields }: Description, model: Model): void {
  const lacking = needs.find((need) =>
    need === "coordinates" ? !model.coordinates?.length : model[need] === undefined,
  );
  if (lacking) refuse(lacking, `${label} needs ${NEEDED[lacking]} (${quoted(lacking)}).`);
  for (const entry of fields) {
    const value = spec[entry.name];
    if (entry.defaultsTo && (value ?? model[entry.defaultsTo]) === undefined)
      refuse(field, `${label} needs ${NEEDED[entry.defaultsTo]}; or else a ${entry.label} (${quoted(entry.name)}).`);
    if (!entry.optional && (value === undefined || value === "" || (Array.isArray(value) && value.length === 0)))
      refuse(field, `${label} needs ${quoted(entry.name)}. ${entry.help}`);
    if (entry.kind === "category-columns" && Array.isArray(value) && value.length > entry.most)
      refuse(
        field,
        `${label} takes at most ${counted(entry.most, "column")} as ${quoted(entry.name)}, and has ${value.length}. Only CR0 and CR1 take two.`,
      );
    if (entry.kind === "count" && Number(value) > entry.most)
      throw new AitkenError(
        "too-large",
        `${entry.label} is ${Number(value)}, and the limit is ${entry.most}.${field === "correlation" ? " For a season, add its terms to the formula; for a long memory, use Newey-West standard errors." : ""}`,
        { field },
      );
  }
}

function checkVariances(functions: readonly StructureSpec[], model: Model): void {
  for (const spec of functions) {
    const description = varianceOf(spec);
    checkStructure("variance", spec, description, model);
    if (description.feasible && functions.length > 1)
      refuse(
        "variance",
        `${quoted(spec.type)} is estimated from residuals, so it cannot be multiplied by another variance function. Give it all the columns, or use power, exponential and by-group.`,
        {
          label: "Remove it from the product",
          patch: { variance: varianceField(functions.filter((other) => other !== spec)) },
        },
      );
  }
}

function checkErrorModel({ weights, variance, correlation, method, standardErrors }: ErrorModel, model: Model): void {
  const structure = correlation && correlationOf(correlation);
  checkVariances(varianceFunctions({ variance }), model);
  if (correlation && structure) checkStructure("correlation", correlation, structure, model);
  if (method === "prais-winsten" || method === "cochrane-orcutt") {
    const [name, useReml] = [labelOf(METHOD_CHOICES, method), { label: "Use REML", patch: { method: null } }];
    if (!structure?.methods?.includes(method))
      refuse("method", `${name} estimates an AR(1) correlation only. Choose that, or use REML or ML.`, useReml);
    if (correlation?.by !== undefined)
      refuse("method", `${name} estimates one rho for all the groups. For one per level, use REML or ML.`, useReml);
    if (variance && !hasFeasibleVariance({ variance }))
      refuse("method", `${name} cannot estimate a variance function's parameters. Use REML or ML.`, useReml);
  }
  const kind = standardErrors && standardErrorsKindOf(standardErrors);
  if (weights?.as === "frequency" && (structure || kind?.countsSteps))
    refuse(
      "weights",
      "Frequency weights repeat rows, which has no meaning where errors are correlated. If each row is a mean of that many, use them as inverse variances.",
      {
        label: "Use as inverse variances",
        patch: { weights: { ...weights, as: "inverse-variance" } },
      },
    );
  if (structure?.unordered && kind?.needsOrder)
    refuse(
      "standardErrors",
      `${kind.label} standard errors would depend on the order of the rows, and this correlation gives them none. Use model-based or clustered ones.`,
      USE_DEFAULT,
    );
  if (kind?.needsMethod && !kind.needsMethod.includes(method ?? "reml")) {
    const methods = kind.needsMethod.map((each) => labelOf(METHOD_CHOICES, each)).join(" or ");
    const others = STANDARD_ERRORS.filter(({ needsMethod }) => needsMethod?.includes(method ?? "reml"));
    refuse(
      "standardErrors",
      `${kind.label} needs a fit by ${methods}, and this one is by ${labelOf(METHOD_CHOICES, method ?? "reml")}. Change the method, or the standard errors.`,
      { label: "Use REML", patch: { method: null, iterate: null } },
      ...others.map(({ type, label }) => ({ label: `Use ${label}`, patch: { standardErrors: { type } } })),
    );
  }
  if (standardErrors && kind) checkStructure("standardErrors", standardErrors, kind, model);
}

export function checkConsistency(model: Model): void {
  checkSamplingWeights(model);
  checkComponents(model, model);
  checkErrorModel(model, model);
  for (const rival of model.compare ?? []) {
    try {
      checkComponents(rival, model);
      checkErrorModel({ ...rival, method: rival.method ?? (model.method === "ml" ? "ml" : "reml") }, model);
    } catch (error) {
      if (!(error instanceof AitkenError)) throw error;
      const remedies = [
        {
          label: "Remove it from the comparison",
          patch: { compare: model.compare?.filter((other) => other !== rival) },
        },
      ];
      throw new AitkenError(error.code, `In the comparison, ${quoted(rival.name)}: ${error.message}`, {
        field: "compare",
        remedies,
      });
    }
  }
  if (model.spacing && model.time === undefined)
    refuse("spacing", `"spacing" counts the values of a Time column. Choose one, or remove it.`, {
      label: "Remove the spacing",
      patch: { spacing: null },
    });
  if (model.instruments) {
    const clash = (["variance", "correlation", "compare", "predict", "simulate"] as const).find((field) =>
      field === "compare" ? model.compare?.length : model[field],
    );
    if (clash)
      refuse(
        "instruments",
        `Two-stage least squares does not combine with ${quoted(clash)}. Remove one of the two; robust and clustered standard errors do work with it.`,
        { label: `Remove ${quoted(clash)}`, patch: { [clash]: null } },
      );
    if (model.instruments.endogenous.length === 0 || model.instruments.using.length === 0)
      refuse("instruments", "Two-stage least squares needs at least one endogenous term, and at least one instrument.");
  }
  if (model.simulate && model.simulate.draws > LIMITS.draws)
    throw new AitkenError(
      "too-large",
      `At most ${whole(LIMITS.draws)} draws can be simulated. 10,000 already give a rejection rate to within 0.01.`,
      { field: "simulate" },
    );
}
