// An R script that repeats an analysis from the user's own files.
import { type Analysis, fitModel, tableFor } from "../../core/analysis/analysis";
import type { Model } from "../../core/model/model";
import { listed, whole } from "../../core/phrases";
import type { Fitting, FittingContext } from "../../core/procedures/procedure";
import { type Progress, silent } from "../../core/progress";
import { byImputation } from "./adoption";
import { answersCode } from "./answers";
import { arimaCode } from "./arima";
import type { CleanTable } from "./clean-table";
import { derivedCode } from "./derived";
import { byFamily, geepackCode } from "./families";
import { agreementCode, figuresCode } from "./figures";
import { byLm, type Estimation, weightsColumn } from "./fitting";
import { byFixest } from "./fixest";
import { furtherModelsCode } from "./further-models";
import { byLmer } from "./lme4";
import { meansCode } from "./means";
import { beyondMetafor, byMetafor } from "./metafor";
import { byMixedFamily } from "./mixed-families";
import { mmrmCode } from "./mmrm";
import { beyondNlme, byNlme } from "./nlme";
import { predictionsCode } from "./predictions";
import { readingCode } from "./reading";
import { formulaCode, rowsCode } from "./rows";
import { Script } from "./script";
import { standardErrorsCode } from "./standard-errors";
import { type Errors, errorsOf } from "./structures";
import { comment } from "./syntax";
import { testsCode } from "./tests";
import { stepsColumn } from "./time";
import { toleranceOf } from "./whitening";
import { atAitkensValues, writtenOut } from "./written-out";

/** From about this many rows in a group, R takes minutes. */
const SLOW_GROUP = 2000;

type Formula = ReturnType<typeof formulaCode>;

const explained = (note: string, fitting: Fitting): Fitting => ({ ...fitting, code: [comment(note), ...fitting.code] });

function fittingOfSum(script: Script, { fit }: Analysis, errors: Errors, { text }: Formula): Fitting {
  const { variances, correlation, sampling } = errors;
  if (variances.length === 0 && !correlation && !fit.covariance.isScaleKnown && !fit.twin && !fit.isPerfect)
    return byLmer(script, fit, errors, text);
  const obstacle = sampling ? beyondMetafor(errors) : beyondNlme(fit, errors);
  if (!obstacle) return (sampling ? byMetafor : byNlme)(script, fit, errors);
  const caveat = `The error parameters are Aitken's own, and are not checked: ${obstacle}.`;
  return { ...explained(caveat, atAitkensValues(script, fit, errors)), caveat };
}

function contextOf(script: Script, { fit }: Analysis, errors: Errors, { instruments }: Formula): FittingContext {
  return {
    fit,
    instruments,
    group: script.group,
    library: (name) => void script.packages.add(name),
    weights: () => weightsColumn(script, errors.known),
    steps: () => stepsColumn(script),
    writtenOut: (why, steps) => explained(`${why}, so the fit is written out.`, writtenOut(script, fit, errors, steps)),
  };
}

function chosenFitting(script: Script, analysis: Analysis, errors: Errors, formula: Formula): Fitting {
  const { fit, plan } = analysis;
  if (plan.procedure.inR) return plan.procedure.inR(contextOf(script, analysis, errors, formula));
  if (fit.design.outcome) return byFamily(script, fit, fit.design.outcome, errors);
  if (fit.covariance.isSum) return fittingOfSum(script, analysis, errors, formula);
  if (errors.variances.length === 0 && !errors.correlation && !fit.covariance.isScaleKnown)
    return byLm(script, fit, errors);
  const obstacle = beyondNlme(fit, errors);
  if (!obstacle) return byNlme(script, fit, errors);
  return explained(`${obstacle}, so the fit is written out.`, writtenOut(script, fit, errors));
}

/** Where R, left to itself, would give other figures or none. */
function cautions(
  { fit, design, result }: Analysis,
  { variances, correlation }: Errors,
  { caveat }: Fitting,
): string[] {
  // Only these parts start at Aitken's estimates, or are held there.
  const given = caveat ? [] : [...variances, correlation].flatMap((part) => part?.given ?? []);
  const stuck = given.filter(({ held }) => held === "limit").map(({ name }) => name);
  const largest = design.layout.largestGroup();
  return [
    fit.method.isByLikelihood &&
      given.some(({ held }) => !held) &&
      "R climbs to the nearest maximum of the likelihood, which need not be the highest, so it starts at Aitken's estimates, rounded. Try other starts: none should give a higher logLik.",
    stuck.length > 0 &&
      `Held at Aitken's values, and so not checked here: ${listed(stuck)}. The search ended at the edge of a range, or the likelihood is flat there; R would stop somewhere else, or fail.`,
    result.optimisation?.stopped === "iteration-limit" && "Aitken's iteration ran out, so R may end elsewhere.",
    toleranceOf(fit) &&
      "Some columns are nearly combinations of others. R's last digits may differ, and its sandwiches and Wald tests, which square that nearness, may lose all of theirs.",
    design.working?.separation &&
      "Some coefficients have no finite estimate. R stops at large values for them, and its other standard errors may then be off.",
    fit.isPerfect && "The fit is perfect, so the standard errors are rounding error, in R and in Aitken.",
    correlation &&
      fit.method.isByLikelihood &&
      largest > SLOW_GROUP &&
      `R makes a matrix of ${whole(largest)} rows and columns, which takes long and may not fit in memory.`,
  ].flatMap((text) => (text ? [comment(text)] : []));
}

function heading({ model, result }: Analysis): string[] {
  const { errors, method, standardErrors } = result.conventions;
  const others = [
    model.compare?.length && "the comparison",
    model.diagnostics && "the residual tests",
    model.intervals && "the profile intervals",
  ].filter((name) => typeof name === "string");
  return [
    `Aitken's fit of ${result.formula}, repeated in R.`,
    `Errors: ${errors}. Method: ${method}. Standard errors: ${standardErrors}.`,
    "Run it in R 4.2 or later, in a UTF-8 locale, from the folder that the paths below start in.",
    ...(others.length > 0 ? [`It does not repeat ${listed(others)}.`] : []),
  ].map(comment);
}

/** The fit and its standard errors, where each coefficient has a column. */
function withEveryColumn(script: Script, analysis: Analysis, errors: Errors): Estimation {
  const mixed = byMixedFamily(script, analysis, errors);
  if (mixed) return mixed;
  const imputing = byImputation(script, analysis, errors);
  if (imputing) return { fitting: imputing, standardErrors: standardErrorsCode(script, analysis, errors, imputing) };
  const formula = formulaCode(script);
  const fitting = chosenFitting(script, analysis, errors, formula);
  return {
    fitting: { ...fitting, code: [...formula.code, ...fitting.code] },
    standardErrors: standardErrorsCode(script, analysis, errors, fitting),
  };
}

const section = (title: string, code: readonly string[]) => (code.length > 0 ? [`# ${title} ----`, ...code] : []);

const joined = (parts: readonly (readonly string[])[]) =>
  parts.flatMap((lines) => (lines.length > 0 ? [lines.join("\n")] : [])).join("\n\n");

/** The packages, the functions and the data. It is made last, since all the rest asks for them. */
function opening(script: Script, keepsAllRows = false): string[][] {
  const kept = keepsAllRows ? ["all_rows <- data"] : [];
  const data = [...readingCode(script), ...kept, ...derivedCode(script), ...rowsCode(script)];
  return [
    [
      ...[...script.packages].map((name) => `library(${name})`),
      'invisible(Sys.setlocale("LC_COLLATE", "C"))  # levels sort by code point',
    ],
    ...[...script.functions].map((code) => [code]),
    section("The data", data),
  ];
}

function analysisCode(analysis: Analysis, cleanTables: Script["cleanTables"], progress: Progress): string {
  const script = new Script(analysis.design, cleanTables);
  const errors = errorsOf(script, analysis.fit);
  const { fitting, standardErrors } = byFixest(script, analysis, errors) ?? withEveryColumn(script, analysis, errors);
  const opinions = analysis.design.outcome ? [geepackCode] : [mmrmCode, arimaCode];
  const second = opinions.flatMap((opinion) => opinion(script, analysis, errors));
  const means = meansCode(script, analysis, standardErrors);
  const answers = answersCode(script, analysis, fitting);
  const predictions = predictionsCode(script, analysis, errors, progress);
  return joined([
    heading(analysis),
    ...opening(script, predictions.length > 1),
    section("The fit", [...cautions(analysis, errors, fitting), ...fitting.code]),
    section("Standard errors", standardErrors.code),
    section("Results", figuresCode(analysis, fitting, standardErrors)),
    section("Wald tests of R b = r", testsCode(analysis, standardErrors)),
    section("Means, slopes and contrasts", means),
    section("Further figures", answers),
    section("Predictions", predictions),
    section("A second opinion", second),
    section("Against Aitken", agreementCode(analysis, fitting, standardErrors)),
  ]);
}

/** The fit alone, ending in its log-likelihood. */
function likelihoodCode(analysis: Analysis, cleanTables: Script["cleanTables"]): string {
  const script = new Script(analysis.design, cleanTables);
  const errors = errorsOf(script, analysis.fit);
  const absorbing = byFixest(script, analysis, errors);
  const { fitting } = absorbing ?? withEveryColumn(script, analysis, errors);
  return joined([...opening(script), [...fitting.code, `c(${absorbing ? "logLik(fit)" : fitting.logLikelihood})`]]);
}

export interface RCode {
  readonly code: string;
  /** It reads these in place of files that R would read otherwise than Aitken. */
  readonly cleanTables: readonly CleanTable[];
}

/** `analyse` fits another model of the same table. */
export function rCode(
  analysis: Analysis,
  progress: Progress = silent,
  analyse = (model: Model) => fitModel(tableFor(analysis, model), model, analysis.files, progress),
): RCode {
  const cleanTables = new Map<string, CleanTable>();
  const writers = {
    analyse,
    whole: (each: Analysis) => analysisCode(each, cleanTables, progress),
    likelihood: (each: Analysis) => likelihoodCode(each, cleanTables),
  };
  const { models, tests } = furtherModelsCode(analysis, writers, progress);
  const parts = [section("Further models", models), section("Likelihood-ratio tests, by ML", tests)];
  const code = `${joined([[writers.whole(analysis)], ...parts])}\n`;
  return { code, cleanTables: [...cleanTables.values()] };
}
