// CR2's degrees of freedom: Pustejovsky and Tipton's η, which for one restriction is Satterthwaite's.
import { LIMITS } from "../limits";
import { crossProducts } from "../numeric/blocks";
import { choleskyOf } from "../numeric/cholesky";
import type { Partition } from "../numeric/partition";
import { type Columns, combination, dot, unit } from "../numeric/vectors";
import { counted } from "../phrases";
import { AitkenError } from "../problems";
import type { ClusteredRows } from "./adjusted-basis";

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

/** The same where s is t, from the products of all pairs, which is quicker unless the clusters are many. */
function acrossFewClusters(s: Float64Array, width: number): number {
  const parts = Array.from({ length: s.length / width }, (_, g) => s.subarray(g * width, (g + 1) * width));
  return crossProducts(parts).reduce((sum, products, g) => sum + 2 * dot(products.subarray(0, g), products), 0);
}

/** Operations for each pair of restrictions. Refuses where the coefficients alone would take too many. */
export function affordableCr2Cost(width: number, { count, codes }: Partition): number {
  const costOfPair = count * width ** 2 + codes.length;
  if (width * costOfPair <= LIMITS.clusterOperations) return costOfPair;
  throw new AitkenError(
    "too-large",
    `CR2's degrees of freedom would take too long for ${counted(width, "coefficient")} and ${counted(count, "cluster")}. Use CR1 or CR3, which differ little from it with this many clusters.`,
    { field: "standardErrors" },
  );
}

/**
 * With a the adjusted loadings and b_g = Q_g'a_g, the scores of clusters g and h have the covariance
 * [g = h]·a_g'a_g − b_g'b_h when the whitened errors are independent and alike. NaN where η is undefined or too costly.
 */
export function cr2Df(
  { basis, adjusted, members }: ClusteredRows,
  costOfPair: number,
): (directions: Columns) => number {
  const width = basis.length;
  const areFew = members.length <= 2 * width;

  const momentsOf = (directions: Columns) => {
    const loadings = directions.map((direction) => combination(adjusted, direction));
    const projected = loadings.map((loading) => {
      const all = new Float64Array(members.length * width);
      for (let j = 0; j < width; j++)
        for (let g = 0; g < members.length; g++) all[g * width + j] = dotOver(members[g], basis[j], loading);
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
        const across =
          s === t && areFew
            ? acrossFewClusters(projected[s], width)
            : acrossClusters(projected[s], projected[t], width);
        variances += (s === t ? 1 : 2) * (dot(within, within) + 2 * across);
      }
    const scale = size === 1 ? Math.exp(2 * expectation.logDeterminant) : 1;
    return (scale * size * (size + 1)) / (variances + dot(traces, traces));
  };
}
