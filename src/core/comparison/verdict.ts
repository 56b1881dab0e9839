// The comparison in one sentence.
import { correlationOf } from "../covariance/registry";
import { type ErrorModel, isOrdinary } from "../model/model";
import { percent, termInWords } from "../phrases";
import type { Compared } from "../result";

/** A standard error within this share of the truth, and an efficiency above this, are good enough. */
const [CLOSE, EFFICIENT] = [0.1, 0.8];

interface Finding {
  readonly name: string;
  readonly term: string;
  /** The reported standard error over the true one. */
  readonly ratio: number;
  readonly efficiency: number;
  readonly size: number | null;
}

function findingsOf(comparison: readonly Compared[]): Finding[] {
  return comparison.flatMap(({ name, coefficients }) =>
    coefficients.flatMap(({ term, se, trueSe, efficiency, size }) =>
      se !== null && trueSe && efficiency !== null ? [{ name, term, ratio: se / trueSe, efficiency, size }] : [],
    ),
  );
}

function supposition({ correlation, variance, weights }: ErrorModel): string {
  const structure = correlation && !variance && !weights ? correlationOf(correlation) : undefined;
  return correlation && structure?.isSerial
    ? `If these errors are ${structure.name(correlation)}`
    : "If the fitted error model is true";
}

const worst = (findings: readonly Finding[], harm: (finding: Finding) => number) =>
  findings.reduce((most, finding) => (harm(finding) > harm(most) * (1 + 1e-9) ? finding : most));

const isOff = ({ ratio }: Finding) => Math.abs(ratio - 1) > CLOSE;

function error({ ratio }: Finding): string {
  if (ratio >= 2) return `${ratio.toFixed(1)} times too large`;
  return `${percent(Math.abs(ratio - 1))} too ${ratio < 1 ? "small" : "large"}`;
}

/** The first rival is the one that users ask about, as a rule OLS. A standard error too small is the graver fault. */
function gravest(off: readonly Finding[]): Finding {
  const harm = ({ ratio }: Finding) => (ratio < 1 ? -2 * Math.log(ratio) : Math.log(ratio));
  const [first, overall] = [
    worst(
      off.filter(({ name }) => name === off[0].name),
      harm,
    ),
    worst(off, harm),
  ];
  return harm(overall) > 2 * harm(first) ? overall : first;
}

function misreported(finding: Finding, level: number): string {
  const { name, term, size } = finding;
  const rate = size !== null && (size < 0.001 ? "less than 0.1%" : percent(size));
  const nominal = Number((100 - 100 * level).toPrecision(6));
  const rejects = rate ? `, and its ${nominal}% test would reject a true null ${rate} of the time` : "";
  return `${name} reports a standard error for ${termInWords(term)} that is ${error(finding)}${rejects}`;
}

/** The slopes, if any has figures: the intercept is rarely what a study is about. */
function foremost(all: readonly Finding[]): readonly Finding[] {
  const slopes = all.filter(({ term }) => term !== "(Intercept)");
  return slopes.length > 0 ? slopes : all;
}

function mainFinding(all: readonly Finding[], level: number): string {
  const findings = foremost(all);
  if (findings.some(isOff)) return misreported(gravest(findings.filter(isOff)), level);
  const isAlone = findings.every(({ name }) => name === findings[0].name);
  const intercept = all.some(isOff) ? gravest(all.filter(isOff)) : undefined;
  const aside = intercept
    ? ` for the slopes (${isAlone ? "its" : `${intercept.name}'s`} intercept's is ${error(intercept)})`
    : "";
  const off = Math.max(...(intercept ? findings : all).map(({ ratio }) => Math.abs(ratio - 1)));
  const honest = `${isAlone ? `${findings[0].name} reports` : "the other analyses report"} standard errors within ${Math.max(1, Math.ceil(100 * off))}% of the truth${aside}`;
  const { name, term, efficiency } = worst(findings, (finding) => 1 / finding.efficiency);
  if (efficiency >= EFFICIENT) return `${honest}, and little precision is lost`;
  return `${honest}, but ${isAlone ? "it" : name} would need ${(1 / efficiency).toFixed(1)} times the data to estimate ${termInWords(term)} as precisely`;
}

/** No rival is far off in a slope's standard error, or much less precise. */
export function hardlyMatters(comparison: readonly Compared[]): boolean {
  return foremost(findingsOf(comparison)).every((finding) => !isOff(finding) && finding.efficiency >= EFFICIENT);
}

export function verdictOf(errors: ErrorModel, comparison: readonly Compared[], level: number): string | undefined {
  if (isOrdinary(errors))
    return "No error model has been checked. This comparison supposes independent errors of equal variance, as OLS does, so it cannot show that OLS is wrong.";
  const findings = findingsOf(comparison);
  return findings.length > 0 ? `${supposition(errors)}, ${mainFinding(findings, level)}.` : undefined;
}
