// Likelihoods can be read against each other only for one response on the same rows, and REML's only for one X.
import type { Analysis } from "../analysis/analysis";
import { estimate } from "../fit/estimate";
import { likelihoodOf } from "../fit/fit-statistics";
import type { Columns } from "../numeric/vectors";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Likelihoods } from "../result";

const NONE = { logLik: null, aic: null, bic: null };

/** Whether two fits have the same rows of the table, with the same values in these columns. */
function agree(one: Analysis, other: Analysis, columnsOf: (analysis: Analysis) => Columns): boolean {
  const [ours, theirs] = [columnsOf(one), columnsOf(other)];
  const [rows, otherRows] = [one.design.layout.rows, other.design.layout.rows];
  if (ours.length !== theirs.length || rows.length !== otherRows.length) return false;
  const places = new Int32Array(other.result.rows.read).fill(-1);
  otherRows.forEach((row, place) => (places[row] = place));
  return ours.every((column, j) => rows.every((row, i) => column[i] === theirs[j][places[row]]));
}

function byMl({ design, fit }: Analysis, progress: Progress): Likelihoods["fits"][number] {
  if (fit.method !== "reml" || Number.isNaN(fit.logLikelihood)) return likelihoodOf(fit);
  const covariance = fit.covariance.on(design.layout);
  const refit = attempt(() => estimate(design, covariance, { method: "ml", progress }));
  return refit instanceof AitkenError ? NONE : likelihoodOf(refit);
}

export function comparableLikelihoods(analyses: readonly Analysis[], progress: Progress): Likelihoods {
  const [first] = analyses;
  const allShare = (columnsOf: (analysis: Analysis) => Columns) =>
    analyses.every((other) => agree(first, other, columnsOf));
  const isAllMl = analyses.every(({ result }) => result.ml);
  const fits = analyses.map(({ fit, result }) => (isAllMl && result.ml) || likelihoodOf(fit));
  if (!allShare(({ design, fit }) => [design.observed, ...[fit.covariance.weights.counts ?? []].flat()]))
    return {
      fits,
      notes: [
        "These fits differ in their rows or their response, so their likelihoods, AIC and BIC cannot be compared.",
      ],
    };
  const restricted = analyses.filter(({ fit }) => fit.method === "reml").length;
  const isSameX = allShare(({ design }) => design.x);
  if (isAllMl || restricted === 0) return { fits, notes: [] };
  if (restricted === analyses.length && isSameX)
    return { fits, notes: ["The likelihoods, AIC and BIC are REML's, which compare error models only."] };
  const why = isSameX ? "REML's cannot be compared with ML's" : "REML's cannot be compared across different regressors";
  return {
    fits: analyses.map((analysis) => byMl(analysis, progress)),
    notes: [
      `The likelihoods, AIC and BIC are of refits by ML, since ${why}. The coefficients are those of each fit's own method.`,
    ],
  };
}
