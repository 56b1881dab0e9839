import { correlationOf } from "../covariance/registry";
import type { Analysis } from "../analysis/analysis";
import { hasSerialErrors } from "../diagnostics/serial";
import { normalQuantile } from "../numeric/distributions";
import { total } from "../numeric/vectors";
import { percent } from "../phrases";
import { AitkenError } from "../problems";
import { type Autocorrelation, autocorrelations, partialAutocorrelations, type Series } from "./autocorrelations";
import type { Chart, Layer } from "./picture";
import type { Plot } from "./plot";
import { extent } from "./reduce";
import { fittedCorrelations, type Residuals, standardised, whitened } from "./residuals";
import { hasLatentTies, hasOneCorrelation, hasResiduals } from "./standing";
import { seriesOf } from "./time";

const [FEWEST_ROWS, FEWEST_PAIRS, MOST_LAGS] = [8, 4, 36];
const MOST_PAIRS = 2_000;
const LEVEL = 0.95;

/** R's 10·log₁₀ n, but far lags rest on too few pairs: a third of a single series at most. */
function mostLags(count: number): number {
  return Math.floor(Math.min(MOST_LAGS, 10 * Math.log10(count), count / 3));
}

type Lagged = Series & { readonly label: string; readonly isByVisit?: boolean };

/** A few visits that lie many steps apart would leave most lags empty, so they are counted as visits. */
function laggedSeries(analysis: Analysis): Lagged | undefined {
  const series = seriesOf(analysis);
  if (!series) return undefined;
  const steps = Float64Array.from(series.steps);
  const times = [...new Set(steps)].sort((a, b) => a - b);
  if (times.length > MOST_LAGS || times[times.length - 1] - times[0] < 1.5 * times.length)
    return { ...series, label: series.step === "1" ? "Lag" : `Lag, in steps of ${series.step}` };
  return { ...series, steps: steps.map((step) => times.indexOf(step)), label: "Lag, in visits", isByVisit: true };
}

/** The model's own correlation at each of these lags. In a sum it differs from pair to pair, so several are averaged. */
function fittedAt(
  { fit }: Analysis,
  { starts, steps, isByVisit }: Lagged,
  lags: readonly Autocorrelation[],
): Autocorrelation[] {
  const correlation = fittedCorrelations(fit);
  const farthest = lags[lags.length - 1].lag;
  const most = fit.covariance.isSum || isByVisit ? MOST_PAIRS : 1;
  const found = new Map(lags.map(({ lag }): [number, number[]] => [lag, []]));
  const wanted = new Map(found);
  for (let i = 0, group = 0; i < steps.length && wanted.size > 0; i++) {
    if (i === starts[group + 1]) group++;
    for (let j = i + 1; j < starts[group + 1] && steps[j] - steps[i] <= farthest; j++) {
      const pairs = wanted.get(steps[j] - steps[i]);
      pairs?.push(correlation(i, j));
      if (pairs?.length === most) wanted.delete(steps[j] - steps[i]);
    }
  }
  return lags.map((each) => {
    const pairs = found.get(each.lag) ?? [];
    return { ...each, value: total(pairs) / pairs.length };
  });
}

const positions = (all: readonly Autocorrelation[]) => ({
  x: all.map(({ lag }) => lag),
  y: all.map(({ value }) => value),
});

function layersOf(observed: readonly Autocorrelation[], fitted: readonly Autocorrelation[] = []): Layer[] {
  const upper = observed.flatMap(({ pairs }) =>
    Array<number>(2).fill(normalQuantile((1 + LEVEL) / 2) / Math.sqrt(pairs)),
  );
  const x = observed.flatMap(({ lag }) => [lag - 0.5, lag + 0.5]);
  const name = `${percent(LEVEL)} range without correlation`;
  return [
    { mark: "band", tone: "guide", name, x, lower: upper.map((bound) => -bound), upper },
    { mark: "rule", tone: "guide", axis: "y", at: 0 },
    { mark: "stems", tone: "data", ...positions(observed) },
    ...(fitted.length > 0 ? [{ mark: "points", tone: "model", name: "Fitted", ...positions(fitted) } as const] : []),
  ];
}

export const correlogram: Plot = {
  id: "autocorrelation",
  title: "Autocorrelation of the residuals",
  applies: (analysis) =>
    hasResiduals(analysis) &&
    !hasLatentTies(analysis) &&
    // Absorbed effects leave the residuals of a level correlated, whatever the errors are.
    !analysis.fit.absorber &&
    analysis.design.y.length >= FEWEST_ROWS &&
    !analysis.fit.covariance.weights.counts &&
    seriesOf(analysis) !== undefined,
  draw(analysis) {
    const series = laggedSeries(analysis);
    const acfOf = ({ values }: Residuals) =>
      series
        ? autocorrelations(values, series, mostLags(values.length)).filter(({ pairs }) => pairs >= FEWEST_PAIRS)
        : [];
    const before = acfOf(standardised(analysis));
    if (!series || before.length === 0)
      throw new AitkenError("too-few-rows", "Too few rows of one group lie near each other in time to measure this.");
    const white = whitened(analysis);
    const after = white && acfOf(white);
    const { random, tiesRows } = analysis.fit.covariance;
    const hasFitted = (hasSerialErrors(analysis.fit) || random !== undefined) && hasOneCorrelation(analysis);
    const fitted = hasFitted ? fittedAt(analysis, series, before) : [];

    const stages = after ? [before, after] : [before];
    const partials = stages.map(partialAutocorrelations);
    const x = {
      label: series.label,
      kind: "whole",
      include: [0.5, before[before.length - 1].lag + 0.5],
    } as const;
    // One scale, so that before and after can be compared by eye.
    const include = extent([...stages, ...partials, fitted].flat().map(({ value }) => value));
    const chartOf = (label: string, stage: number, layers: Layer[]): Chart => ({
      ...(after && { heading: stage === 0 ? "Before whitening" : "After whitening" }),
      ...{ x, y: { label, include }, layers },
    });
    const fittedPartial = partialAutocorrelations(fitted).slice(0, partials[0].length);
    const isCut = stages.some((acf, stage) => partials[stage].length < acf.length);
    return {
      guide: after
        ? "If the structure has done its job, about one bar in twenty leaves the range after whitening."
        : fitted.length > 0
          ? "The bars should follow the fitted points. Where they do not, the error model misses some of the correlation."
          : "Bars well outside the range mean correlated errors. A slow decay with one partial bar suggests AR(1).",
      notes: [
        `Each lag is averaged over its own pairs of rows${analysis.design.layout.groupCount > 1 ? ", within groups" : ""}.`,
        ...(after && analysis.model.correlation && correlationOf(analysis.model.correlation).fitsEveryLag
          ? ["With a correlation fitted for every lag, whitening is bound to leave almost none."]
          : []),
        ...(isCut
          ? [
              "The partial values end at a lag with too few pairs, or where no stationary series could give the estimates.",
            ]
          : []),
        ...(tiesRows && !after
          ? ["These residuals are not whitened, so they keep the correlation that the model allows for."]
          : []),
      ],
      charts: [
        ...stages.map((acf, stage) => chartOf("ACF", stage, layersOf(acf, stage === 0 ? fitted : []))),
        ...partials.map((pacf, stage) =>
          chartOf("Partial ACF", stage, layersOf(pacf, stage === 0 ? fittedPartial : [])),
        ),
      ],
    };
  },
};
