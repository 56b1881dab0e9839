// R that fits a model with known sampling variances by metafor.
import type { Fit } from "../../core/fit/fit";
import { type Fitting } from "../../core/procedures/procedure";
import { whitenedAtEstimates } from "./fitting";
import { parametersCode } from "./parameters";
import type { Script } from "./script";
import { type Errors, preparationOf } from "./structures";
import { call, comment } from "./syntax";
import { ownErrorsCode } from "./whitening";

/** Why metafor cannot fit this model, if it cannot. */
export function beyondMetafor({ variances, correlation, random, fitted }: Errors): string | undefined {
  if (variances.some(({ isHeld }) => !isHeld) || (correlation && !correlation.isHeld) || fitted)
    return "metafor has no such variance function or correlation beside known variances";
  const hasSlopes = random.some(({ design }) => design.names.join() !== "(Intercept)");
  return hasSlopes ? "this script gives metafor no random slopes" : undefined;
}

const CONVENTION = comment(
  "REMLf = FALSE leaves a constant, log|X'X| / 2, out of the likelihood, as nlme and Aitken do.",
);

/** Whether the rows' own errors are other than independent and alike. */
const hasShape = ({ known, variances, correlation }: Errors) => Boolean(known ?? correlation) || variances.length > 0;

function byRma(fit: Fit, { given, sampling }: Errors): string[] {
  const control = "control = list(REMLf = FALSE, threshold = 1e-12, stepadj = 0.5, maxiter = 10000)";
  return [
    `fit <- ${call("rma", ["model", `vi = ${sampling}`, "data = data", `method = "${fit.method.label}"`, control])}`,
    parametersCode(given),
    'p[["sigma"]] <- sqrt(fit$tau2)',
  ];
}

function byRmaMv(script: Script, fit: Fit, errors: Errors): string[] {
  const { given, sampling, random } = errors;
  const row = script.column("used", "row", "factor(seq_len(nrow(data)))");
  const isShaped = hasShape(errors);
  const shape = [
    ...preparationOf(script, errors),
    ...ownErrorsCode(script, errors),
    "shape <- own_errors(p, seq_len(nrow(data)))",
    `dimnames(shape) <- list(data$${row}, data$${row})`,
  ];
  const terms = [...random.map(({ group }) => group), row].map((group) => `~ 1 | ${group}`);
  const rma = call("rma.mv", [
    "model",
    `V = ${sampling}`,
    `random = list(${terms.join(", ")})`,
    isShaped && `R = list(${row} = shape), Rscale = "none"`,
    "data = data",
    `method = "${fit.method.label}"`,
    "control = list(REMLf = FALSE)",
  ]);
  return [
    parametersCode(given),
    ...(isShaped ? shape : []),
    `fit <- ${rma}`,
    `p[length(p) - ${terms.length - 1}:0] <- sqrt(fit$sigma2)`,
  ];
}

export function byMetafor(script: Script, fit: Fit, errors: Errors): Fitting {
  script.packages.add("metafor");
  const isPlain = errors.random.length === 0 && !hasShape(errors);
  const knappHartung = {
    code: ['covariance <- vcov(update(fit, test = "knha"))', "df <- nrow(data) - length(estimate)"],
  };
  return {
    code: [
      CONVENTION,
      ...(isPlain ? byRma(fit, errors) : byRmaMv(script, fit, errors)),
      "print(fit)",
      "estimate <- coef(fit)",
    ],
    covariance: "vcov(fit)",
    sigma: 'p[["sigma"]]',
    logLikelihood: "logLik(fit)",
    whitened: () => whitenedAtEstimates(script, fit, errors, []),
    corrected: (correction) => (isPlain && correction === "knapp-hartung" ? knappHartung : undefined),
  };
}
