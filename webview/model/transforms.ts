import { deparse, parseExpression } from "../../src/core/formula/expression";
import { variablesOf, withTerms, withVariable, type Terms } from "../../src/core/editing/terms";

/** A change to the formula that a menu offers in words. */
export interface Transform {
  readonly label: string;
  readonly terms: Terms;
}

const FUNCTIONS = [
  ["log", "Take the logarithm"],
  ["log10", "Take the logarithm to base 10"],
  ["sqrt", "Take the square root"],
  ["diff", "Take first differences"],
];

/** The x of f(x), where it can stand by itself in a formula. */
function unwrapped(variable: string): string | undefined {
  const tree = parseExpression(variable);
  const inner = tree.kind === "call" ? tree.args[0] : undefined;
  return inner?.kind === "name" || inner?.kind === "call" ? deparse(inner) : undefined;
}

function replacements(variable: string, isNumber: boolean, put: (variable: string) => Terms): Transform[] {
  const inner = unwrapped(variable);
  return [
    ...(inner === undefined ? [] : [{ label: `Go back to ${inner}`, terms: put(inner) }]),
    ...(isNumber ? FUNCTIONS.map(([name, label]) => ({ label, terms: put(`${name}(${variable})`) })) : []),
  ];
}

/** Adds the shortest lag of the variable that the formula lacks. */
function nextLag(terms: Terms, variable: string): Transform {
  const lagged = (steps: number) => (steps === 1 ? `lag(${variable})` : `lag(${variable}, ${steps})`);
  let steps = 1;
  while (terms.terms.includes(lagged(steps))) steps++;
  return {
    label: `Add its value ${steps === 1 ? "one step" : `${steps} steps`} earlier (lag)`,
    terms: withTerms(terms, lagged(steps)),
  };
}

/** In groups, for a menu's separators. */
export function responseTransforms(terms: Terms): Transform[][] {
  return [replacements(terms.response, true, (response) => ({ ...terms, response })), [nextLag(terms, terms.response)]];
}

export function termTransforms(terms: Terms, term: string, isCategory: boolean): Transform[][] {
  const variables = variablesOf(term);
  const interactions = terms.terms
    .filter((other) => variablesOf(other).length === 1 && !variables.includes(other))
    .map((other) => ({ label: `Add its interaction with ${other}`, terms: withTerms(terms, `${term}:${other}`) }));
  if (variables.length > 1) return [interactions];
  const put = (variable: string) => withVariable(terms, term, variable);
  const asNumber = [{ label: "Add its square", terms: withTerms(terms, `I(${term}^2)`) }, nextLag(terms, term)];
  return [
    [
      ...replacements(term, !isCategory, put),
      ...(isCategory ? [] : [{ label: "Treat as a category", terms: put(`factor(${term})`) }]),
    ],
    isCategory ? [] : asNumber,
    interactions,
  ];
}
