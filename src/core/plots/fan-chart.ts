import { predictionsFor } from "../analysis/predict";
import type { Clock } from "../design/clock";
import { observedResponse } from "../design/fitted-values";
import { criticalValues } from "../fit/figures";
import { counted, levelText } from "../phrases";
import { runsInTime } from "../warnings/unit-root";
import type { Axis, Chart, Layer } from "./picture";
import type { Plot } from "./plot";
import { hasPredictions, isMapped } from "./prediction-map";
import { spread } from "./reduce";
import { labelOf } from "./regressors";
import { originsOf, rowPoints } from "./scatter";

const INNER_LEVELS = [0.8, 0.5];
const MOST_SERIES = 6;
/** Rows before the first prediction. With many more, a short fan would be too narrow to read. */
const LEAST_HISTORY = 36;
/** Of one series. */
const MOST_DRAWN = 300;

interface Forecast {
  readonly time: number;
  readonly estimate: number;
  readonly se: number | null;
  readonly df: number | null;
  /** Of a family's mean, whose interval is not symmetric, and is known at one level only. */
  readonly ends?: readonly (number | null)[];
}

/** Per row of the table, unlike the plots of the fit's own rows. */
function timesOf(clock: Clock): { axis: Axis; times: Float64Array } {
  const { time, keys, isCalendar } = clock;
  if (!time || !keys)
    return { axis: { label: "Position", kind: "whole" }, times: clock.steps().values.map((step) => step + 1) };
  const label = time.name;
  if (time.type === "category") {
    const { names, codes } = time.levels();
    return clock.hasTimes
      ? { axis: { label }, times: keys }
      : { axis: { label, names }, times: Float64Array.from(codes) };
  }
  const times = isCalendar ? keys : time.values;
  if (isCalendar || time.type === "date") return { axis: { label, kind: "date" }, times };
  return { axis: { label, ...(times.every((each) => !(each % 1)) && { kind: "whole" }) }, times };
}

function limits(forecasts: readonly Forecast[], level: number) {
  const critical = criticalValues(level);
  const known = forecasts.filter(({ se }) => se !== null);
  const [lower, upper] = [-1, 1].map((sign, end) =>
    known.map(({ estimate, se, df, ends }) => ends?.[end] ?? estimate + sign * critical(df) * (se ?? 0)),
  );
  return { x: known.map(({ time }) => time), lower, upper };
}

/** A path of forecasts is a fan. Rows among the data, and several for one time, each have an interval. */
function forecastLayers(forecasts: readonly Forecast[], last: number, level: number): Layer[] {
  const ahead = forecasts.filter(({ time }) => time > last);
  const isPath = ahead.length > 1 && new Set(ahead.map(({ time }) => time)).size === ahead.length;
  const [path, single] = isPath ? [ahead, forecasts.filter(({ time }) => time <= last)] : [[], forecasts];
  const isOfMeans = forecasts.some(({ ends }) => ends);
  const levels = [level, ...INNER_LEVELS.filter((inner) => inner < level && !isOfMeans)];
  const kind = isOfMeans ? "confidence" : "prediction";
  const name = `${levels.toReversed().map(levelText).join(", ")} ${kind} intervals`;
  const centres = (some: readonly Forecast[]) =>
    ({
      tone: "model",
      name: "Prediction",
      x: some.map(({ time }) => time),
      y: some.map(({ estimate }) => estimate),
    }) as const;
  const { x: at, ...ends } = limits(single, level);
  const fan: Layer[] = [
    ...levels.map((each): Layer => ({ mark: "band", tone: "model", name, ...limits(path, each) })),
    { mark: "line", ...centres(path) },
  ];
  const points: Layer[] = [
    { mark: "intervals", tone: "model", name: `${levelText(level)} ${kind} interval`, along: "y", at, ...ends },
    { mark: "points", ...centres(single) },
  ];
  return [...(isPath ? fan : []), ...(single.length > 0 ? points : [])];
}

export const fanChart: Plot = {
  id: "forecast",
  title: "Predictions over time",
  applies: (analysis) => hasPredictions(analysis) && runsInTime(analysis.standardErrors) && !isMapped(analysis),
  draw(analysis, _, progress) {
    const { design, result } = analysis;
    const { predictions, targets } = predictionsFor(analysis, progress);
    const { clock } = targets.layout;
    const { axis, times } = timesOf(clock);
    const groupOf = (row: number) => clock.groups?.codes[row] ?? 0;
    const series = new Map<number, Forecast[]>();
    predictions.forEach(({ estimate, se, df = null, lower, upper }, k) => {
      const row = targets.all.rows[k];
      if (estimate === null || !Number.isFinite(times[row])) return;
      if (!series.has(groupOf(row))) series.set(groupOf(row), []);
      series.get(groupOf(row))?.push({ time: times[row], estimate, se, df, ends: design.outcome && [lower, upper] });
    });
    const { rows } = design.layout;
    const response = observedResponse(design);
    const positions = Float64Array.from(rows, (row) => times[row]);
    const notes = new Set<string>();
    if (series.size === 0) notes.add("No row has both a prediction and a time.");
    if (series.size > MOST_SERIES) notes.add(`The first ${MOST_SERIES} of ${counted(series.size, "group")} are drawn.`);

    const charts = [...series].slice(0, MOST_SERIES).map(([group, all]): Chart => {
      const own = [...rows.keys()].filter((i) => groupOf(rows[i]) === group);
      all.sort((a, b) => a.time - b.time);
      const earlier = own.filter((i) => positions[i] < all[0].time).length;
      const first = Math.max(0, earlier - Math.max(LEAST_HISTORY, 5 * all.length));
      if (first > 0) notes.add("The earliest rows are not drawn.");
      const recent = own.slice(first);
      if (Math.max(recent.length, all.length) > MOST_DRAWN)
        notes.add(`A long series is thinned to ${MOST_DRAWN} rows.`);
      const drawn = spread(recent.length, MOST_DRAWN).map((k) => recent[k]);
      const data = rowPoints(positions, response, originsOf(design.layout), drawn);
      const forecasts = spread(all.length, MOST_DRAWN).map((k) => all[k]);
      return {
        ...(clock.group && { heading: `${clock.group.name}: ${clock.groups?.names[group]}` }),
        x: axis,
        y: { label: labelOf(design.response) },
        layers: [
          { mark: "line", tone: "data", x: data.x, y: data.y, faint: true },
          { ...data, faint: drawn.length > 100 },
          ...forecastLayers(forecasts, data.x.at(-1) ?? -Infinity, result.level),
        ],
      };
    });
    const subject = design.outcome ? "the mean, and not for single rows" : "one new row";
    return { guide: `Each interval is for ${subject}, if its regressors are as given.`, notes: [...notes], charts };
  },
};
