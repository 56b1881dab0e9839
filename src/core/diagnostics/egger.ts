// Egger's test: whether the less precise studies found other effects than the precise ones.
import type { Fit } from "../fit/fit";
import { effectSizeIn } from "../formula/effect-sizes";
import { fTail } from "../numeric/distributions";
import { rFactorOf } from "../numeric/qr";
import { product } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import { leaveOut } from "./auxiliary";

/** With fewer, it seldom finds what is there. */
const ENOUGH_STUDIES = 10;

/** A meta-analysis without regressors. */
export const poolsOneMean = ({ covariance, design }: Fit) =>
  covariance.knownVariances !== undefined && design.intercept && design.x.length === 1;

/** Each study's z on its precision: the intercept is the slope of the effects on their standard errors. */
export function egger({ covariance, design }: Fit): Diagnostic {
  if (covariance.tiesRows) leaveOut("it needs rows that are independent studies");
  const precisions = (covariance.knownVariances ?? design.y).map((variance) => 1 / Math.sqrt(variance));
  const [, ones, scores] = rFactorOf([precisions, precisions.map(() => 1), product(design.y, precisions)]);
  if (Math.abs(ones[1]) < 1e-8 * Math.abs(ones[0])) leaveOut("the studies are all equally precise");
  const df = design.y.length - 2;
  const statistic = (Math.sign(ones[1]) * scores[1] * Math.sqrt(df)) / Math.abs(scores[2]);
  const isTied = ["logOR", "SMD"].includes(effectSizeIn(design.model.formula)?.name ?? "");
  const cautions = [
    design.y.length < ENOUGH_STUDIES && `with under ${ENOUGH_STUDIES} studies it has little power`,
    isTied && "this effect size's standard error grows with its size, which can raise a false alarm",
  ];
  const convention = ["t, by the classical weighted regression on the standard errors", ...cautions];
  return { statistic, p: fTail(statistic ** 2, 1, df), df1: df, convention: convention.filter(Boolean).join("; ") };
}
