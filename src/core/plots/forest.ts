import type { Analysis } from "../analysis/analysis";
import { criticalT } from "../numeric/distributions";
import { levelText } from "../phrases";
import { combination, total } from "../numeric/vectors";
import type { Layer } from "./picture";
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

function namesOf({ model, design: { layout } }: Analysis, rows: readonly number[]): string[] {
  const column = model.label === undefined ? undefined : layout.frame.column(model.label, "label");
  return rows.map((i) => (column ? layout.frame.cell(column, layout.rows[i]) : `Line ${layout.line(i)}`));
}

/** The lines under the studies, for a model of one mean. */
function summariesOf({ result }: Analysis) {
  const [{ estimate, lower, upper }] = result.coefficients;
  const { prediction } = result.heterogeneity ?? {};
  const all = [{ name: "Pooled", lower, upper }, ...(prediction ? [{ name: "A new study", ...prediction }] : [])];
  return all.flatMap(({ name, lower, upper }) =>
    estimate === null || lower === null || upper === null ? [] : [{ name, estimate, lower, upper }],
  );
}

/** Each row's share of the weight, where no row is tied to another. */
export function weightShares({ fit: { covariance, values, scaling }, design }: Analysis): number[] | undefined {
  if (covariance.tiesRows || !covariance.knownVariances) return undefined;
  const entry = covariance.entries(values, scaling);
  const weights = design.y.map((_, i) => 1 / entry(i, i));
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
    const rows = [...y.keys()].sort((a, b) => fitted[a] - fitted[b] || layout.rows[a] - layout.rows[b]);
    const places = Float64Array.from(y, (_, i) => rows.indexOf(i));
    const at = [...rows.keys()];
    const reach = criticalT(result.level, null);
    const { logOf } = analysis.model;
    const isRatio = logOf !== undefined && y.every((value, i) => Math.abs(value) + reach * sds[i] < LARGEST_LOG);
    const shown = isRatio ? Math.exp : (value: number) => value;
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
          ...summaries.slice(0, 1).flatMap((pooled) => diamond(pooled, rows.length)),
        ]
      : [{ mark: "points", tone: "model", name: "Fitted", x: rows.map((i) => shown(fitted[i])), y: at }];
    const shares = weightShares(analysis);
    const weights = shares && rows.map((i) => shares[i]);
    const none = shown(0);
    const crossesNone = own.some(({ lower }) => lower < none) && own.some(({ upper }) => upper > none);
    const label = isRatio ? logOf : labelOf(design.response) + (design.offset ? " less the offset" : "");
    return {
      guide: `Each row with the ${level} interval that its known variance gives. If many miss the fit, the rows differ by more than sampling error.`,
      notes: [
        ...(isOneMean ? [] : ["The rows are in the order of their fitted values."]),
        ...(summaries.length > 1 ? ["The last interval is for the true effect in a new study."] : []),
        ...(analysis.model.label === undefined ? ["Choose a Label to name the rows."] : []),
      ],
      charts: [
        {
          x: { label, ...(isRatio && { kind: "log" }) },
          y: {
            label: analysis.model.label ?? "",
            names: [...namesOf(analysis, rows), ...summaries.map(({ name }) => name)],
          },
          asides: [
            { heading: `Estimate (${level})`, lines: inFigures([...own, ...summaries]) },
            ...(weights && isOneMean
              ? [{ heading: "Weight", lines: weights.map((share) => `${(100 * share).toFixed(1)}%`) }]
              : []),
          ],
          layers: [
            ...(crossesNone ? [{ mark: "rule", tone: "guide", axis: "x", at: none, dashed: true } as const] : []),
            { mark: "intervals", tone: "data", name: `A row's ${level} interval`, along: "x", at, ...ends(own) },
            ...model,
            { ...rowPoints(y.map(shown), places, originsOf(layout), rows), weights },
          ],
        },
      ],
    };
  },
};
