import { normalQuantile } from "../numeric/distributions";
import { evenly, moments } from "../numeric/vectors";
import { percent, whole } from "../phrases";
import { sortedRows } from "./order";
import type { Band, Layer } from "./picture";
import type { Plot } from "./plot";
import { spread } from "./reduce";
import { standardised, whitened, withinGroups } from "./residuals";
import { MOST_POINTS, originsOf, rowPoints } from "./scatter";
import { hasResiduals } from "./standing";

/** Of many rows, this many at each end are all drawn, and as many again from between them. */
const TAIL = 200;
const LEVEL = 0.95;

/** The ranks to draw: the tails whole, and the middle at ranks that lie evenly along the normal quantiles. */
function ranksOf(count: number): number[] {
  if (count <= MOST_POINTS) return spread(count, count);
  const tail = spread(TAIL, TAIL);
  // The logit is close enough to the normal quantile for spacing.
  const reach = Math.log(count / TAIL - 1);
  const middle = evenly(-reach, reach, 2 * TAIL).map((logit) => Math.floor(count / (1 + Math.exp(-logit))));
  return [...new Set([...tail, ...middle, ...tail.map((rank) => count - TAIL + rank)])];
}

/** Where each order statistic of `count` normal draws falls, by its large-sample standard error. */
function envelope(least: number, greatest: number, count: number): Band {
  const shares = evenly(Math.log(least / (1 - least)), Math.log(greatest / (1 - greatest)), 61).map(
    (logit) => 1 / (1 + Math.exp(-logit)),
  );
  const x = shares.map((share) => normalQuantile(share));
  const margins = shares.map(
    (share, k) =>
      normalQuantile((1 + LEVEL) / 2) *
      Math.sqrt((2 * Math.PI * share * (1 - share)) / count) *
      Math.exp(x[k] ** 2 / 2),
  );
  const name = `${percent(LEVEL)} range of each point`;
  const [lower, upper] = [-1, 1].map((sign) => x.map((z, k) => z + sign * margins[k]));
  return { mark: "band", tone: "model", name, x, lower, upper };
}

export const quantiles: Plot = {
  id: "qq",
  title: "Normal Q-Q",
  applies: (analysis) => hasResiduals(analysis) && !analysis.design.outcome,
  draw(analysis) {
    const white = whitened(analysis);
    const { label, values, isStandard } = white ?? withinGroups(analysis)?.scaled ?? standardised(analysis);
    const { counts } = analysis.fit.covariance.weights;
    const order = sortedRows(values, false);
    // A row that stands for several observations is drawn at the middle one.
    const positions = new Float64Array(order.length);
    let [rows, observations] = [0, 0];
    for (; rows < order.length && !Number.isNaN(values[order[rows]]); rows++) {
      const count = counts ? counts[order[rows]] : 1;
      positions[rows] = observations + (count + 1) / 2;
      observations += count;
    }
    // R's plotting positions.
    const offset = observations <= 10 ? 3 / 8 : 1 / 2;
    const ranks = ranksOf(rows);
    const shares = ranks.map((rank) => (positions[rank] - offset) / (observations + 1 - 2 * offset));
    const drawn = ranks.map((rank) => order[rank]);
    const expected = new Float64Array(values.length);
    drawn.forEach((row, k) => (expected[row] = normalQuantile(shares[k])));

    const isIndependent =
      isStandard && !analysis.fit.absorber && (white !== undefined || !analysis.fit.covariance.tiesRows);
    // Correlated residuals need not centre on 0 or spread by 1, so their line takes both from them.
    const { mean, spread: slope } = isIndependent ? { mean: 0, spread: 1 } : moments(values);
    const ends = [expected[drawn[0]], expected[drawn[drawn.length - 1]]];
    const layers: Layer[] = [
      ...(isIndependent ? [envelope(shares[0], shares[shares.length - 1], observations)] : []),
      { mark: "line", tone: "model", name: "Normal", x: ends, y: ends.map((z) => mean + slope * z) },
      rowPoints(expected, values, originsOf(analysis.design.layout), drawn),
    ];
    return {
      guide:
        "Normal errors follow the line. A bow means skew, and ends that swing outward mean heavy tails or outliers.",
      notes: [
        ...(white?.notes ?? []),
        isIndependent
          ? "The range is approximate."
          : `${analysis.fit.absorber ? "Absorbed effects tie these residuals together" : "These residuals are not whitened"}, so they may stray further than independent ones would; the line has their own mean and spread.`,
        ...(ranks.length < rows
          ? [`The ${whole(rows)} rows are thinned to ${whole(ranks.length)}, with all ${TAIL} at each end.`]
          : []),
      ],
      charts: [{ x: { label: "Normal quantile" }, y: { label }, layers }],
    };
  },
};
