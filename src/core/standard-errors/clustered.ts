// CR0 to CR3: each cluster's summed score stands for its variance.
import { straddlingRows } from "../covariance/partition";
import type { Fit } from "../fit/fit";
import type { Field } from "../model/description";
import type { FitSpec, StandardErrorsSpec } from "../model/model";
import { bucketed, once } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import type { Levels } from "../table/table";
import { adjustedBasis } from "./cluster-leverage";
import { cr2Df } from "./cr2-df";
import {
  type Estimator,
  fTest,
  type InR,
  type JointTest,
  type RContext,
  type StandardErrorsKind,
  type WaldTest,
} from "./estimator";
import { sandwich, sandwichInWords } from "./sandwich";

const FEW_CLUSTERS = 30;

const CLUSTER: Field = {
  name: "cluster",
  kind: "category-column",
  label: "Cluster",
  help: "Rows of one cluster may be correlated in any way. By default the group.",
  optional: true,
  defaultsTo: "group",
};

const clusterColumn = ({ cluster }: StandardErrorsSpec, { group }: FitSpec) => String(cluster ?? group);

/** Whitening mixes the rows of a block, so a block must lie within one cluster. */
function assertNested({ design: { layout, model }, covariance }: Fit, { codes }: Levels, column: string): void {
  const rows = covariance.tiesRows && straddlingRows(covariance.blocks(), codes);
  if (!rows) return;
  const { lines, phrase } = layout.linesOf(rows);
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

function fewClusters(spec: StandardErrorsSpec, count: number, column: string, order: number): Problem[] {
  if (count >= FEW_CLUSTERS) return [];
  const has = `${quoted(column)} has only ${counted(count, "cluster")}`;
  const message =
    order === 2
      ? `${has}. CR2's degrees of freedom allow for that, but the standard errors are themselves imprecise.`
      : `${has}. With fewer than ${FEW_CLUSTERS}, CR${order}'s tests can be far from their level; CR2's are closer.`;
  const useCr2 = { label: "Use CR2", patch: { standardErrors: { ...spec, type: "cr2" } } };
  return [{ code: "few-clusters", message, field: "standardErrors", remedies: order === 2 ? undefined : [useCr2] }];
}

/** Pustejovsky and Tipton's HTZ test: Hotelling's T² with η degrees of freedom. */
function hotellingTest({ contrasts, statistic }: WaldTest, eta: number): JointTest {
  const df1 = contrasts.length;
  const df2 = eta - df1 + 1;
  if (Number.isNaN(df2)) return "its degrees of freedom cannot be computed for so many restrictions";
  if (df2 <= 0) return `the clusters are too few to test ${counted(df1, "restriction")}`;
  return fTest((statistic / df1) * (df2 / eta), df1, df2);
}

function sumByCluster(codes: Int32Array, count: number, loading: Float64Array, residuals: Float64Array): Float64Array {
  const sums = new Float64Array(count);
  for (let i = 0; i < codes.length; i++) sums[codes[i]] += loading[i] * residuals[i];
  return sums;
}

function clustered(spec: StandardErrorsSpec, fit: Fit, order: number): Estimator {
  const { observations, df, design } = fit;
  const column = clusterColumn(spec, design.model);
  const regression = fit.regression();
  const levels = design.layout.levels(column, "standardErrors");
  const { codes, names } = levels;
  assertNested(fit, levels, column);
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
  const meat = {
    scores: (loading: Float64Array, residuals: Float64Array) =>
      sumByCluster(codes, names.length, loading, residuals).map((sum) => sum * root),
    adjusted: order >= 2 ? leverage().adjusted : undefined,
    unitLeverage() {
      const { decided, clusters } = leverage();
      if (decided.length === 0) return undefined;
      const which = clusters.map((cluster) => quoted(names[cluster]));
      const where = `${listed(which, 3)} of ${quoted(column)}`;
      return { directions: decided, what: "a single cluster", where, isUndefined: order === 3 };
    },
  };
  const name = order === 2 ? "Bell-McCaffrey, CR2" : `CR${order}`;
  const kind = `cluster-robust (${name}), with ${counted(count, "cluster")} defined by ${column}`;
  const plain = {
    ...sandwich(fit, meat),
    convention: `CR${order}, clustered by ${column}`,
    words: { standardErrors: sandwichInWords(fit, kind) },
    df: () => count - 1,
    clusters: count,
    clusterColumns: [column],
    warnings: fewClusters(spec, count, column, order),
  };
  if (order !== 2) return plain;
  const eta = cr2Df(regression.basis(), leverage().adjusted, members());
  return {
    ...plain,
    convention: `${plain.convention}, Satterthwaite degrees of freedom`,
    words: {
      ...plain.words,
      distribution: "t distributions with Satterthwaite degrees of freedom",
      jointTest: "the HTZ small-sample Wald test",
    },
    df: (direction) => eta([direction]),
    test: (wald) => hotellingTest(wald, eta(wald.contrasts)),
  };
}

function singularCr3(fit: string): string {
  return `# vcovCL fails where a coefficient rests on one cluster, so CR3 is written out with a pseudo-inverse.
Q <- qr.Q(${fit}$qr)
scores <- lapply(split(seq_along(cluster), cluster), function(rows) {
  block <- eigen(diag(length(rows)) - tcrossprod(Q[rows, , drop = FALSE]), symmetric = TRUE)
  inverse <- block$vectors %*% (ifelse(block$values > 1e-10, 1 / block$values, 0) * t(block$vectors))
  crossprod(Q[rows, , drop = FALSE], inverse %*% residuals(${fit})[rows])
})
covariance <- tcrossprod(backsolve(qr.R(${fit}$qr), do.call(cbind, scores)))`;
}

function inR(spec: StandardErrorsSpec, order: number, r: RContext): InR {
  const fit = r.whitened(order >= 2);
  const cluster = `cluster <- factor(data$${r.column(clusterColumn(spec, r.layout.frame.model))})`;
  r.library(order === 2 ? "clubSandwich" : "sandwich");
  if (order === 2)
    return {
      code: [
        cluster,
        `cr2 <- vcovCR(${fit}, cluster, type = "CR2")`,
        "covariance <- as.matrix(cr2)",
        `df <- coef_test(${fit}, cr2, test = "Satterthwaite")$df`,
      ],
      jointTest: [`df <- Wald_test(${fit}, R, cr2, test = "HTZ")$df_denom`, "f <- f * df / (df + nrow(R) - 1)"],
    };
  const isSingular = order === 3 && r.result.coefficients.some(({ se }) => se === null);
  const options = `type = "HC${order}"${order === 0 ? ", cadjust = FALSE" : ""}`;
  const covariance = isSingular ? singularCr3(fit) : `covariance <- vcovCL(${fit}, cluster, ${options})`;
  return { code: [cluster, covariance, "df <- nlevels(cluster) - 1"] };
}

function cr(order: number, help: string): StandardErrorsKind {
  return {
    type: `cr${order}`,
    label: `CR${order}`,
    help,
    fields: [CLUSTER],
    needs: [],
    uses: [],
    isRobust: true,
    isUsualRival: order === 2,
    prepare: (spec, fit) => clustered(spec, fit, order),
    inR: (spec, r) => inR(spec, order, r),
  };
}

export const cr0 = cr(0, "Robust to any correlation within clusters, if there are many.");
export const cr1 = cr(1, "CR0 with Stata's small-sample factor.");
export const cr2 = cr(2, "Clustered, with Satterthwaite degrees of freedom; the usual choice for few clusters.");
export const cr3 = cr(3, "Clustered, by the jackknife; conservative.");
