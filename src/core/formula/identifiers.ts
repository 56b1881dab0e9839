// The ways to give each level of a column its own intercept without a coefficient for each.
import { type FitSpec } from "../model/fields";
import type { Remedy } from "../problems";
import { withAbsorbed, withRandomIntercept } from "./random-terms";
import { readTerms, writeTerms } from "./terms";

/** Empty where no regressor would be left to estimate. */
export function absorption(model: FitSpec, columnNames: readonly string[], columns: readonly string[]): Remedy[] {
  const terms = readTerms(model.formula, columnNames);
  const absorbed = terms && withAbsorbed(terms, columns);
  if (!absorbed || absorbed.terms.length === 0) return [];
  // The effects take out all that a group's rows share, which leaves nothing to that correlation.
  const isSuperseded = model.correlation?.type === "exchangeable" && columns.join() === model.group;
  return [
    {
      label: `Absorb ${columns.join(":")}`,
      patch: { formula: writeTerms(absorbed), ...(isSuperseded && { correlation: null }) },
    },
  ];
}

export function identifierRemedies(model: FitSpec, columnNames: readonly string[], column: string): Remedy[] {
  const terms = readTerms(model.formula, columnNames);
  if (!terms) return [];
  const patch = { formula: writeTerms(withRandomIntercept(terms, [column])) };
  return [...absorption(model, columnNames, [column]), { label: `Give ${column} a random intercept`, patch }];
}

export const IDENTIFIER_ADVICE =
  "absorb it, which compares rows only within its levels, or give it a random intercept, which assumes that its levels' effects are unrelated to the regressors";
