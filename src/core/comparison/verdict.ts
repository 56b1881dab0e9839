// The comparison in one sentence.
import type { Analysis } from "../analysis/analysis";
import { correlationOf } from "../covariance/registry";
import { isOrdinary } from "../formula/error-model";
import { type ErrorModel } from "../model/model";
import { listed, percent, termInWords } from "../phrases";
import type { Compared } from "../result";
import { foremostTerms } from "./foremost";
import { shiftIn, shiftInWords, TRUST_NEITHER } from "./shift";

/** A standard error within this share of the truth, and an efficiency above this, are good enough. */
const [CLOSE, EFFICIENT] = [0.1, 0.8];

interface Finding {
  readonly name: string;
  readonly term: string;
  /** The reported standard error over the true one. */
  readonly ratio: number;
  /** NaN where the two analyses estimate different things. */
  readonly efficiency: number;
  readonly size: number | null;
}

function findingsOf(comparison: readonly Compared[]): Finding[] {
  return comparison.flatMap(({ name, coefficients }) =>
    coefficients.flatMap(({ term, se, trueSe, efficiency, size }) =>
      se !== null && trueSe ? [{ name, term, ratio: se / trueSe, efficiency: efficiency ?? NaN, size }] : [],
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

/** Of a set of dummies, the one whose standard error is off by the median amount speaks for all. */
function typicalOf({ design }: Analysis, findings: readonly Finding[]): Finding[] {
  const rivals = [...new Set(findings.map(({ name }) => name))];
  return design.terms.flatMap(({ label, columns }) => {
    const dummies = new Set(columns.map((j) => design.names[j]));
    return rivals.flatMap((rival) => {
      const own = findings.filter(({ name, term }) => name === rival && dummies.has(term));
      const median = own.sort((a, b) => a.ratio - b.ratio).at(own.length / 2);
      return median ? [{ ...median, term: `a typical level of ${label}` }] : [];
    });
  });
}

/** The findings about the regressors that the user chose, if any has figures. */
function foremost(analysis: Analysis, all: readonly Finding[]): readonly Finding[] {
  const { terms, areDummies } = foremostTerms(analysis.design);
  const chosen = areDummies ? typicalOf(analysis, all) : all.filter(({ term }) => terms.includes(term));
  return chosen.length > 0 ? chosen : all;
}

function mainFinding(analysis: Analysis, all: readonly Finding[]): string {
  const { level } = analysis.result;
  const findings = foremost(analysis, all);
  if (findings.some(isOff)) return misreported(gravest(findings.filter(isOff)), level);
  const isAlone = findings.every(({ name }) => name === findings[0].name);
  const others = all.filter(isOff);
  const intercept = others.every(({ term }) => term === "(Intercept)") && others.length > 0 && gravest(others);
  const about = listed([...new Set(findings.map(({ term }) => termInWords(term)))], 3);
  const aside = intercept
    ? ` for the slopes (${isAlone ? "its" : `${intercept.name}'s`} intercept's is ${error(intercept)})`
    : others.length > 0
      ? ` for ${about}`
      : "";
  const off = Math.max(...(others.length > 0 ? findings : all).map(({ ratio }) => Math.abs(ratio - 1)));
  const honest = `${isAlone ? `${findings[0].name} reports` : "the other analyses report"} standard errors within ${Math.max(1, Math.ceil(100 * off))}% of the truth${aside}`;
  const { name, term, efficiency } = worst(findings, (finding) => 1 / finding.efficiency);
  if (Number.isNaN(efficiency)) return honest;
  if (efficiency >= EFFICIENT) return `${honest}, and little precision is lost`;
  return `${honest}, but ${isAlone ? "it" : name} would need ${(1 / efficiency).toFixed(1)} times the data to estimate ${termInWords(term)} as precisely`;
}

const shiftAmong = (analysis: Analysis, comparison: readonly Compared[]) =>
  comparison.flatMap((rival) => shiftIn(analysis, rival) ?? []).at(0);

/** No rival is far off in a slope or its standard error, or much less precise. */
export function hardlyMatters(analysis: Analysis, comparison: readonly Compared[]): boolean {
  const isHarmless = (finding: Finding) => !isOff(finding) && !(finding.efficiency < EFFICIENT);
  return foremost(analysis, findingsOf(comparison)).every(isHarmless) && !shiftAmong(analysis, comparison);
}

export function verdictOf(analysis: Analysis, comparison: readonly Compared[]): string | undefined {
  const { model, result } = analysis;
  if (isOrdinary(model) && result.family)
    return "No correlation has been checked. This comparison supposes independent rows, so it cannot show that they are not.";
  if (isOrdinary(model))
    return "No error model has been checked. This comparison supposes independent errors of equal variance, as OLS does, so it cannot show that OLS is wrong.";
  if (result.warnings.some(({ code }) => code === "misfit"))
    return "This comparison supposes that the fitted model is true, and its fitted values miss the data. It cannot show that any rival is wrong.";
  const shift = shiftAmong(analysis, comparison);
  if (shift) return `${shiftInWords(shift)} ${TRUST_NEITHER}`;
  const findings = findingsOf(comparison);
  if (findings.length === 0) return undefined;
  return `${supposition(model)}, ${mainFinding(analysis, findings)}.${result.family ? " For such a response, that is approximate." : ""}`;
}
