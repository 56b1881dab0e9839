// Tests on n − p degrees of freedom treat the error parameters as known. This says where that makes an interval too narrow.
import { hasSerialErrors } from "../diagnostics/serial";
import type { Fit } from "../fit/fit";
import { areParametersPinned } from "../fit/information";
import { inferenceOf } from "../inference/twinned";
import { REML } from "../model/procedure";
import { isConstantWithin, runsOfRows } from "../numeric/partition";
import { counted, listed, percent, quoted, termInWords, whole } from "../phrases";
import { type Problem, type Remedy, unlessRefused } from "../problems";
import type { Progress } from "../progress";
import type { Coefficient } from "../result";
import { kenwardRoger } from "../standard-errors/kenward-roger";
import { knappHartung } from "../standard-errors/knapp-hartung";
import { modelBased } from "../standard-errors/model-based";
import { satterthwaite } from "../standard-errors/satterthwaite";
import { needsCorrection } from "../standard-errors/sensitivity";
import { StandardErrors } from "../standard-errors/standard-errors";
import { coefficientsOf } from "../tests/coefficients";
import { typedTests } from "../tests/wald";

/** An interval that the correction would widen by more than this share is warned of. */
const TOLERATED = 0.1;
/** A series with fewer pairs of neighbours than this is short. */
const FEW_PAIRS = 30;
/** Operations under which the correction is computed without first asking whether it can matter. */
const CHEAP = 2e7;

export interface Questions {
  readonly level: number;
  readonly hypotheses?: readonly string[];
}

interface Widened {
  readonly name: string;
  /** Absent for a hypothesis. */
  readonly coefficient?: number;
  readonly by: number;
}

const correctionFor = ({ method }: Fit) => (method === REML ? kenwardRoger : satterthwaite);

function cannotMatter(fit: Fit): boolean {
  const { design, covariance } = fit;
  const evaluation = design.y.length * (design.x.length + 10) ** 2 + covariance.denseCost;
  return evaluation * covariance.free.length > CHEAP && areParametersPinned(fit);
}

/** The intervals that the correction would widen by more than is tolerated. */
function widenedIntervals(fit: Fit, { level, hypotheses = [] }: Questions, progress: Progress): Widened[] {
  const widthOf = ({ lower, upper }: Partial<Pick<Coefficient, "lower" | "upper">>) => (upper ?? NaN) - (lower ?? NaN);
  const [plain, corrected] = [modelBased, correctionFor(fit)].map(({ type }) => {
    const inference = inferenceOf(new StandardErrors(fit, { type }, progress));
    return [...coefficientsOf(inference, level), ...typedTests(inference, hypotheses, level)].map(widthOf);
  });
  const estimates = [
    ...fit.design.names.map((term, coefficient) => ({ name: termInWords(term), coefficient })),
    ...hypotheses.map((hypothesis) => ({ name: quoted(hypothesis) })),
  ];
  return estimates.map((each, k) => ({ ...each, by: corrected[k] / plain[k] - 1 })).filter(({ by }) => by > TOLERATED);
}

function smallSample(fit: Fit, widened: readonly Widened[], remedies: Remedy[]): Problem {
  const most = Math.max(...widened.map(({ by }) => by));
  const names = listed(
    widened.map(({ name }) => name),
    12,
  );
  const [which, upTo] =
    widened.length === 1 ? [`the interval for ${names} is`, "it"] : [`the intervals for ${names} are`, "them up to"];
  const wider = most < 1 ? `${percent(most)} wider` : `${(1 + most).toFixed(1)} times as wide`;
  const message = `The error parameters are estimated from too little to be treated as known, so ${which} too narrow. The ${correctionFor(fit).label} correction makes ${upTo} ${wider}.`;
  return { code: "small-sample", message, field: "standardErrors", remedies };
}

function betweenGroups({ design, covariance, df }: Fit, widened: readonly Widened[], remedies: Remedy[]): Problem[] {
  const { layout, terms, x, model } = design;
  const { groupCount, groupStarts } = layout;
  if (model.group === undefined || !covariance.correlation || groupCount < 2 || groupCount === layout.count) return [];
  const between = terms.filter(
    ({ columns }) =>
      widened.some(({ coefficient = -1 }) => columns.includes(coefficient)) &&
      columns.every((j) => isConstantWithin(runsOfRows(groupStarts), x[j])),
  );
  if (between.length === 0) return [];
  const [varies, it] = between.length === 1 ? ["varies", "it"] : ["vary", "them"];
  const message = `${listed(between.map(({ label }) => quoted(label)))} ${varies} only between the ${counted(groupCount, "group")} of ${quoted(model.group)}, so ${whole(df)} degrees of freedom (n − p) flatter ${it}.`;
  return [{ code: "between-groups", message, field: "standardErrors", remedies }];
}

function isShortSeries(fit: Fit): boolean {
  const { covariance, design } = fit;
  const isEstimated = covariance.free.some((index) => {
    const { owner, undetermined } = covariance.parameters[index];
    return owner === "correlation" && !undetermined;
  });
  return isEstimated && hasSerialErrors(fit) && design.layout.count - design.layout.groupCount < FEW_PAIRS;
}

function shortSeries({ design: { layout } }: Fit, remedies: Remedy[]): Problem {
  const pairs = counted(layout.count - layout.groupCount, "pair");
  const message = `The correlation is estimated from only ${pairs} of neighbouring rows, too few to treat it as known: these tests reject too often.`;
  return { code: "short-series", message, field: "correlation", remedies };
}

export function smallSampleWarnings(
  standardErrors: StandardErrors,
  questions: Questions,
  progress: Progress,
): Problem[] {
  const { fit, kind, estimator } = standardErrors;
  const isByLikelihood = fit.method.isByLikelihood === true;
  // The default has the correction wherever that can be had and could matter.
  const isCorrected = estimator.allowsForEstimation || (isByLikelihood && standardErrors.circumstances.isDefault);
  const isGuarded = isCorrected || estimator.clusters !== undefined;
  if (isGuarded || !needsCorrection(fit) || cannotMatter(fit)) return [];
  const widened = unlessRefused(() => widenedIntervals(fit, questions, progress)) ?? [];
  const { type, label } = isByLikelihood ? correctionFor(fit) : kenwardRoger;
  const remedies: Remedy[] = [
    isByLikelihood
      ? { label: `Use ${label}`, patch: { standardErrors: { type } } }
      : { label: `Use REML with ${label}`, patch: { method: null, iterate: null, standardErrors: { type } } },
  ];
  if (fit.covariance.knownVariances)
    remedies.push({ label: `Use ${knappHartung.label}`, patch: { standardErrors: { type: knappHartung.type } } });
  const applies = isByLikelihood && !kind.isRobust;
  // Where no correction applies, a short series is warned of even if its estimate happens to look harmless.
  const isShort = isShortSeries(fit) ? widened.length > 0 || !applies : widened.length > 0 && !isByLikelihood;
  return [
    ...(widened.length > 0 && applies ? [smallSample(fit, widened, remedies)] : []),
    ...(isShort ? [shortSeries(fit, remedies)] : []),
    ...betweenGroups(fit, widened, remedies),
  ];
}
