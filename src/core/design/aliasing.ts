// The columns that were left out of X, and what follows for the coefficients that stay.
import { backSolve, type RFactor, rFactorOf, squaresFrom } from "../numeric/qr";
import { listed, quoted } from "../phrases";
import type { Problem } from "../problems";
import { INTERCEPT, type Recipe } from "./coding";

/** In the rows of the fit, a column that was left out is this combination of the columns that were kept. */
export interface Relation {
  /** Indices are among all columns, kept or not. */
  readonly column: number;
  readonly parts: readonly { readonly column: number; readonly weight: number }[];
}

/** A part under this share of the column that it helps to make is rounding error. */
const NEGLIGIBLE = 1e-9;
/** So is one under this share of the largest part, where large parts cancel. */
const ROUNDING = 1e-14;

/** `full` is the R factor of all `count` columns. */
export function relationsOf(full: RFactor, count: number, kept: readonly number[]): Relation[] {
  const isKept = new Set(kept);
  const left = [...Array(count).keys()].filter((column) => !isKept.has(column));
  if (left.length === 0) return [];
  const reordered = rFactorOf([...kept, ...left].map((column) => full[column]));
  const sizes = full.map((column) => Math.sqrt(squaresFrom(column, 0)));
  return left.map((column, k) => {
    const weights = backSolve(reordered, reordered[kept.length + k], kept.length);
    const parts = kept.map((other, j) => ({ column: other, weight: weights[j] }));
    const largest = Math.max(...parts.map((part) => Math.abs(part.weight) * sizes[part.column]));
    return {
      column,
      parts: parts.filter(
        (part) => Math.abs(part.weight) * sizes[part.column] > Math.max(NEGLIGIBLE * sizes[column], ROUNDING * largest),
      ),
    };
  });
}

/** Whether the fit determines a combination of all columns' coefficients: it must obey the relations that the rows do. */
export function obeys(relations: readonly Relation[], entry: (column: number) => number): boolean {
  return relations.every(({ column, parts }) => {
    let excess = -entry(column);
    let size = Math.abs(excess);
    for (const part of parts) {
      const share = part.weight * entry(part.column);
      excess += share;
      size += Math.abs(share);
    }
    return Math.abs(excess) <= 1e-7 * size + 1e-12;
  });
}

/** Leaving out another column of the same relation would fit as well, and give these terms other coefficients. */
function dependentTerms(recipes: readonly Recipe[], relations: readonly Relation[]): string[] {
  const columns = new Set(relations.flatMap(({ parts }) => parts.map(({ column }) => column)));
  return [...new Set(recipes.flatMap(({ term }, column) => (columns.has(column) ? [term?.label ?? INTERCEPT] : [])))];
}

export function aliasedWarning(
  aliased: readonly string[],
  recipes: readonly Recipe[],
  relations: readonly Relation[],
  absorbed: readonly string[],
): Problem[] {
  if (aliased.length === 0) return [];
  const [is, it] = aliased.length === 1 ? ["is", "it"] : ["are", "they"];
  const explained =
    absorbed.length > 0
      ? `explained by the absorbed effects of ${listed(absorbed.map(quoted))}, with any earlier columns`
      : "constant, or a combination of earlier columns";
  const left = `${listed(aliased.map(quoted))} ${is} left out: in these rows ${it} ${is} ${explained}.`;
  const terms = dependentTerms(recipes, relations);
  const named = [
    ...terms.filter((term) => term !== INTERCEPT).map(quoted),
    ...(terms.includes(INTERCEPT) ? ["the intercept"] : []),
  ];
  const consequence = ` The estimates for ${listed(named, 40)} take up the effect. They would differ if another column had been left out, so do not read them as separate effects.`;
  return [{ code: "aliased", message: named.length > 0 ? left + consequence : left, field: "formula" }];
}
