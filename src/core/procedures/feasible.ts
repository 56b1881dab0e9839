// Prais-Winsten and Cochrane-Orcutt, which take AR(1)'s rho from a regression of the residuals on their last values.
import type { Covariance } from "../covariance/covariance";
import { MARGIN } from "../covariance/parameter";
import type { Design } from "../design/design";
import { estimate } from "../fit/estimate";
import { ANSWERS, type Method, OF_ANY_LINEAR_FIT } from "../model/procedure";
import { product } from "../numeric/vectors";
import { AitkenError } from "../problems";
import { type Fit, residualsOf, solve } from "../fit/fit";
import type { Fitting, FittingContext, Procedure } from "./procedure";

/** The GLS step at rho = Σ rₜrₜ₋₁ / Σ rₜ₋₁², from the residuals of these coefficients. */
function regressedRho(design: Design, covariance: Covariance, coefficients: Float64Array, method: Method): Fit {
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
    twin: at(sign * (1 - 10 * MARGIN)),
  };
}

const QUASI_DIFFERENCES = `carried <- ifelse(gap < Inf, p^gap, 0)
z <- (z - carried * rbind(0, z[-nrow(z), ])) / sqrt(1 - carried^2)
log_determinant <- log_determinant + sum(log(1 - carried^2))`;

function inR({ fit: { method }, group, ...r }: FittingContext): Fitting {
  const gaps = `c(Inf, diff(data$${r.steps()}))`;
  const dropping = (code: string) => (method.dropsFirstRows ? [code] : []);
  return r.writtenOut("nlme does not take rho from a regression of the residuals", {
    preparation: [`gap <- ${group ? `ifelse(duplicated(data$${group}), ${gaps}, Inf)` : gaps}`],
    whitening: [QUASI_DIFFERENCES, ...dropping("z <- z[gap < Inf, ]  # without each series' first row")],
    update: "pairs <- which(gap == 1)\np[] <- sum(r[pairs] * r[pairs - 1]) / sum(r[pairs - 1]^2)",
    ending: dropping("data <- data[gap < Inf, , drop = FALSE]"),
  });
}

export const feasible: Procedure = {
  type: "feasible",
  methods: [
    {
      value: "prais-winsten",
      label: "Prais-Winsten",
      help: "Rho from the residuals, keeping each series' first row.",
      inWords: "Prais-Winsten method",
      dividesByRows: true,
    },
    {
      value: "cochrane-orcutt",
      label: "Cochrane-Orcutt",
      help: "Rho from the residuals, dropping each series' first row.",
      inWords: "Cochrane-Orcutt method, which drops each series' first row",
      dropsFirstRows: true,
      instead: { label: "Use Prais-Winsten", patch: { method: "prais-winsten" } },
    },
  ],
  needs: { trait: "first-order correlation", words: "an AR(1) correlation" },
  takes: [...OF_ANY_LINEAR_FIT, "correlation", "absorbed effects", "feasible variance", "resampled errors"],
  answers: ANSWERS,
  limits: "It estimates one rho for all the rows, and no other parameter. REML and ML can estimate any.",
  iterates: true,
  fit: (design, covariance, estimation) => estimate(design, covariance, estimation, regressedRho),
  inR,
};
