// Adjusted means and their contrasts, each with its interval.
import { meansOf } from "../effects/means";
import { cellLabel, meansTitle } from "../model/means";
import { capitalised, counted, levelText } from "../phrases";
import { AitkenError } from "../problems";
import type { FamilyFigures, Mean, Means, MeansContrast } from "../result";
import type { Axis, Chart, Layer, Tone } from "./picture";
import type { Plot } from "./plot";

const TONES: readonly Tone[] = ["model", "rival", "data"];
/** More names than this are drawn as profiles, where they can be; and a list stops where no picture could hold it. */
const [LONG_LIST, MOST_LISTED] = [40, 600];
const MOST_TICKS = 8;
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
  tone: Tone,
  name?: string,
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
    ...(along === "y" ? [{ mark: "line", tone, faint: true, x: at, y: estimates } as const] : []),
    { mark: "intervals", tone, along, at: spans.map(({ place }) => place), ...ends },
    { mark: "points", tone, name, ...(along === "x" ? { x: estimates, y: at } : { x: at, y: estimates }) },
  ];
}

const noEffect = (axis: "x" | "y", at?: number): Layer[] =>
  at === undefined ? [] : [{ mark: "rule", tone: "guide", axis, at, dashed: true }];

interface Scale extends Axis {
  /** Where there is no effect, if that is a question. */
  readonly none?: number;
}

/** One series for each value of `split`, across the values of `across`. */
function profiles(
  rows: readonly Mean[],
  across: readonly string[],
  split: readonly string[],
  { label, none }: Scale,
): Chart {
  const names = labelsOf(rows, across);
  const isNumeric = across.length === 1 && typeof rows[0].at[across[0]] === "number";
  const positions = names.map((name, k) => (isNumeric ? Number(name) : k));
  const gap = (Math.max(...positions) - Math.min(...positions)) / (positions.length - 1);
  const series = labelsOf(rows, split);
  const layers = series.flatMap((name, k) => {
    const placeOf = (row: Mean) => positions[names.indexOf(cellLabel(row, across))];
    const own = rows.filter((row) => cellLabel(row, split) === name).sort((a, b) => placeOf(a) - placeOf(b));
    const places = own.map((row) => placeOf(row) + DODGE * gap * (k - (series.length - 1) / 2));
    return series.length > 1
      ? estimateLayers(own, places, "y", TONES[k], `${split.join(", ")} = ${name}`)
      : estimateLayers(own, places, "y", "data");
  });
  // Series stand beside their value, so the ticks must mark it.
  const ticks = series.length > 1 && positions.length <= MOST_TICKS ? positions : undefined;
  const x = { label: across.join(", "), ...(isNumeric ? { ticks } : { names }) };
  return { x, y: { label }, layers: [...noEffect("y", none), ...layers] };
}

function forest<Row extends Mean>(all: readonly Row[], nameOf: (row: Row) => string, { none, ...x }: Scale): Chart {
  const rows = all.slice(0, MOST_LISTED);
  const layers = [...noEffect("x", none), ...estimateLayers(rows, [...rows.keys()], "x", "data")];
  return { x, y: { label: "", names: rows.map(nameOf) }, layers };
}

function meansChart({ rows, of, by, slope, response, logarithmOf, noun }: Means): Chart {
  const label = noun === undefined ? (logarithmOf ?? response) : `${capitalised(noun)} of ${response}`;
  const scale = slope === undefined ? { label } : { label: `Slope on ${slope}`, none: 0 };
  const count = (names: readonly string[]) => labelsOf(rows, names).length;
  if (count(by) > 1 && count(of) <= TONES.length) return profiles(rows, by, of, scale);
  const isSeries = count(by) > 1 || rows.length > LONG_LIST || typeof rows[0].at[of[0]] === "number";
  if (count(of) > 1 && count(by) <= TONES.length && isSeries) return profiles(rows, of, by, scale);
  return forest(rows, (row) => cellLabel(row, [...by, ...of]) || "All", scale);
}

function contrastsChart({ by, noun, over }: Means, contrasts: readonly MeansContrast[], family?: FamilyFigures): Chart {
  const isRatio = contrasts.some(({ back }) => back);
  const ratio = capitalised(family?.ratio?.name ?? "ratio");
  const difference = family ? `Difference in ${over ? noun : family.scale}` : "Difference";
  const nameOf = ({ sides }: MeansContrast) => sides.join(isRatio ? " / " : " − ");
  const none = isRatio ? 1 : 0;
  if (contrasts.length > 1 && labelsOf(contrasts, by).length === contrasts.length)
    return profiles(contrasts, by, [], {
      label: family ? `${isRatio ? ratio : difference}, ${nameOf(contrasts[0])}` : nameOf(contrasts[0]),
      none,
    });
  const scale: Scale = isRatio ? { label: ratio, kind: "log", none } : { label: difference, none };
  return forest(contrasts, (row) => [cellLabel(row, by), nameOf(row)].filter(Boolean).join(": "), scale);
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
      ...(hasFigure(contrasts) ? [{ rows: contrasts, chart: contrastsChart(means, contrasts, result.family) }] : []),
    ];
    if (drawn.length === 0) throw new AitkenError("bad-model", `There is nothing to draw: ${rows[0].reason}.`);
    const isCut = drawn.some(({ rows: own, chart }) => (chart.y.names?.length ?? Infinity) < own.length);
    const bare = drawn
      .flatMap((each) => each.rows)
      .filter(({ lower, upper }) => lower === null || upper === null).length;
    const reading = hasFigure(contrasts)
      ? "Judge a difference by its own interval, and not by whether two others overlap."
      : "Intervals can overlap and their estimates still differ; a contrast tests that.";
    return {
      guide: `Estimates with ${levelText(result.level)} intervals. ${rows.length > 1 ? reading : ""}`.trim(),
      notes: [
        ...means.basis,
        ...(isCut ? [`Only the first ${MOST_LISTED} of a list are drawn.`] : []),
        ...(bare > 0 ? [`There is no interval for ${counted(bare, "estimate")}; the table says why.`] : []),
      ],
      charts: drawn.map(({ chart }) => chart),
    };
  },
};
