// Coefficients that are logarithms, taken back to ratios: a family's, or those of a response such as a log risk ratio.
import type { Coefficient, FamilyFigures, Figure, Result } from "../../core/result";
import { capitalised, levelText } from "../../core/phrases";
import { type Cell, figure, type ReportTable } from "../table";
import { intervalColumns, P_VALUE, TERM } from "./columns";
import { errorsNote } from "./means";
import { INTERCEPT } from "./model-terms";
import { pooledTable } from "./studies";

const ratio = (value: Figure, reason?: string) => figure("number", value === null ? null : Math.exp(value), { reason });

function cellsOf({ estimate, lower, upper, p, reason }: Coefficient): Cell[] {
  return [...[estimate, lower, upper].map((value) => ratio(value, reason)), figure("p", p, { reason })];
}

/** Whom a family's ratios compare. */
export function holdsInWords({ holds, isCollapsible, ratio }: FamilyFigures): string {
  const ratios = ratio ? `${ratio.name}s` : "coefficients";
  if (holds === "over the population") return `The ${ratios} are averaged over the population.`;
  const contrast = isCollapsible ? "" : ", and lie further from no effect than the population's average does";
  return `The ${ratios} hold within a group, for the same random effects${contrast}.`;
}

const ELASTICITY = " A logarithm is better read by its coefficient, which is an elasticity.";

function familyRatios(family: FamilyFigures, result: Result): ReportTable | undefined {
  const { ratio, response } = family;
  const slopes = result.coefficients.filter(({ term }) => term !== INTERCEPT);
  if (!ratio || slopes.length === 0) return undefined;
  const hasInteraction = result.anova.some(({ hypothesis }) => hypothesis.includes(":"));
  const hasLogarithm = family.isCollapsible && slopes.some(({ term }) => /^log\([^:]*\)$/.test(term));
  return {
    id: "ratios",
    title: `${capitalised(ratio.name)}s for ${response}`,
    columns: [
      TERM,
      {
        heading: capitalised(ratio.name),
        help: `The factor by which the term changes the ${ratio.of}: 1 is no effect.`,
      },
      ...intervalColumns(result.level),
      P_VALUE,
    ],
    rows: slopes.map((coefficient) => ({ cells: [coefficient.term, ...cellsOf(coefficient)] })),
    notes: [
      `Each term multiplies the ${ratio.of} by its ratio, per unit or against its baseline.${hasInteraction ? " An interaction's is a ratio of two such ratios." : ""}${hasLogarithm ? ELASTICITY : ""} ${holdsInWords(family)}`,
      errorsNote(result),
    ],
  };
}

export function ratiosTable(result: Result): ReportTable | undefined {
  if (result.family) return familyRatios(result.family, result);
  const { logOf, coefficients, level, conventions } = result;
  if (logOf === undefined) return undefined;
  const name = capitalised(logOf);
  const columns = [
    { heading: "Ratio", help: "e to the power of the coefficient." },
    ...intervalColumns(level),
    P_VALUE,
  ];
  const errors = `Standard errors: ${conventions.standardErrors}; ${levelText(level)} intervals.`;
  const pooled = pooledTable(result);
  if (pooled) return pooled;
  const reading = coefficients.some(({ term }) => term === INTERCEPT)
    ? `The intercept is the ${logOf} where every regressor is 0 or at its baseline. Each other term multiplies it by its ratio, per unit.`
    : `Each term multiplies the ${logOf} by its ratio, per unit.`;
  return {
    id: "ratios",
    title: `${name}: the coefficients as factors`,
    columns: [TERM, ...columns],
    rows: coefficients.map((coefficient) => ({ cells: [coefficient.term, ...cellsOf(coefficient)] })),
    notes: [reading, errors],
  };
}
