// Tests of whether some columns add anything to a fit, with its own standard errors.
import { type Fit, solve } from "../fit/fit";
import { coefficientsAt } from "../inference/inference";
import { inferenceOf } from "../inference/twinned";
import { regress, rFactorOf } from "../numeric/qr";
import type { Columns } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { leaveOut } from "./auxiliary";

/** Under the fit's own errors, of `y` on those of the columns that add to the earlier ones. */
export function regressionOn(fit: Fit, columns: Columns, y: Float64Array): { fit: Fit; kept: readonly number[] } {
  const { design, covariance, values, method } = fit;
  const { kept, rFactor } = regress(rFactorOf([...columns, y]));
  const names = kept.map((j) => `column ${j + 1} of an auxiliary regression`);
  const own = { ...design, x: kept.map((j) => columns[j]), y, names, rFactor, terms: [], instruments: undefined };
  return { fit: solve(own, covariance, values, method), kept };
}

export const coefficientsFromPlace = ({ coefficients }: Fit, first: number) =>
  coefficientsAt([...coefficients.keys()].slice(first));

/** Wald's F of the `added` columns beside the fit's own. `convention` goes on from the kind of standard errors. */
export function testOfAdded(standardErrors: StandardErrors, added: Columns, convention: string): Diagnostic {
  const { x, y } = standardErrors.fit.design;
  const { fit } = regressionOn(standardErrors.fit, [...x, ...added], y);
  if (fit.coefficients.length <= x.length) leaveOut("the regressors hold all that it would add");
  const { f, df1, df2, p, reason } = inferenceOf(standardErrors.of(fit)).test("", coefficientsFromPlace(fit, x.length));
  if (f === null || p === null) leaveOut(reason ?? "these standard errors have no test for it");
  const words = `Wald's F, with ${standardErrors.kind.label} standard errors${convention}`;
  return { statistic: f, p, df1, df2: df2 ?? undefined, convention: words };
}
