import type { Design } from "../design/design";

/** A term with more columns than this is a set of dummies, and no single one of them is what a study is about. */
const MOST_COLUMNS = 4;

/**
 * The coefficients that a verdict should be about: the slopes of small terms. Where the formula has only large terms,
 * it is all of theirs, and `areDummies` says so; the intercept comes last.
 */
export function foremostTerms({ terms, names }: Design): { terms: readonly string[]; areDummies: boolean } {
  const namesOf = (some: Design["terms"]) => some.flatMap(({ columns }) => columns.map((j) => names[j]));
  const small = namesOf(terms.filter(({ columns }) => columns.length <= MOST_COLUMNS));
  if (small.length > 0) return { terms: small, areDummies: false };
  const large = namesOf(terms);
  return { terms: large.length > 0 ? large : names, areDummies: large.length > 0 };
}
