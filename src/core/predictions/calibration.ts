// The value of a regressor behind a new reading: where the fitted curve meets it, and where the prediction interval does.
import { tableOf } from "../design/grid";
import { criticalValues } from "../fit/figures";
import { deparse, namesIn } from "../formula/expression";
import type { Calibrate } from "../model/model";
import { moments, remembered } from "../numeric/vectors";
import { listed, quoted, rounded } from "../phrases";
import { AitkenError, unlessRefused } from "../problems";
import { type Progress, silent } from "../progress";
import type { Calibration, Result } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { ownVariances } from "./best-linear";
import { type PredictionRequest, predictionsAt } from "./predictions";
import { targetsUnder } from "./targets";

/** Points across the standards, doublings of their range on each side, and the rounds that each narrow a crossing. */
const [ACROSS, DOUBLINGS, ROUNDS, PARTS] = [48, 12, 3, 12];

const calibrationError = (message: string) => new AitkenError("bad-model", message, { field: "calibrate" });

/** At one value of the regressor: the curve less the reading, and half the prediction interval. */
interface Probe {
  readonly x: number;
  readonly gap: number;
  readonly margin: number;
  readonly reason?: string;
}

type Miss = (probe: Probe) => number;

/** Between the standards' own, on the log scale where they are all positive, and level beyond the last. */
function interpolating(x: Float64Array, values: Float64Array): (at: number) => number {
  const isLogged = values.every((value) => value > 0);
  const byPlace = new Map<number, number[]>();
  x.forEach((place, i) => remembered(byPlace, place, () => []).push(isLogged ? Math.log(values[i]) : values[i]));
  const knots = [...byPlace].map(([place, own]) => [place, moments(Float64Array.from(own)).mean]);
  knots.sort(([a], [b]) => a - b);
  return (at) => {
    const [right, high] = knots.find(([place]) => place >= at) ?? knots[knots.length - 1];
    const [left, low] = knots.findLast(([place]) => place <= at) ?? knots[0];
    const value = right > left ? low + ((high - low) * (at - left)) / (right - left) : low;
    return isLogged ? Math.exp(value) : value;
  };
}

class Curve {
  readonly column: string;
  readonly standards: Float64Array;
  private readonly response: string;
  /** Columns of weights or variances, which a new reading does not come with. */
  readonly borrowed: ReadonlyMap<string, (at: number) => number>;

  constructor(
    private readonly chosen: StandardErrors,
    private readonly request: PredictionRequest,
    private readonly asked: Calibrate,
  ) {
    const { layout, encoder, response, inputs, model, hasLags } = chosen.fit.design;
    const { frame } = layout;
    this.column = frame.resolve(asked.column, "calibrate");
    const predictors = encoder.predictors();
    const others = predictors.map(({ name }) => name).filter((name) => name !== this.column);
    if (others.length > 0 || predictors.length === 0 || inputs.absorbed.length > 0 || hasLags)
      throw calibrationError(
        `A reading can give ${quoted(this.column)} only where that is the one column on the formula's right, with no lags or absorbed effects.${others.length > 0 ? ` Remove ${listed(others.map(quoted))}, or fit one curve at a time with a filter.` : ""}`,
      );
    if (predictors[0].levels || frame.table.typeOf(this.column) !== "number")
      throw calibrationError(`Calibration needs ${quoted(this.column)} as a number, and not as a category or a date.`);
    const read = [...new Set(namesIn(response))].filter((name) => frame.has(name));
    if (read.length !== 1) throw calibrationError("Calibration needs a response that is made of one column.");
    this.response = read[0];
    this.standards = encoder.numbers(this.column);
    const spreads = [model.weights, model.knownVariance, ...request.needed.filter(({ as }) => as === "number")];
    const names = spreads.flatMap((own) => (own ? namesIn(frame.source(own.column, "weights")) : []));
    this.borrowed = new Map(
      names
        .filter((name) => frame.has(name) && ![this.column, this.response].includes(name))
        .filter(() => model.weights?.as !== "frequency")
        .map((name) => [name, interpolating(this.standards, layout.pick(frame.table.column(name).values))]),
    );
  }

  probes(xs: readonly number[], reading: number): Probe[] {
    const { chosen, request } = this;
    const { fit } = chosen;
    const columns = [...this.borrowed].map(([name, valueAt]) => [name, xs.map(valueAt)] as const);
    const entries = new Map([[this.column, xs], [this.response, xs.map(() => reading)], ...columns]);
    const targets = targetsUnder(tableOf(fit.design.layout.frame.table, entries), fit.design, request.needed);
    const { predictions } = predictionsAt(chosen, fit, targets, request, silent);
    const observed = targets.layout.evaluate(deparse(fit.design.response), "formula");
    const averagedOut = 1 - 1 / (this.asked.replicates ?? 1);
    const own = averagedOut > 0 ? ownVariances(fit, targets.layout, targets.complete) : undefined;
    const critical = criticalValues(request.level);
    return predictions.map(({ estimate, se, df = null, mean, reason }, k) => {
      const row = targets.all.rows[k];
      const saved = averagedOut * (own?.get(row) ?? 0);
      const gap = (estimate ?? mean.estimate ?? NaN) - observed[row];
      return { x: xs[k], gap, margin: critical(df) * Math.sqrt((se ?? NaN) ** 2 - saved), reason };
    });
  }

  /** Across the standards and far beyond. It stays above 0 where they do and the error model has no figure below. */
  survey(reading: number): Probe[] {
    const [least, most] = this.range();
    const width = most - least;
    const inner = Array.from({ length: ACROSS + 1 }, (_, k) => (k < ACROSS ? least + (width * k) / ACROSS : most));
    const steps = Array.from({ length: DOUBLINGS + 5 }, (_, k) => width * 2 ** (k - 5));
    const towardsZero = least > 0 ? steps.map((_, k) => least / 2 ** (k + 1)) : [];
    const all = [...new Set([...inner, ...towardsZero, ...steps.flatMap((step) => [least - step, most + step])])];
    all.sort((a, b) => a - b);
    const positive = all.filter((x) => x > 0 || x >= least);
    return unlessRefused(() => this.probes(all, reading)) ?? this.probes(positive, reading);
  }

  range(): [number, number] {
    const sorted = this.standards.toSorted();
    return [sorted[0], sorted[sorted.length - 1]];
  }

  /** Where `miss` changes its sign, between two probes. */
  crossing(miss: Miss, from: Probe, to: Probe, reading: number): number {
    for (let round = 0; round < ROUNDS && miss(from) !== 0; round++) {
      const xs = Array.from({ length: PARTS - 1 }, (_, k) => from.x + ((to.x - from.x) * (k + 1)) / PARTS);
      const all = [from, ...this.probes(xs, reading), to];
      const past = all.findIndex((probe, k) => k > 0 && miss(probe) * miss(all[0]) <= 0);
      [from, to] = [all[past - 1], all[past]];
    }
    return from.x + ((to.x - from.x) * miss(from)) / (miss(from) - miss(to));
  }
}

const gapOf: Miss = ({ gap }) => gap;
const beyondInterval: Miss = ({ gap, margin }) => Math.abs(gap) - margin;

/** Beyond the standards, a crossing counts only if the curve gets there by going on as it runs across them. */
function continuesTrend(probes: readonly Probe[], least: number, most: number): (after: number) => boolean {
  const [first, last] = [probes.findIndex(({ x }) => x >= least), probes.findLastIndex(({ x }) => x <= most)];
  const rise = probes[last].gap - probes[first].gap;
  const gaps = probes.slice(first, last + 1).map(gapOf);
  const hasTrend = Math.abs(rise) > (Math.max(...gaps) - Math.min(...gaps)) / 2;
  return (after) => {
    const path = after > last ? probes.slice(last, after + 1) : probes.slice(after - 1, first + 1);
    return hasTrend && path.every(({ gap }, k) => k === 0 || (gap - path[k - 1].gap) * rise > 0);
  };
}

function unknownBehind(curve: Curve, reading: number): Calibration {
  const none = (reason: string) => ({ reading, estimate: null, lower: null, upper: null, reason });
  const probes = curve.survey(reading);
  const [least, most] = curve.range();
  const isCrossed = (k: number) => k > 0 && probes[k - 1].gap !== 0 && probes[k - 1].gap * probes[k].gap <= 0;
  const all = [...probes.keys()].filter(isCrossed);
  const inside = all.filter((k) => probes[k].x > least && probes[k - 1].x < most);
  const crossings = inside.length > 0 ? inside : all.filter(continuesTrend(probes, least, most));
  if (all.length === 0) return none("the fitted curve never reaches that reading");
  if (crossings.length !== 1) return none("the curve turns, so that reading has no one value on the standards' branch");
  const [after] = crossings;
  const estimate = curve.crossing(gapOf, probes[after - 1], probes[after], reading);
  const [centre] = curve.probes([estimate], reading);
  const isExtrapolated = estimate < least - 1e-9 * (most - least) || estimate > most + 1e-9 * (most - least);
  const found = { reading, estimate, ...(isExtrapolated && { isExtrapolated }) };
  if (!(centre.margin > 0)) return { ...none(centre.reason ?? "the fit gives a new reading no spread"), ...found };
  const [lower, upper] = [probes.slice(0, after).reverse(), probes.slice(after)].map((side) => {
    const outward = [centre, ...side];
    const past = outward.findIndex((probe) => !(beyondInterval(probe) < 0));
    if (past < 0 || Number.isNaN(beyondInterval(outward[past]))) return null;
    return curve.crossing(beyondInterval, outward[past - 1], outward[past], reading);
  });
  const reason = "on that side the prediction interval never leaves the reading";
  return { ...found, lower, upper, ...((lower === null || upper === null) && { reason }) };
}

export function calibrationOf(
  chosen: StandardErrors,
  request: PredictionRequest,
  asked: Calibrate,
  progress: Progress,
): Pick<Result, "calibration" | "calibrated"> {
  const curve = new Curve(chosen, request, asked);
  const calibration = asked.readings.map((reading, done) => {
    progress({ task: "Calibrating", done, total: asked.readings.length });
    return unknownBehind(curve, reading);
  });
  const borrowed = listed([...curve.borrowed.keys()]);
  const notes = [
    calibration.some(({ isExtrapolated }) => isExtrapolated) &&
      `The standards run from ${curve
        .range()
        .map((end) => rounded(end, 4))
        .join(" to ")}, so some of these are extrapolated.`,
    curve.borrowed.size > 0 &&
      `A new reading's ${borrowed} is interpolated from the standards' own, at its ${curve.column}.`,
  ].filter((note) => note !== false);
  return { calibration, calibrated: { column: curve.column, replicates: asked.replicates ?? 1, notes } };
}
