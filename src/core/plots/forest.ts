import type { Analysis } from "../analysis/analysis";
import { studyNames } from "../analysis/leave-one-out";
import { effectSizeIn, wayBackOf } from "../formula/effect-sizes";
import { criticalT } from "../numeric/distributions";
import { capitalised, levelText } from "../phrases";
import { combination, total } from "../numeric/vectors";
import type { Axis, Layer } from "./picture";
import type { Plot } from "./plot";
import { labelOf } from "./regressors";
import { originsOf, rowPoints } from "./scatter";
import { hasCoefficients } from "./standing";

/** More rows than this are seldom studies. */
const MOST_ROWS = 600;
/** Half the pooled estimate's height, in rows. */
const DIAMOND = 0.3;
/** A logarithm beyond this has no ratio that could be drawn. */
const LARGEST_LOG = 50;

/** Each row's known standard error: added to the model's, or the whole of it under a known scale. */
function knownSds({ fit: { covariance } }: Analysis): Float64Array | undefined {
  const { knownVariances, isScaleKnown, weights } = covariance;
  if (knownVariances) return knownVariances.map(Math.sqrt);
  return isScaleKnown && !weights.counts && !covariance.layout.precisions
    ? weights.inverseSds?.map((inverseSd) => 1 / inverseSd)
    : undefined;
}

/** The effects' axis, in the units that readers know if `goesBack` and there are such. */
export function effectAxis({ design, result }: Analysis, sds: ArrayLike<number>, goesBack = true) {
  const reach = criticalT(result.level, null);
  const canGoBack = goesBack && design.y.every((value, i) => Math.abs(value) + reach * sds[i] < LARGEST_LOG);
  const back = canGoBack ? wayBackOf(result) : undefined;
  const name = back?.name ?? effectSizeIn(result.formula)?.label;
  const label = name ? capitalised(name) : labelOf(design.response) + (design.offset ? " less the offset" : "");
  const axis: Axis = { label, ...(back?.isRatio && { kind: "log" }) };
  return { axis, shown: (value: number) => back?.of(value) ?? value };
}

/** The rows of one study stand together, under its name. */
function listOf(analysis: Analysis, fitted: Float64Array) {
  const { design, model } = analysis;
  const { layout, random } = design;
  const outermost = random.toSorted((a, b) => a.levels.names.length - b.levels.names.length).at(0);
  const firstRows = new Map<number, number>();
  const studyOf = (i: number) => outermost?.levels.codes[i] ?? i;
  layout.rows.forEach((row, i) => firstRows.set(studyOf(i), Math.min(row, firstRows.get(studyOf(i)) ?? row)));
  const keysOf = (i: number) => [outermost ? 0 : fitted[i], firstRows.get(studyOf(i)) ?? 0, layout.rows[i]];
  const rows = [...design.y.keys()].sort(
    (a, b) =>
      keysOf(a)
        .map((key, k) => key - keysOf(b)[k])
        .find((gap) => gap !== 0) ?? 0,
  );
  const nameOf = studyNames(analysis);
  if (!outermost) return { rows, names: rows.map(nameOf), heading: model.label ?? "", borders: [] };
  const borders = [...rows.keys()].filter((k) => k > 0 && studyOf(rows[k - 1]) !== studyOf(rows[k]));
  const hasOwnNames = model.label !== undefined && model.label !== outermost.group;
  const names = rows.map((i, k) => {
    const isFirst = k === 0 || borders.includes(k);
    return [isFirst && outermost.levels.names[studyOf(i)], hasOwnNames && nameOf(i)].filter(Boolean).join(": ");
  });
  return { rows, names, heading: outermost.group, borders };
}

/** The lines under the studies, for a model of one mean. */
function summariesOf({ result }: Analysis) {
  const [{ estimate, lower, upper }] = result.coefficients;
  const { prediction, common } = result.heterogeneity ?? {};
  const all = [
    { name: "Pooled", estimate, lower, upper },
    ...(prediction ? [{ name: "A new study", estimate, ...prediction }] : []),
    ...(common ? [{ name: "Common effect", ...common }] : []),
  ];
  return all.flatMap(({ name, estimate, lower, upper }) =>
    estimate === null || lower === null || upper === null ? [] : [{ name, estimate, lower, upper }],
  );
}

/** Each row's share of a pooled mean: its entry of Ω⁻¹·1. */
export function weightShares({ fit: { covariance, factor }, design }: Analysis): number[] | undefined {
  if (!covariance.knownVariances) return undefined;
  const weights = design.y.map(() => 1);
  factor.solve([weights]);
  factor.solveTransposed([weights]);
  const sum = total(weights);
  return Array.from(weights, (weight) => weight / sum);
}

interface Span {
  readonly estimate: number;
  readonly lower: number;
  readonly upper: number;
}

/** "0.49 (0.33, 0.73)", all with the decimals that give the narrowest interval two digits. */
function inFigures(spans: readonly Span[]): string[] {
  const narrowest = Math.min(...spans.map(({ lower, upper }) => upper - lower).filter((width) => width > 0), 100);
  const decimals = Math.min(6, Math.max(0, 1 - Math.floor(Math.log10(narrowest))));
  const text = (value: number) => value.toFixed(decimals).replace("-", "−");
  return spans.map(({ estimate, lower, upper }) => `${text(estimate)} (${text(lower)}, ${text(upper)})`);
}

function diamond({ estimate, lower, upper }: Span, at: number): Layer[] {
  const x = [lower, estimate, upper];
  const [top, bottom] = [-DIAMOND, DIAMOND].map((half) => [at, at + half, at]);
  return [
    { mark: "band", tone: "model", x, lower: top, upper: bottom },
    ...[top, bottom].map((y): Layer => ({ mark: "line", tone: "model", x, y })),
  ];
}

export const forest: Plot = {
  id: "forest",
  title: "Forest plot",
  applies: (analysis) =>
    analysis.design.y.length <= MOST_ROWS &&
    hasCoefficients(analysis) &&
    !analysis.fit.absorber &&
    knownSds(analysis) !== undefined,
  draw(analysis) {
    const { design, fit, result } = analysis;
    const { y, layout } = design;
    const sds = knownSds(analysis) ?? [];
    const isOneMean = design.intercept && design.x.length === 1;
    const fitted = combination(design.x, fit.coefficients);
    const { rows, names, heading, borders } = listOf(analysis, fitted);
    const isGrouped = design.random.length > 0;
    const places = Float64Array.from(y, (_, i) => rows.indexOf(i));
    const at = [...rows.keys()];
    const reach = criticalT(result.level, null);
    const { axis, shown } = effectAxis(analysis, sds);
    const span = ({ estimate, lower, upper }: Span) => ({
      estimate: shown(estimate),
      lower: shown(lower),
      upper: shown(upper),
    });
    const own = rows.map((i) => span({ estimate: y[i], lower: y[i] - reach * sds[i], upper: y[i] + reach * sds[i] }));
    const summaries = (isOneMean ? summariesOf(analysis) : []).map((line) => ({ ...line, ...span(line) }));
    const ends = (spans: readonly Span[]) => ({
      lower: spans.map(({ lower }) => lower),
      upper: spans.map(({ upper }) => upper),
    });
    const level = levelText(result.level);
    const below = summaries.map((_, k) => rows.length + k);
    const model: Layer[] = isOneMean
      ? [
          { mark: "rule", tone: "model", axis: "x", at: shown(fit.coefficients[0]) },
          {
            mark: "intervals",
            tone: "model",
            name: `The model's ${level} interval`,
            along: "x",
            at: below,
            ...ends(summaries),
          },
          ...summaries.flatMap((line, k) => (line.name === "A new study" ? [] : diamond(line, below[k]))),
        ]
      : [{ mark: "points", tone: "model", name: "Fitted", x: rows.map((i) => shown(fitted[i])), y: at }];
    const shares = weightShares(analysis);
    const weights = shares && rows.map((i) => shares[i]);
    const none = shown(0);
    const crossesNone = own.some(({ lower }) => lower < none) && own.some(({ upper }) => upper > none);
    const rules = [...borders, ...below.slice(0, 1)].map((k): Layer => ({
      mark: "rule",
      tone: "guide",
      axis: "y",
      at: k - 0.5,
      faint: true,
    }));
    return {
      caption: `Each row has the ${level} interval that its known variance gives${weights ? ", and an area in proportion to its weight" : ""}.`,
      guide: `If many miss the fit, the rows differ by more than sampling error.${analysis.model.label === undefined && !isGrouped ? " Choose a Label to name the rows." : ""}`,
      notes: [
        ...(isOneMean || isGrouped ? [] : ["The rows are in the order of their fitted values."]),
        ...(result.heterogeneity?.prediction ? ["A new study's interval is for its true effect."] : []),
      ],
      charts: [
        {
          x: axis,
          y: { label: heading, names: [...names, ...summaries.map(({ name }) => name)] },
          asides: [
            { heading: `Estimate (${level})`, lines: inFigures([...own, ...summaries]) },
            ...(weights && isOneMean
              ? [{ heading: "Weight", lines: weights.map((share) => `${(100 * share).toFixed(1)}%`) }]
              : []),
          ],
          layers: [
            ...rules,
            ...(crossesNone ? [{ mark: "rule", tone: "guide", axis: "x", at: none, dashed: true } as const] : []),
            { mark: "intervals", tone: "data", name: `A row's ${level} interval`, along: "x", at, ...ends(own) },
            ...model,
            {
              ...rowPoints(y.map(shown), places, originsOf(layout), rows),
              weights,
            },
          ],
        },
      ],
    };
  },
};
