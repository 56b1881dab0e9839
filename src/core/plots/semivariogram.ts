import type { Analysis } from "../analysis/analysis";
import { hasSerialErrors } from "../diagnostics/serial";
import { Random } from "../numeric/random";
import { whole } from "../phrases";
import { AitkenError, attempt } from "../problems";
import { meansIn } from "./bins";
import type { Layer } from "./picture";
import type { Plot } from "./plot";
import { binner } from "./reduce";
import { fittedCorrelations, standardised } from "./residuals";
import { inSpace, inTime, type Separations } from "./separations";
import { hasLatentTies, hasOneCorrelation, hasResiduals, hasShrunkenResiduals } from "./standing";
import { seriesOf } from "./time";

const [FEWEST_ROWS, MOST_PAIRS, BINS, LINE_POINTS] = [10, 1_000_000, 15, 150];

/** Times that are not whole steps apart have no autocorrelation function, and get this in its place. */
function isAlongTime(analysis: Analysis): boolean {
  const { model, design } = analysis;
  if (analysis.plan.correlation?.isContinuous) return true;
  if (model.time === undefined || model.coordinates || seriesOf(analysis)) return false;
  return !(attempt(() => design.layout.times()) instanceof AitkenError);
}

/** Visits the pairs within reach: all of them, or past `MOST_PAIRS` a seeded sample. Returns one in how many. */
function forEachPair(
  { between, reach, ends }: Separations,
  visit: (row: number, other: number, distance: number) => void,
): number {
  let candidates = 0;
  for (let row = 0; row < ends.length; row++) candidates += ends[row] - row - 1;
  const every = Math.max(1, Math.ceil(candidates / MOST_PAIRS));
  const random = new Random(1);
  // Strides of one length could fall in step with a grid.
  const stride = () => (every === 1 ? 1 : 1 + Math.floor(random.uniform() * (2 * every - 1)));
  for (let row = 0, ahead = stride(); row < ends.length; row++) {
    for (; row + ahead < ends[row]; ahead += stride()) {
      const distance = between(row, row + ahead);
      if (distance <= reach) visit(row, row + ahead, distance);
    }
    ahead -= ends[row] - row - 1;
  }
  return every;
}

export const semivariogram: Plot = {
  id: "semivariogram",
  title: "Semivariogram",
  applies(analysis) {
    if (hasLatentTies(analysis)) return false;
    const { model, design, fit } = analysis;
    const hasPairs =
      design.y.length >= FEWEST_ROWS && design.layout.largestGroup() > 1 && !fit.covariance.weights.counts;
    return (
      hasResiduals(analysis) &&
      !hasShrunkenResiduals(analysis) &&
      hasPairs &&
      (model.coordinates !== undefined || isAlongTime(analysis))
    );
  },
  draw(analysis) {
    const { fit, design } = analysis;
    const isTemporal = isAlongTime(analysis);
    const separations = isTemporal ? inTime(analysis) : inSpace(analysis);
    const { values, isStandard } = standardised(analysis);
    const [distances, halfSquares]: number[][] = [[], []];
    // The fitted curve is read from the model's own matrix, at the nearest pair in each short stretch.
    const nearest: { row: number; other: number; distance: number }[] = [];
    const [binOf, stretchOf] = [BINS, LINE_POINTS].map((count) => binner([0, separations.reach], count));
    const every = forEachPair(separations, (row, other, distance) => {
      distances.push(distance);
      halfSquares.push((values[row] - values[other]) ** 2 / 2);
      const stretch = stretchOf(distance);
      if (!(nearest[stretch]?.distance <= distance)) nearest[stretch] = { row, other, distance };
    });
    if (distances.length === 0 || separations.reach === 0)
      throw new AitkenError(
        "too-few-rows",
        "Too few rows of one group lie at different places near each other to measure this.",
      );
    const means = meansIn((pair) => binOf(distances[pair]), BINS, distances, Float64Array.from(halfSquares));

    const followsDistance = isTemporal
      ? hasSerialErrors(analysis.fit)
      : analysis.plan.correlation?.needs.includes("coordinates");
    const hasCurve = followsDistance && isStandard && hasOneCorrelation(analysis);
    const entry = fittedCorrelations(fit);
    const pairs = nearest.flat();
    // Far above the points, it would flatten them.
    const hasSill = isStandard && Math.max(...means.y) > 0.4;
    const sill: Layer = { mark: "rule", tone: "guide", name: "No correlation", axis: "y", at: 1, dashed: true };
    const curve: Layer = {
      ...{ mark: "line", tone: "model", name: "Fitted" },
      x: pairs.map(({ distance }) => distance),
      y: pairs.map(({ row, other }) => 1 - entry(row, other)),
    };
    const observed: Layer = {
      mark: "points",
      tone: "data",
      name: "Observed, larger for more pairs",
      ...means,
      countsOf: "pairs",
    };
    return {
      guide:
        "Half the mean squared difference between two residuals. It rises with distance where near errors are alike, and is level where they are not.",
      notes: [
        `Pairs${design.layout.groupCount > 1 ? " within groups" : ""} are binned by distance.`,
        ...(every > 1 ? [`They are thinned at random to one in ${whole(every)}.`] : []),
        ...(followsDistance && !hasCurve
          ? ["No curve is drawn: the fit ended at a boundary, where it has no figure."]
          : []),
      ],
      charts: [
        {
          x: { label: separations.label, include: [0] },
          y: { label: isStandard ? "Semivariance, standardised" : "Semivariance", include: [0] },
          layers: [...(hasSill ? [sill] : []), ...(hasCurve ? [curve] : []), observed],
        },
      ],
    };
  },
};
