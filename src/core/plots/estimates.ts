import type { Analysis } from "../analysis/analysis";
import { rivalEstimates } from "../comparison/rivals";
import { counted, levelText } from "../phrases";
import type { Coefficient } from "../result";
import type { Chart, Layer, Tone } from "./picture";
import type { Plot } from "./plot";
import { extent } from "./reduce";

const PER_PAGE = 6;

/** The intercept is seldom the question, so it comes last. */
export function byInterest({ design }: Analysis): number[] {
  const all = [...design.names.keys()];
  return design.intercept ? [...all.slice(1), 0] : all;
}

function pagesOf(analysis: Analysis): number[][] {
  const all = byInterest(analysis);
  return Array.from({ length: Math.ceil(all.length / PER_PAGE) }, (_, page) =>
    all.slice(page * PER_PAGE, (page + 1) * PER_PAGE),
  );
}

/** `figures` has one coefficient per analysis, the model's first. */
function chartOf(names: readonly string[], figures: readonly Coefficient[]): Chart {
  const layers = figures.flatMap(({ estimate, lower, upper }, at): Layer[] => {
    const tone: Tone = at === 0 ? "model" : "rival";
    if (estimate === null) return [];
    const point: Layer = { mark: "points", tone, x: [estimate], y: [at] };
    if (lower === null || upper === null) return [point];
    return [{ mark: "intervals", tone, along: "x", at: [at], lower: [lower], upper: [upper] }, point];
  });
  // A far zero would shrink the intervals to dots.
  const [least, greatest] = extent(
    figures.flatMap(({ estimate, lower, upper }) => [estimate ?? NaN, lower ?? NaN, upper ?? NaN]),
  );
  const isZeroNear = Math.max(least, -greatest) < greatest - least;
  const zero: Layer[] = isZeroNear ? [{ mark: "rule", tone: "guide", axis: "x", at: 0, dashed: true }] : [];
  // A point alone would pass for a very exact estimate.
  const marked = names.map((name, at) => (figures[at].lower === null ? `* ${name}` : name));
  return { heading: figures[0].term, x: { label: "" }, y: { label: "", names: marked }, layers: [...zero, ...layers] };
}

export const estimates: Plot = {
  id: "estimates",
  title: "Estimates across analyses",
  applies: ({ model, fit }) => (model.compare?.length ?? 0) > 0 && !fit.isPerfect,
  isPaged: true,
  choice(analysis) {
    const { names } = analysis.design;
    const ends = (page: readonly number[]) => [...new Set([page[0], page[page.length - 1]])].map((j) => names[j]);
    return { label: "Coefficients", options: pagesOf(analysis).map((page) => ends(page).join(" to ")) };
  },
  draw(analysis, option, progress) {
    const { model, result } = analysis;
    const rivals = rivalEstimates(analysis, progress);
    const all = [{ name: "This model", coefficients: result.coefficients }, ...rivals];
    const names = all.map(({ name }) => name);
    const shown = pagesOf(analysis)[option].map((j) => all.map(({ coefficients }) => coefficients[j]));
    const failed = (model.compare?.length ?? 0) - rivals.length;
    return {
      guide: `Each analysis's estimate and the ${levelText(result.level)} interval that it reports. A shorter interval is better only if it is honest.`,
      notes: [
        ...(failed > 0 ? [`${counted(failed, "analysis", "analyses")} could not be fitted.`] : []),
        ...(shown.flat().some(({ lower }) => lower === null)
          ? ["An analysis marked * has no figure for its interval, so none is drawn."]
          : []),
      ],
      charts: shown.map((figures) => chartOf(names, figures)),
    };
  },
};
