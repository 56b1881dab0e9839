// Generalized least squares on the working response, repeated until it settles.
import type { Covariance } from "../../covariance/covariance";
import type { Design } from "../../design/design";
import { fittedValues } from "../../design/fitted-values";
import { type Outcome, startingPredictor } from "../../design/outcome";
import type { Working } from "../../design/working";
import { estimate, type Estimation } from "../../fit/estimate";
import { type Fit, solve } from "../../fit/fit";
import { ML, REML } from "../../model/procedure";
import { rFactorOf } from "../../numeric/qr";
import { AitkenError, attempt, type Remedy } from "../../problems";
import type { Progress } from "../../progress";
import { Rows } from "./rows";
import { rowsRunningAway, separationOf } from "./separation";
import { likeliestAlpha } from "./theta";

const MOST_ROUNDS = 200;
/** Of η: where each round is exact, and where it ends a search, which leaves errors of its own. */
const [TOLERANCE, SEARCHED_TOLERANCE] = [1e-8, 1e-6];
/** A step in η that is longer than this may overshoot, so the likelihood is looked at before it is taken. */
const LONG_STEP = 0.5;
const TASK = "Repeating until the fit settles";

export function notSettled(why: string, remedies: readonly Remedy[] = []): AitkenError {
  return new AitkenError("not-converged", `The fit did not settle, so it has no estimates. ${why}`, { remedies });
}

function longestStep({ separated }: Rows, from: Float64Array, to: Float64Array): number {
  let longest = 0;
  for (let i = 0; i < from.length; i++)
    if (!separated?.[i]) longest = Math.max(longest, Math.abs(to[i] - from[i]) / Math.max(1, Math.abs(from[i]) / 20));
  return longest;
}

const between = (from: Float64Array, to: Float64Array, share: number) =>
  from.map((value, i) => value + share * (to[i] - value));

export const withRFactor = (design: Design): Design => ({ ...design, rFactor: rFactorOf([...design.x, design.y]) });

/** A fit of independent rows, with what the other fits start from. */
export interface Independent {
  readonly fit: Fit;
  readonly rows: Rows;
  readonly working: Working;
  readonly logLikelihood: number;
  readonly deviance: number;
}

/** The step, halved until it loses no likelihood. */
function shortened(rows: Rows, { predictor, alpha }: Working, next: Float64Array, height: number): Float64Array {
  const least = height - 1e-9 * Math.abs(height);
  let shorter = next;
  for (let share = 0.5; !(rows.logLikelihood(shorter, alpha) >= least) && share > 1e-9; share /= 2)
    shorter = between(predictor, next, share);
  return shorter;
}

/** Maximum likelihood, by Fisher's scoring. `heldAlpha` takes the place of theta's estimate. */
export function independentFit(
  given: Design & { outcome: Outcome },
  errors: Covariance,
  progress: Progress,
  heldAlpha?: number,
): Independent {
  const { outcome } = given;
  const covariance = errors.plain();
  let rows = new Rows(outcome, covariance.weights);
  let working: Working = { predictor: startingPredictor(outcome), alpha: heldAlpha ?? 0 };
  let last: Design = given;
  // The first η is the response's own, which no coefficients give, so the first step is no step of theirs.
  let [isFirst, before] = [true, Infinity];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    progress({ task: TASK, done: round });
    const { design, logLikelihood } = rows.linearised(last, working);
    const weighted = covariance.reweighted(design.layout);
    const fit = attempt(() => solve(design, weighted, new Float64Array(0), ML));
    // The working weights are at fault, and not any of the user's.
    if (fit instanceof AitkenError && fit.code === "bad-weights") break;
    if (fit instanceof AitkenError) throw fit;
    last = fit.design;
    let predictor = fittedValues(last, fit.coefficients);
    const step = longestStep(rows, working.predictor, predictor);
    if (Number.isNaN(step)) break;
    // Rounding, and absorbed effects that are solved for in steps, leave a floor that no round gets under.
    if (!isFirst && (step < TOLERANCE || (step < SEARCHED_TOLERANCE && step >= before))) {
      const method = covariance.isScaleKnown ? ML : REML;
      return {
        fit: solve(withRFactor(design), weighted, fit.values, method, fit.rFactor),
        rows,
        working,
        logLikelihood: logLikelihood + rows.constant(working.alpha),
        deviance: Math.max(0, 2 * (rows.saturated(working.alpha) - logLikelihood)),
      };
    }
    const runaways = isFirst ? undefined : rowsRunningAway(rows, working.predictor, predictor);
    if (runaways) {
      rows = new Rows(outcome, covariance.weights, runaways);
      working = { ...working, separation: separationOf(given, covariance, runaways) };
      [isFirst, last] = [true, given];
      continue;
    }
    if (!isFirst && step > LONG_STEP) predictor = shortened(rows, working, predictor, logLikelihood);
    const alpha =
      heldAlpha ?? (outcome.family.hasTheta && !isFirst ? likeliestAlpha(rows, predictor, working.alpha) : 0);
    [working, isFirst, before] = [{ ...working, predictor, alpha }, false, isFirst ? Infinity : step];
  }
  throw notSettled(
    "Look for a regressor with an extreme value, and take logarithms of a skewed one. An exposure goes in as offset(log(x)).",
  );
}

function withoutCorrelation({ model }: Design): Remedy[] {
  const sandwich = model.group === undefined ? model.time !== undefined && { type: "hac" } : null;
  if (sandwich === false) return [];
  const label = sandwich ? "Use Newey-West in place of the correlation" : "Cluster in place of the correlation";
  return [{ label, patch: { correlation: null, method: null, standardErrors: sandwich } }];
}

/** Liang and Zeger's estimating equations. Each round estimates the correlation and the scale on the working response. */
export function correlatedFit(start: Independent, covariance: Covariance, { method, progress }: Estimation): Fit {
  const { rows } = start;
  let [last, working] = [start.fit, start.working];
  let [damping, before, evaluations] = [1, Infinity, 0];
  let first: Fit | undefined;
  for (let rounds = 1; rounds <= MOST_ROUNDS; rounds++) {
    progress({ task: TASK, done: rounds });
    const design = withRFactor(rows.linearised(last.design, working).design);
    const fitted = (isRough: boolean) =>
      estimate(design, covariance.reweighted(design.layout), {
        method,
        progress,
        isRough,
        start: first && last.values,
      });
    const fit = first ? attempt(() => fitted(true)) : fitted(false);
    if (fit instanceof AitkenError) break;
    first ??= fit;
    last = fit;
    evaluations += fit.optimisation?.evaluations ?? 0;
    const predictor = fittedValues(fit.design, fit.coefficients);
    const step = longestStep(rows, working.predictor, predictor);
    if (!Number.isFinite(step)) break;
    if (step < TOLERANCE || (step < SEARCHED_TOLERANCE && covariance.free.length > 0)) {
      const settled = fitted(false);
      const { starts = 0, maxima = 0 } = first.optimisation ?? {};
      const stopped = settled.optimisation?.stopped ?? "converged";
      return { ...settled, optimisation: { evaluations, starts, maxima, rounds, stopped } };
    }
    // The equations have no likelihood to climb, and whole steps can swing to and fro.
    if (step > 0.9 * before) damping = Math.max(0.1, 0.7 * damping);
    before = step;
    working = { ...working, predictor: between(working.predictor, predictor, Math.min(damping, 2 / step)) };
  }
  throw notSettled(
    "This correlation is too far from what these responses allow. Try a simpler one, or leave it to the standard errors.",
    withoutCorrelation(last.design),
  );
}
