// CR0 to CR3: each cluster's summed score stands for its variance.
import type { Fit } from "../fit/fit";
import { bucketed, once } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import type { Levels } from "../table/table";
import { adjustedBasis } from "./cluster-leverage";
import type { Sandwich } from "./sandwich";
import { satterthwaite } from "./cluster-df";

const FEW_CLUSTERS = 30;

function assertNested({ design: { layout, model } }: Fit, { codes }: Levels, column: string): void {
  for (let group = 0; group < layout.groupCount; group++)
    for (let i = layout.groupStarts[group] + 1; i < layout.groupStarts[group + 1]; i++) {
      if (codes[i] === codes[i - 1]) continue;
      const { lines, phrase } = layout.linesOf([i - 1, i]);
      const way =
        model.group === undefined
          ? `Choose ${quoted(column)} as the Group too, or remove the correlation`
          : `Cluster by ${quoted(model.group)}, or by a column that is constant within it`;
      throw new AitkenError(
        "bad-model",
        `The correlation ties together the rows on ${phrase}, which are in different clusters of ${quoted(column)}. ${way}.`,
        { field: "standardErrors", column, lines },
      );
    }
}

function fewClusters({ covariance: { errors } }: Fit, count: number, column: string, order: number): Problem[] {
  if (count >= FEW_CLUSTERS) return [];
  const has = `${quoted(column)} has only ${counted(count, "cluster")}`;
  const message =
    order === 2
      ? `${has}. CR2's degrees of freedom allow for that, but the standard errors are themselves imprecise.`
      : `${has}. With fewer than ${FEW_CLUSTERS}, CR${order}'s tests can be far from their level; CR2's are closer.`;
  const useCr2 = { label: "Use CR2", patch: { standardErrors: { ...errors.standardErrors, type: "cr2" as const } } };
  return [{ code: "few-clusters", message, field: "standardErrors", remedies: order === 2 ? undefined : [useCr2] }];
}

function sumByCluster(codes: Int32Array, count: number, loading: Float64Array, residuals: Float64Array): Float64Array {
  const sums = new Float64Array(count);
  for (let i = 0; i < codes.length; i++) sums[codes[i]] += loading[i] * residuals[i];
  return sums;
}

export function clustered(fit: Fit, order: number, column: string): Sandwich {
  const { observations, df, design, covariance } = fit;
  const regression = fit.regression();
  const levels = design.layout.levels(column, "standardErrors");
  const { codes, names } = levels;
  if (covariance.correlation) assertNested(fit, levels, column);
  const { counts } = regression;
  const count = counts ? new Set(codes.filter((_, i) => counts[i] > 0)).size : names.length;
  if (count < 2)
    throw new AitkenError(
      "bad-model",
      `${quoted(column)} has one value in all these rows, and clustered standard errors need several clusters. Choose another column, or other standard errors.`,
      { field: "standardErrors", column },
    );
  const members = once(() => {
    const { order: rows, starts } = bucketed(codes, names.length);
    return names.map((_, cluster) => rows.subarray(starts[cluster], starts[cluster + 1]));
  });
  const leverage = once(() => adjustedBasis(regression.basis(), members(), order === 2 ? -0.5 : -1));
  const root = order === 1 ? Math.sqrt((count / (count - 1)) * ((observations - 1) / df)) : 1;
  return {
    convention: `CR${order}, clustered by ${column}${order === 2 ? ", Satterthwaite degrees of freedom" : ""}`,
    clusters: count,
    scores: (loading, residuals) => sumByCluster(codes, names.length, loading, residuals).map((sum) => sum * root),
    adjusted: order >= 2 ? leverage().adjusted : undefined,
    df: order === 2 ? satterthwaite(regression.basis(), leverage().adjusted, members()) : count - 1,
    lone() {
      const { lone, clusters } = leverage();
      if (lone.length === 0) return undefined;
      const where = `${listed(
        clusters.map((cluster) => quoted(names[cluster])),
        3,
      )} of ${quoted(column)}`;
      return { directions: lone, what: "a single cluster", where, isUndefined: order === 3 };
    },
    warnings: fewClusters(fit, count, column, order),
  };
}
