// Two rows whose errors the model takes to be all but identical, as of sister tips on tiny branches or of places a hair
// apart. Their difference then counts as an exact measurement, and can outweigh all the other rows.
import { coefficientDirections, type Fit } from "../fit/fit";
import { Random } from "../numeric/random";
import { dot, indicesWhere, median, unit } from "../numeric/vectors";
import { listed, percent, quoted, termInWords } from "../phrases";
import type { Problem } from "../problems";

/** Of two rows' errors. */
const ALL_BUT_IDENTICAL = 0.999;
/** Such a pair's whitened difference stretches noise at least this many times as far as the usual row does. */
const STRETCHED = 10;
const [PROBES, MOST_PAIRS] = [3, 20];
/** The share of an estimate's variance, or of the residuals' squares, from which the pairs decide it. */
const DECISIVE = 0.5;

interface Pair {
  readonly whitenedRow: number;
  readonly rows: readonly number[];
}

/** The whitened rows that stretch seeded noise most. */
function stretchedRows({ whitener, design }: Fit): number[] {
  const random = new Random(1);
  const probes = Array.from({ length: PROBES }, () => random.normals(new Float64Array(design.y.length)));
  whitener.solve(probes);
  const squares = design.y.map((_, i) => probes.reduce((sum, probe) => sum + probe[i] ** 2, 0));
  const least = STRETCHED ** 2 * median(squares);
  return [...indicesWhere(squares.length, (i) => squares[i] > least)]
    .sort((a, b) => squares[b] - squares[a])
    .slice(0, MOST_PAIRS);
}

function closePairs(fit: Fit): Pair[] {
  const entry = fit.covariance.correlations(fit.values);
  return stretchedRows(fit).flatMap((whitenedRow) => {
    const weights = unit(fit.design.y.length, whitenedRow);
    fit.whitener.solveTransposed([weights]);
    const first = weights.reduce((most, weight, i) => (weight > weights[most] ? i : most), 0);
    const second = weights.reduce((least, weight, i) => (weight < weights[least] ? i : least), 0);
    const isDifference = weights[first] > 0 && weights[second] < 0;
    const correlation = entry(first, second) / Math.sqrt(entry(first, first) * entry(second, second));
    return isDifference && correlation > ALL_BUT_IDENTICAL
      ? [{ whitenedRow, rows: [first, second].sort((a, b) => a - b) }]
      : [];
  });
}

function named({ design: { layout, model } }: Fit, rows: readonly number[]): string {
  const { phrase } = layout.linesOf(rows);
  if (model.label === undefined) return phrase;
  const { names, codes } = layout.levels(model.label, "label");
  return `${listed(rows.map((row) => quoted(names[codes[row]])))} (${phrase})`;
}

export function closePairWarnings(fit: Fit): Problem[] {
  const { covariance, design, isPerfect, rss } = fit;
  if (isPerfect || !covariance.correlation || covariance.isOrdered) return [];
  const pairs = closePairs(fit);
  if (pairs.length === 0) return [];
  const regression = fit.regression();
  const sumOver = (part: (row: number) => number) => pairs.reduce((sum, { whitenedRow }) => sum + part(whitenedRow), 0);
  const loadings = (row: number) => regression.basis().map((column) => column[row]);
  const shares = coefficientDirections(fit).map(
    (direction) => sumOver((row) => dot(loadings(row), direction) ** 2) / dot(direction, direction),
  );
  const decided = design.names.filter((_, j) => shares[j] > DECISIVE);
  const noise = sumOver((row) => regression.residuals[row] ** 2) / rss;
  if (decided.length === 0 && noise <= DECISIVE) return [];
  const effect =
    decided.length > 0
      ? `decides ${listed(decided.map(termInWords), 4)} nearly alone`
      : `makes up ${percent(noise)} of the residual variance, and inflates every standard error`;
  const who =
    pairs
      .slice(0, 3)
      .map(({ rows }) => named(fit, rows))
      .join("; and of ") + (pairs.length > 3 ? "; and of more such pairs" : "");
  const message =
    `The errors of ${who} are taken to be all but identical, so the difference between them ${effect}. ` +
    "Check the distance between them. If it is right, keep one of each pair, or give every row some noise of its own with Pagel's lambda or a nugget.";
  const { lines } = design.layout.linesOf(pairs.flatMap(({ rows }) => rows));
  return [{ code: "close-pair", message, field: "correlation", lines }];
}
