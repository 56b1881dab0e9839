// Random terms are written in the formula, and are part of the error model all the same.
import type { ErrorModel } from "../model/model";
import { unlessRefused } from "../problems";
import { parseFormula } from "./formula";

/** A model, whose formula says whether it has random terms, or a rival, whose `random` does. */
export type Errors = ErrorModel & { readonly formula?: string };

/** The labels of a formula's random terms; none if it cannot be read. */
export function randomTermsIn(formula = ""): string[] {
  const parsed = formula.includes("|") ? unlessRefused(() => parseFormula(formula)) : undefined;
  return parsed?.random.map(({ label }) => label) ?? [];
}

/** A formula that is half written is taken at its look, so that a slip in it does not seem to change the error model. */
export function hasRandomTerms({ random, formula = "" }: Errors): boolean {
  if (random || !formula.includes("|")) return random === true;
  const parsed = unlessRefused(() => parseFormula(formula));
  return parsed ? parsed.random.length > 0 : /[~+]\s*\([^|]*\|/.test(formula);
}

/** True for a model that assumes independent errors of equal variance, whichever standard errors it reports. */
export function isOrdinary(errors: Errors): boolean {
  const { variance, correlation, weights, knownVariance } = errors;
  const isWeighted = weights !== undefined && weights.as !== "frequency";
  return !variance && !correlation && !knownVariance && !isWeighted && !hasRandomTerms(errors);
}
