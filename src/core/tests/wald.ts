// Wald tests of Rβ = r on the chosen covariance.
import { parseHypothesis, type Restriction } from "../formula/hypothesis";
import { fTail } from "../numeric/distributions";
import { divideByRFactor, forwardSolve, rFactorOf, withoutAliased } from "../numeric/qr";
import { type Columns, copies, dot } from "../numeric/vectors";
import { counted, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Result, Test } from "../result";
import { ARBITRARY, criticalValues, figure, PERFECT, stands, steady, tTest } from "../fit/figures";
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

/** `misses` are Rβ − r. */
function jointTest(
  standardErrors: StandardErrors,
  hypothesis: string,
  directions: Columns,
  misses: readonly number[],
): Test {
  const { fit, sandwich } = standardErrors;
  const df1 = directions.length;
  const none = (reason: string): Test => ({ hypothesis, f: null, df1, df2: null, p: null, reason });
  if (fit.isPerfect) return none(PERFECT);
  // Orthonormal contrasts test the same hypothesis, and their covariance is singular only if the meat is.
  const rFactor = rFactorOf(directions);
  const contrasts = divideByRFactor(copies(directions), rFactor);
  const spreads = contrasts.map((contrast) => standardErrors.spread(contrast));
  for (const [k, contrast] of contrasts.entries()) {
    const fault = standardErrors.fault(contrast, spreads[k]);
    if (fault) return none(fault);
  }
  const root = rFactorOf(spreads);
  if (sandwich && root.some((column, k) => Math.abs(column[k]) < VANISHING * Math.sqrt(fit.rss / fit.df)))
    return none(
      sandwich.clusters !== undefined && sandwich.clusters <= df1
        ? `${counted(sandwich.clusters, "cluster")} are too few to test ${counted(df1, "restriction")}`
        : "the residuals cannot measure the error of all these coefficients at once",
    );
  const standardised = forwardSolve(root, forwardSolve(rFactor, misses));
  const wald = dot(standardised, standardised);
  const df = standardErrors.df(contrasts);
  if (df === null)
    return { hypothesis, f: wald / df1, df1, df2: null, chiSquare: wald, p: fTail(wald / df1, df1, null) };
  const isHotelling = typeof sandwich?.df === "function";
  const df2 = isHotelling ? df - df1 + 1 : df;
  if (Number.isNaN(df2)) return none("its degrees of freedom cannot be computed for so many restrictions");
  if (df2 <= 0) return none(`the clusters are too few to test ${counted(df1, "restriction")}`);
  const f = (wald / df1) * (df2 / df);
  return { hypothesis, f: figure(f), df1, df2, p: fTail(f, df1, df2) };
}

function testsUnder(standardErrors: StandardErrors, level: number): Pick<Result, "overall" | "termTests" | "tests"> {
  const { design, coefficients, rFactor } = standardErrors.fit;
  const allZero = (hypothesis: string, columns: readonly number[]) =>
    jointTest(
      standardErrors,
      hypothesis,
      columns.map((j) => standardErrors.directions()[j]),
      columns.map((j) => coefficients[j]),
    );
  const typed = (hypothesis: string): Test => {
    const restrictions = independent(hypothesis, parseHypothesis(hypothesis, design.names));
    const directions = restrictions.map(({ weights }) => forwardSolve(rFactor, weights));
    const misses = restrictions.map(({ weights, value }) => dot(weights, coefficients) - value);
    const test = jointTest(standardErrors, hypothesis, directions, misses);
    if (restrictions.length > 1) return test;
    const along = standardErrors.along(directions[0]);
    const { estimate, se, lower, upper } = tTest(misses[0], along.se, along.df, criticalValues(level)(along.df));
    return { ...test, estimate, se, lower, upper };
  };
  const terms = design.terms.filter(({ columns }) => columns.length > 0);
  const slopes = terms.flatMap(({ columns }) => columns);
  return {
    overall:
      slopes.length > 0 ? allZero(design.intercept ? "All slopes are 0" : "All coefficients are 0", slopes) : undefined,
    termTests: terms.map(({ label, columns }) => allZero(label, columns)),
    tests: design.model.tests?.map(typed),
  };
}

function steadyTest(test: Test, nearby: Test | undefined): Test {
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

/** The overall test, one for each term, and the model's own. `nearby` is the uncertainty of `Fit.nearby`. */
export function testsOf(
  standardErrors: StandardErrors,
  nearby: StandardErrors | undefined,
  level: number,
): ReturnType<typeof testsUnder> {
  const { overall, termTests, tests } = testsUnder(standardErrors, level);
  const others = nearby && testsUnder(nearby, level);
  return {
    overall: overall && steadyTest(overall, others?.overall),
    termTests: termTests.map((test, k) => steadyTest(test, others?.termTests[k])),
    tests: tests?.map((test, k) => steadyTest(test, others?.tests?.[k])),
  };
}
