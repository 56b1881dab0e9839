// Inference from one fit and its standard errors, which take each quantity by its direction.
import { figure, PERFECT } from "../fit/figures";
import { crossProducts } from "../numeric/blocks";
import { divideByRFactor, forwardSolve, forwardSolveAll, forwardSolveInTurn, rFactorOf } from "../numeric/qr";
import { type Columns, copies, dot } from "../numeric/vectors";
import { counted } from "../phrases";
import type { Test } from "../result";
import { fTest, type Restrictions } from "../standard-errors/estimator";
import { type StandardErrors, VANISHING } from "../standard-errors/standard-errors";
import { type Inference, type Linear, noTest } from "./inference";

/** Wald's test of restrictions that are independent of each other. */
function jointTest(standardErrors: StandardErrors, hypothesis: string, restrictions: Restrictions): Test {
  const { fit, estimator, kind } = standardErrors;
  const { directions, misses } = restrictions;
  const df1 = directions.length;
  const none = (reason: string) => noTest(hypothesis, df1, reason);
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

export function ofOneFit(standardErrors: StandardErrors): Inference {
  const { fit, estimator } = standardErrors;
  const directionsOf = ({ values, weightsOf, columns }: Linear): Columns =>
    columns?.map((j) => standardErrors.directions()[j]) ??
    forwardSolveAll(
      fit.rFactor,
      Array.from(values, (_, k) => weightsOf(k)),
    );
  return {
    fit,
    isResampled: estimator.ownTest !== undefined,
    estimates(quantities, level, byStudent) {
      const { values, weightsOf, columns } = quantities(fit);
      const directionAt = columns
        ? (index: number) => standardErrors.directions()[columns[index]]
        : forwardSolveInTurn(fit.rFactor, values.length, weightsOf);
      return (index) => {
        const figures = standardErrors.figuresAlong(directionAt(index), values[index], level, byStudent);
        return fit.isPerfect ? { ...figures, t: null, p: null, reason: PERFECT } : figures;
      };
    },
    test(hypothesis, quantities, level) {
      const linear = quantities(fit);
      const directions = directionsOf(linear);
      const test = jointTest(standardErrors, hypothesis, { directions, misses: linear.values });
      if (level === undefined || directions.length > 1) return test;
      const { estimate, se, lower, upper } = standardErrors.figuresAlong(directions[0], linear.values[0], level);
      return { ...test, estimate, se, lower, upper };
    },
    covariances: (quantities) => crossProducts(directionsOf(quantities(fit)).map((each) => estimator.spread(each))),
    soleWitnessOf: (column) =>
      standardErrors.restsOnUnitLeverage(standardErrors.directions()[column])
        ? estimator.unitLeverage?.what
        : undefined,
  };
}
