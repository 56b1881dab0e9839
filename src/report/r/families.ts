// R for binary responses and counts without random terms: glm, glm.nb, and estimating equations that are written out.
import type { Analysis } from "../../core/analysis/analysis";
import type { Outcome } from "../../core/design/outcome";
import type { Fit } from "../../core/fit/fit";
import type { Fitting } from "../../core/procedures/procedure";
import { weightsColumn } from "./fitting";
import { parametersCode } from "./parameters";
import { offsetColumn, plusOffset } from "./rows";
import type { Script } from "./script";
import { type Errors, preparationOf } from "./structures";
import { block, call, comment, string } from "./syntax";
import { whiteningCode } from "./whitening";
import { searchCode } from "./written-out";

/** Past this many rows in a group, geepack's list of correlations is too long. */
const MOST_IN_GEEPACK = 60;
const CONTROL = "control = glm.control(epsilon = 1e-14, maxit = 200)";

/** The arguments that all of R's fitting functions share. */
export function weightsAndOffset(script: Script, { known }: Errors, mark = ""): (string | undefined)[] {
  const [weights, offset] = [weightsColumn(script, known), offsetColumn(script)];
  return [weights && `weights = ${mark}${weights}`, offset && `offset = ${mark}${offset}`];
}

export const familyCode = ({ family, link }: Outcome, prefix = "") =>
  `${prefix}${family.inR.name}(${string(link.value)})`;

/** R's own likelihoods are of whole counts, and take a weight for a number of trials. */
const hasPlainLikelihood = ({ y, trials }: Outcome, { known }: Errors) =>
  !known && (trials ?? y).every(Number.isInteger);

function glmCode(script: Script, outcome: Outcome, errors: Errors, isQuasi: boolean): string {
  const shared = ["data = data", ...weightsAndOffset(script, errors), CONTROL];
  if (outcome.family.hasTheta) return call("MASS::glm.nb", ["model", ...shared]);
  return call("glm", ["model", familyCode(outcome, isQuasi ? "quasi" : ""), ...shared]);
}

/** From `eta`, and the family and the weights of the fit `plain`. */
function workingCode(script: Script): string[] {
  const offset = offsetColumn(script);
  return [
    "mu <- plain$family$linkinv(eta)",
    `y <- eta + (plain$y - mu) / plain$family$mu.eta(eta)${offset ? ` - data$${offset}` : ""}`,
    "working_variance <- plain$family$variance(mu) / plain$family$mu.eta(eta)^2 / plain$prior.weights",
  ];
}

const workingRegression = (script: Script, fit: Fit, errors: Errors) =>
  whiteningCode(script, fit, { ...errors, known: "working_variance" }, { design: "X <- model.matrix(plain)" });

function logLikelihoodCode(script: Script, outcome: Outcome, errors: Errors): string {
  if (hasPlainLikelihood(outcome, errors)) return "logLik(fit)";
  const weights = weightsColumn(script, errors.known);
  const own = weights ? `data$${weights}` : "1";
  const row = `list(y = fit$y, mu = fitted(fit), trials = round(weights(fit) / ${own}), theta = fit$theta)`;
  return `sum(${own} * with(${row}, ${outcome.family.inR.density}))`;
}

function byGlm(script: Script, fit: Fit, outcome: Outcome, errors: Errors): Fitting {
  const { isScaleKnown } = fit.covariance;
  const isQuasi = !isScaleKnown || !hasPlainLikelihood(outcome, errors);
  const pearson = 'sum(residuals(fit, "pearson")^2) / df.residual(fit)';
  return {
    code: [
      `fit <- ${glmCode(script, outcome, errors, isQuasi)}`,
      "estimate <- coef(fit)",
      ...(outcome.family.hasTheta ? ["p <- c(theta = fit$theta)"] : []),
    ],
    covariance: `summary(fit, dispersion = ${isScaleKnown ? "1" : pearson})$cov.scaled`,
    sigma: isScaleKnown ? "1" : `sqrt(${pearson})`,
    logLikelihood: logLikelihoodCode(script, outcome, errors),
    isByMl: true,
    whitened: () => ({
      name: "whitened",
      code: [
        comment("This is taken on the last regression of the working response, whitened."),
        "plain <- fit",
        "eta <- plain$linear.predictors",
        ...workingCode(script),
        ...workingRegression(script, fit, errors),
        "whitened <- whitened_fit()",
      ],
    }),
  };
}

function byEquations(script: Script, fit: Fit, outcome: Outcome, errors: Errors): Fitting {
  const isFree = errors.given.some(({ held }) => !held);
  const { isScaleKnown } = fit.covariance;
  return {
    code: [
      comment(
        "geepack takes a correlation from moments, and Aitken from the working response's likelihood. So the fit is written out.",
      ),
      `plain <- ${glmCode(script, outcome, errors, true)}`,
      "eta <- plain$linear.predictors",
      ...preparationOf(script, errors),
      ...workingRegression(script, fit, errors),
      ...(isFree ? searchCode(fit, errors) : []),
      parametersCode(errors.given),
      block("for (round in 1:200)", [
        ...workingCode(script),
        isFree ? "p <- maximise(p)" : undefined,
        "fit <- whitened_fit(p)",
        `change <- drop(X %*% coef(fit))${plusOffset(script)} - eta`,
        `if (max(abs(change)) < ${isFree ? "1e-6" : "1e-9"}) break`,
        "eta <- eta + change / (if (round > 20) 4 else 1)  # whole steps can swing to and fro",
      ]),
      'if (round == 200) warning("The estimates did not settle.")',
      "estimate <- setNames(coef(fit), colnames(X))",
    ],
    covariance: isScaleKnown ? "summary(fit)$cov.unscaled" : "vcov(fit)",
    sigma: isScaleKnown ? "1" : fit.method.dividesByRows ? "sqrt(deviance(fit) / nobs(fit))" : "sigma(fit)",
    logLikelihood: "NA",
    whitened: () => ({ name: "fit", code: [] }),
  };
}

export function byFamily(script: Script, fit: Fit, outcome: Outcome, errors: Errors): Fitting {
  return (errors.correlation ? byEquations : byGlm)(script, fit, outcome, errors);
}

/** The same equations by geepack, at the script's own correlation. */
export function geepackCode(script: Script, { design }: Analysis, errors: Errors): string[] {
  const { outcome, layout, working } = design;
  const { correlation } = errors;
  const isPlain = outcome && !outcome.trials && hasPlainLikelihood(outcome, errors) && !working?.separation;
  if (!isPlain || !correlation || !script.group || layout.absorbed() || layout.largestGroup() > MOST_IN_GEEPACK)
    return [];
  const id = script.column("used", "group_number", `as.integer(factor(data$${script.group}))`);
  const gee = call("geepack::geeglm", [
    "model",
    familyCode(outcome),
    "data",
    ...weightsAndOffset(script, errors),
    `id = ${id}, corstr = "fixed", zcor = pairs`,
    "control = geepack::geese.control(epsilon = 1e-10, maxit = 200)",
  ]);
  return [
    comment(
      "At this correlation geepack has the same estimates. Its standard errors are CR0's, which are too small in few groups.",
    ),
    block(`pairs_of <- function(rows)`, [`R <- correlation(${correlation.own}, rows)`, "R[lower.tri(R)]"]),
    `pairs <- unlist(lapply(split(seq_len(nrow(data)), data$${id}), pairs_of))`,
    `gee <- ${gee}`,
    "print(coef(summary(gee)))",
  ];
}
