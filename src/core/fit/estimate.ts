// From a design and an error model to a fit: which of Ω's parts are estimated how, and what is repeated.
import type { Covariance } from "../covariance/covariance";
import { hasFeasibleVariance } from "../covariance/registry";
import type { FitSoFar } from "../covariance/structure";
import type { Design } from "../design/design";
import { fittedValues } from "../design/fitted-values";
import { type Method, REML } from "../model/procedure";
import type { Search } from "../numeric/search";
import { addScaled, combination, once } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { Optimisation } from "../result";
import { settledFit } from "./boundary";
import { boundariesOf, type Fit, modelVariances, residualsOf, solve } from "./fit";
import { Likelihood } from "./likelihood";
import { guessedValues, highestMaximum, nearestMaximum } from "./maximise";
import { withOtherMaxima } from "./other-maxima";
import { searchColumns } from "./search-columns";

export interface Estimation {
  readonly method: Method;
  readonly progress: Progress;
  /** For a simulated draw, or a round that is not the last: skips the look at edges, and at a misfit's other maxima. */
  readonly isRough?: boolean;
  /** Error parameters that are near the maximum, which spares the search for others. */
  readonly start?: Float64Array;
}

/** Takes the place of a search of the likelihood: the fit at the error parameters that these coefficients' residuals give. */
export type OwnStep = (design: Design, covariance: Covariance, coefficients: Float64Array, method: Method) => Fit;

const TOLERANCE = 1e-8;
const MOST_ROUNDS = 1000;
/** While the fitted values still move far, the highest maximum may be another each time. */
const [SEARCHED_ROUNDS, FAR] = [3, 0.01];

/** One fit with the variance function's inputs held still. `finished` looks at edges, once, after the last round. */
interface Round {
  readonly fit: Fit;
  readonly finished?: () => Fit;
}

function soFarAt(design: Design, { weights }: Covariance, coefficients: Float64Array): FitSoFar {
  const { inverseSds, counts } = weights;
  return {
    fitted: once(() => fittedValues(design, coefficients)),
    residuals: once(() => {
      const residuals = residualsOf(design, coefficients);
      return inverseSds && !counts ? residuals.map((residual, i) => residual * inverseSds[i]) : residuals;
    }),
    counts,
  };
}

/** The largest change in a coefficient, in units of its size plus its standard error. */
function changeIn(fit: Fit, before: Float64Array): number {
  const errors = modelVariances(fit).map(Math.sqrt);
  const changes = fit.coefficients.map((value, j) => Math.abs(value - before[j]) / (Math.abs(value) + errors[j]));
  return Math.max(0, ...changes);
}

class Rounds {
  private evaluations = 0;
  private found?: Search;
  private readonly columns = once(() => searchColumns(this.design, this.base.isScaleKnown));

  constructor(
    private readonly design: Design,
    private readonly base: Covariance,
    private readonly options: Estimation,
    private readonly ownStep?: OwnStep,
  ) {}

  run(first: Fit): Fit {
    const { base, ownStep } = this;
    const { method, progress } = this.options;
    const { variance, iterate } = base.errors;

    const isFeasible = hasFeasibleVariance({ variance });
    let followed = first.coefficients;
    let covariance = base.following(soFarAt(first.design, base, followed));
    const updatesVariance = isFeasible ? iterate === true : covariance.variance?.followsFit === true;
    const step = covariance.free.length > 0 ? ownStep : undefined;
    const updatesRho = step !== undefined && iterate !== false;
    let [previous, change, damping]: [Fit | undefined, number, number] = [undefined, Infinity, 1];
    for (let rounds = 1; ; rounds++) {
      // The last fit's design has its estimates of any absorbed effects.
      const { fit, finished = () => fit }: Round = step
        ? { fit: step((previous ?? first).design, covariance, followed, method) }
        : this.byLikelihood(covariance, rounds <= SEARCHED_ROUNDS && change > FAR, previous);
      if (!updatesVariance && !updatesRho)
        return this.recorded(finished(), isFeasible || step ? "one-step" : "converged");
      const now = changeIn(fit, followed);
      const isHeld = updatesRho && fit.irregularities !== undefined;
      const isSettled =
        isHeld || (now < TOLERANCE && (!updatesRho || (previous !== undefined && isStill(fit, previous))));
      if (isSettled || rounds === MOST_ROUNDS)
        return this.recorded(finished(), isSettled ? "converged" : "iteration-limit", rounds);
      progress({ task: "Repeating until the fit settles", done: rounds });
      // Weights that follow the fit can swing to and fro. Shorter steps lead to the same resting point.
      if (!updatesRho && rounds > SEARCHED_ROUNDS && now > 0.95 * change) damping = Math.max(0.05, damping * 0.7);
      followed = addScaled(
        fit.coefficients.map((value) => damping * value),
        1 - damping,
        followed,
      );
      if (updatesVariance) covariance = base.following(soFarAt(fit.design, base, followed));
      [previous, change] = [fit, now];
    }
  }

  private byLikelihood(covariance: Covariance, searchesAnew: boolean, previous?: Fit): Round {
    const { design } = this;
    const { method, progress, isRough, start: given } = this.options;
    const parameterisation = covariance.parameterisation();
    if (parameterisation.axes.length === 0)
      return { fit: solve(design, covariance, parameterisation.values(new Float64Array(0)), method) };
    const { columns, recipes } = this.columns();
    const likelihood = new Likelihood(covariance, columns, method === REML, progress);
    const start = !searchesAnew || isRough || given ? (previous?.values ?? given) : undefined;
    const first = start
      ? nearestMaximum(likelihood, parameterisation, start)
      : highestMaximum(likelihood, parameterisation);
    const found = start || isRough ? first : withOtherMaxima(likelihood, parameterisation, first);
    if (!start || !previous) this.found = found;
    this.evaluations += likelihood.evaluations;
    const values = parameterisation.values(found.best.point);
    // The search rescales a variance function, so only without one is its R factor the fit's.
    const rFactor = covariance.variance ? undefined : likelihood.rFactorAt(values);
    const known = rFactor && recipes.map((recipe) => combination(rFactor, recipe));
    const reduction = covariance.random && likelihood.reduced();
    const solved = solve(design, covariance, values, method, known);
    const fit = { ...solved, minimum: found.best, reduction, likelihoodCost: likelihood.cost };
    return { fit, finished: () => (isRough ? fit : settledFit(fit, likelihood, parameterisation, found.best)) };
  }

  private recorded(fit: Fit, ending: Optimisation["stopped"], rounds?: number): Fit {
    const { found, evaluations } = this;
    if (!found && rounds === undefined && ending === "converged") return fit;
    const isAtBoundary = fit.isAtSingularity || boundariesOf(fit).length > 0;
    const ranOut = ending === "iteration-limit" || fit.minimum?.converged === false;
    const stopped = ranOut ? "iteration-limit" : isAtBoundary ? "boundary" : ending;
    return {
      ...fit,
      optimisation: { evaluations, starts: found?.starts ?? 0, maxima: found?.minima ?? 0, rounds, stopped },
    };
  }
}

function isStill(fit: Fit, previous: Fit): boolean {
  // A likelihood of many rows cannot be computed to 1e-8.
  const slack = TOLERANCE + 1e-13 * Math.abs(fit.logLikelihood);
  const likelihoodMoves = Math.abs(fit.logLikelihood - previous.logLikelihood) > slack;
  return !likelihoodMoves && fit.values.every((value, k) => Math.abs(value - previous.values[k]) < TOLERANCE);
}

/** `base` is the error model's Ω before its variance function has seen a fit. */
export function estimate(design: Design, base: Covariance, options: Estimation, ownStep?: OwnStep): Fit {
  const { method } = options;
  const { variance, correlation } = base.errors;
  const isPlain = !variance && !correlation && !base.isSum;
  const first = solve(design, isPlain ? base : base.plain(), new Float64Array(0), isPlain ? method : REML);
  if (isPlain) return first;
  if (!first.isPerfect) return new Rounds(design, base, options, ownStep).run(first);
  const isFeasible = hasFeasibleVariance({ variance });
  const covariance = isFeasible ? base : base.following(soFarAt(design, base, first.coefficients));
  return solve(design, covariance, guessedValues(covariance), method);
}
