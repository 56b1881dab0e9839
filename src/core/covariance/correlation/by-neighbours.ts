// A correlation that fades with distance, as a structure that holds no full matrix.
import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import type { Field } from "../../model/description";
import type { StructureSpec } from "../../model/model";
import { conditionalsOf, type Neighbourhoods, tabulated } from "../../numeric/conditionals";
import { once, picked, remembered } from "../../numeric/vectors";
import { counted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import type { Correlation } from "../structure";
import { fitsFullMatrices, observedSizes } from "./dense";
import type { Decay, Spacing } from "./distances";
import type { Space } from "./metric";
import { NearestPlaces } from "./nearest-places";
import { byRow, sampledFactor, vecchiaFactor } from "./vecchia";

const USUAL_NEIGHBOURS = 30;
/** With fewer rows, a sample of them saves little. */
const SAMPLED_FROM = 1500;

export const NEIGHBOURS: Field = {
  name: "neighbours",
  kind: "count",
  label: "Neighbours",
  help: `Vecchia's approximation, for many places: each depends on only this many near ones. Left empty, the fit is exact up to ${whole(LIMITS.denseRows)} rows in a group, and takes ${USUAL_NEIGHBOURS} past that.`,
  least: 1,
  most: Number.MAX_SAFE_INTEGER,
  optional: true,
};

/** How many neighbours each row is conditioned on; undefined where that is all the others, and the fit is exact. */
export function neighbourCount(spec: StructureSpec, layout: Layout): number | undefined {
  const sizes = observedSizes(layout);
  const fits = fitsFullMatrices(sizes);
  if (spec.neighbours === undefined) return fits ? undefined : USUAL_NEIGHBOURS;
  const count = Number(spec.neighbours);
  return fits && sizes.every((size) => size <= count + 1) ? undefined : count;
}

const costOfRow = (count: number) => count ** 3 / 15 + 2 * count ** 2;

function assertAffordable(spec: StructureSpec, rows: number, count: number): void {
  const isAffordable = (some: number) =>
    rows * some <= LIMITS.neighbourCells && rows * costOfRow(some) <= LIMITS.neighbourOperations;
  if (isAffordable(count)) return;
  let most = 0;
  while (isAffordable(most + 1)) most++;
  const label = `Use ${counted(most, "neighbour")}`;
  throw new AitkenError(
    "too-large",
    `With ${counted(rows, "place")}, the limit is ${counted(most, "neighbour")}, not ${whole(count)}. Use fewer, or filter the rows.`,
    {
      field: "correlation",
      remedies: most > 0 ? [{ label, patch: { correlation: { ...spec, neighbours: most } } }] : [],
    },
  );
}

const flatTables = new WeakMap<Decay, Float64Array>();

/** The kernel by the straight-line distance, in units of the straight line across the range. */
function tableOf(kernel: Decay, { curvature }: Space, range: number): { table: Float64Array; unit: number } {
  if (curvature) {
    const unit = curvature.chordOf(range);
    return { table: tabulated((scaled) => kernel(curvature.arcOf(scaled * unit) / range)), unit };
  }
  return { table: remembered(flatTables, kernel, () => tabulated(kernel)), unit: range };
}

export type SpatialFactors = Omit<Correlation, "parameters" | "entries"> & { spacing: Spacing };

/** Its values are the range and then the nugget, if there is one. */
export function byNeighbours(
  spec: StructureSpec,
  kernel: Decay,
  layout: Layout,
  space: Space,
  count: number,
): SpatialFactors {
  assertAffordable(spec, layout.count, count);
  const places = NearestPlaces.of(layout, space);
  const earlier = places.earlier(count);
  const sample = once(() => places.sampleOf(earlier));
  const variancesOf = (weight: number, noise?: Float64Array) =>
    noise
      ? picked(noise, places.rowOf).map((variance) => variance + weight)
      : new Float64Array(layout.count).fill(weight);
  const regressed = (
    some: Neighbourhoods,
    [range, nugget = 0]: Float64Array,
    weight: number,
    variances: Float64Array,
  ) =>
    conditionalsOf(some, {
      ...tableOf(kernel, space, range),
      axes: places.axes,
      weight: weight * (1 - nugget),
      variances,
    });
  const plusDiagonal = (values: Float64Array, weight: number, noise?: Float64Array) => {
    const variances = variancesOf(weight, noise);
    return vecchiaFactor(regressed(earlier, values, weight, variances), variances, places);
  };
  const sampled = (values: Float64Array) => {
    const variances = variancesOf(1);
    return sampledFactor(regressed(sample(), values, 1, variances), variances, sample());
  };
  return {
    spacing: places.spacing(),
    neighbours: count,
    denseCost: layout.count * costOfRow(count),
    factor: (values) => plusDiagonal(values, 1),
    plusDiagonal,
    approximate: layout.largestGroup() > SAMPLED_FROM ? sampled : undefined,
    givenNeighbours: (values, weight, noise) =>
      byRow(regressed(places.aroundUnobserved(count), values, weight, variancesOf(weight, noise)), places),
  };
}

const onSphereInR = (degrees: string) =>
  `local({ a <- ${degrees} * pi / 180; cbind(cos(a[, 2]) * cbind(cos(a[, 1]), sin(a[, 1])), sin(a[, 2])) })`;

/** R for the matrix that the approximation implies, from the distances `u` and the exact matrix `exact`. */
export const impliedInR = (
  count: number,
  coordinates: string,
  isGreatCircle: boolean,
) => `# R has no function for REML with Vecchia's approximation, so it is written out. This needs a full matrix, and so
# a few thousand rows at most. Where places are equally far apart, it may choose other neighbours than Aitken did.
taken <- which.min(rowSums(scale(${isGreatCircle ? onSphereInR(coordinates) : coordinates}, scale = FALSE)^2))
gaps <- replace(u[taken, ], taken, -1)
regressions <- diag(length(rows))
left <- diag(exact)
while (length(taken) < length(rows)) {
  i <- which.max(gaps)
  near <- head(taken[order(u[i, taken])], ${count})
  weights <- solve(exact[near, near], exact[near, i])
  regressions[i, near] <- -weights
  left[i] <- exact[i, i] - sum(weights * exact[near, i])
  taken <- c(taken, i)
  gaps <- replace(pmin(gaps, u[i, ]), i, -1)
}
tcrossprod(solve(regressions, diag(sqrt(left), length(rows))))`;
