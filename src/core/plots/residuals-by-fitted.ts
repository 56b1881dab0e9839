import { meansAlong, smoothed } from "./bins";
import type { Chart, Layer } from "./picture";
import type { Plot } from "./plot";
import { fittedValues, hasUnequalVariances, raw, type Residuals, standardised } from "./residuals";
import { originsOf, scatter } from "./scatter";
import { hasResiduals } from "./standing";

/** Through fewer local means, a line would show only noise. */
const FEWEST_MEANS = 4;

export const residualsByFitted: Plot = {
  id: "residuals",
  title: "Residuals against fitted values",
  // With the intercept alone, all fitted values are one.
  applies: (analysis) => hasResiduals(analysis) && analysis.design.names.length > +analysis.design.intercept,
  draw(analysis) {
    const fitted = fittedValues(analysis);
    const notes = new Set<string>();
    const chartOf = ({ label, values }: Residuals): Chart => {
      const rows = scatter(fitted, values, originsOf(analysis.design.layout));
      rows.notes.forEach((note) => notes.add(note));
      const means = meansAlong(fitted, values, analysis.fit.covariance.weights.counts);
      const [x, y] = [means.x, smoothed(means)];
      const trend: Layer[] =
        x.length < FEWEST_MEANS ? [] : [{ mark: "line", tone: "model", name: "Smoothed mean", x, y }];
      return {
        x: { label: "Fitted value" },
        y: { label },
        layers: [{ mark: "rule", tone: "guide", axis: "y", at: 0 }, ...rows.layers, ...trend],
      };
    };
    const scaled = hasUnequalVariances(analysis) ? standardised(analysis) : undefined;
    const charts = [raw(analysis), ...(scaled?.isStandard ? [scaled] : [])].map(chartOf);
    const fan = scaled?.isStandard
      ? "Standardised residuals are divided by their fitted standard deviations: a fan that is left in them means that the variances are not yet right."
      : "A fan means that the variance is not constant.";
    return { guide: `A curve means that the formula misses something. ${fan}`, notes: [...notes], charts };
  },
};
