// Wald tests of Rβ = r on the chosen covariance.
import { eventStudiesOf } from "../design/event-studies";
import { ARBITRARY, figure, PERFECT, stands, steady } from "../fit/figures";
import { type Arithmetic, divisorsIn, type Tangent, tangentOf } from "../formula/equations";
import { parseHypothesis, type Restriction } from "../formula/hypothesis";
import { divideByRFactor, forwardSolve, rFactorOf, withoutAliased } from "../numeric/qr";
import { type Columns, copies, dot } from "../numeric/vectors";
import { counted, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Result, Test } from "../result";
import { fTest, type Restrictions } from "../standard-errors/estimator";
import { type StandardErrors, VANISHING } from "../standard-errors/standard-errors";

/** Without the restrictions that the others imply. */
function independent(hypothesis: string, restrictions: readonly Restriction[]): Restriction[] {
  const keptOf = (rows: Columns) => withoutAliased(rFactorOf(rows), rows.length).kept;
  const kept = keptOf(restrictions.map(({ weights }) => Float64Array.from(weights)));
  const withValues = restrictions.map(({ weights, value }) => Float64Array.from([...weights, value]));
  if (kept.length < restrictions.length && keptOf(withValues).length > kept.length)
    throw new AitkenError(
      "bad-model",
      `The equations of the hypothesis ${quoted(hypothesis)} contradict each other. Remove one.`,
      { field: "tests" },
    );
  return kept.map((index) => restrictions[index]);
}

/** One fit's test of restrictions that are independent of each other. */
export function jointTest(standardErrors: StandardErrors, hypothesis: string, restrictions: Restrictions): Test {
  const { fit, estimator, kind } = standardErrors;
  const { directions, misses } = restrictions;
  const df1 = directions.length;
  const none = (reason: string): Test => ({ hypothesis, f: null, df1, df2: null, p: null, reason });
  if (fit.isPerfect) return none(PERFECT);
  // Orthonormal contrasts test the same hypothesis, and their covariance is singular only if the meat is.
  const rFactor = rFactorOf(directions);
  const contrasts = divideByRFactor(copies(directions), rFactor);
  const spreads = contrasts.map((contrast) => estimator.spread(contrast));
  for (const [k, contrast] of contrasts.entries()) {
    const fault = standardErrors.fault(contrast, spreads[k]);
    if (fault) return none(fault);
  }
  const root = rFactorOf(spreads);
  if (kind.isRobust && root.some((column, k) => Math.abs(column[k]) < VANISHING * Math.sqrt(fit.rss / fit.df)))
    return none(
      estimator.clusters !== undefined && estimator.clusters <= df1
        ? `${counted(estimator.clusters, "cluster")} are too few to test ${counted(df1, "restriction")}`
        : "the residuals cannot measure the error of all these coefficients at once",
    );
  const standardised = forwardSolve(root, forwardSolve(rFactor, misses));
  const statistic = dot(standardised, standardised);
  const test =
    estimator.test?.({ ...restrictions, contrasts, statistic }) ??
    fTest(statistic / df1, df1, estimator.df(contrasts[0]));
  if (typeof test === "string") return none(test);
  return {
    hypothesis,
    f: figure(test.f),
    df1,
    df2: test.df2,
    ...(test.df2 === null && { chiSquare: statistic }),
    p: test.p,
  };
}

function allZero(standardErrors: StandardErrors, hypothesis: string, columns: readonly number[]): Test {
  return jointTest(standardErrors, hypothesis, {
    directions: columns.map((j) => standardErrors.directions()[j]),
    misses: columns.map((j) => standardErrors.fit.coefficients[j]),
  });
}

function singleTest(
  standardErrors: StandardErrors,
  hypothesis: string,
  { value, gradient }: Tangent,
  level: number,
): Test {
  const direction = forwardSolve(standardErrors.fit.rFactor, gradient);
  const { estimate, se, lower, upper } = standardErrors.inference(direction, value, level);
  const test = jointTest(standardErrors, hypothesis, { directions: [direction], misses: [value] });
  return { ...test, estimate, se, lower, upper };
}

/** The delta method: the function is tested as its tangent at the estimates. */
function deltaTest(standardErrors: StandardErrors, hypothesis: string, nonlinear: Arithmetic, level: number): Test {
  const { coefficients } = standardErrors.fit;
  const tangent = tangentOf(nonlinear, coefficients);
  const isDefined = [tangent.value, ...tangent.gradient].every(Number.isFinite);
  if (!isDefined || tangent.gradient.every((weight) => weight === 0)) {
    const reason = isDefined
      ? "it does not change with the coefficients"
      : "it has no value, or no slope, at the estimates";
    const none = { f: null, df2: null, p: null, se: null, lower: null, upper: null };
    return { hypothesis, df1: 1, estimate: figure(tangent.value), ...none, reason, deltaMethod: {} };
  }
  const hasWeakDivisor = divisorsIn(nonlinear).some((divisor) => {
    const { lower, upper } = singleTest(standardErrors, hypothesis, tangentOf(divisor, coefficients), level);
    return (lower ?? -Infinity) <= 0 && (upper ?? Infinity) >= 0;
  });
  return { ...singleTest(standardErrors, hypothesis, tangent, level), deltaMethod: { hasWeakDivisor } };
}

function typedTest(standardErrors: StandardErrors, hypothesis: string, level: number): Test {
  const { design, coefficients, rFactor } = standardErrors.fit;
  const parsed = parseHypothesis(hypothesis, design.names);
  if ("nonlinear" in parsed) return deltaTest(standardErrors, hypothesis, parsed.nonlinear, level);
  const restrictions = independent(hypothesis, parsed.restrictions);
  const misses = restrictions.map(({ weights, value }) => dot(weights, coefficients) - value);
  if (restrictions.length === 1)
    return singleTest(standardErrors, hypothesis, { value: misses[0], gradient: restrictions[0].weights }, level);
  const directions = restrictions.map(({ weights }) => forwardSolve(rFactor, weights));
  return jointTest(standardErrors, hypothesis, { directions, misses });
}

/** The test, without the figures that differ in `Fit.nearby`. */
export function steadyTest(standardErrors: StandardErrors, testOf: (standardErrors: StandardErrors) => Test): Test {
  const test = testOf(standardErrors);
  const aside = standardErrors.nearby();
  const nearby = aside && testOf(aside);
  if (stands(test.f, nearby?.f, Math.max(1, test.f ?? 0)) && stands(test.se ?? null, nearby?.se)) return test;
  const { hypothesis, df1, df2, estimate } = test;
  const single = estimate !== undefined && {
    estimate: steady(estimate, nearby?.estimate),
    se: null,
    lower: null,
    upper: null,
  };
  return { hypothesis, f: null, df1, df2, p: null, ...single, reason: ARBITRARY };
}

export function typedTests(standardErrors: StandardErrors, hypotheses: readonly string[], level: number): Test[] {
  return hypotheses.map((hypothesis) => steadyTest(standardErrors, (chosen) => typedTest(chosen, hypothesis, level)));
}

/** The overall test, one for each term, and the model's own. */
export function testsOf(
  standardErrors: StandardErrors,
  hypotheses: readonly string[] | undefined,
  level: number,
): Pick<Result, "overall" | "termTests" | "tests" | "eventStudies"> {
  const { design } = standardErrors.fit;
  const terms = design.terms.filter(({ columns }) => columns.length > 0);
  const slopes = terms.flatMap(({ columns }) => columns);
  const zeros = (hypothesis: string, columns: readonly number[]) =>
    steadyTest(standardErrors, (chosen) => allZero(chosen, hypothesis, columns));
  const eventStudies = eventStudiesOf(design).map(({ term, time, isRelative, periods, reference }) => {
    const { level } = periods[reference];
    const earlier = periods.slice(0, reference).flatMap(({ column }) => column ?? []);
    const before = earlier.length > 0 ? zeros(`${term}: all before ${level} are 0`, earlier) : undefined;
    return { term, time, reference: level, isRelative, before };
  });
  const overall = design.intercept || design.layout.absorbed() ? "All slopes are 0" : "All coefficients are 0";
  return {
    overall: slopes.length > 0 ? zeros(overall, slopes) : undefined,
    eventStudies: eventStudies.length > 0 ? eventStudies : undefined,
    termTests: terms.map(({ label, columns }) => zeros(label, columns)),
    tests: hypotheses && typedTests(standardErrors, hypotheses, level),
  };
}
