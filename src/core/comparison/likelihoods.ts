// Likelihoods can be read against each other only for one response on the same rows, and REML's only for one X.
import type { Analysis } from "../analysis/analysis";
import { estimate } from "../fit/estimate";
import { likelihoodOf } from "../fit/fit-statistics";
import { ML, REML } from "../model/procedure";
import { type Columns, picked, remembered } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import type { Progress } from "../progress";
import type { Likelihoods } from "../result";

const NONE = { logLik: null, aic: null, bic: null };

type Likelihood = Likelihoods["fits"][number];

/** Per row of the table, its place in a fit or -1. */
function placesIn({ design, table }: Analysis): Int32Array {
  const places = new Int32Array(table.rowCount).fill(-1);
  design.layout.rows.forEach((row, place) => (places[row] = place));
  return places;
}

export function haveSameRows(one: Analysis, other: Analysis): boolean {
  const places = placesIn(other);
  const { rows } = one.design.layout;
  const isShared = (row: number) => places[row] >= 0 && one.table.lines[row] === other.table.lines[row];
  return rows.length === other.design.layout.count && rows.every(isShared);
}

/** Columns of the `other` fit, which has the same rows, in the order of the first. */
export function inOrderOf(one: Analysis, other: Analysis, columns: Columns): Columns {
  const places = placesIn(other);
  const order = one.design.layout.rows.map((row) => places[row]);
  return columns.map((column) => picked(column, order));
}

/** Whether two fits have the same rows of the table, with the same values in these columns. */
function agree(one: Analysis, other: Analysis, columnsOf: (analysis: Analysis) => Columns): boolean {
  const ours = columnsOf(one);
  if (ours.length !== columnsOf(other).length || !haveSameRows(one, other)) return false;
  const theirs = inOrderOf(one, other, columnsOf(other));
  return ours.every((column, j) => column.every((value, i) => value === theirs[j][i]));
}

export function haveSameResponse(one: Analysis, other: Analysis): boolean {
  // A density and a probability are not of one scale, and neither are those of trials and of counts.
  const [ours, theirs] = [one, other].map(({ design: { outcome } }) => outcome && !outcome.family.isOfTrials);
  const columnsOf = ({ design, fit }: Analysis) =>
    [design.observed, design.outcome?.trials, fit.covariance.weights.counts].filter((column) => column !== undefined);
  return ours === theirs && agree(one, other, columnsOf);
}

/** By a fit's coefficients, which all the questions that are put to it share. */
const refits = new WeakMap<Float64Array, Likelihood>();

export function byMl({ design, fit, result }: Analysis, progress: Progress): Likelihood {
  if (Number.isNaN(fit.logLikelihood)) return NONE;
  if (result.ml) return result.ml;
  return remembered(refits, fit.coefficients, () => {
    const refit = unlessRefused(() => estimate(design, fit.covariance.on(design.layout), { method: ML, progress }));
    return refit ? likelihoodOf(refit) : NONE;
  });
}

export function comparableLikelihoods(analyses: readonly Analysis[], progress: Progress): Likelihoods {
  const [first] = analyses;
  const isAllMl = analyses.every(({ result }) => result.ml);
  const own = ({ fit }: Analysis) => ({ ...likelihoodOf(fit), isRestricted: fit.method === REML || undefined });
  const fits = analyses.map((analysis) => analysis.result.ml ?? own(analysis));
  if (!analyses.every((other) => haveSameResponse(first, other)))
    return {
      fits,
      notes: [
        "These fits differ in their rows or their response, so their likelihoods, AIC and BIC cannot be compared.",
      ],
    };
  const restricted = analyses.filter(({ fit }) => fit.method === REML && !fit.design.outcome).length;
  const isSameX = analyses.every((other) => agree(first, other, ({ design }) => design.x));
  if (isAllMl || restricted === 0) return { fits, notes: [] };
  if (restricted === analyses.length && isSameX)
    return {
      fits: analyses.map(own),
      notes: ["The likelihoods, AIC and BIC are REML's, which compare error models only."],
    };
  const why = isSameX ? "REML's cannot be compared with ML's" : "REML's cannot be compared across different regressors";
  return {
    fits: analyses.map((analysis) => byMl(analysis, progress)),
    notes: [
      `The likelihoods, AIC and BIC are of refits by ML, since ${why}. The coefficients are those of each fit's own method.`,
    ],
  };
}
