// "Find the error model": every candidate on the same rows, ranked by AIC, with the advice beside it.
import { likelihoodRatioP } from "../comparison/model-tests";
import { hasFeasibleVariance } from "../covariance/registry";
import { errorModelPatch, type ModelPatch } from "../model/model";
import { counted, listed, rounded } from "../phrases";
import type { Candidate, Ranking } from "../result";
import type { Advice } from "./advice";
import { confounded } from "./confounded";
import { DECISIVE, doubtsAboutFormula, fileOrder, recommendation, rowsInWords, unfittedImplied } from "./sentences";
import { isDependent, keyOf } from "./structures";
import { byAic, type Trial, type Trials } from "./trials";

/** AICs closer than this do not tell two models apart. */
const TIE = 2;
/** Closer than this, they are one model under two names. */
const SAME = 0.01;

function testsOf(trial: Trial, trials: Trials): Candidate["tests"] {
  return trial.proposal.nests.flatMap((nested) => {
    const simpler = trials.find(nested);
    const df = trial.parameters - (simpler?.parameters ?? 0);
    if (!simpler || simpler.logLik === null || trial.logLik === null || df < 1) return [];
    if (!nested.correlation && !trial.hasUnitDiagonal) return [];
    const statistic = Math.max(0, 2 * (trial.logLik - simpler.logLik));
    const p = likelihoodRatioP(statistic, df, nested.isOnBoundary);
    const notes = [
      ...(nested.isOnBoundary ? ["null on the boundary"] : []),
      ...(trial.followsFit ? ["approximate"] : []),
    ];
    return [{ against: simpler.name, statistic, df, p, note: notes.join(", ") || undefined }];
  });
}

function candidatesOf(advice: Advice): Candidate[] {
  const { trials, choice, layout, structures, recommended, sandwich } = advice;
  const all = trials.all.sort(byAic);
  const least = (field: "aic" | "bic") => Math.min(...all.map((trial) => trial[field] ?? Infinity));
  return all.map((trial) => {
    const { name, error, objection, parameters, logLik, aic, bic, warnings, proposal } = trial;
    const isRecommended = choice !== undefined && keyOf(proposal) === keyOf(structures);
    const model = isRecommended ? recommended : advice.modelWith(proposal);
    const { formula, family, weights, knownVariance, variance, correlation, method, iterate, standardErrors } = model;
    const needsLayout = isDependent(proposal) || layout.seasons || (isRecommended && sandwich?.isInTime);
    const errors = { weights, knownVariance, variance, correlation, method, iterate, standardErrors };
    const patch: ModelPatch = {
      ...errorModelPatch(errors),
      formula,
      ...(family && { family }),
      ...(needsLayout && layout.recognised),
    };
    return {
      ...{ name, errors, patch, error, objection, parameters, logLik, aic, bic, warnings },
      isRecommended: isRecommended || undefined,
      deltaAic: aic === null ? null : aic - least("aic"),
      deltaBic: bic === null ? null : bic - least("bic"),
      tests: testsOf(trial, trials),
    };
  });
}

const FAULTS = {
  "misses the data": "its fitted values miss the data",
  "too thin": "it has too few rows for its parameters",
  "did not settle": "its fit did not settle",
};

/** How the recommended candidate stands to the lowest AIC. */
function standing(candidates: readonly Candidate[], { trials }: Advice): string[] {
  const [best, ...others] = candidates.filter(({ aic }) => aic !== null);
  const recommended = candidates.find(({ isRecommended }) => isRecommended);
  if (!recommended) return [];
  if (others.length === 0) return ["No other error model could be fitted."];
  const behind = recommended.deltaAic ?? NaN;
  if (behind < SAME) {
    const ties = others.filter(({ deltaAic }) => (deltaAic ?? TIE) < TIE).length;
    const lead = ties > 0 ? `with ${counted(ties, "other")} within ${TIE}` : `by ${gap(others[0], best)}`;
    return [`It has the lowest AIC, ${lead}.`];
  }
  const tiesRows = ({ name }: Candidate) => trials.all.some((each) => each.name === name && isDependent(each.proposal));
  const isSimpler = best.parameters < recommended.parameters || (tiesRows(recommended) && !tiesRows(best));
  const reason = best.objection
    ? FAULTS[best.objection]
    : isSimpler
      ? "its tests hold only if what it leaves out is absent"
      : behind > DECISIVE && best.errors.variance
        ? "a few outlying rows can give a variance function that lead"
        : behind > DECISIVE
          ? "its tests would rest on more parameters than they need"
          : "that is too little evidence, among this many candidates, to rest the tests on";
  return [`The AIC of ${best.name} is lower by ${gap(recommended, best)}, but ${reason}.`];
}

/** The table gives every candidate's fault. Those that the layout implies bear on the advice too. */
function unfitted(advice: Advice): string[] {
  const names = unfittedImplied(advice);
  return names.length > 0 ? [`It was not held against ${listed(names)}, which could not be fitted.`] : [];
}

function gap(worse: Candidate, better: Candidate): string {
  return rounded((worse.aic ?? NaN) - (better.aic ?? NaN), 2);
}

export function rankingOf(advice: Advice): Ranking {
  const { asked, layout, trials, recommended, analysis } = advice;
  const { design } = layout;
  const { time, group, coordinates } = design.model;
  const candidates = candidatesOf(advice);
  const { sentences: doubts, remedies } = doubtsAboutFormula(advice);
  const isByLikelihood = advice.structures === advice.choice?.chosen.proposal;
  const verdict = [
    ...doubts,
    recommendation(advice, doubts.length > 0),
    ...(isByLikelihood ? standing(candidates, advice) : []),
    ...unfitted(advice),
    ...fileOrder(advice),
  ];
  const notes = [
    ...(design.outcome
      ? [
          "The likelihoods are those of one working response, from the fit with independent rows. They rank the candidates only roughly.",
        ]
      : []),
    ...(trials.all.some(({ followsFit }) => followsFit)
      ? ["A variance that follows the fitted values has only an approximate likelihood."]
      : []),
    ...(hasFeasibleVariance(asked)
      ? ["Weights from residuals have no likelihood, so they are not among the candidates."]
      : []),
  ];
  return {
    method: trials.method.value,
    rowsUsed: design.rows.used,
    time,
    group,
    coordinates,
    candidates,
    recommended,
    notes,
    rowsSampled: trials.sample?.rows.length,
    verdict: verdict.join(" "),
    remedies,
    layout: rowsInWords(advice),
    warnings: [...confounded(layout, layout.factors), ...analysis.result.warnings],
  };
}
