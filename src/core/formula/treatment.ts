// treated(x) is a term of the formula, and calls for an estimator of its own.
import { deparse, type Expression } from "./expression";
import { parseExpression } from "./parser";
import { readTerms, type Terms, withVariable } from "./terms";

export const TREATED = "treated";

export const isTreatment = (node: Expression) => node.kind === "call" && node.name === TREATED;

/** Its text, where a formula has it as a term. */
export function treatmentIn(formula = ""): string | undefined {
  const terms = formula.includes(TREATED) ? readTerms(formula, [])?.terms : undefined;
  return terms?.find((term) => isTreatment(parseExpression(term)));
}

export const withTreatment = (terms: Terms, term: string) =>
  withVariable(terms, term, `${TREATED}(${term.replace(/^\((.*)\)$/, "$1")})`);

/** With its argument as an ordinary regressor. */
export function withoutTreatment(terms: Terms, treatment: string): Terms {
  const call = parseExpression(treatment);
  const argument = call.kind === "call" ? call.args.at(0) : undefined;
  if (!argument) return terms;
  return withVariable(terms, treatment, argument.kind === "binary" ? `(${deparse(argument)})` : deparse(argument));
}
