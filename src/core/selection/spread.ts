// What the spread of the errors most likely follows, by score tests that need no further fit.
import { indicatorsOf } from "../covariance/variance/covariate";
import { fittedValues } from "../design/fitted-values";
import { koenker } from "../diagnostics/spread";
import type { Fit } from "../fit/fit";
import { FITTED, type StructureSpec } from "../model/model";
import type { Columns } from "../numeric/vectors";
import { AitkenError, attempt } from "../problems";
import { plainRegressors, variancesByLevel } from "./candidates";
import { thinLevel } from "./objections";

interface Driver {
  readonly columns: () => Columns;
  readonly variances: readonly StructureSpec[];
}

function numericDriver(on: string, values: Float64Array): Driver {
  const types = values.every((value) => value > 0) ? ["exponential", "power"] : ["exponential"];
  return { columns: () => [values], variances: types.map((type) => ({ type, on })) };
}

function driversOf({ design, coefficients }: Fit): Driver[] {
  const numbers = plainRegressors(design).filter(({ isCategory }) => !isCategory);
  const slopes = design.x.length - +design.intercept;
  const byLevel = variancesByLevel(design).filter(({ refusal, variance }) => !refusal && !thinLevel(design, variance));
  // Absorbed effects have been taken out of X, and a spread follows the column as it stands.
  const valuesOf = (column: string, index: number) =>
    design.layout.absorbed() ? design.layout.numbers(column, "variance") : design.x[index];
  // With one plain regressor the fitted values are that regressor again.
  const fittedIsNew = slopes > Math.min(1, numbers.length);
  return [
    ...numbers.map(({ column, index }) => numericDriver(column, valuesOf(column, index))),
    ...(fittedIsNew ? [numericDriver(FITTED, fittedValues(design, coefficients))] : []),
    ...byLevel.map(({ variance }) => ({
      columns: () => indicatorsOf(variance.on, design.layout),
      variances: [variance],
    })),
  ];
}

/** The variance functions of the likeliest driver, and how many functions had the chance to be among them. */
export function likeliestVariances(fit: Fit): { variances: readonly StructureSpec[]; p: number; chances: number } {
  const scored = driversOf(fit).flatMap(({ variances, columns }) => {
    const all = columns();
    const singly = all.map((_, j) => [j]);
    const test = attempt(() => koenker(fit, all, singly, ""));
    return test instanceof AitkenError ? [] : [{ variances, p: test.p, excess: test.statistic - all.length }];
  });
  const likeliest = scored.sort((a, b) => a.p - b.p || b.excess - a.excess).at(0);
  return {
    variances: likeliest?.variances ?? [],
    p: likeliest?.p ?? 1,

    chances: Math.max(1, scored.flatMap(({ variances }) => variances).length),
  };
}

export function kurtosisOf(fit: Fit): number {
  const { residuals, counts, observations } = fit.regression();
  let fourth = 0;
  for (let i = 0; i < residuals.length; i++) {
    const share = (residuals[i] * residuals[i]) / fit.rss;
    fourth += counts?.[i] ? (share * share) / counts[i] : share * share;
  }
  return observations * fourth;
}
