// One round of Prais-Winsten or Cochrane-Orcutt.
import type { Covariance } from "../covariance/covariance";
import { MARGIN } from "../covariance/parameter";
import type { Design } from "../design/design";
import type { Method } from "../model/model";
import { product } from "../numeric/vectors";
import { AitkenError } from "../problems";
import { type Fit, residualsOf, solve } from "./fit";

/** The GLS step at rho = Σ rₜrₜ₋₁ / Σ rₜ₋₁², from the residuals of these coefficients. */
export function regressedRho(design: Design, covariance: Covariance, coefficients: Float64Array, method: Method): Fit {
  const { groupStarts } = design.layout;
  const steps = design.layout.steps();
  const { inverseSds } = covariance.scaling(new Float64Array(0));
  const raw = residualsOf(design, coefficients);
  const residuals = inverseSds ? product(raw, inverseSds) : raw;
  let [products, squares] = [0, 0];
  for (let group = 0; group + 1 < groupStarts.length; group++)
    for (let i = groupStarts[group] + 1; i < groupStarts[group + 1]; i++) {
      if (steps[i] - steps[i - 1] !== 1) continue;
      products += residuals[i] * residuals[i - 1];
      squares += residuals[i - 1] ** 2;
    }
  if (squares === 0)
    throw new AitkenError(
      "bad-model",
      "This method takes rho from rows that are one step apart, and no group has such a pair. Use REML, which uses rows any distance apart.",
      { field: "method", remedies: [{ label: "Use REML", patch: { method: null } }] },
    );
  const rho = products / squares;
  const at = (value: number) => solve(design, covariance, Float64Array.of(value), method);
  if (Math.abs(rho) < 1 - MARGIN) return at(rho);
  const sign = Math.sign(rho);
  const boundary = covariance.parameters[0].boundaries[sign > 0 ? 1 : 0];
  return {
    ...at(sign * (1 - MARGIN)),
    irregularities: new Map([[0, { boundary }]]),
    nearby: at(sign * (1 - 10 * MARGIN)),
  };
}
