import type { Fit } from "../fit/fit";
import type { Field } from "../model/description";
import { product } from "../numeric/vectors";
import type { Estimator, InR, RContext, StandardErrorsKind } from "./estimator";
import { rowsOfUnitLeverage } from "./robust";
import { sandwich, sandwichInWords } from "./sandwich";

/**
 * Bartlett's weight for two rows is the share of the windows of lag + 1 steps that hold both. These are the runs of rows
 * that a sliding window holds, each with the root of its share.
 */
function windowsOf(
  steps: Float64Array,
  starts: Int32Array,
  lag: number,
): { firsts: number[]; ends: number[]; roots: number[] } {
  const windows = { firsts: [] as number[], ends: [] as number[], roots: [] as number[] };
  for (let group = 0; group + 1 < starts.length; group++) {
    const last = starts[group + 1];
    for (let first = starts[group], end = first, at = -Infinity; first < last;) {
      const enters = end < last ? steps[end] - lag : Infinity;
      const leaves = steps[first] + 1;
      const next = Math.min(enters, leaves);
      if (end > first) {
        windows.firsts.push(first);
        windows.ends.push(end);
        windows.roots.push(Math.sqrt((next - at) / (lag + 1)));
      }
      if (enters === next) end++;
      if (leaves === next) first++;
      at = next;
    }
  }
  return windows;
}

/** From each row's score, scores whose sum of squares has Bartlett's weights. Series begin at `starts`. */
export function bartlettScores(steps: Float64Array, starts: Int32Array, lag: number) {
  const { firsts, ends, roots } = windowsOf(steps, starts, lag);
  const running = new Float64Array(steps.length + 1);
  return (scores: Float64Array): Float64Array => {
    for (let i = 0; i < scores.length; i++) running[i + 1] = running[i] + scores[i];
    const sums = new Float64Array(roots.length);
    for (let k = 0; k < sums.length; k++) sums[k] = (running[ends[k]] - running[firsts[k]]) * roots[k];
    return sums;
  };
}

/**
 * Where the lag is a share b of the series, the variance falls short by a known factor, and is itself as uncertain as a
 * χ² on few degrees of freedom. This is the t that has the mean and variance of Kiefer and Vogelsang's fixed-b limit.
 */
function fixedB({ design: { layout }, df }: Fit, lag: number): { shortfall: number; df: number } {
  const share = Math.min(1, (lag + 1) / layout.count);
  const shortfall = 1 - share + share ** 2 / 3;
  const upToHalf = (4 / 3) * share - (7 / 3) * share ** 2 + (14 / 15) * share ** 3 + (2 / 9) * share ** 4;
  const variance = upToHalf - Math.max(0, 2 * share - 1) ** 5 / (15 * share ** 2);
  return { shortfall, df: Math.min(df, (2 * shortfall ** 2) / variance) };
}

function withLag(fit: Fit, lag: number, isAdjusted: boolean): Estimator {
  const { layout } = fit.design;
  const windowed = bartlettScores(layout.steps(), layout.groupStarts, lag);
  const adjustment = isAdjusted ? fixedB(fit, lag) : undefined;
  const root = 1 / Math.sqrt(adjustment?.shortfall ?? 1);
  const scores = (loading: Float64Array, residuals: Float64Array) =>
    windowed(product(loading, residuals)).map((score) => score * root);
  const factor = adjustment ? ", with a fixed-b correction for the length of that lag" : " or a small-sample factor";
  const kind = `Newey-West estimates with Bartlett weights up to lag ${lag}, without prewhitening${factor}`;
  return {
    ...sandwich(fit, { scores, unitLeverage: () => rowsOfUnitLeverage(fit, false) }),
    ...(adjustment && { df: () => adjustment.df }),
    convention: `Newey-West, lag ${lag}, Bartlett weights, no prewhitening${adjustment ? ", fixed-b" : ""}`,
    words: { standardErrors: sandwichInWords(fit, kind) },
    lag,
  };
}

const fixedBInR = (
  lag: number,
) => `# The fixed-b correction: the estimate's mean and variance, where the lag is a share b of the rows.
b <- min(1, ${lag + 1} / nrow(data))
shortfall <- 1 - b + b^2 / 3
covariance <- covariance / shortfall
variance <- 4 / 3 * b - 7 / 3 * b^2 + 14 / 15 * b^3 + 2 / 9 * b^4 - max(0, 2 * b - 1)^5 / (15 * b^2)
df <- min(df, 2 * shortfall^2 / variance)`;

function inR(r: RContext): InR {
  const { layout } = r;
  const { lag = 0 } = r.result;
  const fit = r.whitened(false);
  const steps = layout.steps();
  r.library("sandwich");
  if (layout.groupCount === 1 && steps[layout.count - 1] - steps[0] === layout.count - 1 && lag < layout.count - 1)
    return { code: [`covariance <- NeweyWest(${fit}, lag = ${lag}, prewhite = FALSE, adjust = FALSE)`, r.residualDf] };
  const writtenOut = `# NeweyWest pairs neighbouring rows, even across a gap or two groups, so its sum is written out.
scores <- estfun(${fit})
total <- crossprod(scores)
for (j in seq_len(${lag})) {
  before <- ${r.earlierRows("j")}
  pairs <- crossprod(scores[!is.na(before), , drop = FALSE], scores[na.omit(before), , drop = FALSE])
  total <- total + (1 - j / ${lag + 1}) * (pairs + t(pairs))
}
covariance <- sandwich(${fit}, meat. = total / nrow(scores))`;
  return { code: [writtenOut, r.residualDf] };
}

export const LAG: Field = {
  name: "lag",
  kind: "count",
  label: "Lag",
  help: "How many steps apart two rows' errors may still be correlated.",
  most: Number.MAX_SAFE_INTEGER,
  optional: true,
};

export const neweyWest: StandardErrorsKind = {
  type: "hac",
  label: "Newey-West",
  help: "Robust to unequal variances and to autocorrelation up to a lag.",
  fields: [
    LAG,
    {
      name: "adjust",
      kind: "switch",
      label: "Fixed-b",
      help: "Widens the intervals by as much as a long lag in a short series calls for.",
      optional: true,
    },
  ],
  needs: [],
  uses: ["time", "group"],
  needsOrder: true,
  isRobust: true,
  isUsualRival: true,
  countsSteps: true,
  workingCopies: 2,
  prepare: ({ lag, adjust }, fit) =>
    withLag(fit, Number(lag ?? Math.floor(4 * (fit.observations / 100) ** (2 / 9))), adjust === true),
  inR: ({ adjust }, r) => ({ code: [...inR(r).code, ...(adjust ? [fixedBInR(r.result.lag ?? 0)] : [])] }),
};
