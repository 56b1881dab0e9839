import { expandTerms, type Term, type Terms } from "./expansion";
import { deparse, type Expression, formulaError, namesIn } from "./expression";
import { type Bar, type Grouping, groupingsOf, splitAtBar, withoutBars } from "./grouped";
import { parseExpression } from "./parser";

export interface Formula {
  readonly response: Expression;
  /** The regressors: all that is right of the ~ but the random terms and the absorbed effects. */
  readonly right: Expression;
  /** As in lme4, (x || g) and (1 | a/b) are two each. */
  readonly random: readonly RandomTerm[];
  readonly absorbed: readonly Grouping[];
}

/** Effects that vary from group to group, and may be correlated within one. */
export interface RandomTerm {
  /** Such as "(x | a:b)". */
  readonly label: string;
  readonly terms: Terms;
  readonly group: Grouping;
  /** It is one regressor of a term with "||", so its columns are not correlated with each other either. */
  readonly isUncorrelated?: boolean;
}

/** The parts of a formula, with its random terms as they were written. */
export function sidesOf(text: string, resolve: (side: Expression) => Expression) {
  const example = "Write it as response ~ regressors, such as y ~ x1 + x2.";
  if (text.trim() === "") throw formulaError("formula", [0, 0], `The formula is empty. ${example}`);
  const tree = parseExpression(text);
  if (tree.kind !== "binary" || tree.operator !== "~")
    throw formulaError("formula", tree.span, `The formula has no ~. ${example}`);
  if (tree.left.kind === "binary" && tree.left.operator === "~")
    throw formulaError("formula", tree.span, "A second ~ is for instruments, after a bar, as in y ~ w | x ~ z.");
  const response = resolve(tree.left);
  const { regressors, absorbed } = splitAtBar(resolve(tree.right));
  const bars: Bar[] = [];
  const right: Expression = withoutBars(regressors, bars) ?? { kind: "number", value: 1, span: regressors.span };
  return { response, right, bars, absorbed: absorbed ? groupingsOf(absorbed) : [] };
}

function randomTermsOf({ left, right, isDoubled, span }: Bar): RandomTerm[] {
  const { intercept, terms, offsets } = expandTerms(left, []);
  if (offsets.length > 0 || (!intercept && terms.length === 0))
    throw formulaError("formula", span, 'Before its "|", a random term has 1, regressors or both, as in (1 + x | g).');
  const apart = [
    ...(intercept ? [{ intercept, terms: [] }] : []),
    ...terms.map((term) => ({ intercept: false, terms: [term] })),
  ];
  return groupingsOf(right).flatMap((group) =>
    (isDoubled ? apart : [{ intercept, terms }]).map((effects) => ({
      label: `(${sumText(effects.intercept, effects.terms.map(termText))} | ${group.label})`,
      terms: { ...effects, offsets },
      ...(isDoubled && !effects.intercept && { isUncorrelated: true }),
      group,
    })),
  );
}

/** `resolve` may put the table's own spellings in place of the names. */
export function parseFormula(text: string, resolve = (side: Expression) => side): Formula {
  const { bars, ...sides } = sidesOf(text, resolve);
  const random = new Map(bars.flatMap(randomTermsOf).map((term) => [term.label, term]));
  return { ...sides, random: [...random.values()] };
}

export function expandFormula({ response, right, random, absorbed }: Formula, columnNames: readonly string[]): Terms {
  const groups = [...random.map(({ group }) => group), ...absorbed];
  const taken = new Set([...namesIn(response), ...groups.flatMap(({ columns }) => columns)]);
  return expandTerms(
    right,
    columnNames.filter((name) => !taken.has(name)),
  );
}

/** A comparison binds more loosely than "+", so as a term it needs its brackets. */
function asTermText(variable: Expression): string {
  return variable.kind === "binary" || variable.kind === "unary" ? `(${deparse(variable)})` : deparse(variable);
}

export const termText = ({ variables }: Pick<Term, "variables">) => variables.map(asTermText).join(":");

export const sumText = (intercept: boolean, terms: readonly string[]) =>
  (intercept ? terms : ["0", ...terms]).join(" + ") || "1";
