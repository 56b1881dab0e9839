// The comparison in one sentence.
import { correlationOf } from "../../covariance/registry";
import { type ErrorModel, isOrdinary } from "../../model/model";
import { percent } from "../../phrases";
import type { Compared } from "../../result";

/** A standard error within this share of the truth, and an efficiency above this, are good enough. */
export const [CLOSE, EFFICIENT] = [0.1, 0.8];

export interface Finding {
  readonly name: string;
  readonly term: string;
  /** The reported standard error over the true one. */
  readonly ratio: number;
  readonly efficiency: number;
  readonly size: number | null;
}

/** The intercept counts only where no slope has figures. */
export function findingsOf(comparison: readonly Compared[]): Finding[] {
  const all = comparison.flatMap(({ name, coefficients }) =>
    coefficients.flatMap(({ term, se, trueSe, efficiency, size }) =>
      se !== null && trueSe && efficiency !== null ? [{ name, term, ratio: se / trueSe, efficiency, size }] : [],
    ),
  );
  const slopes = all.filter(({ term }) => term !== "(Intercept)");
  return slopes.length > 0 ? slopes : all.map((finding) => ({ ...finding, term: "the intercept" }));
}

function supposition({ correlation, variance, weights }: ErrorModel): string {
  const structure = correlation && !variance && !weights ? correlationOf(correlation) : undefined;
  return correlation && structure?.isSerial
    ? `If these errors are ${structure.name(correlation)}`
    : "If the fitted error model is true";
}

const worst = (findings: readonly Finding[], harm: (finding: Finding) => number) =>
  findings.reduce((most, finding) => (harm(finding) > harm(most) * (1 + 1e-9) ? finding : most));

function misreported({ name, term, ratio, size }: Finding, level: number): string {
  const by =
    ratio >= 2
      ? `${ratio.toFixed(1)} times too large`
      : `${percent(Math.abs(ratio - 1))} too ${ratio < 1 ? "small" : "large"}`;
  const rate = size !== null && (size < 0.001 ? "less than 0.1%" : percent(size));
  const rejects = rate
    ? `, and its ${Number((100 - 100 * level).toPrecision(6))}% test would reject a true null ${rate} of the time`
    : "";
  return `${name} reports a standard error for ${term} that is ${by}${rejects}`;
}

function mainFinding(findings: readonly Finding[], level: number): string {
  // The first rival is the one that users ask about, as a rule OLS. A standard error too small is the graver fault.
  const harm = ({ ratio }: Finding) => (ratio < 1 ? -2 * Math.log(ratio) : Math.log(ratio));
  const off = findings.filter(({ ratio }) => Math.abs(ratio - 1) > CLOSE);
  if (off.length > 0) {
    const [first, gravest] = [
      worst(
        off.filter(({ name }) => name === off[0].name),
        harm,
      ),
      worst(off, harm),
    ];
    return misreported(harm(gravest) > 2 * harm(first) ? gravest : first, level);
  }
  const names = new Set(findings.map(({ name }) => name));
  const honest = `${names.size === 1 ? `${findings[0].name} reports` : "the other analyses report"} standard errors within ${percent(CLOSE)} of the truth`;
  const { name, term, efficiency } = worst(findings, (finding) => 1 / finding.efficiency);
  if (efficiency >= EFFICIENT) return `${honest}, and little precision is lost`;
  return `${honest}, but ${names.size === 1 ? "it" : name} would need ${(1 / efficiency).toFixed(1)} times the data to estimate ${term} as precisely`;
}

export function verdictOf(errors: ErrorModel, comparison: readonly Compared[], level: number): string | undefined {
  if (isOrdinary(errors))
    return "No error model has been checked. This comparison supposes independent errors of equal variance, as OLS does, so it cannot show that OLS is wrong.";
  const findings = findingsOf(comparison);
  return findings.length > 0 ? `${supposition(errors)}, ${mainFinding(findings, level)}.` : undefined;
}
