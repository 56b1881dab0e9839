import { effectsOf, predictedEffects } from "../fit/group-effects";
import { criticalT } from "../numeric/distributions";
import { levelText, whole } from "../phrases";
import type { Chart, Layer } from "./picture";
import type { Plot } from "./plot";
import { spread } from "./reduce";
import { hasResiduals } from "./standing";

/** Past these, the levels lose their names, and then are thinned. */
const [MOST_NAMED, MOST_DRAWN] = [30, 300];

export const groupEffects: Plot = {
  id: "groups",
  title: "Predicted group effects",
  applies: (analysis) => analysis.design.random.length > 0 && hasResiduals(analysis) && !analysis.fit.twin,
  choice: ({ design }) => ({
    label: "Effect",
    options: design.random.flatMap(({ names, group }) => names.map((name) => `${name} | ${group}`)),
  }),
  draw({ fit, result }, option) {
    const own = effectsOf(fit)[option];
    const { group, effect, levels } = predictedEffects(fit, own);
    const sorted = levels.toSorted((a, b) => a.estimate - b.estimate);
    const ranks = spread(sorted.length, MOST_DRAWN);
    const drawn = ranks.map((rank) => sorted[rank]);
    const isNamed = drawn.length <= MOST_NAMED;
    const at = ranks.map((rank) => (isNamed ? rank : rank + 1));
    const estimates = drawn.map(({ estimate }) => estimate);
    const reach = criticalT(result.level, null);
    const [lower, upper] = [-1, 1].map((sign) => drawn.map(({ estimate, sd }) => estimate + sign * reach * (sd ?? 0)));
    const hasSds = drawn.every(({ sd }) => sd !== null);
    const along = isNamed ? "x" : "y";
    const name = `${levelText(result.level)} interval`;
    const layers: Layer[] = [
      { mark: "rule", tone: "guide", axis: along, at: 0, dashed: true },
      ...(hasSds ? [{ mark: "intervals", tone: "model", name, along, at, lower, upper } as const] : []),
      { mark: "points", tone: "data", x: isNamed ? estimates : at, y: isNamed ? at : estimates },
    ];
    const values = { label: effect === "(Intercept)" ? "Predicted level" : `Predicted effect of ${effect}` };
    const chart: Chart = isNamed
      ? { x: values, y: { label: group, names: drawn.map(({ level }) => level) }, layers }
      : { x: { label: `Rank of ${group}`, kind: "whole" }, y: values, layers };
    return {
      guide: `How far each ${group} departs from the fit. One with few rows is shrunk further towards 0.`,
      notes: [
        ...(own.variance === 0 ? ["The variance of this effect is estimated at 0, so every prediction is 0."] : []),
        hasSds
          ? "The intervals take the coefficients and the variances as known, and are no test of two levels."
          : "There are too many levels to give each an interval.",
        ...(drawn.length < levels.length ? [`The ${whole(levels.length)} levels are thinned to ${drawn.length}.`] : []),
      ],
      charts: [chart],
    };
  },
};
