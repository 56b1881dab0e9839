// Conley: any two rows within a distance of each other may be correlated.
import { DISTANCE, distancesInR, spaceOf } from "../covariance/correlation/metric";
import type { Layout } from "../design/layout";
import { sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import type { StandardErrorsSpec } from "../model/model";
import { sortByPlace } from "../numeric/kd-tree";
import { Neighbours } from "../numeric/neighbours";
import { type Partition, straddlingRows } from "../numeric/partition";
import { type Columns, dot, indicesWhere, picked } from "../numeric/vectors";
import { listed, percent, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { decidedDirections } from "./cluster-leverage";
import { whatTies } from "./clusters";
import type { Estimator, InR, RContext, StandardErrorsKind, UnitLeverage } from "./estimator";
import { pairwiseSandwich, withoutNegativesInR } from "./pairwise";
import { sandwichInWords } from "./sandwich";

/** On a grid many pairs are exactly the cutoff apart, and rounding must not decide which of them count. */
const SLACK = 1 + 1e-9;
/** A cutoff that joins more than this share of all pairs leaves few independent neighbourhoods. */
const WIDE = 0.05;

const isOnSphere = (spec: StandardErrorsSpec) => spec.distance === "great-circle";

/** Points and a radius for which the straight-line distance picks the same pairs as the chosen one. */
function straightened(spec: StandardErrorsSpec, layout: Layout): { axes: Columns; radius: number } {
  const { axes, curvature } = spaceOf(spec, layout);
  const radius = curvature?.chordOf(Number(spec.cutoff)) ?? Number(spec.cutoff);
  return { axes, radius: radius * SLACK };
}

/** The distinct places, with one row at each. */
function placesOf(axes: Columns): Partition & { rows: Int32Array } {
  const sorted = new Int32Array(axes[0].length).map((_, row) => row);
  const repeats = sortByPlace(axes, sorted);
  const codes = new Int32Array(sorted.length);
  const rows: number[] = [];
  sorted.forEach((row, k) => {
    if (repeats[k] === 0) rows.push(row);
    codes[row] = rows.length - 1;
  });
  return { codes, count: rows.length, rows: Int32Array.from(rows) };
}

/** Whitening mixes the rows of a block, and the mixture has a place only if they all share one. */
function assertBlocksHavePlaces(fit: Fit, places: Partition): void {
  const { covariance, design } = fit;
  const rows = covariance.tiesRows && straddlingRows(covariance.blocks(), places.codes);
  if (!rows) return;
  const { lines, phrase } = design.layout.linesOf(rows);
  throw new AitkenError(
    "bad-model",
    `${whatTies(fit)} together the rows on ${phrase}, which are at different places, so their whitened residuals have no place for Conley standard errors to use. Use the model's own standard errors, or fit without that.`,
    {
      field: "standardErrors",
      lines,
      remedies: [
        ...(covariance.random ? [] : [{ label: "Remove the correlation", patch: { correlation: null } }]),
        { label: "Use the model's own standard errors", patch: { standardErrors: null } },
      ],
    },
  );
}

/** `places` are numbered in the neighbours' order. */
function overNeighbours(places: Partition, neighbours: Neighbours) {
  return (loadings: Columns, residuals: Float64Array) => {
    const sums = loadings.map((loading) => sumsBy(places, loading, residuals));
    const running = sums.map((own) => {
      const totals = new Float64Array(own.length + 1);
      for (let k = 0; k < own.length; k++) totals[k + 1] = totals[k] + own[k];
      return totals;
    });
    const later = sums.map((own) => new Float64Array(own.length));
    neighbours.forEachRun((place, from, to) => {
      for (let j = 0; j < later.length; j++) later[j][place] += running[j][to] - running[j][from];
    });
    return (i: number, j: number) => dot(sums[i], sums[j]) + dot(sums[i], later[j]) + dot(later[i], sums[j]);
  };
}

function placesOfUnitLeverage(fit: Fit, places: Partition): UnitLeverage | undefined {
  const { directions, classes } = decidedDirections(fit, places);
  if (directions.length === 0) return undefined;
  const deciding = new Set(classes);
  const rows = indicesWhere(places.codes.length, (row) => deciding.has(places.codes[row]));
  const { lines, phrase } = fit.design.layout.linesOf(rows);
  return { directions, what: "a single place", where: phrase, lines, isUndefined: false };
}

/** `share` is of the pairs of different places, and `within` the cutoff in words. */
function cutoffWarnings(share: number, within: string, units: string): Problem[] {
  if (share > 0 && share <= WIDE) return [];
  const message =
    share === 0
      ? `No two places are within ${within} of each other, so these standard errors allow for no correlation between places. ${units}`
      : `${percent(share)} of all pairs of places are within ${within} of each other. That leaves few independent neighbourhoods, so Conley standard errors tend to be too small. Use a shorter cutoff if the correlation has faded by then, or else a spatial correlation.`;
  return [{ code: share === 0 ? "empty-cutoff" : "wide-cutoff", message, field: "standardErrors" }];
}

function prepare(spec: StandardErrorsSpec, fit: Fit): Estimator {
  const { layout, model } = fit.design;
  const { axes, radius } = straightened(spec, layout);
  const { codes, count, rows } = placesOf(axes);
  assertBlocksHavePlaces(fit, { codes, count });
  const neighbours = new Neighbours(
    axes.map((axis) => picked(axis, rows)),
    radius,
  );
  const names = model.coordinates ?? [];
  const within = `${Number(spec.cutoff)}${isOnSphere(spec) ? " km" : ""}`;
  const units = isOnSphere(spec)
    ? "The cutoff is in kilometres."
    : `The cutoff is in the units of ${listed(names.map(quoted))}; for kilometres from longitude and latitude, choose great-circle distance.`;
  const allPairs = (count * (count - 1)) / 2;
  if (neighbours.pairs === allPairs)
    throw new AitkenError(
      "bad-model",
      `All rows are within ${within} of each other, which would make every Conley standard error zero. Use a shorter cutoff. ${units}`,
      { field: "standardErrors" },
    );
  const ranks = new Int32Array(count);
  neighbours.order.forEach((place, rank) => (ranks[place] = rank));
  const places = { codes: codes.map((code) => ranks[code]), count };
  const estimator = pairwiseSandwich(fit, {
    covariances: overNeighbours(places, neighbours),
    unitLeverage: () => placesOfUnitLeverage(fit, places),
    ifNegative: "It happens where the cutoff is long for the area. Compare with a shorter one.",
  });
  const distance = isOnSphere(spec) ? "great-circle distance" : `Euclidean distance in ${listed(names)}`;
  const kind = `Conley estimates, with equal weight for all pairs of observations within ${within} (${distance}) and no small-sample factor`;
  return {
    ...estimator,
    convention: `Conley, cutoff ${within}, uniform weights`,
    words: { standardErrors: sandwichInWords(fit, kind) },
    warnings: [...(estimator.warnings ?? []), ...cutoffWarnings(neighbours.pairs / allPairs, within, units)],
  };
}

function inR(spec: StandardErrorsSpec, r: RContext): InR {
  const fit = r.whitened(false);
  r.library("sandwich");
  const axes = (r.layout.frame.model.coordinates ?? []).map((name) => r.column(name));
  const code = `# fixest's vcov_conley takes longitude and latitude only, and no GLS fit, so the sum is written out.
rows <- seq_len(nrow(data))
distances <- ${distancesInR(axes, isOnSphere(spec))}
scores <- estfun(${fit})
total <- crossprod(scores, (distances <= ${Number(spec.cutoff)} * (1 + 1e-9)) %*% scores)
covariance <- sandwich(${fit}, meat. = total / nrow(data))`;
  return { code: [code, ...withoutNegativesInR(r.result), r.residualDf] };
}

export const conley: StandardErrorsKind = {
  type: "conley",
  label: "Conley",
  help: "For places: robust to any correlation between rows within a distance of each other.",
  fields: [
    {
      name: "cutoff",
      kind: "real",
      label: "Cutoff",
      help: "How far apart two rows' errors may still be correlated: in the coordinates' units, or in kilometres for great-circle distance.",
      least: 0,
    },
    DISTANCE,
  ],
  needs: ["coordinates"],
  uses: [],
  isRobust: true,
  workingCopies: 3,
  prepare,
  inR,
};
