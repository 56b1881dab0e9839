// R that fits the model by an established function, where there is one.
import type { NlmeCall } from "../../core/covariance/in-r";
import type { Fit } from "../../core/fit/fit";
import { parametersCode } from "./parameters";
import { plusOffset } from "./rows";
import type { Script } from "./script";
import { type Errors, type Part, preparationOf } from "./structures";
import { call, comment } from "./syntax";
import { regressesRho, toleranceOf, whiteningCode } from "./whitening";

/** Code that defines `fit`, `estimate` and, where there are error parameters, `p`. */
export interface Fitting {
  readonly code: readonly string[];
  /** Expressions. */
  readonly covariance: string;
  readonly sigma: string;
  readonly logLikelihood: string;
  /** The fit that a sandwich is taken on, and the code that makes it. `needsLeverage` is for those that use the hat matrix. */
  whitened(needsLeverage: boolean): { readonly name: string; readonly code: readonly string[] };
}

/** Of `fit`, an lm. */
export function sigmaOf({ method, covariance }: Fit): string {
  if (covariance.isScaleKnown) return "1";
  return method === "ml" || method === "prais-winsten" ? "sqrt(deviance(fit) / nobs(fit))" : "sigma(fit)";
}

function weightsColumn(script: Script, known: string | undefined): string | undefined {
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
    logLikelihood: fit.method === "ml" ? "logLik(fit)" : "logLik(fit, REML = TRUE)",
    whitened: (needsLeverage) =>
      weights && needsLeverage
        ? { name: "whitened", code: [...whiteningCode(script, fit, errors), "whitened <- whitened_fit()"] }
        : { name: "fit", code: [] },
  };
}

export function byTwoStages(script: Script, fit: Fit, { known }: Errors, instruments: string): Fitting {
  script.packages.add("AER");
  const weights = weightsColumn(script, known);
  const root = weights ? `sqrt(data$${weights}) * ` : "";
  const second = [
    comment("The second stage with the model's own residuals. ivreg's leverages are not those of this regression."),
    `predicted <- ${root}model.matrix(fit, component = "projected")`,
    `whitened <- lm(predicted %*% estimate + ${root}residuals(fit) ~ 0 + predicted)`,
  ];
  return {
    code: [
      `fit <- ${call("ivreg", ["model", `~ ${instruments}`, "data = data", weights && `weights = ${weights}`])}`,
      "estimate <- coef(fit)",
    ],
    covariance: fit.covariance.isScaleKnown ? "fit$cov.unscaled" : "vcov(fit)",
    sigma: fit.covariance.isScaleKnown ? "1" : "fit$sigma",
    logLikelihood: "NA",
    whitened: (needsLeverage) => (needsLeverage ? { name: "whitened", code: second } : { name: "fit", code: [] }),
  };
}

/** Why nlme::gls cannot fit this model, if it cannot. */
export function beyondNlme(fit: Fit, { variances, correlation }: Errors): string | undefined {
  if (regressesRho(fit)) return "nlme does not take rho from a regression of the residuals";
  for (const { nlme, given, isHeld } of [variances, correlation ?? []].flat()) {
    if ("lacking" in nlme) return `nlme has no ${nlme.lacking}`;
    if (!isHeld && given.some(({ held }) => held)) return "nlme cannot hold just some of a structure's parameters";
    if (given.some(({ held }) => held === "limit")) return "nlme cannot reach the edge of a parameter's range";
  }
  if (fit.covariance.isScaleKnown)
    return "lm always estimates the scale, and gls has other conventions for a known one";
  return fit.isPerfect ? "gls fails on a perfect fit" : undefined;
}

const callOf = (part?: Part): NlmeCall | undefined => (part && "make" in part.nlme ? part.nlme : undefined);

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

export function byGls(script: Script, fit: Fit, errors: Errors): Fitting {
  script.packages.add("nlme");
  const { given, known, correlation, fitted } = errors;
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
    "gls",
    [
      "model, data",
      functions.length > 0 && `weights = ${functions.length > 1 ? call("varComb", functions) : functions[0]}`,
      structure && `correlation = ${call(structure.make, [...structure.args, isFixed && "fixed = TRUE"])}`,
      `method = "${fit.method.toUpperCase()}"`,
      (isSearched || fitted !== undefined) && CONTROL,
    ],
    true,
  );
  const placeOf = (k: number) => (functions.length > 1 ? `varStruct[[${k + (column ? 2 : 1)}]]` : "varStruct");
  const ratiosOf = (k: number) => `ratios${k > 0 ? k + 1 : ""}`;
  return {
    code: [
      ...(structure?.isPrepared ? preparationOf(script, errors) : []),
      ...(column ? [`data$${column} <- ${variances}`] : []),
      ...(isSearched || fitted ? searchCode(gls) : [`fit <- ${gls}`]),
      "estimate <- coef(fit)",
      parametersCode(given),
      ...errors.variances.flatMap((part, k) => varianceEstimates(part, placeOf(k), ratiosOf(k))),
      ...estimated(correlation, `${coefficients("corStruct")})`),
    ],
    covariance: "vcov(fit)",
    sigma: ["fit$sigma", ...spreads.flatMap(({ strata }, k) => (strata ? [`${ratiosOf(k)}[[1]]`] : []))].join(" * "),
    logLikelihood: "logLik(fit)",
    whitened: () => ({
      name: "whitened",
      code: [
        comment("The sandwich is taken on the whitened regression. Taken on the gls fit itself, some kinds differ."),
        ...(structure?.isPrepared ? [] : preparationOf(script, errors)),
        ...(fitted ? [`data$${fitted} <- fitted(fit)${plusOffset(script)}`] : []),
        ...whiteningCode(script, fit, errors),
        "whitened <- whitened_fit(p)",
      ],
    }),
  };
}
