// The imputation estimator's standard errors: how far it moves as each cluster is left out.
import type { Fit } from "../fit/fit";
import { spreadOf } from "../fit/imputation/imputation";
import type { StandardErrorsSpec } from "../model/model";
import { straddlingRows } from "../numeric/partition";
import { combination, dot } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
import { AitkenError } from "../problems";
import { CLUSTER, clusterColumns, type Clusters, clustersOf } from "./clusters";
import type { Estimator, StandardErrorsKind } from "./estimator";

export function jackknifeClusters(spec: StandardErrorsSpec, fit: Fit): Clusters {
  const { model, layout } = fit.design;
  const clusters = clustersOf(fit, clusterColumns(spec, model)[0]);
  const swept = fit.adoption?.imputation.untreated.problem.swept;
  const rows = swept && straddlingRows(swept, clusters.codes);
  if (!rows) return clusters;
  const { lines, phrase } = layout.linesOf(rows);
  const message = `The rows on ${phrase} are of one unit, and in different clusters of ${quoted(clusters.column)}. The jackknife leaves out whole units. Cluster by ${quoted(model.group ?? "")}, or by a column that is constant within it.`;
  throw new AitkenError("bad-model", message, { field: "standardErrors", column: clusters.column, lines });
}

function prepare(spec: StandardErrorsSpec, fit: Fit): Estimator {
  const { adoption, rFactor } = fit;
  if (!adoption) throw new Error("The jackknife was asked of a fit without a treatment.");
  const clusters = jackknifeClusters(spec, fit);
  const { column, count, names } = clusters;
  const shifts = adoption.shiftsIn(adoption.imputation.jackknife(clusters));
  const spreads = shifts.map((each) => spreadOf(each).map((shift) => shift || 0));
  const lost = [...shifts.keys()].filter((j) => shifts[j].some(Number.isNaN));
  const deciding = new Set(lost.map((j) => quoted(names[shifts[j].findIndex(Number.isNaN)])));
  // A direction's product with a column of R is its weight on that coefficient.
  const columns = shifts.map((_, j) => rFactor[j].subarray(0, shifts.length));
  const unitLeverage = {
    directions: lost.map((j) => columns[j].map((entry) => entry / Math.sqrt(dot(columns[j], columns[j])))),
    what: "a single cluster",
    where: `${listed([...deciding], 3)} of ${quoted(column)}`,
    isUndefined: true,
  };
  return {
    convention: `jackknife, leaving out each ${column}`,
    words: {
      standardErrors: `Standard errors are the jackknife's, which left out each of ${counted(count, "cluster")} defined by ${column} in turn.`,
    },
    spread: (direction) =>
      combination(
        spreads,
        Float64Array.from(columns, (each) => dot(each, direction)),
      ),
    df: () => count - 1,
    clusters: count,
    clusterColumns: [column],
    unitLeverage: lost.length > 0 ? unitLeverage : undefined,
  };
}

export const jackknife: StandardErrorsKind = {
  type: "jackknife",
  label: "Jackknife",
  help: "For treated(x): the whole estimate is made again without each cluster.",
  fields: [CLUSTER],
  needs: [],
  uses: [],
  isRobust: true,
  needsTreatment: true,
  prepare,
  inR: (spec, r) => ({
    code: [
      `cluster <- factor(data$${r.column(clusterColumns(spec, r.layout.frame.model)[0])})`,
      "shifts <- matrix(sapply(levels(cluster), function(out) imputed(data[cluster != out, ]) - figures_of_all), ncol = nlevels(cluster))",
      "df <- nlevels(cluster) - 1",
      "all_covariances <- tcrossprod(shifts) * df / (df + 1)",
      "covariance <- all_covariances[seq_along(estimate), seq_along(estimate), drop = FALSE]",
      "averages <- data.frame(estimate = figures_of_all, se = sqrt(diag(all_covariances)))[-seq_along(estimate), ]",
      "print(averages)",
    ],
  }),
};
