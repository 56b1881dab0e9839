// Predictions that allow for the error parameters being estimated, as Kenward and Roger's standard errors do.
import type { Encoded } from "../design/encoder";
import type { Layout } from "../design/layout";
import { type Fit, solve } from "../fit/fit";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import { costOfPass } from "../standard-errors/cost";
import { residualDf } from "../standard-errors/estimator";
import { sensitivityOf } from "../standard-errors/sensitivity";
import { bestLinear, costOfPredicting } from "./best-linear";

/** Operations in repeating the predictions to each side of each parameter. */
const BUDGET = 3e9;

export interface Forecast {
  readonly estimate: number;
  readonly se: number;
  readonly df: number | null;
}

export function plainForecasts(fit: Fit, layout: Layout, targets: Encoded, progress: Progress): Forecast[] {
  const df = residualDf(fit);
  return bestLinear(fit, layout, targets, progress).map((each) => ({ ...each, df }));
}

/** As for a new study, by Higgins, Thompson and Spiegelhalter. Satterthwaite's df would fall to 1 as the known part shrinks. */
export const forecastsOn =
  (df: number | null): typeof plainForecasts =>
  (...given) =>
    plainForecasts(...given).map((each) => ({ ...each, df }));

export function isAllowanceAffordable(fit: Fit, targets: number): boolean {
  const { free, denseCost, tiesRows } = fit.covariance;
  const passes = tiesRows ? Math.ceil(targets / fit.covariance.blocks().count) : 0;
  return 2 * free.length * (costOfPass(fit) + denseCost + costOfPredicting(fit, passes)) <= BUDGET;
}

/**
 * What an error in the parameters moves a prediction by is added to its variance twice (Harville and Jeske), and what it
 * moves that variance by gives Satterthwaite's degrees of freedom.
 */
export function allowingForecasts(fit: Fit, layout: Layout, targets: Encoded, progress: Progress): Forecast[] {
  const { design, covariance, method } = fit;
  const { perturbations, scaleVariance } = sensitivityOf(fit, progress);
  const here = bestLinear(fit, layout, targets, progress);
  const at = (values: Float64Array) =>
    values === fit.values
      ? here
      : attempt(() => bestLinear(solve(design, covariance, values, method), layout, targets, progress));
  const added = new Float64Array(here.length);
  const logVariances = new Float64Array(here.length).fill(scaleVariance);
  for (const { up, down, rate } of perturbations) {
    const [above, below] = [at(up), at(down)];
    if (above instanceof AitkenError || below instanceof AitkenError) continue;
    for (const k of here.keys()) {
      added[k] += 2 * (rate * (above[k].estimate - below[k].estimate)) ** 2 || 0;
      if (above[k].se * below[k].se > 0) logVariances[k] += (2 * rate * Math.log(above[k].se / below[k].se)) ** 2;
    }
  }
  return here.map(({ estimate, se }, k) => ({
    estimate,
    se: Math.sqrt(se ** 2 + added[k]),
    df: logVariances[k] > 0 ? Math.max(1, 2 / logVariances[k]) : null,
  }));
}
