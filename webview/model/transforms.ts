import { type Catalogue, functionsIn } from "../../src/core/model/description";
import type { ColumnType } from "../../src/core/table/table";
import { withAbsorbed } from "../../src/core/formula/random-terms";
import { deparse, quoteName } from "../../src/core/formula/expression";
import { parseExpression } from "../../src/core/formula/parser";
import { variablesOf, withoutTerm, withTerms, withVariable, type Terms } from "../../src/core/formula/terms";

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

/** Of a term that is not a plain column. Conditions, several columns and offsets take no arithmetic, as categories take none. */
export function typeOfTerm(term: string, catalogue: Catalogue): ColumnType {
  const tree = parseExpression(term);
  const { makesCategory, isBasis, isFinal } = functionsIn([tree], catalogue).at(0) ?? {};
  return term.startsWith("(") || makesCategory || isBasis || isFinal ? "category" : "number";
}

/** The treatment's effect in each period against one of them, with the units' and the periods' own effects absorbed. */
export function eventStudy(
  terms: Terms,
  treatment: string,
  { group, time }: { group: string; time: string },
  reference: string,
): Terms {
  const level = Number.isNaN(Number(reference)) ? JSON.stringify(reference) : reference;
  const study = withTerms(withoutTerm(terms, treatment), `i(${quoteName(time)}, ${treatment}, ref = ${level})`);
  return withAbsorbed(withAbsorbed(study, [group]), [time]);
}

export function termTransforms(terms: Terms, term: string, type: ColumnType): Transform[][] {
  const variables = variablesOf(term);
  const isOffset = (other: string) => other.startsWith("offset(");
  const interactions = terms.terms
    .filter((other) => variablesOf(other).length === 1 && !variables.includes(other) && ![term, other].some(isOffset))
    .map((other) => ({ label: `Add its interaction with ${other}`, terms: withTerms(terms, `${term}:${other}`) }));
  if (variables.length > 1) return [interactions];
  const put = (variable: string) => withVariable(terms, term, variable);
  const instead = (label: string, variable: string) => ({ label, terms: put(variable) });
  const besides = (label: string, ...added: string[]) => ({ label, terms: withTerms(terms, ...added) });
  if (type === "category") return [replacements(term, false, put), interactions];
  const spline = instead("Fit a smooth curve (natural spline)", `ns(${term}, df = 4)`);
  const asCategory = instead("Treat as a category", `factor(${term})`);
  if (type === "date") {
    const seasons = ["quarter", "month", "weekday"].map((part) =>
      besides(`Add an effect for each ${part}`, `factor(${part}(${term}))`),
    );
    return [[instead("Give the slope per year", `I(${term}/365.25)`), spline, asCategory], seasons, interactions];
  }
  return [
    [
      ...replacements(term, true, put),
      instead("Centre at its mean", `scale(${term}, scale = FALSE)`),
      instead("Standardise", `scale(${term})`),
      asCategory,
      { label: "Fix its coefficient at 1 (offset)", terms: withTerms(withoutTerm(terms, term), `offset(${term})`) },
    ],
    [besides("Add its square", `I(${term}^2)`), instead("Fit a cubic polynomial", `poly(${term}, 3)`), spline],
    [nextLag(terms, term), besides("Add its value one step later (lead)", `lead(${term})`)],
    interactions,
  ];
}
