// Adjusted means and their contrasts, each with its interval.
import { meansOf } from "../effects/means";
import {
  ADJUSTMENT_NAMES,
  cellLabel,
  contrastLabel,
  hasLettersForPairs,
  lettersInWords,
  meansTitle,
} from "../model/means";
import { capitalised, counted, levelText } from "../phrases";
import { AitkenError } from "../problems";
import type { FamilyFigures, Mean, Means, MeansContrast } from "../result";
import type { Axis, Chart, Layer, Tone } from "./picture";
import type { Plot } from "./plot";

/** As many as there are colours and shapes. */
const MOST_SERIES = 7;
/** More names than this are drawn as profiles, where they can be; and a list stops where no picture could hold it. */
const [LONG_LIST, MOST_LISTED] = [40, 600];
const MOST_TICKS = 12;
const ORDERED_NAME = /time|visit|week|day|month|year|age|dose|period|wave|hour|rate|conc/i;
/** Series stand apart by this share of the gap between positions. */
const DODGE = 0.1;

const labelsOf = (rows: readonly Mean[], names: readonly string[]) => [
  ...new Set(rows.map((row) => cellLabel(row, names))),
];

/** Points and intervals along one axis, at `places` on the other. Rows without a figure are left out. */
function estimateLayers(
  rows: readonly Mean[],
  places: readonly number[],
  along: "x" | "y",
  { name, isCurve, ...style }: { tone: Tone; series?: number; name?: string; isCurve?: boolean },
): Layer[] {
  const all = rows.map((row, k) => ({ ...(row.back ?? row), place: places[k] }));
  const points = all.flatMap(({ estimate, place }) => (estimate === null ? [] : [{ estimate, place }]));
  const spans = all.flatMap(({ lower, upper, place }) =>
    lower === null || upper === null ? [] : [{ lower, upper, place }],
  );
  const estimates = points.map(({ estimate }) => estimate);
  const at = points.map(({ place }) => place);
  const ends = { lower: spans.map(({ lower }) => lower), upper: spans.map(({ upper }) => upper) };
  return [
    ...(along === "y"
      ? [{ mark: "line", ...style, ...(isCurve ? { thin: true } : { faint: true }), x: at, y: estimates } as const]
      : []),
    { mark: "intervals", ...style, along, at: spans.map(({ place }) => place), ...ends },
    { mark: "points", ...style, name, ...(along === "x" ? { x: estimates, y: at } : { x: at, y: estimates }) },
  ];
}

const noEffect = (axis: "x" | "y", at?: number): Layer[] =>
  at === undefined ? [] : [{ mark: "rule", tone: "guide", axis, at, dashed: true }];

interface Scale extends Axis {
  /** Where there is no effect, if that is a question. */
  readonly none?: number;
}

/** A time or a dose: numbers, levels that each hold one, or a name that says so. */
function isOrdered(rows: readonly Mean[], name: string): boolean {
  const labels = labelsOf(rows, [name]);
  const isNumbered = labels.length > 2 && labels.every((label) => /^-?\d/.test(label));
  return typeof rows[0].at[name] === "number" || isNumbered || ORDERED_NAME.test(name);
}

/** One series for each name that `split` gives, across the values of `across`. */
function profiles<Row extends Mean>(
  rows: readonly Row[],
  across: readonly string[],
  split: (row: Row) => string,
  { label, none }: Scale,
): Chart {
  const names = labelsOf(rows, across);
  const isCurve = across.length === 1 && isOrdered(rows, across[0]);
  const isNumeric = isCurve && names.every((name) => name.trim() !== "" && Number.isFinite(Number(name)));
  const positions = names.map((name, k) => (isNumeric ? Number(name) : k));
  const gap = (Math.max(...positions) - Math.min(...positions)) / (positions.length - 1);
  const series = [...new Set(rows.map(split))];
  const layers = series.flatMap((name, k) => {
    const placeOf = (row: Row) => positions[names.indexOf(cellLabel(row, across))];
    const own = rows.filter((row) => split(row) === name).sort((a, b) => placeOf(a) - placeOf(b));
    const places = own.map((row) => placeOf(row) + DODGE * gap * (k - (series.length - 1) / 2));
    return estimateLayers(own, places, "y", { tone: "data", isCurve, ...(series.length > 1 && { series: k, name }) });
  });
  // Series stand beside their value, so the ticks must mark it.
  const ticks = positions.length <= MOST_TICKS ? positions : undefined;
  const x = { label: across.join(", "), ...(isNumeric ? { ticks } : { names }) };
  return { x, y: { label }, layers: [...noEffect("y", none), ...layers] };
}

function forest<Row extends Mean>(
  all: readonly Row[],
  nameOf: (row: Row) => string,
  { none, ...x }: Scale,
  label = "",
): Chart {
  const rows = all.slice(0, MOST_LISTED);
  const layers = [...noEffect("x", none), ...estimateLayers(rows, [...rows.keys()], "x", { tone: "data" })];
  const letters = rows.map((row) => row.letters ?? "");
  const asides = letters.some(Boolean) ? [{ heading: "Letters", lines: letters }] : undefined;
  return { x, y: { label, names: rows.map(nameOf) }, layers, ...(asides && { asides }) };
}

const spelledOut = (names: readonly string[]) => (row: Mean) =>
  names.map((name) => `${name} = ${cellLabel(row, [name])}`).join(", ");

const quantityOf = ({ response, logarithmOf, transform, noun }: Means) =>
  noun === undefined ? (logarithmOf ?? transform?.of ?? response) : `${capitalised(noun)} of ${response}`;

/** The column to run along: a time or a dose before any other, and then the one with most values. */
function acrossOf(rows: readonly Mean[], names: readonly string[]): string | undefined {
  const count = (name: string) => labelsOf(rows, [name]).length;
  const rank = (name: string) =>
    (isOrdered(rows, name) && (count(name) > 2 || ORDERED_NAME.test(name)) ? 1000 : 0) + count(name);
  return names.filter((name) => count(name) > 1).sort((a, b) => rank(b) - rank(a))[0];
}

function meansChart(means: Means): Chart {
  const { rows, of, by, slope, response } = means;
  const scale =
    slope === undefined ? { label: quantityOf(means) } : { label: `Slope of ${response} on ${slope}`, none: 0 };
  const names = [...by, ...of];
  const across = acrossOf(rows, names);
  const others = names.filter((name) => name !== across && labelsOf(rows, [name]).length > 1);
  const count = labelsOf(rows, others).length;
  const hasLetters = hasLettersForPairs(means);
  if (across !== undefined && count <= MOST_SERIES) {
    const isCurve = isOrdered(rows, across) && (typeof rows[0].at[across] === "number" || ORDERED_NAME.test(across));
    if (count > 1 || isCurve || (rows.length > LONG_LIST && !hasLetters))
      return profiles(rows, [across], spelledOut(others), scale);
  }
  const listed = hasLetters && by.length === 0 ? rows.toSorted((a, b) => (b.estimate ?? 0) - (a.estimate ?? 0)) : rows;
  return forest(listed, (row) => cellLabel(row, names) || "All", scale, names.join(", "));
}

function contrastsChart(means: Means, contrasts: readonly MeansContrast[], family?: FamilyFigures): Chart {
  const { of, by, noun, over, response, logarithmOf, slope } = means;
  const isRatio = contrasts.some(({ back }) => back);
  const subject = slope === undefined ? response : `the slope on ${slope}`;
  const ratio = family?.ratio ? `${capitalised(family.ratio.name)} for ${response}` : `Ratio of ${logarithmOf}`;
  const difference = `Difference in ${family ? `${over ? noun : family.scale} of ` : ""}${subject}`;
  const label = isRatio ? ratio : difference;
  const nameOf = ({ sides }: MeansContrast) => contrastLabel(sides, of, isRatio);
  const none = isRatio ? 1 : 0;
  const pairs = new Set(contrasts.map(nameOf)).size;
  if (labelsOf(contrasts, by).length > 1 && pairs === 1)
    return profiles(contrasts, by, nameOf, { label: `${label}, ${nameOf(contrasts[0])}`, none });
  const scale: Scale = { label, none, ...(isRatio && { kind: "log" }) };
  const named = (row: MeansContrast) => [spelledOut(by)(row), nameOf(row)].filter(Boolean).join(": ");
  return forest(contrasts, named, scale, contrasts.length > 2 ? of.join(", ") : "");
}

const hasFigure = (rows: readonly Mean[]) => rows.some(({ estimate }) => estimate !== null);

export const effects: Plot = {
  id: "effects",
  title: "Effects",
  applies: ({ model }) => (model.means?.length ?? 0) > 0,
  choice: ({ model }) => ({ label: "Effect", options: (model.means ?? []).map((request) => meansTitle(request)) }),
  draw({ inference, model, result }, option, progress) {
    const [means] = meansOf(inference, (model.means ?? []).slice(option, option + 1), result.level, progress);
    if ("error" in means) throw new AitkenError("bad-model", means.error.message, { field: "means" });
    const { rows, contrasts = [] } = means;
    const drawn = [
      ...(hasFigure(rows) ? [{ rows, chart: meansChart(means) }] : []),
      ...(hasFigure(contrasts) && !hasLettersForPairs(means)
        ? [{ rows: contrasts, chart: contrastsChart(means, contrasts, result.family) }]
        : []),
    ];
    if (drawn.length === 0) throw new AitkenError("bad-model", `There is nothing to draw: ${rows[0].reason}.`);
    const isCut = drawn.some(({ rows: own, chart }) => (chart.y.names?.length ?? Infinity) < own.length);
    const bare = drawn
      .flatMap((each) => each.rows)
      .filter(({ lower, upper }) => lower === null || upper === null).length;
    const reading = hasFigure(contrasts)
      ? "Judge a difference by its own interval, and not by whether two others overlap."
      : "Intervals can overlap and their estimates still differ; a contrast tests that.";
    const { by, adjust = "none", logarithmOf, transform, response, noun } = means;
    const isAdjusted = drawn.length > 1 && adjust !== "none" && contrasts.length > labelsOf(rows, by).length;
    const adjustment = isAdjusted
      ? ` Those of the contrasts are adjusted (${ADJUSTMENT_NAMES[adjust === "holm" ? "bonferroni" : adjust]}).`
      : "";
    const kind = logarithmOf && result.logOf === undefined ? "geometric mean" : transform && "back-transformed mean";
    return {
      title: meansTitle(means, logarithmOf ?? transform?.of ?? response, noun ?? kind),
      caption: `Points are the model's estimates, and bars their ${levelText(result.level)} confidence intervals.${adjustment}`,
      guide: rows.length > 1 && !hasLettersForPairs(means) ? reading : "",
      notes: [
        ...(drawn[0].chart.asides ? [lettersInWords(by, adjust, result.level)] : []),
        ...means.basis,
        ...(isCut ? [`Only the first ${MOST_LISTED} of a list are drawn.`] : []),
        ...(bare > 0 ? [`There is no interval for ${counted(bare, "estimate")}; the table says why.`] : []),
      ],
      charts: drawn.map(({ chart }) => chart),
    };
  },
};
