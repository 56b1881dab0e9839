// A model, resolved once: its procedure and method, its structures' entries, and its parts with their traits and words.
import { type Errors, hasRandomTerms, isOrdinary } from "../formula/error-model";
import { treatmentIn } from "../formula/treatment";
import type { Catalogue, Description } from "../model/description";
import type { FamilyDescription, LinkDescription } from "../model/family";
import { type ErrorModel, isSampled, type Model, varianceFunctions } from "../model/model";
import { type Answer, likelihoodFor, type Method, type ProcedureDescription, type Trait } from "../model/procedure";
import { type Part, partsOf } from "./parts";

/** A model, or a rival with whatever it shares with its model. */
export type Planned = Errors & Partial<Model>;

export interface Resolved<Procedure extends ProcedureDescription = ProcedureDescription> {
  readonly model: Planned;
  readonly catalogue: Catalogue<Procedure>;
  readonly procedure: Procedure;
  readonly method: Method;
  /** Absent for a Gaussian model. */
  readonly family?: FamilyDescription;
  readonly link?: LinkDescription;
  /** One for each of the model's variance functions. */
  readonly variances: readonly Description[];
  readonly correlation?: Description;
  /** Those that the model names. Its default depends on the rows, so only a fit can tell that. */
  readonly standardErrors?: Description;
}

export interface Plan<Procedure extends ProcedureDescription = ProcedureDescription> extends Resolved<Procedure> {
  /** Each choice that the model makes. */
  readonly parts: readonly Part[];
  has(trait: Trait): boolean;
  /** It has no error model, whichever standard errors it reports: it is OLS, or a family's plain fit. */
  readonly isOrdinary: boolean;
  /** No σ² outside Ω is estimated. */
  readonly isScaleKnown: boolean;
}

/** Every method once, though several procedures may share it. */
export function methodsIn({ procedures }: Catalogue): Method[] {
  return [...new Map(procedures.flatMap(({ methods }) => methods).map((each) => [each.value, each])).values()];
}

export function planOf<Procedure extends ProcedureDescription>(
  model: Planned,
  catalogue: Catalogue<Procedure>,
): Plan<Procedure> {
  const { procedures } = catalogue;
  const named = methodsIn(catalogue).find(({ value }) => value === model.method);
  const family = catalogue.families.find(({ value }) => value === model.family);
  const calls = { instruments: model.instruments, family, treatment: treatmentIn(model.formula) };
  const procedure =
    procedures.find(
      ({ calledFor, onlyWith }) => calledFor && calls[calledFor] && (!onlyWith || hasRandomTerms(model)),
    ) ??
    procedures.find(({ methods }) => methods.some(({ value }) => value === model.method)) ??
    procedures[0];
  const entryIn = (registry: readonly Description[], spec?: { type: string }) =>
    registry.find(({ type }) => type === spec?.type);
  const resolved = {
    model,
    catalogue,
    procedure,
    method: named ?? procedure.methods[0],
    family,
    link: family && (family.links.find(({ value }) => value === model.link) ?? family.links[0]),
    variances: varianceFunctions(model).flatMap((spec) => entryIn(catalogue.variances, spec) ?? []),
    correlation: entryIn(catalogue.correlations, model.correlation),
    standardErrors: entryIn(catalogue.standardErrors, model.standardErrors),
  };
  const parts = partsOf(resolved);
  return {
    ...resolved,
    parts,
    has: (trait) => parts.some(({ traits }) => traits.includes(trait)),
    isOrdinary: !procedure.name && isOrdinary(model),
    // A family gives the variances themselves, but only where there is a likelihood.
    isScaleKnown: model.scale ? model.scale === "known" : Boolean(family) && !model.correlation && !isSampled(model),
  };
}

/**
 * A rival inherits `ml` or `reml` and nothing else, so it estimates its own scale. Only one that drops a family's random
 * terms has the family too, since the model's working response holds their effects.
 */
export function planOfRival<Procedure extends ProcedureDescription>(plan: Plan<Procedure>, rival: ErrorModel) {
  const { family, link } = plan.procedure.onlyWith && !rival.random ? plan.model : ({} as Planned);
  return planOf({ ...rival, family, link, method: rival.method ?? likelihoodFor(plan.model).value }, plan.catalogue);
}

/** Whether each time has a variance of its own. */
export function hasVarianceByTime({ model, variances }: Plan): boolean {
  return varianceFunctions(model).some(({ on }, place) => variances[place]?.isByLevel && on === model.time);
}

export const answers = ({ procedure }: Plan, answer: Answer) => procedure.answers.includes(answer);
