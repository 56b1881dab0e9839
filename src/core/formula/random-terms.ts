// Random terms and absorbed effects as the pickers see them, and the formula after each pick.
import { quoteName } from "./expression";
import { parseExpression } from "./parser";
import { parseFormula } from "./formula";
import { groupingsOf } from "./grouped";
import { listed } from "../phrases";
import { unlessRefused } from "../problems";
import { columnsIn, type Terms } from "./terms";

/** Effects of one grouping that may be correlated with each other. */
export interface RandomEffects {
  /** Outermost first: Block, then the Variety within it. */
  readonly columns: readonly string[];
  readonly intercept: boolean;
  readonly slopes: readonly string[];
  /** Nor are the columns of a category among its slopes. */
  readonly isUncorrelated?: boolean;
}

export function randomEffectsOf({ random = [] }: Terms): RandomEffects[] {
  const formula = random.length > 0 ? unlessRefused(() => parseFormula(`0 ~ ${random.join(" + ")}`)) : undefined;
  if (!formula) return [];
  return formula.random.map(({ group, terms, isUncorrelated }) => ({
    ...(isUncorrelated && { isUncorrelated }),
    columns: group.columns,
    intercept: terms.intercept,
    slopes: terms.terms.map(({ label }) => label),
  }));
}

export function randomTermOf({ columns, intercept, slopes, isUncorrelated }: RandomEffects): string {
  return `(${[intercept ? "1" : "0", ...slopes].join(" + ")} ${isUncorrelated ? "||" : "|"} ${columns.map(quoteName).join(":")})`;
}

export function withRandomEffects(terms: Terms, effects: readonly RandomEffects[]): Terms {
  const kept = effects.filter(({ intercept, slopes }) => intercept || slopes.length > 0);
  return { ...terms, random: kept.map(randomTermOf) };
}

/** "Variety within Block". */
export function groupingInWords(columns: readonly string[]): string {
  return columns.toReversed().join(" within ");
}

/** "level and slope of Days". */
export function ownEffectsInWords({ intercept, slopes }: RandomEffects): string {
  return [...(intercept ? ["level"] : []), ...(slopes.length > 0 ? [`slope of ${listed(slopes)}`] : [])].join(" and ");
}

/** "Each Subject has its own level and slope of Days". */
export function randomEffectsInWords(effects: RandomEffects): string {
  return `Each ${groupingInWords(effects.columns)} has its own ${ownEffectsInWords(effects)}`;
}

export function absorbedColumns(effect: string): readonly string[] {
  return groupingsOf(parseExpression(effect))[0].columns;
}

/** A grouping's levels are regressors, random or absorbed, and never two of these. */
function withoutLevelsOf(terms: Terms, columns: readonly string[]): Terms {
  const isIt = (others: readonly string[]) =>
    others.length === columns.length && others.every((other) => columns.includes(other));
  const isFixed = (term: string) => isIt(columnsIn(term)) && /^(factor\(|[^(]*$)/.test(term);
  const effects = randomEffectsOf(terms);
  const others = effects.filter((each) => !isIt(each.columns));
  return {
    ...(others.length < effects.length ? withRandomEffects(terms, others) : terms),
    terms: terms.terms.filter((term) => !isFixed(term)),
    absorbed: terms.absorbed?.filter((effect) => !isIt(absorbedColumns(effect))),
  };
}

export function withRandomIntercept(terms: Terms, columns: readonly string[]): Terms {
  const rest = withoutLevelsOf(terms, columns);
  return withRandomEffects(rest, [...randomEffectsOf(rest), { columns, intercept: true, slopes: [] }]);
}

export function withAbsorbed(terms: Terms, columns: readonly string[]): Terms {
  const rest = withoutLevelsOf(terms, columns);
  return { ...rest, absorbed: [...(rest.absorbed ?? []), columns.map(quoteName).join(":")] };
}

/** A random slope follows its regressor through a transform, and goes when the regressor does. */
export function withSlopesFollowing(before: Terms, after: Terms): Terms {
  const effects = randomEffectsOf(after);
  const hasGone = (slope: string) => before.terms.includes(slope) && !after.terms.includes(slope);
  if (!effects.some(({ slopes }) => slopes.some(hasGone))) return after;
  const added = after.terms.filter((term) => !before.terms.includes(term));
  const heirOf = (slope: string) => added.find((term) => columnsIn(term).join() === columnsIn(slope).join()) ?? [];
  const followed = (slopes: readonly string[]) => slopes.flatMap((slope) => (hasGone(slope) ? heirOf(slope) : slope));
  return withRandomEffects(
    after,
    effects.map((each) => ({ ...each, slopes: followed(each.slopes) })),
  );
}
