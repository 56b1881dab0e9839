// Tests for autocorrelation that is left in the whitened residuals.
import { correlationOf } from "../covariance/registry";
import type { Fit } from "../fit/fit";
import type { Regression } from "../fit/regression";
import { EXACT_ROWS } from "../limits";
import { normalTail } from "../numeric/distributions";
import { eigenvalues } from "../numeric/eigenvalues";
import { chancePositive } from "../numeric/quadratic-form";
import { addScaled, dot, product, total, unit } from "../numeric/vectors";
import { counted } from "../phrases";
import type { Diagnostic } from "../result";
import { chiSquareTest, leaveOut } from "./auxiliary";

const MOST_LAGS = 10;

/** The whitened regression's rows as series, one for each group. */
export class Series {
  readonly regression: Regression;
  /** Per row, how many rows of its series come before it; -1 for a row that the method drops. */
  readonly places: Int32Array;

  constructor(readonly fit: Fit) {
    const { layout } = fit.design;
    if (fit.covariance.weights.counts) leaveOut("rows that stand for several have no order");
    layout.assertOrdered();
    this.regression = fit.regression();
    this.places = new Int32Array(layout.count);
    for (let group = 0; group < layout.groupCount; group++) {
      const first = layout.groupStarts[group];
      const dropped = +(this.regression.counts?.[first] === 0);
      for (let i = first; i < layout.groupStarts[group + 1]; i++) this.places[i] = i - first - dropped;
    }
    if (!this.places.includes(1)) leaveOut("no group has two rows");
  }

  /** 0 where a row has none so far back. */
  lagged(column: Float64Array, lag: number): Float64Array {
    const lagged = new Float64Array(column.length);
    for (let i = lag; i < lagged.length; i++) if (this.places[i] >= lag) lagged[i] = column[i - lag];
    return lagged;
  }

  /** A·column, where column'·A·column is the sum of the squared differences between neighbours. */
  differenced(column: Float64Array): Float64Array {
    const result = new Float64Array(column.length);
    for (let i = 1; i < result.length; i++) {
      if (this.places[i] < 1) continue;
      result[i] = column[i] - column[i - 1];
      result[i - 1] -= result[i];
    }
    return result;
  }

  pairs(lag: number): number {
    let count = 0;
    for (let i = 0; i < this.places.length; i++) if (this.places[i] >= lag) count++;
    return count;
  }
}

/** P(DW < statistic) is the chance that u'M(statistic − A)M·u is positive, with M the residual maker. */
function exactChance(series: Series, statistic: number): number {
  const { regression, places } = series;
  const matrix = Array.from(places, (place, i) => {
    const column = unit(places.length, i);
    if (place < 0) return column.fill(0);
    regression.residualise(column);
    const image = addScaled(
      column.map((entry) => entry * statistic),
      -1,
      series.differenced(column),
    );
    regression.residualise(image);
    return image;
  });
  return chancePositive({ weights: eigenvalues(matrix).filter((weight) => Math.abs(weight) > 1e-12) });
}

/** From the statistic's exact mean and variance. */
function normalChance(series: Series, statistic: number): number {
  const { places, regression, fit } = series;
  const basis = regression.basis();
  const pairs = series.pairs(1);
  let [trace, squares] = [2 * pairs, 2 * pairs];
  for (let i = 0; i < places.length; i++)
    squares += (+(places[i] > 0) + +(i + 1 < places.length && places[i + 1] > 0)) ** 2;
  basis.forEach((column, j) => {
    const image = series.differenced(column);
    const coordinates = basis.map((other) => dot(other, image));
    trace -= coordinates[j];
    squares += dot(coordinates, coordinates) - 2 * dot(image, image);
  });
  const mean = trace / fit.df;
  return normalTail((mean - statistic) / Math.sqrt((2 * (squares - mean * trace)) / (fit.df * (fit.df + 2))));
}

export function durbinWatson(series: Series): Diagnostic {
  const { residuals, observations } = series.regression;
  if (series.fit.df < 2) leaveOut("with one degree of freedom the statistic does not depend on the response");
  const statistic = dot(residuals, series.differenced(residuals)) / dot(residuals, residuals);
  const isExact = observations <= EXACT_ROWS;
  const p = (isExact ? exactChance : normalChance)(series, statistic);
  return {
    statistic,
    p,
    convention: `${isExact ? "exact" : "normal approximation"}, against positive autocorrelation`,
  };
}

/** From this many coefficients on, and past this many standard errors, a 5% test on χ² rejects over 10% of the time. */
const [MANY_COEFFICIENTS, LARGE_SHIFT] = [8, 0.65];

/** As with a dummy for each group of a short panel, whose residuals are correlated whatever the errors are. */
export function unlessCorrelatedByFit(series: Series): Series {
  if (series.fit.coefficients.length < MANY_COEFFICIENTS) return series;
  const shift = total(series.regression.basis().map((column) => dot(column, series.lagged(column, 1))));
  if (Math.abs(shift) > LARGE_SHIFT * Math.sqrt(series.pairs(1)))
    leaveOut("these regressors leave the residuals correlated, whatever the errors are. Durbin-Watson allows for that");
  return series;
}

export function breuschGodfrey(series: Series): Diagnostic {
  const { regression } = series;
  const { residuals, observations } = regression;
  const lagged = series.lagged(residuals, 1);
  regression.residualise(lagged);
  const [own, squares] = [dot(lagged, lagged), dot(residuals, residuals)];
  if (series.fit.df < 2 || own < 1e-20 * squares)
    leaveOut("there are too few rows for a regression on the lagged residuals");
  return chiSquareTest(
    (observations * dot(lagged, residuals) ** 2) / (own * squares),
    1,
    "order 1, χ², the first lag filled with 0",
  );
}

/** Breusch and Godfrey's score, measured against its own spread, so that unequal variances raise no false alarm. */
export function robustSerialTest(series: Series): Diagnostic {
  const { regression } = series;
  const lagged = series.lagged(regression.residuals, 1);
  regression.residualise(lagged);
  const scores = product(lagged, regression.residuals);
  return chiSquareTest(total(scores) ** 2 / dot(scores, scores) || 0, 1, "order 1, χ², robust to unequal variances");
}

export function hasSerialErrors({ covariance: { errors } }: Fit): boolean {
  return errors.correlation !== undefined && correlationOf(errors.correlation).isSerial === true;
}

/** Those of a serial correlation, which are fitted to the first autocorrelations and so make them small. */
function serialParameters(fit: Fit): number {
  const { free, parameters } = fit.covariance;
  if (!hasSerialErrors(fit)) return 0;
  return free.filter((index) => parameters[index].owner === "correlation").length;
}

export function ljungBox(series: Series): Diagnostic {
  const { residuals, observations } = series.regression;
  const mean = total(residuals) / observations;
  const centred = residuals.map((residual) => residual - mean);
  for (let i = 0; i < centred.length; i++) if (series.places[i] < 0) centred[i] = 0;
  const squares = dot(centred, centred);
  let [sum, lags] = [0, 0];
  while (lags < Math.min(MOST_LAGS, Math.floor(observations / 5))) {
    const pairs = series.pairs(lags + 1);
    if (pairs === 0) break;
    sum += (dot(centred, series.lagged(centred, ++lags)) / squares) ** 2 / pairs;
  }
  if (lags === 0) leaveOut("it needs at least 5 rows");
  const spent = serialParameters(series.fit);
  if (lags <= spent) leaveOut(`its ${counted(lags, "lag")} are too few for ${counted(spent, "estimated parameter")}`);
  const less = spent > 0 ? ` less ${counted(spent, "estimated parameter")}` : "";
  return chiSquareTest(observations * (observations + 2) * sum, lags - spent, `χ² on ${counted(lags, "lag")}${less}`);
}
