import { deparse, namesIn } from "./expression";
import { expandFormula, parseFormula, sidesOf, sumText, termText } from "./formula";
import type { Terms } from "./terms";

/** A formula as the pickers show it. Every label is valid formula text, and the offsets are among the terms. */
export function describeFormula(text: string, columnNames: readonly string[]) {
  const formula = parseFormula(text);
  const { intercept, terms, offsets } = expandFormula(formula, columnNames);
  return {
    response: deparse(formula.response),
    intercept,
    terms: [...terms, ...offsets.map((offset) => ({ variables: [offset] }))].map((term) => ({
      label: termText(term),
      columns: [...new Set(term.variables.flatMap(namesIn))],
    })),
    /** As they were written, each in its brackets. */
    random: sidesOf(text, (side) => side).bars.map(
      ({ left, right, isDoubled }) => `(${deparse(left)} ${isDoubled ? "||" : "|"} ${deparse(right)})`,
    ),
    absorbed: formula.absorbed.map(({ label }) => label),
  };
}

export function writeFormula({ response, intercept, terms, random = [], absorbed = [] }: Terms): string {
  const effects = absorbed.length > 0 ? ` | ${absorbed.join(" + ")}` : "";
  return `${response} ~ ${sumText(intercept, [...terms, ...random])}${effects}`;
}
