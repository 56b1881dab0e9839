// Wald tests of Rβ = r on the chosen covariance.
import { eventStudiesOf, type EventStudy } from "../design/event-studies";
import { withLevelsAsFitted } from "../design/spelled-levels";
import { ARBITRARY, figure, PERFECT, stands, steady } from "../fit/figures";
import { type Arithmetic, divisorsIn, type Tangent, tangentOf } from "../formula/equations";
import { parseHypothesis, type Restriction } from "../formula/hypothesis";
import { divideByRFactor, forwardSolve, rFactorOf, withoutAliased } from "../numeric/qr";
import { type Columns, copies, dot, unit } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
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
  const unusual = standardErrors.nonstandardIn(directions);
  if (unusual) return none(unusual);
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
  const test = { ...singleTest(standardErrors, hypothesis, tangent, level), deltaMethod: { hasWeakDivisor } };
  const reason = "a divisor cannot be told from 0, so the ratio could be of any size";
  return hasWeakDivisor ? { ...test, f: null, chiSquare: undefined, p: null, lower: null, upper: null, reason } : test;
}

function typedTest(standardErrors: StandardErrors, hypothesis: string, level: number): Test {
  const { design, coefficients, rFactor } = standardErrors.fit;
  const parsed = parseHypothesis(withLevelsAsFitted(design, hypothesis), design.names);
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

const NOT_IDENTIFIED =
  "the other terms leave a trend in these periods undetermined, so the test would depend on which column was left out. Add units that are never treated, or a second reference";

/** That the periods before the reference are 0, but for those whose error one cluster or row alone would have to show. */
function earlierTrends(standardErrors: StandardErrors, { term, periods, reference }: EventStudy): Test | undefined {
  const { encoder } = standardErrors.fit.design;
  const earlier = periods
    .slice(0, reference)
    .flatMap(({ level, column }) => (column === undefined ? [] : { level, column }));
  if (earlier.length === 0) return undefined;
  const hypothesis = `${term}: all before ${periods[reference].level} are 0`;
  const none = (reason: string) => ({ hypothesis, f: null, df1: earlier.length, df2: null, p: null, reason });
  const placeOf = (column: number) => encoder.fullRecipes.indexOf(encoder.recipes[column]);
  if (!earlier.every(({ column }) => encoder.isEstimable(unit(encoder.fullRecipes.length, placeOf(column)))))
    return none(NOT_IDENTIFIED);
  const resting = earlier.filter(({ column }) =>
    standardErrors.restsOnUnitLeverage(standardErrors.directions()[column]),
  );
  const cause = `on ${standardErrors.estimator.unitLeverage?.what}`;
  if (resting.length === earlier.length) return none(`it rests ${cause}`);
  const columns = earlier.filter((period) => !resting.includes(period)).map(({ column }) => column);
  const test = steadyTest(standardErrors, (chosen) => allZero(chosen, hypothesis, columns));
  const levels = listed(resting.map(({ level }) => level));
  return resting.length > 0
    ? { ...test, note: `It leaves out ${levels}, which ${resting.length > 1 ? "each rest" : "rests"} ${cause}.` }
    : test;
}

/** The overall test, those of event studies, and the model's own. */
export function testsOf(
  standardErrors: StandardErrors,
  hypotheses: readonly string[] | undefined,
  level: number,
): Pick<Result, "overall" | "tests" | "eventStudies"> {
  const { design } = standardErrors.fit;
  const slopes = design.terms.flatMap(({ columns }) => columns);

  const eventStudies = eventStudiesOf(design).map((study) => {
    const { term, time, isRelative, periods, reference } = study;
    return {
      term,
      time,
      reference: periods[reference].level,
      isRelative,
      before: earlierTrends(standardErrors, study),
    };
  });
  const overall = design.intercept || design.layout.absorbed() ? "All slopes are 0" : "All coefficients are 0";
  return {
    overall: slopes.length > 0 ? steadyTest(standardErrors, (chosen) => allZero(chosen, overall, slopes)) : undefined,
    eventStudies: eventStudies.length > 0 ? eventStudies : undefined,
    tests: hypotheses && typedTests(standardErrors, hypotheses, level),
  };
}
