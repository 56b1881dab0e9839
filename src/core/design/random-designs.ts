// The formula's random terms as the fit has them, each with the coding of its effects.
import type { Terms } from "../formula/expansion";
import type { RandomTerm } from "../formula/formula";
import type { Coding } from "./coding";
import type { Layout } from "./layout";

export interface CodedTerm {
  readonly term: RandomTerm;
  readonly coding: Coding;
  /** Where it is one column of a category or a basis: its place among the columns of `term.terms`. */
  readonly column?: number;
}

/** Under "||" each column of a category has a variance of its own. It is coded as it would be beside the group's other effects. */
function apart(term: RandomTerm, all: readonly RandomTerm[], code: (terms: Terms) => Coding): CodedTerm[] {
  const [own] = term.terms.terms;
  const beside = all.filter(({ group }) => group.label === term.group.label);
  const terms = {
    intercept: beside.some((other) => other.terms.intercept),
    terms: beside.flatMap((other) => (other.isUncorrelated ? other.terms.terms : [])),
    offsets: [],
  };
  const whole = code(terms);
  const isPlain =
    own.variables.length === 1 && whole.variables.some(({ label, names }) => label === own.label && names.length === 1);
  if (isPlain) return [{ term, coding: code(term.terms) }];
  return whole.recipes.flatMap((recipe, column) =>
    recipe.term === own
      ? {
          term: { ...term, terms, label: `(0 + ${recipe.name} | ${term.group.label})` },
          coding: { ...whole, recipes: [recipe] },
          column,
        }
      : [],
  );
}

/** Beside known variances, a level for each row is what σ stands for. */
function isSigma({ terms, group }: RandomTerm, layout: Layout): boolean {
  const { knownVariance, correlation } = layout.frame.model;
  if (!knownVariance || correlation || terms.terms.length > 0) return false;
  return layout.levels(group.label, "formula").names.length === layout.count;
}

export function codedTerms(all: readonly RandomTerm[], layout: Layout, code: (terms: Terms) => Coding): CodedTerm[] {
  return all
    .filter((term) => !isSigma(term, layout))
    .flatMap((term) => (term.isUncorrelated ? apart(term, all, code) : { term, coding: code(term.terms) }));
}
