// CR2's degrees of freedom: Pustejovsky and Tipton's η, which for one restriction is Satterthwaite's.
import { LIMITS } from "../limits";
import { choleskyOf } from "../numeric/cholesky";
import { type Columns, combination, dot, unit } from "../numeric/vectors";
import { counted } from "../phrases";
import { AitkenError } from "../problems";

function dotOver(rows: Int32Array, x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < rows.length; i++) sum += x[rows[i]] * y[rows[i]];
  return sum;
}

/** Σ over pairs of clusters h < g of (s_g·s_h)(t_g·t_h) + (t_g·s_h)(s_g·t_h), by a running sum of s_h·t_h'. */
function acrossClusters(s: Float64Array, t: Float64Array, width: number): number {
  const running = new Float64Array(width * width);
  let sum = 0;
  for (let at = 0; at < s.length; at += width)
    for (let i = 0; i < width; i++) {
      const si = s[at + i];
      const ti = t[at + i];
      for (let j = 0, cell = i * width; j < width; j++, cell++) {
        const product = si * t[at + j];
        sum += running[cell] * (product + ti * s[at + j]);
        running[cell] += product;
      }
    }
  return sum;
}

/**
 * With a the adjusted loadings and b_g = Q_g'a_g, the scores of clusters g and h have the covariance
 * [g = h]·a_g'a_g − b_g'b_h when the whitened errors are independent and alike. NaN where η is undefined or too costly.
 */
export function cr2Df(
  basis: Columns,
  adjusted: Columns,
  members: readonly Int32Array[],
): (directions: Columns) => number {
  const width = basis.length;
  const costOfPair = members.length * width ** 2 + basis[0].length;
  if (width * costOfPair > LIMITS.clusterOperations)
    throw new AitkenError(
      "too-large",
      `CR2's degrees of freedom would take too long for ${counted(width, "coefficient")} and ${counted(members.length, "cluster")}. Use CR1 or CR3, which differ little from it with this many clusters.`,
      { field: "standardErrors" },
    );

  const momentsOf = (directions: Columns) => {
    const loadings = directions.map((direction) => combination(adjusted, direction));
    const projected = loadings.map((loading) => {
      const all = new Float64Array(members.length * width);
      members.forEach((rows, g) => basis.forEach((column, j) => (all[g * width + j] = dotOver(rows, column, loading))));
      return all;
    });
    const part = (s: number, g: number) => projected[s].subarray(g * width, (g + 1) * width);
    const own = (s: number, t: number) =>
      Float64Array.from(members, (rows, g) => dotOver(rows, loadings[s], loadings[t]) - dot(part(s, g), part(t, g)));
    return { projected, own };
  };

  return (directions) => {
    const size = directions.length;
    if (size ** 2 * costOfPair > LIMITS.clusterOperations) return NaN;
    const raw = momentsOf(directions);
    const expectation = choleskyOf(size, (s, t) => raw.own(s, t).reduce((sum, entry) => sum + entry));
    if (!expectation) return NaN;
    const standardised = directions.map((_, s) => {
      const weights = unit(size, s);
      expectation.solveTransposed(weights);
      return combination(directions, weights);
    });
    const { projected, own } = size === 1 ? raw : momentsOf(standardised);
    const traces = new Float64Array(members.length);
    let variances = 0;
    for (let s = 0; s < size; s++)
      for (let t = 0; t <= s; t++) {
        const within = own(s, t);
        if (s === t) within.forEach((entry, g) => (traces[g] += entry));
        variances += (s === t ? 1 : 2) * (dot(within, within) + 2 * acrossClusters(projected[s], projected[t], width));
      }
    const scale = size === 1 ? Math.exp(2 * expectation.logDeterminant) : 1;
    return (scale * size * (size + 1)) / (variances + dot(traces, traces));
  };
}
