// The reference grid of one request: each column that the formula uses, with the values that it takes there.
import { eventStudiesOf } from "../design/event-studies";
import { orderOfLevels } from "../design/level-order";
import { namesIn } from "../formula/expression";
import { columnOfFactor, withoutFactor } from "../formula/literals";
import type { Design } from "../design/design";
import type { Predictor } from "../design/encoder";
import type { Fit } from "../fit/fit";
import { functionOf } from "../functions/registry";
import { DAY } from "../model/days";
import type { MeansColumn, MeansRequest } from "../model/means";
import { inNumberedOrder } from "../model/numbered";
import { dot, total } from "../numeric/vectors";
import { listed, quoted, rounded, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import { formatDate } from "../table/dates";
import { datesOfSeasons } from "./seasons";

export interface Axis {
  readonly name: string;
  /** Levels, or numbers: days, for dates. */
  readonly values: readonly (string | number)[];
  /** The same as a result shows them. */
  readonly shown: readonly (string | number)[];
  readonly isCategory: boolean;
  /** Its one value is its mean, since the request gives it none. */
  readonly isAtMean: boolean;
  /** The request gives its values. */
  readonly isGiven?: boolean;
  /** Its values are a date in each season, round its mean. */
  readonly isSeasonal?: boolean;
  /** Its values are an event study's periods after the reference. */
  readonly isAfterEvent?: boolean;
  /** Which value is the control. */
  readonly baseline: number;
  /** Those of `shown` that lie beyond the rows of the fit. */
  readonly outside: readonly (string | number)[];
}

export interface Grid {
  readonly of: readonly Axis[];
  readonly by: readonly Axis[];
  /** Averaged over, or held at their one value. */
  readonly others: readonly Axis[];
  readonly slope?: Axis;
}

export const meansError = (message: string) => new AitkenError("bad-model", message, { field: "means" });

/** The columns that stand in a family's offset, and in no term. */
export function exposuresOf({ encoder, outcome }: Design): string[] {
  const inTerms = encoder.variables.flatMap(({ expression }) => namesIn(expression));
  const all = outcome && !outcome.family.isOfTrials ? encoder.predictors([...encoder.offsets]) : [];
  return all.flatMap(({ name, levels }) => (levels || inTerms.includes(name) ? [] : name));
}

function isDate({ layout: { frame } }: Design, name: string): boolean {
  return frame.daysOf(frame.column(name, "means")) !== undefined;
}

/** A category's levels and baseline. The formula may have set them, as in relevel(x, ref = "M") or i(x, ref = 5). */
function codingOf({ encoder, layout }: Design, name: string, coded: readonly string[]) {
  const levels = layout.frame.orderOf(name) ? coded : inNumberedOrder(coded);
  for (const variable of encoder.variables) {
    const { expression, levels: own, baseline = 0, names } = variable;
    const inner = withoutFactor(expression);
    const subject = inner.kind === "call" ? inner.args[0] : inner;
    if (subject?.kind !== "name" || subject.name !== name) continue;
    if (own?.length === levels.length && own.every((level) => levels.includes(level)))
      return { levels: orderOfLevels(layout.frame, variable), baseline: own[baseline] };
    if (functionOf(inner)?.codesItself) {
      const hasColumn = (level: string) => names.some((column) => `${column}:`.includes(`::${level}:`));
      return { levels, baseline: levels.find((level) => !hasColumn(level)) ?? levels[0] };
    }
  }
  return { levels, baseline: coded[0] };
}

/** An event study's periods after its reference. Averaged with those before it, the effect would be watered down. */
function afterTheEvent(design: Design, name: string): string[] | undefined {
  const study = eventStudiesOf(design).find(({ time }) => time === name);
  const later = study?.periods.slice(study.reference + 1).filter(({ isReference }) => !isReference);
  return later?.length ? later.map(({ level }) => level) : undefined;
}

function categoryAxis(
  design: Design,
  name: string,
  all: readonly string[],
  given?: readonly (string | number)[],
): Axis {
  const { levels, baseline } = codingOf(design, name, all);
  const named = given?.map((level) => design.layout.frame.levelNamed(name, String(level)));
  const values = named ? [...new Set(named)] : levels;
  const absent = values.find((level) => !levels.includes(level));
  if (absent !== undefined)
    throw meansError(
      `No row of the fit has the level ${quoted(absent)} of ${quoted(name)}.${suggestion(absent, levels)}`,
    );
  const control = Math.max(0, values.indexOf(baseline));
  return { name, values, shown: values, isCategory: true, isAtMean: false, baseline: control, outside: [] };
}

function numberOf(value: string | number, name: string, isDays: boolean): number {
  const text = String(value).trim();
  const date = /^(\d{4})-?(\d\d)-?(\d\d)$/.exec(text)?.slice(1).join("-");
  const days = date === undefined ? NaN : Date.parse(date) / DAY;
  if (isDays && Number.isFinite(days) && formatDate(days) === date) return days;
  if (!isDays && text !== "" && Number.isFinite(Number(text))) return Number(text);
  throw meansError(
    `${quoted(name)} cannot be held at ${quoted(text)}. Give ${isDays ? "a date, as 2024-03-31" : "a number"}.`,
  );
}

/** The two values of an indicator, such as a treatment that is coded 0 and 1. */
function twoValues(numbers: Float64Array): number[] | undefined {
  const other = numbers.find((value) => value !== numbers[0]);
  if (other === undefined || numbers.some((value) => value !== numbers[0] && value !== other)) return undefined;
  return [numbers[0], other].sort((a, b) => a - b);
}

function numericAxis(
  fit: Fit,
  name: string,
  role: "shown" | "slope" | "other",
  given?: readonly (string | number)[],
): Axis {
  const { counts } = fit.covariance.weights;
  // A lag can be known in a row where the column itself is not.
  const all = fit.design.encoder.numbers(name);
  const isKnown = (_: number, row: number) => Number.isFinite(all[row]);
  const numbers = all.filter(isKnown);
  const frequencies = counts?.filter(isKnown);
  const mean = frequencies ? dot(frequencies, numbers) / total(frequencies) : total(numbers) / numbers.length;
  const isDays = isDate(fit.design, name);
  const chosen =
    given?.map((value) => numberOf(value, name, isDays)) ?? (role === "shown" ? twoValues(numbers) : undefined);
  const seasons = isDays && !chosen && role === "other" ? datesOfSeasons(fit.design, name, numbers, mean) : undefined;
  const values = [...new Set(chosen ?? seasons ?? [mean])];
  const show = (value: number) => (isDays ? formatDate(chosen ? value : Math.round(value)) : value);
  const isOutside = (value: number) => numbers.every((own) => own < value) || numbers.every((own) => own > value);
  // An exposure has no coefficient, so a rate for one unit of it extrapolates nothing.
  const isExposure = exposuresOf(fit.design).includes(name);
  const outside = (isExposure ? [] : (chosen ?? [])).filter(isOutside).map(show);
  return {
    name,
    values,
    shown: values.map(show),
    isCategory: false,
    isAtMean: !chosen && !seasons,
    isSeasonal: seasons !== undefined,
    baseline: 0,
    outside,
  };
}

/** The table's own spelling of a column of the formula. "factor(x)" stands for x. */
function resolved(design: Design, predictors: readonly Predictor[], text: string): string {
  const { frame } = design.layout;
  const inner = frame.has(text) ? text : (columnOfFactor(text) ?? text);
  const name = frame.resolve(inner, "means");
  const names = predictors.map((predictor) => predictor.name);
  if (names.includes(name)) return name;
  const others = names.length > 0 ? `, or choose among ${listed(names.map(quoted), 12)}` : "";
  throw meansError(`${quoted(name)} is not among the formula's regressors. Add it to them${others}.`);
}

export function gridOf(fit: Fit, request: MeansRequest): Grid {
  const { design } = fit;
  const predictors = design.encoder.predictors();
  const resolve = (text: string) => resolved(design, predictors, text);
  const of = (request.of ?? []).map(resolve);
  const by = (request.by ?? []).map(resolve);
  const shown = [...of, ...by];
  const twice = shown.find((name, k) => shown.indexOf(name) < k);
  if (twice !== undefined) throw meansError(`The means name ${quoted(twice)} twice. Keep it in "of" or in "by".`);
  const at = new Map(Object.entries(request.at ?? {}).map(([text, values]) => [resolve(text), values]));
  const sloped = request.slope === undefined ? undefined : resolve(request.slope);
  const roleOf = (name: string) => (shown.includes(name) ? "shown" : name === sloped ? "slope" : "other");
  const axes = predictors.map(({ name, levels }): Axis => {
    const isGiven = at.has(name);
    if (!levels) return { ...numericAxis(fit, name, roleOf(name), at.get(name)), isGiven };
    const later = at.has(name) || shown.includes(name) ? undefined : afterTheEvent(design, name);
    return { ...categoryAxis(design, name, levels, later ?? at.get(name)), isGiven, isAfterEvent: later !== undefined };
  });
  const axisOf = (name: string) => axes[predictors.findIndex((predictor) => predictor.name === name)];
  const slope = sloped === undefined ? undefined : axisOf(sloped);
  if (slope?.isCategory)
    throw meansError(`${quoted(slope.name)} is a category, so it has no slope. Compare its means instead.`);
  return { of: of.map(axisOf), by: by.map(axisOf), others: axes.filter(({ name }) => !shown.includes(name)), slope };
}

/** The 10th, 50th and 90th percentiles, with as few digits as tell them apart. */
function typicalValues(numbers: Float64Array, isDays: boolean): (string | number)[] {
  const sorted = numbers.filter(Number.isFinite).sort();
  const picks = [0.1, 0.5, 0.9].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  if (isDays) return [...new Set(picks.map((days) => formatDate(Math.round(days))))];
  const spread = picks[2] - picks[0];
  const short = (value: number) => {
    const candidates = [2, 3, 4, 6, 9].map((digits) => Number(rounded(value, digits)));
    const isInside = (near: number) => near >= sorted[0] && near <= sorted[sorted.length - 1];
    return candidates.find((near) => Math.abs(near - value) <= spread / 50 && isInside(near)) ?? value;
  };
  return [...new Set(picks.map(short))];
}

/** What a request can name in this fit. */
export function meansColumns(design: Design): MeansColumn[] {
  const { encoder, terms, layout } = design;
  const inTerms = terms.map(({ variables }) => encoder.predictors([...variables]).map(({ name }) => name));
  return encoder.predictors().flatMap(({ name, levels }): MeansColumn[] => {
    const shared = new Set(inTerms.filter((names) => names.includes(name)).flat());
    if (!shared.delete(name)) return [];
    const column = { name, partners: [...shared], isTime: layout.frame.timeNames().includes(name) };
    if (levels) return [{ ...column, levels: codingOf(design, name, levels).levels }];
    const numbers = encoder.numbers(name);
    const isDays = isDate(design, name);
    const own = terms.filter((_, k) => inTerms[k].join() === name).flatMap(({ columns }) => columns);
    return [
      {
        ...column,
        isCurved: own.length > 1,
        levels: isDays ? undefined : twoValues(numbers),
        typical: typicalValues(numbers, isDays),
      },
    ];
  });
}
