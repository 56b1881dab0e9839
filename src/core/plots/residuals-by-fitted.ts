import type { Analysis } from "../analysis/analysis";
import { isBinary } from "../design/outcome";
import { meansAlong, smoothed } from "./bins";
import type { Chart, Layer } from "./picture";
import type { Plot } from "./plot";
import {
  fittedValues,
  hasUnequalVariances,
  hasVarianceModel,
  raw,
  type Residuals,
  standardised,
  withinGroups,
} from "./residuals";
import { originsOf, scatter } from "./scatter";
import { hasResiduals } from "./standing";

/** Through fewer local means, a line would show only noise. */
const FEWEST_MEANS = 4;

function scaledIfUnequal(analysis: Analysis): Residuals | undefined {
  const scaled = hasUnequalVariances(analysis) ? standardised(analysis) : undefined;
  return scaled?.isStandard ? scaled : undefined;
}

export const residualsByFitted: Plot = {
  id: "residuals",
  title: "Residuals against fitted values",
  // With the intercept alone, all fitted values are one.
  applies: (analysis) =>
    hasResiduals(analysis) &&
    !isBinary(analysis.design.outcome) &&
    (analysis.design.names.length > +analysis.design.intercept || analysis.design.random.length > 0),
  draw(analysis) {
    const within = withinGroups(analysis);
    const fitted = within?.fitted ?? fittedValues(analysis);
    const { outcome } = analysis.design;
    const isOfCounts = outcome !== undefined && !outcome.family.isOfTrials;
    const notes = new Set<string>(
      outcome ? ["Small counts fall on curves, one for each count. That is no fault."] : [],
    );
    const chartOf = ({ label, values }: Residuals): Chart => {
      const rows = scatter(fitted, values, originsOf(analysis.design.layout));
      rows.notes.forEach((note) => notes.add(note));
      const means = meansAlong(fitted, values, analysis.fit.covariance.weights.counts);
      const [x, y] = [means.x, smoothed(means)];
      const trend: Layer[] =
        x.length < FEWEST_MEANS ? [] : [{ mark: "line", tone: "model", name: "Smoothed mean", x, y }];
      return {
        x: { label: within ? "Fitted value with effects" : "Fitted value", ...(isOfCounts && { kind: "log" }) },
        y: { label },
        layers: [{ mark: "rule", tone: "guide", axis: "y", at: 0 }, ...rows.layers, ...trend],
      };
    };
    const scaled = within ? hasVarianceModel(analysis) && within.scaled : scaledIfUnequal(analysis);
    const charts = [within?.raw ?? raw(analysis), ...(scaled ? [scaled] : [])].map(chartOf);
    if (within) notes.add("The predicted effects are shrunk towards 0, so a slight upward tilt is to be expected.");
    const fan = scaled
      ? "Standardised residuals are divided by their fitted standard deviations: a fan that is left in them means that the variances are not yet right."
      : `A fan means that the variance is not ${outcome ? "as the family has it" : "constant"}.`;
    return { guide: `A curve means that the formula misses something. ${fan}`, notes: [...notes], charts };
  },
};
