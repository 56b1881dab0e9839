import type { Layout } from "../design/layout";
import type { Fit } from "../fit/fit";
import { loneRows } from "./robust";
import type { Sandwich } from "./sandwich";

/**
 * Bartlett's weight for two rows is the share of the windows of lag + 1 steps that hold both. These are the runs of rows
 * that a sliding window holds, each with the root of its share.
 */
function windowsOf(layout: Layout, lag: number): { firsts: number[]; ends: number[]; roots: number[] } {
  const steps = layout.steps();
  const windows = { firsts: [] as number[], ends: [] as number[], roots: [] as number[] };
  for (let group = 0; group < layout.groupCount; group++) {
    const last = layout.groupStarts[group + 1];
    for (let first = layout.groupStarts[group], end = first, at = -Infinity; first < last;) {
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

export function neweyWest(fit: Fit, given?: number): Sandwich {
  const lag = given ?? Math.floor(4 * (fit.observations / 100) ** (2 / 9));
  const { layout } = fit.design;
  const { firsts, ends, roots } = windowsOf(layout, lag);
  const running = new Float64Array(layout.count + 1);
  return {
    convention: `Newey-West, lag ${lag}, Bartlett weights, no prewhitening`,
    lag,
    scores(loading, residuals) {
      for (let i = 0; i < residuals.length; i++) running[i + 1] = running[i] + loading[i] * residuals[i];
      const scores = new Float64Array(roots.length);
      for (let k = 0; k < scores.length; k++) scores[k] = (running[ends[k]] - running[firsts[k]]) * roots[k];
      return scores;
    },
    lone: () => loneRows(fit, false),
  };
}
