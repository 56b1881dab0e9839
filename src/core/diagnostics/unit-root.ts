// Whether the errors of a series can be told from a random walk, with or without drift.
//
// The test is the restricted likelihood ratio of AR(1) errors against rho = 1, with a level for each series and a common
// trend. Unlike Dickey and Fuller's t on residuals, its null distribution hardly depends on the regressors, so one
// critical value serves every formula.
import type { Design } from "../design/design";
import { seasonOf } from "../design/seasons";
import { coefficientsFrom, residualsOf } from "../fit/fit";
import { seasonFunction } from "../functions/calendar";
import { backSolve, regress, rFactorOf, squaresFrom } from "../numeric/qr";
import { addScaled, type Columns, combination, dot, joined, moments } from "../numeric/vectors";
import { evidenceOfWandering } from "./wandering";

/** The 1.5% point of an even mixture of 0 and χ² on 1 degree of freedom, since rho = 1 is the end of the range. */
const CRITICAL = 4.71;
/** Residuals that resemble their neighbours less than this do not wander, however few they are. */
const PERSISTENT = 0.5;
/** The mean rows of a single series, and of several, below which wandering cannot be seen. */
const [SHORTEST, SHORTEST_IN_PANEL] = [12, 20];
/** Of a panel, whole series up to this many rows are plenty. */
const MOST_ROWS = 20_000;
/** Past this many operations in one regression, the residuals stand in for the response and its regressors. */
const AFFORDABLE = 2e6;
const [MOST_LAGS, MOST_REGRESSORS] = [12, 30];
/** The evidence of wandering that a regressor needs, and that errors under noise do. A walk is given the benefit of the doubt. */
const [REGRESSOR_WANDERS, ERRORS_WANDER] = [-3, -1];
/** 1 − rho is tried at these multiples of one over a series' length. */
const DISTANCES = [1, 2, 4, 7, 11, 16, 24, 36, 54, 80, 160, 500];

/** Regressors, then a response. Series s is rows `starts[s]` up to `starts[s + 1]`. */
interface Panel {
  readonly columns: Columns;
  readonly starts: readonly number[];
}

function seriesOf(column: Float64Array, starts: readonly number[]): Float64Array[] {
  return starts.slice(1).map((end, series) => column.subarray(starts[series], end));
}

function withoutLevels(column: Float64Array, starts: readonly number[]): Float64Array {
  const centred = column.slice();
  for (const series of seriesOf(centred, starts)) {
    const { mean } = moments(series);
    for (let i = 0; i < series.length; i++) series[i] -= mean;
  }
  return centred;
}

/** One less half the Durbin-Watson statistic: about the correlation of neighbours. */
function persistence(residuals: Float64Array, starts: readonly number[]): number {
  const centred = withoutLevels(residuals, starts);
  let changes = 0;
  for (const series of seriesOf(centred, starts))
    for (let i = 1; i < series.length; i++) changes += (series[i] - series[i - 1]) ** 2;
  return 1 - changes / (2 * dot(centred, centred));
}

/** Whitens one series in place, and takes out its level. */
function quasiDifference(series: Float64Array, rho: number): void {
  const [first, later] = [Math.sqrt(1 - rho * rho), 1 - rho];
  let sum = 0;
  for (let i = series.length - 1; i > 0; i--) {
    series[i] -= rho * series[i - 1];
    sum += series[i];
  }
  series[0] *= first;
  if (rho === 1) return;
  const level = (first * series[0] + later * sum) / (first ** 2 + (series.length - 1) * later ** 2);
  series[0] -= level * first;
  for (let i = 1; i < series.length; i++) series[i] -= level * later;
}

/** Without the regressors that the series' levels and the other regressors explain. */
function ofFullRank({ columns, starts }: Panel): Panel {
  const changes = columns.map((column) => column.slice());
  for (const column of changes) for (const series of seriesOf(column, starts)) quasiDifference(series, 1);
  const { kept } = regress(rFactorOf(changes));
  return { columns: [...kept, columns.length - 1].map((j) => withoutLevels(columns[j], starts)), starts };
}

/** Minus twice the restricted log-likelihood of AR(1) errors, but for a constant. */
function restrictedFit({ columns, starts }: Panel, rho: number): { deviance: number; coefficients: Float64Array } {
  const whitened = columns.map((column) => column.slice());
  for (const column of whitened) for (const series of seriesOf(column, starts)) quasiDifference(series, rho);
  const rFactor = rFactorOf(whitened);
  const width = columns.length - 1;
  const df = columns[0].length - (starts.length - 1) - width;
  let deviance = df * Math.log(squaresFrom(rFactor[width], width));
  for (let j = 0; j < width; j++) deviance += 2 * Math.log(Math.abs(rFactor[j][j]));
  for (const { length } of seriesOf(columns[0], starts)) deviance += Math.log1p(((length - 1) * (1 - rho)) / (1 + rho));
  return { deviance, coefficients: coefficientsFrom(rFactor) };
}

function likelihoodRatio(raw: Panel): { statistic: number; residuals: Float64Array } {
  const { columns, starts } = ofFullRank(raw);
  const length = columns[0].length / (starts.length - 1);
  const rhos = [1, ...DISTANCES.map((distance) => 1 - distance / length).filter((rho) => rho > 0)];
  const fits = rhos.map((rho) => restrictedFit({ columns, starts }, rho));
  const best = fits.reduce((least, fit) => (fit.deviance < least.deviance ? fit : least));
  const residuals = combination(columns, [...best.coefficients.map((value) => -value), 1]);
  return { statistic: fits[0].deviance - best.deviance, residuals };
}

/** Each series without its first `skipped` rows, as seen from `lag` rows later. */
function shifted(column: Float64Array, starts: readonly number[], skipped: number, lag: number): Float64Array {
  const parts = seriesOf(column, starts).filter(({ length }) => length > skipped);
  return joined(
    parts.map((series) => series.subarray(skipped - lag, series.length - lag)),
    Float64Array,
  );
}

/** How a change in the residuals depends on earlier changes: Dickey and Fuller's lags, as many as BIC chooses. */
function shortMemory(residuals: Float64Array, starts: readonly number[]): Float64Array {
  const most = Math.min(MOST_LAGS, Math.floor(residuals.length / (starts.length - 1) / 10));
  const at = (lag: number) => shifted(residuals, starts, most + 1, lag);
  const [change, ...earlier] = Array.from({ length: most + 1 }, (_, lag) => addScaled(at(lag), -1, at(lag + 1)));
  const rFactor = rFactorOf([at(1), ...earlier, change]);
  const response = rFactor[most + 1];
  const bic = (lags: number) =>
    change.length * Math.log(squaresFrom(response, lags + 1)) + lags * Math.log(change.length);
  let order = 0;
  for (let lags = 1; lags <= most; lags++) if (bic(lags) < bic(order)) order = lags;
  return backSolve(rFactor, response, order + 1).slice(1);
}

function filtered({ columns, starts }: Panel, weights: Float64Array): Panel {
  const order = weights.length;
  const filter = (column: Float64Array) =>
    weights.reduce<Float64Array>(
      (result, weight, k) => addScaled(result, -weight, shifted(column, starts, order, k + 1)),
      shifted(column, starts, order, 0),
    );
  const ends = [0];
  for (const { length } of seriesOf(columns[0], starts))
    if (length > order) ends.push(ends[ends.length - 1] + length - order);
  return { columns: columns.map(filter), starts: ends };
}

/** Seasons that the formula leaves in the errors come back year after year, and would pass for a long memory. */
function seasonDummies({ layout }: Design, rows: number): Float64Array[] {
  const season = seasonOf(layout.clock, layout.count / layout.groupCount);
  const of = season && seasonFunction(season);
  if (!of) return [];
  const seasons = layout.pick(layout.clock.times()).subarray(0, rows).map(of);
  return [...new Set(seasons)].slice(1).map((level) => seasons.map((own) => Number(own === level)));
}

const isLongEnough = ({ layout }: Design) =>
  layout.count / layout.groupCount >= (layout.groupCount > 1 ? SHORTEST_IN_PANEL : SHORTEST);

const firstSeries = ({ layout }: Design) =>
  [...layout.groupStarts].filter((_, series, all) => series === 0 || all[series - 1] < MOST_ROWS);

/** A trend, a step or a dummy changes by only a few amounts. */
function isDeterministic(column: Float64Array): boolean {
  const changes = column.subarray(1, 200).map((value, i) => Math.fround(value - column[i]));
  return new Set(changes).size <= 5;
}

/**
 * A regression can be spurious only if a regressor wanders too. Where one does so by chance, and not as a trend, errors
 * that wander under noise count as well, though the test above takes them for stationary. `isKnown` of errors that do.
 */
export function mayBeSpurious(design: Design, instrumented: Float64Array | undefined, isKnown: boolean): boolean {
  if (!isKnown && !isLongEnough(design)) return false;
  const starts = firstSeries(design);
  const slopes = design.x.slice(+design.intercept, MOST_REGRESSORS);
  const wandering = slopes.filter((column) => evidenceOfWandering(seriesOf(column, starts)) > REGRESSOR_WANDERS);
  if (slopes.length > 0 && wandering.length === 0) return false;
  if (isKnown || mayHaveUnitRoot(design, instrumented)) return true;
  if (wandering.every(isDeterministic)) return false;
  const rows = starts[starts.length - 1];
  const residuals = residualsOf(design, instrumented ?? coefficientsFrom(design.rFactor)).subarray(0, rows);
  for (const dummy of seasonDummies(design, rows))
    addScaled(residuals, -dot(dummy, residuals) / dot(dummy, dummy), dummy);
  return evidenceOfWandering(seriesOf(residuals, starts)) > ERRORS_WANDER;
}

/** It is a matter of the formula and the rows alone, so every error model and method gets the same answer. */
export function mayHaveUnitRoot(design: Design, instrumented?: Float64Array): boolean {
  const { x, y, rFactor } = design;
  if (!isLongEnough(design)) return false;
  const starts = firstSeries(design);
  const rows = starts[starts.length - 1];
  const coefficients = instrumented ?? coefficientsFrom(rFactor);
  const residuals = residualsOf(design, coefficients).subarray(0, rows);
  const correlation = persistence(residuals, starts);
  const returns = (rows / (starts.length - 1)) * (1 - correlation);
  if (!(correlation > PERSISTENT) || returns > DISTANCES[DISTANCES.length - 1]) return false;

  const trend = Float64Array.from(residuals, (_, i) => i);
  const isWhole = !instrumented && rows * x.length ** 2 < AFFORDABLE;
  const dummies = rows <= MOST_ROWS ? seasonDummies(design, rows) : [];
  const columns = [trend, ...dummies, ...(isWhole ? [...x, y].map((column) => column.subarray(0, rows)) : [residuals])];
  const plain = likelihoodRatio({ columns, starts });
  const weights = shortMemory(plain.residuals, starts);
  const { statistic } = weights.length > 0 ? likelihoodRatio(filtered({ columns, starts }, weights)) : plain;
  return statistic < CRITICAL;
}
