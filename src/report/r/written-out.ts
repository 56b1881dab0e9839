// R that estimates the model from its definition, where no established function does.
import { hasFeasibleVariance } from "../../core/covariance/registry";
import type { Fit } from "../../core/fit/fit";
import { sigmaOf as estimatedSigma } from "../../core/fit/fit-statistics";
import { REML } from "../../core/model/procedure";
import type { Fitting, OwnSteps } from "../../core/procedures/procedure";
import { sigmaOf } from "./fitting";
import { type Given, heldParameters, parametersCode } from "./parameters";
import { plusOffset } from "./rows";
import type { Script } from "./script";
import { type Errors, preparationOf } from "./structures";
import { block, call, definition, indices, number, vector } from "./syntax";
import { whiteningCode } from "./whitening";

function likelihoodCode({ method, covariance }: Fit): string {
  const isRestricted = method === REML;
  const known = "sum(dnorm(residuals(fit), log = TRUE))";
  const restriction = "fit$rank / 2 * log(2 * pi) - sum(log(abs(diag(fit$qr$qr))))";
  const whitened = covariance.isScaleKnown
    ? known + (isRestricted ? ` + ${restriction}` : "")
    : `c(logLik(fit${isRestricted ? ", REML = TRUE" : ""}))`;
  return definition("log_likelihood", "fit", `${whitened} - attr(fit, "log_determinant") / 2`);
}

function maximiseCode(given: readonly Given[]): string {
  const free = given.filter(({ held }) => !held);
  const each = (figure: (parameter: Given) => number) => vector(free.map((parameter) => number(figure(parameter))));
  const control = `list(fnscale = -1, parscale = ${each(({ size }) => size)}, ndeps = rep(1e-4, length(free)),
  reltol = 1e-14, maxit = 1000)`;
  return block("maximise <- function(p)", [
    `free <- ${indices(given.flatMap(({ held }, at) => (held ? [] : [at])))}`,
    block("height <- function(values)", [
      `if (any(values < ${each(({ range }) => range.lower)} | values > ${each(({ range }) => range.upper)})) return(-Inf)`,
      "tryCatch(log_likelihood(whitened_fit(replace(p, free, values))), error = function(not_positive_definite) -Inf)",
    ]),
    `control <- ${control}`,
    'replace(p, free, optim(p[free], height, method = "BFGS", control = control)$par)',
  ]);
}

/** Defines `maximise(p)`. */
export const searchCode = (fit: Fit, { given }: Errors) => [likelihoodCode(fit), maximiseCode(given)];

/** The steps of the estimation, repeated where Aitken repeats them. */
function estimationCode(
  script: Script,
  fit: Fit,
  { given, known, variances, fitted }: Errors,
  own?: OwnSteps,
): string[] {
  const variance = variances.at(0);
  const { iterate } = fit.covariance.errors;
  const isFeasible = variance && hasFeasibleVariance(fit.covariance.errors);
  const isFree = given.some(({ held }) => !held);
  const regresses = isFree && own !== undefined;
  const residuals = `r <- drop(y - X %*% estimate)${(known ?? variance) ? " / deviations(p)" : ""}`;
  const follow = [
    ...(fitted ? [`data$${fitted} <- drop(X %*% estimate)${plusOffset(script)}`] : []),
    ...(isFeasible ? [`residual <- drop(y - X %*% estimate)${known ? ` / sqrt(${known})` : ""}`] : []),
  ];
  const first = `estimate <- coef(${call("lm", ["y ~ 0 + X", known && `weights = 1 / (${known})`])})`;
  const step = [
    ...(isFree ? [own ? `${residuals}\n${own.update}` : "p <- maximise(p)"] : []),
    "fit <- whitened_fit(p)",
  ];
  const start = follow.length > 0 || regresses ? [first, ...follow] : [];
  const updatesVariance = isFeasible ? iterate === true : fitted !== undefined;
  if (!updatesVariance && !(regresses && iterate !== false)) return [...start, ...step];
  const loop = block("for (round in 1:2000)", [
    ...step,
    "change <- coef(fit) - estimate",
    "if (all(abs(change) < 1e-9 * (abs(estimate) + sqrt(diag(vcov(fit)))))) break",
    updatesVariance ? "estimate <- estimate + change / 2  # whole steps can swing to and fro" : "estimate <- coef(fit)",
    ...(updatesVariance ? follow : []),
  ]);
  return [...start, loop, 'if (round == 2000) warning("The estimates did not settle.")'];
}

export function writtenOut(script: Script, fit: Fit, errors: Errors, own?: OwnSteps): Fitting {
  const searches = !own && errors.given.some(({ held }) => !held);
  return {
    code: [
      ...preparationOf(script, errors),
      ...whiteningCode(script, fit, errors, own),
      ...(searches ? searchCode(fit, errors) : Number.isNaN(fit.logLikelihood) ? [] : [likelihoodCode(fit)]),
      parametersCode(errors.given),
      ...estimationCode(script, fit, errors, own),
      "estimate <- setNames(coef(fit), colnames(X))",
      ...(own?.ending ?? []),
    ],
    covariance: fit.covariance.isScaleKnown ? "summary(fit)$cov.unscaled" : "vcov(fit)",
    sigma: sigmaOf(fit),
    logLikelihood: "log_likelihood(fit)",
    whitened: () => ({ name: "fit", code: [] }),
  };
}

/** For a sum that no package fits: generalized least squares at Aitken's error parameters. */
export function atAitkensValues(script: Script, fit: Fit, errors: Errors): Fitting {
  const fitting = writtenOut(script, fit, { ...errors, given: heldParameters(fit) });
  if (errors.sampling) return { ...fitting, sigma: 'p[["sigma"]]' };
  return {
    ...fitting,
    code: [`sigma <- ${number(estimatedSigma(fit))}`, ...fitting.code],
    sigma: `sigma * ${fitting.sigma}`,
  };
}
