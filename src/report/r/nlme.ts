// R that fits the model by nlme.
import type { NlmeCall } from "../../core/covariance/in-r";
import type { Fit } from "../../core/fit/fit";
import { type Fitting } from "../../core/procedures/procedure";
import { unbiasedScale, whitenedAtEstimates } from "./fitting";
import { parametersCode } from "./parameters";
import { nestingOf, spreadsCode } from "./random";
import { plusOffset } from "./rows";
import type { Script } from "./script";
import { type Errors, type Part, preparationOf } from "./structures";
import { call } from "./syntax";

/** Why nlme cannot fit this model, if it cannot. */
export function beyondNlme(fit: Fit, errors: Errors): string | undefined {
  const { variances, correlation, random, fitted } = errors;

  for (const { nlme, given, isHeld } of [variances, correlation ?? []].flat()) {
    if ("lacking" in nlme) return `nlme has no ${nlme.lacking}`;
    if (!isHeld && given.some(({ held }) => held)) return "nlme cannot hold just some of a structure's parameters";
    if (given.some(({ held }) => held === "limit")) return "nlme cannot reach the edge of a parameter's range";
  }
  if (random.length > 0) {
    if (fit.covariance.isScaleKnown) return "lme has other conventions for a known scale";
    if (!nestingOf(fit, random)) return "lme needs random terms that nest, and a correlation within the innermost";
    if (fitted) return "lme's variance functions follow fitted values that include the random effects";
    if (callOf(correlation)?.isPrepared) return "lme takes no tree beside random terms";
    if (errors.given.some(({ held }) => held === "limit")) return "lme cannot reach the edge of a parameter's range";
  }
  if (fit.covariance.isScaleKnown)
    return "lm always estimates the scale, and gls has other conventions for a known one";
  return fit.isPerfect ? "gls fails on a perfect fit" : undefined;
}

const callOf = (part?: Part): NlmeCall | undefined => (part && "make" in part.nlme ? part.nlme : undefined);

const LME_CONTROL = `control = lmeControl(opt = optimiser, tolerance = 1e-10, msTol = 1e-14, maxIter = 500, msMaxIter = 500,
  msMaxEval = 2000, apVar = FALSE)`;
const CONTROL = `control = glsControl(opt = optimiser, tolerance = 1e-10, msTol = 1e-14, maxIter = 500, msMaxIter = 500,
  apVar = FALSE)`;

function searchCode(gls: string): string[] {
  return [
    `fit_by <- function(optimiser) ${gls}`,
    '# From a start this near the top, nlminb sometimes reports "false convergence".',
    'fit <- tryCatch(fit_by("nlminb"), error = function(failure) fit_by("optim"))',
  ];
}

const coefficients = (where: string) => `coef(fit$modelStruct$${where}, unconstrained = FALSE`;
const estimated = (part: Part | undefined, values: string) =>
  part && !part.isHeld ? [`${part.own === "p" ? "p[]" : part.own} <- ${values}`] : [];

/** Copies one variance function's estimates from the gls fit into `p`. */
function varianceEstimates(part: Part, where: string, ratios: string): string[] {
  const { strata, unit = 1 } = callOf(part) ?? {};
  if (!strata) return estimated(part, `${coefficients(where)})${unit === 1 ? "" : ` / ${unit}`}`);
  return [
    "# nlme may compare the levels with another than the first.",
    `${ratios} <- ${coefficients(where)}, allCoef = TRUE)[levels(data$${strata})]`,
    ...estimated(part, `${ratios}[-1] / ${ratios}[[1]]`),
  ];
}

/** By gls, or by lme where there are random terms, which must nest. */
export function byNlme(script: Script, fit: Fit, errors: Errors): Fitting {
  script.packages.add("nlme");
  const { given, known, correlation, fitted, random } = errors;
  const isMixed = random.length > 0;
  const nesting = (nestingOf(fit, random) ?? []).map(({ group, effects }) => `${group} = ~ ${effects}`);
  const structure = callOf(correlation);
  const spreads = errors.variances.flatMap((part) => callOf(part) ?? []);
  const variances = [known, structure?.variances].filter(Boolean).join(" * ");
  const column = variances && script.names.fresh("known_variance");
  const functions = [
    ...(column ? [`varFixed(~ ${column})`] : []),
    ...spreads.map(({ make, args }) => call(make, args)),
  ];
  const isFixed = correlation?.isHeld && correlation.given.length > 0;
  const isSearched = given.some(({ held }) => !held);
  const gls = call(
    isMixed ? "lme" : "gls",
    [
      "model, data",
      isMixed && `random = ${call("list", nesting)}`,
      functions.length > 0 && `weights = ${functions.length > 1 ? call("varComb", functions) : functions[0]}`,
      structure && `correlation = ${call(structure.make, [...structure.args, isFixed && "fixed = TRUE"])}`,
      `method = "${fit.method.label}"`,
      (isSearched || fitted !== undefined) && (isMixed ? LME_CONTROL : CONTROL),
    ],
    true,
  );
  const placeOf = (k: number) => (functions.length > 1 ? `varStruct[[${k + (column ? 2 : 1)}]]` : "varStruct");
  const ratiosOf = (k: number) => `ratios${k > 0 ? k + 1 : ""}`;
  const sigma = ["fit$sigma", ...spreads.flatMap(({ strata }, k) => (strata ? [`${ratiosOf(k)}[[1]]`] : []))].join(
    " * ",
  );
  return {
    code: [
      ...(structure?.isPrepared ? preparationOf(script, errors) : []),
      ...(column ? [`data$${column} <- ${variances}`] : []),
      ...(isSearched || fitted ? searchCode(gls) : [`fit <- ${gls}`]),
      `estimate <- ${isMixed ? "fixef" : "coef"}(fit)`,
      parametersCode(given),
      ...errors.variances.flatMap((part, k) => varianceEstimates(part, placeOf(k), ratiosOf(k))),
      ...estimated(correlation, `${coefficients("corStruct")})`),
      ...spreadsCode(random, (group) => `fit$sigma^2 * pdMatrix(fit$modelStruct$reStruct)$${group}`),
    ],
    covariance: `vcov(fit)${isMixed ? unbiasedScale(fit) : ""}`,
    sigma,
    logLikelihood: "logLik(fit)",
    whitened: () =>
      whitenedAtEstimates(script, fit, errors, [
        ...(structure?.isPrepared ? [] : preparationOf(script, errors)),
        ...(fitted ? [`data$${fitted} <- fitted(fit)${plusOffset(script)}`] : []),
        ...(isMixed ? [`sigma <- ${sigma}`] : []),
      ]),
  };
}
