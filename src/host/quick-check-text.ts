import type { Model } from "../core/model/model";
import { counted, rounded, whole } from "../core/phrases";
import type { Coefficient, QuickCheck } from "../core/result";

/** A dialog does not scroll well. */
const MOST_COEFFICIENTS = 5;
const MOST_WARNINGS = 3;

/** The verdict first; then what it costs, the fit that it is about, and what it took for granted. */
export function quickCheckText({ ols, found, precaution, summary }: QuickCheck, { filter }: Model, digits: number) {
  const figures = ({ estimate, se }: Coefficient) =>
    estimate === null
      ? "no estimate"
      : `${rounded(estimate, digits)} (${se === null ? "no standard error" : rounded(se, 3)})`;
  const advised = (found ?? precaution)?.result;
  const line = (coefficient: Coefficient) => {
    const better = advised?.coefficients.find(({ term }) => term === coefficient.term);
    const beside = better ? `;  ${found ? "better" : "safer"} model: ${figures(better)}` : "";
    return `${coefficient.term}: ${figures(coefficient)}${beside}`;
  };
  const unshown = ols.coefficients.length - MOST_COEFFICIENTS;
  const rows = `${whole(ols.rows.used)} of ${counted(ols.rows.read, "row")}${filter ? `, where ${filter}` : ""}`;
  const fit = [
    `${ols.conventions.method} of ${ols.formula} on ${rows}, with standard errors in brackets:`,
    ...ols.coefficients.slice(0, MOST_COEFFICIENTS).map(line),
    ...(unshown > 0 ? [`… and ${counted(unshown, "more coefficient")}`] : []),
  ];
  const warnings = (advised ?? ols).warnings.map(({ message }) => message);
  const cautions = warnings.slice(0, MOST_WARNINGS).map((message) => `⚠ ${message}`);
  if (warnings.length > MOST_WARNINGS) {
    cautions.push(`The panel shows ${counted(warnings.length - MOST_WARNINGS, "more warning")}.`);
  }
  const paragraphs = [summary.consequence, summary.advice, fit.join("\n"), summary.layout, cautions.join("\n")];
  return { headline: summary.finding, detail: paragraphs.filter(Boolean).join("\n\n") };
}
