// HC0 to HC4: each row's squared residual stands for its variance.
import type { Fit } from "../fit/fit";
import { forwardSolve } from "../numeric/qr";
import { indicesWhere, rowOf } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import { hasHeavyClass } from "./absorbed-basis";
import type { Estimator, InR, RContext, StandardErrorsKind, UnitLeverage } from "./estimator";
import { sandwich, sandwichInWords, UNIT_LEVERAGE } from "./sandwich";

export function rowsOfUnitLeverage(fit: Fit, isUndefined: boolean): UnitLeverage | undefined {
  const regression = fit.regression();
  if (fit.absorber && !hasHeavyClass(fit)) return undefined;
  // Too many absorbed levels have no leverages, which is no reason to refuse a sandwich that needs none.
  const leverages = unlessRefused(() => regression.leverages());
  if (!leverages) return undefined;
  const rows = indicesWhere(leverages.length, (i) => leverages[i] > 1 - UNIT_LEVERAGE);
  if (rows.length === 0) return undefined;
  const { lines, phrase } = fit.design.layout.linesOf(rows);
  const { x, rFactor } = regression.span();
  const directions = Array.from(rows, (row) => forwardSolve(rFactor, rowOf(x, row)));
  return { directions, what: "a row of leverage 1", where: phrase, lines, isUndefined };
}

/** What each squared residual is multiplied by. */
function inflation(fit: Fit, order: number): (row: number) => number {
  const { observations, df } = fit;
  if (order < 2) return () => (order === 1 ? observations / df : 1);
  const leverages = fit.regression().leverages();
  const average = (observations - df) / observations;
  return (row) => {
    const leverage = leverages[row];
    if (leverage > 1 - UNIT_LEVERAGE) return 0;
    return order === 4 ? (1 - leverage) ** -Math.min(4, leverage / average) : (1 - leverage) ** (1 - order);
  };
}

function robust(fit: Fit, order: number): Estimator {
  const { counts, residuals } = fit.regression();
  const inflated = inflation(fit, order);
  const roots = new Float64Array(residuals.length);
  for (let i = 0; i < roots.length; i++) if (counts?.[i] !== 0) roots[i] = Math.sqrt(inflated(i) / (counts?.[i] ?? 1));
  const scores = (loading: Float64Array, errors: Float64Array) => {
    const products = new Float64Array(errors.length);
    for (let i = 0; i < products.length; i++) products[i] = loading[i] * errors[i] * roots[i];
    return products;
  };
  return {
    ...sandwich(fit, { scores, isByRow: true, unitLeverage: () => rowsOfUnitLeverage(fit, order >= 2) }),
    convention: `HC${order}`,
    words: { standardErrors: sandwichInWords(fit, `heteroskedasticity-consistent (HC${order})`) },
  };
}

function inR(order: number, r: RContext): InR {
  const fit = r.whitened(order >= 2);
  r.library("sandwich");
  if (order < 2 || r.result.coefficients.every(({ se }) => se !== null))
    return { code: [`covariance <- vcovHC(${fit}, type = "HC${order}")`, r.residualDf] };
  const power = order === 4 ? "pmin(4, h / mean(h))" : order - 1;
  return {
    code: [
      "# A row of leverage 1 makes all of vcovHC's figures NaN. It adds nothing to those that do not rest on it.",
      `h <- hatvalues(${fit})`,
      `covariance <- vcovHC(${fit}, omega = ifelse(h > 1 - 1e-10, 0, residuals(${fit})^2 / (1 - h)^${power}))`,
      r.residualDf,
    ],
  };
}

function hc(order: number, help: string): StandardErrorsKind {
  return {
    type: `hc${order}`,
    label: `HC${order}`,
    help,
    fields: [],
    needs: [],
    uses: [],
    needsOrder: true,
    isRobust: true,
    isUsualRival: order === 3,
    unadjusted: { type: "hc0" },
    cost: order < 2 ? undefined : ({ absorber }) => absorber?.costOfLeverages ?? 0,
    inFixest: () => (order === 1 ? { vcov: ['"hetero"'], df: "resid" } : undefined),
    prepare: (_spec, fit) => robust(fit, order),
    inR: (_spec, r) => inR(order, r),
  };
}

export const hc0 = hc(0, "White's: robust to unequal variances, in large samples.");
export const hc1 = hc(1, "HC0 times n/(n − p), as Stata's robust.");
export const hc2 = hc(2, "Robust to unequal variances, corrected for leverage.");
export const hc3 = hc(3, "Robust to unequal variances; the usual choice for small samples.");
export const hc4 = hc(4, "Robust to unequal variances, with rows of very high leverage.");
