// R that fits the model by an established function, where there is one.
import type { Fit } from "../../core/fit/fit";
import { ML } from "../../core/model/procedure";
import type { Fitting } from "../../core/procedures/procedure";
import type { InR } from "../../core/standard-errors/estimator";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { call, comment } from "./syntax";
import { toleranceOf, whiteningCode } from "./whitening";

export interface Estimation {
  readonly fitting: Fitting;
  readonly standardErrors: InR;
}

/** What a covariance that rests on ML's σ is multiplied by, since Aitken's rests on S/(n − p). */
export const unbiasedScale = ({ method }: Fit) =>
  method === ML ? " * nrow(data) / (nrow(data) - length(estimate))" : "";

export const ECHELON_FORM = `# Satterthwaite's df depend on how a hypothesis is written, so it is put in reduced row echelon form.
scaled <- zapsmall(qr.Q(qr(t(R) * sqrt(diag(covariance)))), 9)
R <- solve(R[, qr(t(scaled), tol = 1e-6)$pivot[seq_len(nrow(R))], drop = FALSE], R)`;

/** The whitened regression at the parameters `p` of a fit by one of R's packages. */
export function whitenedAtEstimates(script: Script, fit: Fit, errors: Errors, before: readonly string[]) {
  return {
    name: "whitened",
    code: [
      comment(
        "This is taken on the whitened regression. Taken on the fit itself, some kinds of standard error differ.",
      ),
      ...before,
      ...whiteningCode(script, fit, errors),
      "whitened <- whitened_fit(p)",
    ],
  };
}

/** Of `fit`, an lm. */
export function sigmaOf({ method, covariance }: Fit): string {
  if (covariance.isScaleKnown) return "1";
  return method.dividesByRows ? "sqrt(deviance(fit) / nobs(fit))" : "sigma(fit)";
}

export function weightsColumn(script: Script, known: string | undefined): string | undefined {
  const inverse = known?.startsWith("1 / ") ? known.slice(4) : `1 / ${known}`;
  return known && script.column("used", "precision", inverse);
}

export function byLm(script: Script, fit: Fit, errors: Errors): Fitting {
  const weights = weightsColumn(script, errors.known);
  return {
    code: [
      `fit <- ${call("lm", ["model", "data", weights && `weights = ${weights}`, toleranceOf(fit)])}`,
      "estimate <- coef(fit)",
    ],
    covariance: "vcov(fit)",
    sigma: sigmaOf(fit),
    logLikelihood: "logLik(fit)",
    isByMl: true,
    whitened: (needsLeverage) =>
      weights && needsLeverage
        ? { name: "whitened", code: [...whiteningCode(script, fit, errors), "whitened <- whitened_fit()"] }
        : { name: "fit", code: [] },
  };
}
