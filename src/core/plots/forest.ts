import type { Analysis } from "../analysis/analysis";
import { criticalT } from "../numeric/distributions";
import { combination } from "../numeric/vectors";
import { levelText } from "../phrases";
import type { Layer } from "./picture";
import type { Plot } from "./plot";
import { labelOf } from "./regressors";
import { originsOf, rowPoints } from "./scatter";
import { hasCoefficients } from "./standing";

const PER_PAGE = 30;
/** More rows than this are seldom studies. */
const MOST_ROWS = 600;

/** Each row's known standard error: added to the model's, or the whole of it under a known scale. */
function knownSds({ fit: { covariance } }: Analysis): Float64Array | undefined {
  const { knownVariances, isScaleKnown, weights } = covariance;
  if (knownVariances) return knownVariances.map(Math.sqrt);
  return isScaleKnown && !weights.counts ? weights.inverseSds?.map((inverseSd) => 1 / inverseSd) : undefined;
}

function namesOf({ model, design: { layout } }: Analysis, rows: readonly number[]): string[] {
  const column = model.label === undefined ? undefined : layout.frame.column(model.label, "label");
  return rows.map((i) => (column ? layout.frame.cell(column, layout.rows[i]) : `Line ${layout.line(i)}`));
}

/** The lines under the studies, for a model of one mean. */
function summariesOf({ result }: Analysis) {
  const [{ estimate, lower, upper }] = result.coefficients;
  const { prediction } = result.heterogeneity ?? {};
  const all = [{ name: "Mean", lower, upper }, ...(prediction ? [{ name: "A new study", ...prediction }] : [])];
  return all.flatMap(({ name, lower, upper }) =>
    estimate === null || lower === null || upper === null ? [] : [{ name, estimate, lower, upper }],
  );
}

export const forest: Plot = {
  id: "forest",
  title: "Forest plot",
  applies: (analysis) =>
    analysis.design.y.length <= MOST_ROWS &&
    hasCoefficients(analysis) &&
    !analysis.fit.absorber &&
    knownSds(analysis) !== undefined,
  choice: ({ design: { y } }) => ({
    label: "Rows",
    options: Array.from(
      { length: Math.ceil(y.length / PER_PAGE) },
      (_, page) => `${page * PER_PAGE + 1} to ${Math.min(y.length, (page + 1) * PER_PAGE)}`,
    ),
  }),
  draw(analysis, page) {
    const { design, fit, result } = analysis;
    const { y, layout } = design;
    const sds = knownSds(analysis) ?? [];
    const isOneMean = design.intercept && design.x.length === 1;
    const fitted = combination(design.x, fit.coefficients);
    const order = [...y.keys()].sort((a, b) => fitted[a] - fitted[b] || layout.rows[a] - layout.rows[b]);
    const rows = order.slice(page * PER_PAGE, (page + 1) * PER_PAGE);
    const places = Float64Array.from(y, (_, i) => rows.indexOf(i));
    const at = [...rows.keys()];
    const reach = criticalT(result.level, null);
    const [lower, upper] = [-1, 1].map((sign) => rows.map((i) => y[i] + sign * reach * sds[i]));
    const level = levelText(result.level);
    const summaries = isOneMean ? summariesOf(analysis) : [];
    const below = summaries.map((_, k) => rows.length + k);
    const model: Layer[] = isOneMean
      ? [
          { mark: "rule", tone: "model", axis: "x", at: fit.coefficients[0] },
          {
            ...{ mark: "intervals", tone: "model", name: `The model's ${level} interval`, along: "x", at: below },
            lower: summaries.map((summary) => summary.lower),
            upper: summaries.map((summary) => summary.upper),
          },
          { mark: "points", tone: "model", x: summaries.map(({ estimate }) => estimate), y: below },
        ]
      : [{ mark: "points", tone: "model", name: "Fitted", x: rows.map((i) => fitted[i]), y: at }];
    return {
      guide: `Each row with the ${level} interval that its known variance gives. If many miss the fit, the rows differ by more than sampling error.`,
      notes: [
        ...(isOneMean ? [] : ["The rows are in the order of their fitted values."]),
        ...(summaries.length > 1 ? ["The last interval is for the true effect in a new study."] : []),
        ...(analysis.model.label === undefined ? ["Choose a Label to name the rows."] : []),
      ],
      charts: [
        {
          x: { label: labelOf(design.response) + (design.offset ? " less the offset" : "") },
          y: { label: "", names: [...namesOf(analysis, rows), ...summaries.map(({ name }) => name)] },
          layers: [
            ...(Math.min(...lower) < 0 && Math.max(...upper) > 0
              ? [{ mark: "rule", tone: "guide", axis: "x", at: 0, dashed: true } as const]
              : []),
            { mark: "intervals", tone: "data", name: `A row's ${level} interval`, along: "x", at, lower, upper },
            ...model,
            rowPoints(y, places, originsOf(layout), rows),
          ],
        },
      ],
    };
  },
};
