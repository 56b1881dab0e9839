// Two columns of clusters: rows may be correlated if they share either.
import { sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import { crossProducts } from "../numeric/blocks";
import { crossed } from "../numeric/partition";
import { counted } from "../phrases";
import { clusteredDf } from "./absorbed-basis";
import { type Clusters, clustersOf, clustersOfUnitLeverage, cr1Factor, farFromLevel, fewClusters } from "./clusters";
import type { Estimator, InR, RContext, UnitLeverage } from "./estimator";
import { pairwiseSandwich, withoutNegativesInR } from "./pairwise";
import { sandwichInWords } from "./sandwich";

function inEither(fit: Fit, both: readonly Clusters[]): UnitLeverage | undefined {
  const found = both.flatMap((clusters) => clustersOfUnitLeverage(fit, clusters) ?? []);
  if (found.length === 0) return undefined;
  const directions = found.flatMap((leverage) => leverage.directions);
  return { ...found[0], directions, where: found.map(({ where }) => where).join("; ") };
}

export function twoWay(fit: Fit, first: Clusters, second: Clusters, order: number): Estimator {
  const fewer = second.count < first.count ? second : first;
  const partitions = [first, second, crossed(first, second)];
  const factor = order === 1 ? cr1Factor(fit, [first, second]) : 1;
  const estimator = pairwiseSandwich(fit, {
    covariances(loadings, residuals) {
      const [a, b, both] = partitions.map((classes) =>
        crossProducts(loadings.map((loading) => sumsBy(classes, loading, residuals))),
      );
      return (i, j) => factor * (a[i][j] + b[i][j] - both[i][j]);
    },
    unitLeverage: () => inEither(fit, [first, second]),
    ifNegative:
      "It happens with few clusters, with dummies for them, or where one column has little correlation to measure. Compare with clusters by each column alone.",
  });
  const [ofFirst, ofSecond] = [first, second].map(
    ({ count, column }) => `${counted(count, "cluster")} defined by ${column}`,
  );
  const consequence = `${farFromLevel("two-way tests")}, however many the other column has. CR2 and the wild cluster bootstrap do better with few, but allow for one column only.`;
  return {
    ...estimator,
    convention: `CR${order}, clustered by ${first.column} and by ${second.column}`,
    words: {
      standardErrors: sandwichInWords(
        fit,
        `two-way cluster-robust (Cameron-Gelbach-Miller, CR${order}), with ${ofFirst} and ${ofSecond}`,
      ),
    },
    df: () => fewer.count - 1,
    clusters: fewer.count,
    clusterColumns: [first.column, second.column],
    warnings: [...(estimator.warnings ?? []), ...fewClusters(fewer, consequence)],
  };
}

export function twoWayInR(columns: readonly string[], order: number, r: RContext): InR {
  const fit = r.whitened(false);
  r.library("sandwich");
  const nested =
    clusteredDf(
      r.fit,
      columns.map((column) => clustersOf(r.fit, column)),
    ) - r.fit.df;
  const factor = `(df + 1) / df * (nrow(data) - 1) / (nrow(data) - length(estimate)${nested > 0 ? ` + ${nested}` : ""})`;
  return {
    code: [
      `clusters <- data.frame(${columns.map((column, k) => `${"ab"[k]} = factor(data$${r.column(column)})`).join(", ")})`,
      "df <- min(sapply(clusters, nlevels)) - 1",
      `covariance <- vcovCL(${fit}, clusters, type = "HC0", cadjust = FALSE)`,
      ...(order === 1
        ? ["# One factor, with the fewer clusters, as in fixest.", `covariance <- covariance * ${factor}`]
        : []),
      ...withoutNegativesInR(r.result),
    ],
  };
}
