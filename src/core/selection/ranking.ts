// "Find the error model": every candidate on the same rows, ranked by AIC.
import { designOf } from "../analysis/design-of";
import { DEFAULT_LEVEL } from "../analysis/summary";
import { structureNames } from "../analysis/words";
import { Covariance } from "../covariance/covariance";
import { correlationOf, varianceOf } from "../covariance/registry";
import { type Design } from "../design/design";
import { estimate } from "../fit/estimate";
import type { Fit } from "../fit/fit";
import { fitStatisticsOf } from "../fit/fit-statistics";
import { type ErrorModel, errorModelPatch, type Files, type Model, type StructureSpec } from "../model/model";
import { chiSquareTail } from "../numeric/distributions";
import { counted, rounded } from "../phrases";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Candidate, Ranking } from "../result";
import { standardErrorsKindOf } from "../standard-errors/registry";
import { StandardErrors } from "../standard-errors/standard-errors";
import type { Table } from "../table/table";
import { coefficientsOf } from "../tests/coefficients";
import { checkConsistency } from "../validation/consistency";
import { estimationWarnings } from "../warnings/warnings";
import { type Proposal, proposalsFor, type Structures } from "./candidates";

/** AICs closer than this do not tell two models apart. */
const TIE = 2;

/** A candidate before it is held against the others. Its fit is not kept, since a dense one is large. */
interface Trial extends Omit<Candidate, "deltaAic" | "deltaBic" | "tests"> {
  readonly proposal: Proposal;
  readonly followsFit: boolean;
  /** R has ones on its diagonal, so independent errors can be a special case of it. */
  readonly hasUnitDiagonal: boolean;
}

/** The same for two spellings of one model. */
function keyOf({ variance, correlation }: Structures): string {
  const entries = (spec?: StructureSpec) =>
    Object.entries(spec ?? {})
      .filter(([, value]) => value !== undefined && value !== false && value !== "euclidean")
      .sort();
  return JSON.stringify([entries(variance), entries(correlation)]);
}

/** The model's own standard errors, if the candidate allows them. */
function errorsOf(model: Model, { variance, correlation }: Structures, method: "reml" | "ml"): ErrorModel {
  const { weights, standardErrors } = model;
  const isRefused =
    correlation &&
    correlationOf(correlation).unordered &&
    standardErrors &&
    standardErrorsKindOf(standardErrors).needsOrder;
  return {
    weights,
    variance,
    correlation,
    method: method === "ml" ? method : undefined,
    standardErrors: isRefused ? undefined : standardErrors,
  };
}

function figuresOf(fit: Fit) {
  const { logLik, aic, bic, sigma } = fitStatisticsOf(fit);
  const standardErrors = new StandardErrors(fit);
  const coefficients = coefficientsOf(standardErrors, DEFAULT_LEVEL);
  const correlation = fit.covariance.correlations(fit.values);
  return {
    ...{ logLik, aic, bic },
    parameters: fit.covariance.free.length,
    warnings: estimationWarnings(standardErrors, { coefficients, sigma }),
    followsFit: fit.covariance.variance?.followsFit === true,
    hasUnitDiagonal: fit.design.y.every((_, row) => Math.abs(correlation(row, row) - 1) < 1e-4),
  };
}

function trialOf(design: Design, files: Files, method: "reml" | "ml", proposal: Proposal, progress: Progress): Trial {
  const { model, layout } = design;
  const errors = errorsOf(model, proposal, method);
  const { variance, correlation } = proposal;
  const name =
    structureNames({ variance, correlation }).join(", ") ||
    (model.weights ? "weights alone" : "independent, equal variance");
  const covariance = () => Covariance.of(errors, layout, files, model.scale === "known");
  const outcome = proposal.refusal ?? attempt(() => figuresOf(estimate(design, covariance(), { method, progress })));
  const identity = { name, errors, patch: errorModelPatch(errors), proposal };
  if (!(outcome instanceof AitkenError)) return { ...identity, ...outcome };
  const nothing = {
    logLik: null,
    aic: null,
    bic: null,
    parameters: 0,
    warnings: [],
    followsFit: false,
    hasUnitDiagonal: true,
  };
  return { ...identity, ...nothing, error: outcome.problem };
}

function testsOf(trial: Trial, trials: ReadonlyMap<string, Trial>): Candidate["tests"] {
  return trial.proposal.nests.flatMap((nested) => {
    const simpler = trials.get(keyOf(nested));
    const df = trial.parameters - (simpler?.parameters ?? 0);
    if (!simpler || simpler.logLik === null || trial.logLik === null || df < 1) return [];
    if (!nested.correlation && !trial.hasUnitDiagonal) return [];
    const statistic = Math.max(0, 2 * (trial.logLik - simpler.logLik));
    // On an edge, the estimate is the null itself half the time: Self and Liang's mixture.
    const lesser = df > 1 ? chiSquareTail(statistic, df - 1) : +(statistic < 1e-4);
    const p = nested.isOnBoundary ? (chiSquareTail(statistic, df) + lesser) / 2 : chiSquareTail(statistic, df);
    const notes = [
      ...(nested.isOnBoundary ? ["null on the boundary"] : []),
      ...(trial.followsFit ? ["approximate"] : []),
    ];
    return [{ against: simpler.name, statistic, df, p, note: notes.join(", ") || undefined }];
  });
}

const byAic = (a: Pick<Candidate, "aic">, b: Pick<Candidate, "aic">) =>
  (a.aic ?? Number.MAX_VALUE) - (b.aic ?? Number.MAX_VALUE);

/** The best variance function with the best correlation, where each does better than neither. */
function combined(trials: readonly Trial[]): Proposal[] {
  const better = trials
    .filter((trial) => byAic(trial, trials[0]) < 0)
    .sort(byAic)
    .map(({ proposal }) => proposal);
  const variance = better.find((proposal) => !proposal.correlation)?.variance;
  const correlation = better.find((proposal) => !proposal.variance)?.correlation;
  return variance && correlation ? [{ variance, correlation, nests: [{ variance }, { correlation }] }] : [];
}

function verdictOf(candidates: readonly Candidate[]): string {
  const [best, ...others] = candidates.filter(({ aic }) => aic !== null);
  if (!best) return "No candidate has a likelihood.";
  if (others.length === 0)
    return "Only one error model could be fitted. Choose a Time, a Group or Coordinates to allow more.";
  const ties = others.filter(({ deltaAic }) => (deltaAic ?? TIE) < TIE);
  const simplest = ties.reduce((least, tie) => (tie.parameters < least.parameters ? tie : least), best);
  const byBic = candidates.find(({ deltaBic }) => deltaBic === 0) ?? best;
  const lead =
    ties.length === 0
      ? `, by ${rounded(others[0].deltaAic ?? 0, 2)}`
      : `, with ${counted(ties.length, "other")} within ${TIE}`;
  const simpler = simplest === best ? "" : ` The simplest of those is ${simplest.name}.`;
  return `The lowest AIC is that of ${best.name}${lead}.${simpler} BIC ${byBic === best ? "agrees" : `prefers ${byBic.name}`}.`;
}

export function rankErrorModels(table: Table, model: Model, files: Files, progress: Progress): Ranking {
  checkConsistency(model);
  if (model.instruments)
    throw new AitkenError(
      "bad-model",
      "Two-stage least squares has no likelihood to rank error models by. Remove the instruments.",
      { field: "instruments" },
    );
  const design = designOf(table, model, progress);
  const method = model.method === "ml" ? "ml" : "reml";
  const { variance, correlation } = model;
  const isFeasible = variance && varianceOf(variance).feasible;
  const proposals = [...proposalsFor(design), { variance: isFeasible ? undefined : variance, correlation, nests: [] }];
  const trials = new Map<string, Trial>();
  const tryAll = (list: readonly Proposal[]) => {
    for (const proposal of list) {
      const step = () => progress({ task: "Fitting the candidates", done: trials.size, total: proposals.length + 1 });
      step();
      if (!trials.has(keyOf(proposal))) trials.set(keyOf(proposal), trialOf(design, files, method, proposal, step));
    }
  };
  tryAll(proposals);
  tryAll(combined([...trials.values()]));
  const all = [...trials.values()].sort(byAic);
  const [leastAic, leastBic] = (["aic", "bic"] as const).map((field) =>
    Math.min(...all.map((trial) => trial[field] ?? Infinity)),
  );
  const candidates = all.map((trial): Candidate => {
    const { proposal, followsFit, hasUnitDiagonal, ...candidate } = trial;
    const { aic, bic } = trial;
    return {
      ...candidate,
      deltaAic: aic === null ? null : aic - leastAic,
      deltaBic: bic === null ? null : bic - leastBic,
      tests: testsOf(trial, trials),
    };
  });
  const notes = [
    ...(all.some(({ followsFit }) => followsFit)
      ? ["A variance that follows the fitted values has only an approximate likelihood."]
      : []),
    ...(isFeasible ? ["Weights from residuals have no likelihood, so they are not among the candidates."] : []),
    ...(model.time === undefined ? ["With a Time column, AR and ARMA errors would be tried too."] : []),
  ];
  return {
    method,
    rowsUsed: design.rows.used,
    candidates,
    verdict: verdictOf(candidates),
    notes,
    warnings: design.warnings,
  };
}
