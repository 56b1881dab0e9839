import { levelText, listed, whole } from "../../core/phrases";
import type { Figure, Result } from "../../core/result";
import { figure, type ReportTable } from "../table";
import { ESTIMATE, estimateCells, intervalCells, intervalColumns } from "./columns";
import { DEGREES, P_VALUE, STANDARD_ERROR, TERM } from "./columns";
import { holdsInWords } from "./ratios";

/** A matrix whose headings would be wider than this many characters gets numbered columns. */
const WIDEST_HEADINGS = 48;

/** What the slope on a group's mean is depends on what stands beside it. */
function groupMeanNotes({ coefficients }: Result): string[] {
  const terms = coefficients.map(({ term }) => term);
  return terms.flatMap((term) => {
    const [, x, group] = /^ave\((.+), ([^,()]+)\)$/.exec(term) ?? [];
    if (x === undefined) return [];
    if (terms.includes(x)) return `${term} is the slope across ${group} less the slope within, which is that of ${x}.`;
    const within = `I(${x} - ${term})`;
    return terms.includes(within) ? `${term} is the slope across ${group}, and ${within} the slope within.` : [];
  });
}

export function coefficientsTable(result: Result): ReportTable {
  const { coefficients, aliased, family } = result;
  const degrees = [...new Set(coefficients.filter(({ t }) => t !== null).map(({ df }) => df))];
  const isZ = degrees.length === 1 && degrees[0] === null;
  const showDegrees = degrees.some((df) => df !== null && (degrees.length > 1 || !Number.isInteger(df)));
  const usesT = !showDegrees && !result.conventions.inference.isResampled;
  const shared = usesT && typeof degrees[0] === "number" ? `t on ${whole(degrees[0])} df; ` : "";
  return {
    id: "coefficients",
    title: family ? `Coefficients, on the ${family.scale} scale` : "Coefficients",
    columns: [
      TERM,
      family
        ? { ...ESTIMATE, help: ESTIMATE.help?.replace("the response", `the ${family.scale} of ${family.response}`) }
        : ESTIMATE,
      STANDARD_ERROR,
      { heading: isZ ? "z" : "t", help: "The estimate over its standard error: how many of those it lies from zero." },
      ...(showDegrees ? [DEGREES] : []),
      { ...P_VALUE, help: "The chance of an estimate at least this far from zero if the true coefficient were zero." },
      ...intervalColumns(result.level),
    ],
    rows: coefficients.map((coefficient) => {
      const { term, t, df, p, reason } = coefficient;
      return {
        cells: [
          term,
          ...estimateCells(coefficient),
          figure("statistic", t, { reason }),
          ...(showDegrees ? [figure("df", df, { reason })] : []),
          figure("p", p, { reason }),
          ...intervalCells(coefficient),
        ],
      };
    }),
    notes: [
      `Standard errors: ${result.conventions.standardErrors}; ${shared}${levelText(result.level)} confidence intervals.`,
      ...[result.conventions.steppedDown ?? []].flat(),
      ...(family && !family.ratio ? [`The model is of ${family.response}. ${holdsInWords(family)}`] : []),
      ...groupMeanNotes(result),
      ...(aliased.length > 0 ? [`Left out, as combinations of earlier terms: ${listed(aliased, 12)}.`] : []),
    ],
  };
}

function matrixParts(result: Result, matrix: readonly (readonly Figure[])[], help: string) {
  const { coefficients } = result;
  const numbered = coefficients.reduce((width, { term }) => width + term.length, 0) > WIDEST_HEADINGS;
  const columns = coefficients.map(({ term }, index) => ({
    heading: numbered ? `(${index + 1})` : term,
    fullName: term,
    help: `${term}. ${help}`,
  }));
  const rows = coefficients.map(({ term, reason, se }, row) => ({
    fullName: term,
    cells: [
      numbered ? `(${row + 1}) ${term}` : term,
      ...matrix[row].map((value) => figure("number", value, { reason: se === null ? reason : undefined })),
    ],
  }));
  return { columns: [TERM, ...columns], rows, notes: [`Standard errors: ${result.conventions.standardErrors}.`] };
}

export function covarianceTable(result: Result): ReportTable {
  const help = "How two estimates vary together from sample to sample. The diagonal is each standard error squared.";
  return { id: "vcov", title: "Covariance of the coefficients", ...matrixParts(result, result.vcov, help) };
}

export function correlationsTable(result: Result): ReportTable {
  const help = "How closely two estimates move together. Near ±1, the data can hardly tell their terms apart.";
  const parts = matrixParts(result, result.correlations, help);
  return { id: "correlations", title: "Correlations of the coefficients", ...parts };
}
