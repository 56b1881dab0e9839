// How a fit was made, in the words of a paper's methods section.
import { version } from "../../package.json";
import { planFor } from "../core/catalogue";
import { WEIGHTS } from "../core/model/choices";
import { broughtByResponse, isOwnVariance, wayBackOf } from "../core/formula/effect-sizes";
import { type Model, patched, timeColumns } from "../core/model/model";
import { ML } from "../core/model/procedure";
import { counted, levelText, listed, percent, pInWords, rounded, whole } from "../core/phrases";
import { estimatorOf } from "../core/plan/words";
import type { ErrorParameter, Result } from "../core/result";
import { calibrationSentence } from "./builders/calibration";
import { causeSentences } from "./builders/causes";
import { meansSentences } from "./builders/means";
import { effectsInWords, integrationInWords, isTau } from "./builders/fit";
import { predictionSentences } from "./builders/predictions";
import { holdsInWords } from "./builders/ratios";
import { shareSentences } from "./builders/shares";
import { studySentences } from "./builders/studies";
import { subjectSentences } from "./builders/subjects";
import { isChiSquare } from "./builders/tests";

const MOST_PARAMETERS = 6;

/** What was fitted, and how. */
function fitted(model: Model, { formula, random, coefficients, family, conventions }: Result): string {
  if (family) return `a ${conventions.method.replace("by GEE", "by generalized estimating equations")}, ${formula},`;
  if (model.knownVariance && !model.correlation) {
    const kind = coefficients.some(({ term }) => term !== "(Intercept)") ? "meta-regression" : "meta-analysis";
    return `a ${random ? "multilevel" : "random-effects"} ${kind}, ${formula},`;
  }
  return random
    ? `a linear mixed model, ${formula},`
    : `the linear model ${formula} by ${estimatorOf(planFor(model)).long}`;
}

function familySentences({ family, optimisation, logLik }: Result): string[] {
  if (!family) return [];
  const { name, link, response, events, trials, dispersion = null, isScaleEstimated } = family;
  const count =
    events === undefined || trials === undefined
      ? ""
      : `, with ${counted(events, "event")} in ${counted(trials, "trial")}`;
  const { points } = optimisation ?? {};
  return [
    `The response was ${response}${count}; the family was ${name.replace("-", " ").replace("poisson", "Poisson")}, with the ${link} link.`,
    logLik === null
      ? ""
      : `Estimation was by maximum likelihood${points ? `, using ${integrationInWords(points)}` : ""}.`,
    isScaleEstimated && dispersion !== null ? `The dispersion was estimated, at ${rounded(dispersion)}.` : "",
    holdsInWords(family),
  ];
}

function randomSentence({ random = [] }: Result): string {
  const terms = random.map(({ term, levels }) => `${term}, with ${counted(levels, "level")}`);
  return terms.length > 0 ? `The random ${terms.length === 1 ? "term was" : "terms were"} ${terms.join("; ")}.` : "";
}

function heterogeneitySentences(result: Result): string[] {
  const { heterogeneity, level } = result;
  const back = wayBackOf(result);
  if (!heterogeneity) return [];
  const { q, df, p, i2, explained, prediction } = heterogeneity;
  const share = typeof i2 === "number" ? `, and I² was ${percent(i2)}` : "";
  const { lower = null, upper = null } = prediction ?? {};
  const shown = (end: number) => rounded(back?.of(end) ?? end, 3);
  return [
    q === null || p === null
      ? ""
      : `Cochran's Q was ${rounded(q, 4)} on ${counted(df, "degree")} of freedom (${pInWords(p)})${share}.`,
    typeof explained === "number"
      ? `The regressors accounted for ${percent(explained)} of the variance between studies.`
      : "",
    lower === null || upper === null
      ? ""
      : `The ${levelText(level)} prediction interval for a new study's true ${back?.name ?? "effect"} was ${shown(lower)} to ${shown(upper)}.`,
  ];
}

function dataSentences(model: Model, result: Result): string[] {
  const { used, groups } = result.rows;
  const dropped = result.rows.dropped.filter(({ isPredicted }) => !isPredicted);
  const within = groups && model.group ? ` in ${counted(groups, "group")} defined by ${model.group}` : "";
  const where = model.filter ? ` for which ${model.filter}` : "";
  const lost = dropped.reduce((sum, { count }) => sum + count, 0);
  const reasons = dropped.map(({ reason, count }) => (dropped.length > 1 ? `${reason}: ${whole(count)}` : reason));
  return [
    `We fitted ${fitted(model, result)} to ${counted(used, "observation")}${where}${within}.`,
    lost > 0 ? `${counted(lost, "further row was", "further rows were")} excluded (${reasons.join("; ")}).` : "",
    ...subjectSentences(result),
    ...Object.entries(model.levels ?? {}).map(
      ([column, order]) => `The levels of ${column} were ordered ${listed(order, 12)}.`,
    ),
    result.absorbed ? `Fixed effects were absorbed for ${effectsInWords(result.absorbed)}.` : "",
    result.absorbed?.note ?? "",
    result.aliased.length > 0
      ? `We omitted ${listed(result.aliased)} as collinear with ${result.absorbed ? "the fixed effects or " : ""}earlier terms.`
      : "",
    ...(planFor(model).procedure.settings?.(model) ?? []).map(({ long }) => long),
  ];
}

function parameterValues(parameters: readonly ErrorParameter[]): string {
  const values = parameters.map(({ name, estimate }) =>
    estimate === null
      ? `${name} undetermined`
      : `${name} = ${rounded(estimate, Math.abs(Math.abs(estimate) - 1) < 1e-3 ? 7 : 3)}`,
  );
  return values.length > MOST_PARAMETERS ? counted(values.length, "parameter") : values.join(", ");
}

function estimation(model: Model, { optimisation, family }: Result): string {
  const { isByLikelihood, inWords } = planFor(model).method;
  if (family) return model.correlation ? `${inWords} on the working response` : ML.inWords;
  return isByLikelihood ? inWords : `the ${optimisation?.stopped === "one-step" ? "two-step" : "iterated"} ${inWords}`;
}

function errorSentences(model: Model, result: Result): string[] {
  const { optimisation, step, conventions } = result;
  const errorParameters = result.errorParameters.map((parameter) =>
    parameter.of === "scale" ? { ...parameter, name: isTau(result) ? "τ" : "σ" } : parameter,
  );
  const owner =
    result.random || model.knownVariance
      ? "The covariance"
      : result.family && !model.correlation
        ? "The dispersion"
        : "Its";
  const free = errorParameters.filter(({ fixed }) => !fixed);
  const held = errorParameters.filter(({ fixed }) => fixed);
  const atBoundary = errorParameters.filter((parameter) => parameter.atBoundary).map(({ name }) => name);
  const isFeasible = !!model.variance && !errorParameters.some(({ of }) => of === "variance") && !!optimisation;
  return [
    step && model.time
      ? `Observations were ordered by ${listed(timeColumns(model))}, and lags were counted in steps of ${step}.`
      : "",
    step && !model.time ? "Lags followed the order of the rows." : "",
    model.weights ? WEIGHTS[model.weights.as].sentence(model.weights.column) : "",
    model.knownVariance
      ? `Each observation's sampling ${model.knownVariance.as === "sd" ? "standard error" : "variance"}${isOwnVariance(model) ? "" : `, ${model.knownVariance.column},`} was taken as known, and a variance between observations was added to ${model.knownVariance.as === "sd" ? "its square" : "it"}.`
      : "",
    randomSentence(result),
    model.variance || model.correlation
      ? `The ${result.family ? "working correlation" : "error model"} was ${conventions.errors}.`
      : "",
    result.approximation
      ? `Its covariance was replaced by Vecchia's approximation, which conditions each observation on its ${counted(result.approximation.neighbours, "nearest predecessor")} in max-min order.`
      : "",
    isFeasible
      ? `The variances were estimated from the residuals${optimisation.stopped === "one-step" ? " of an ordinary least-squares fit, in one step" : ", iteratively"}.`
      : "",
    free.length > 0
      ? `${owner} ${free.length === 1 ? "parameter was" : "parameters were"} estimated by ${estimation(model, result)}: ${parameterValues(free)}.`
      : "",
    result.random && !result.heterogeneity && !result.family && result.sigma !== null
      ? `The residual SD was ${rounded(result.sigma, 3)}.`
      : "",
    held.length > 0 ? `We fixed ${parameterValues(held)}.` : "",
    atBoundary.length > 0 ? `The fit lay on the boundary of the parameter space for ${listed(atBoundary)}.` : "",
    optimisation?.stopped === "iteration-limit" ? "The estimation did not converge." : "",
    model.scale === "known" ? "The error variances were taken as known, and no scale was estimated." : "",
  ];
}

function distribution({ coefficients, conventions }: Result): string {
  if (conventions.inference.distribution) return conventions.inference.distribution;
  const df = coefficients.find((coefficient) => coefficient.df !== null)?.df;
  return df ? `the t distribution with ${counted(df, "degree")} of freedom` : "the normal distribution";
}

function inferenceSentences(model: Model, result: Result): string[] {
  const wald = isChiSquare(result) ? "Wald χ² tests" : "Wald F tests";
  const hasInteraction = result.anova.some(({ hypothesis }) => hypothesis.includes(":"));
  const { standardErrors, jointTest = wald } = result.conventions.inference;
  return [
    standardErrors,
    result.conventions.steppedDown ?? "",
    `Two-sided tests and ${levelText(result.level)} confidence intervals use ${distribution(result)}.`,
    hasInteraction ? `Terms were assessed with ${jointTest} of type ${"I".repeat(result.anovaType)} hypotheses.` : "",
    ...(result.eventStudies ?? []).map(
      ({ term, time, reference, before }) =>
        `The coefficients of ${term} are relative to ${time} ${reference}${before ? `, and those before it were tested jointly with ${jointTest}` : ""}.`,
    ),
    result.tests?.length ? `Hypotheses were assessed with ${jointTest}.` : "",
    result.tests?.some(({ deltaMethod }) => deltaMethod)
      ? "Nonlinear functions of the coefficients used the delta method."
      : "",
    result.errorParameters.some(({ lower }) => lower !== undefined)
      ? "Intervals for the error parameters are from the profile likelihood."
      : "",
  ];
}

export function methodsParagraph(asked: Model, result: Result): string {
  const model = patched(asked, broughtByResponse({ ...asked, formula: result.formula }));
  const sentences = [
    ...dataSentences(model, result),
    ...familySentences(result),
    ...causeSentences(result),
    result.logOf === undefined
      ? ""
      : `The response was the logarithm of the ${result.logOf}, and estimates were exponentiated.`,
    ...errorSentences(model, result),
    ...shareSentences(result),
    ...heterogeneitySentences(result),
    ...studySentences(result),
    ...inferenceSentences(model, result),
    ...meansSentences(result),
    ...predictionSentences(result),
    calibrationSentence(result),
    `The analysis used Aitken ${version}.`,
  ];
  return sentences.filter((sentence) => sentence !== "").join(" ");
}
