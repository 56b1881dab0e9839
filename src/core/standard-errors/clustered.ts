// CR0 to CR3: each cluster's summed score stands for its variance.
import { membersOf, sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import type { Field } from "../model/description";
import type { StandardErrorsSpec } from "../model/model";
import { runsOfRows } from "../numeric/partition";
import { counted, quoted, whole } from "../phrases";
import type { Problem } from "../problems";
import type { Progress } from "../progress";
import { basisAcrossClusters, clusteredDf, levelsAcrossClusters } from "./absorbed-basis";
import { adjustedBasis } from "./adjusted-basis";
import { ofRegressors } from "./cluster-leverage";
import {
  betterForFew,
  CLUSTER,
  clusterColumns,
  type Clusters,
  clustersOf,
  clustersOfUnitLeverage,
  cr1Factor,
  farFromLevel,
  FEW_CLUSTERS,
  fewClusters,
  restingOnOne,
} from "./clusters";
import { affordableCr2Cost, cr2Df } from "./cr2-df";
import {
  type Estimator,
  fTest,
  type InR,
  type JointTest,
  type RContext,
  type StandardErrorsKind,
  UNADJUSTED,
  type WaldTest,
} from "./estimator";
import { fewTreated } from "./few-treated";
import { type Meat, sandwich, sandwichInWords } from "./sandwich";
import { twoWay, twoWayInR } from "./two-way";

const ONE_OR_TWO: Field = {
  ...CLUSTER,
  help: `${CLUSTER.help} With two columns, so may rows that share either.`,
  most: 2,
};

function fewOfOneValue(spec: StandardErrorsSpec, { design }: Fit, clusters: Clusters): Problem[] {
  const few = fewTreated(design, clusters);
  if (!few) return [];
  const message = `One value of ${few.label} occurs in only ${whole(few.count)} of the ${counted(clusters.count, "cluster")} of ${quoted(clusters.column)}, so its standard error is too small. CR2 allows for that.`;
  return [{ code: "few-clusters", message, field: "standardErrors", remedies: betterForFew(spec).slice(0, 1) }];
}

function fewForOrder(spec: StandardErrorsSpec, fit: Fit, clusters: Clusters, order: number): Problem[] {
  if (order < 2 && clusters.count >= FEW_CLUSTERS) return fewOfOneValue(spec, fit, clusters);
  if (order === 2)
    return fewClusters(
      clusters,
      "CR2's degrees of freedom allow for that, but the standard errors are themselves imprecise.",
    );
  // With fewer than six clusters, the bootstrap can reject nothing at 5%.
  const canResample = clusters.count >= 6;
  return fewClusters(
    clusters,
    `${farFromLevel(`CR${order}'s tests`)}.`,
    betterForFew(spec).slice(0, canResample ? 2 : 1),
  );
}

/** Pustejovsky and Tipton's HTZ test: Hotelling's T² with η degrees of freedom. */
function hotellingTest({ contrasts, statistic }: WaldTest, eta: number): JointTest {
  const df1 = contrasts.length;
  const df2 = eta - df1 + 1;
  if (Number.isNaN(df2)) return "its degrees of freedom cannot be computed for so many restrictions";
  if (df2 <= 0) return `the clusters are too few to test ${counted(df1, "restriction")}`;
  return fTest((statistic / df1) * (df2 / eta), df1, df2);
}

function onClusters(fit: Fit, clusters: Clusters, order: number, meat: Meat): Estimator {
  const { column, count } = clusters;
  const name = order === 2 ? "Bell-McCaffrey, CR2" : `CR${order}`;
  const kind = `cluster-robust (${name}), with ${counted(count, "cluster")} defined by ${column}`;
  return {
    ...sandwich(fit, meat),
    convention: `CR${order}, clustered by ${column}`,
    words: { standardErrors: sandwichInWords(fit, kind) },
    df: () => count - 1,
    clusters: count,
    clusterColumns: [column],
  };
}

/** CR0 or CR1. */
export function oneWay(fit: Fit, clusters: Clusters, order: number): Estimator {
  const root = order === 1 ? Math.sqrt(cr1Factor(fit, [clusters])) : 1;
  return onClusters(fit, clusters, order, {
    scores: (loading, residuals) => sumsBy(clusters, loading, residuals).map((sum) => sum * root),
    unitLeverage: () => clustersOfUnitLeverage(fit, clusters),
  });
}

/** CR2 or CR3. */
function leverageAdjusted(fit: Fit, clusters: Clusters, order: number, progress: Progress): Estimator {
  const width = fit.coefficients.length;
  const across = basisAcrossClusters(fit, clusters);
  const costOfPair = order === 2 ? affordableCr2Cost(width + across.length, clusters) : NaN;
  const basis = [...fit.regression().basis(), ...across];
  const {
    adjusted: all,
    decided,
    equivalent,
  } = adjustedBasis(basis, membersOf(clusters), order === 2 ? -0.5 : -1, progress);
  const adjusted = all.slice(0, width);
  const resting = restingOnOne(clusters, ofRegressors(decided, width));
  const plain = onClusters(fit, clusters, order, {
    scores: (loading, residuals) => sumsBy(clusters, loading, residuals),
    adjusted,
    unitLeverage: () => resting && { ...resting, isUndefined: order === 3 },
  });
  if (order === 3) return plain;
  const eta = cr2Df({ ...equivalent, adjusted: equivalent.adjusted.slice(0, width) }, costOfPair);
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

function clustered(spec: StandardErrorsSpec, fit: Fit, order: number, progress: Progress): Estimator {
  const all = clusterColumns(spec, fit.design.model).map((column) => clustersOf(fit, column));
  if (all.length > 1) {
    const estimator = twoWay(fit, all[0], all[1], order);
    const few = (estimator.clusters ?? 0) >= FEW_CLUSTERS ? fewOfOneValue(spec, fit, all[0]) : [];
    return { ...estimator, warnings: [...(estimator.warnings ?? []), ...few] };
  }
  const estimator = order < 2 ? oneWay(fit, all[0], order) : leverageAdjusted(fit, all[0], order, progress);
  return { ...estimator, warnings: fewForOrder(spec, fit, all[0], order) };
}

/** By the model's group: the adjusted basis, an eigenproblem for each cluster, and each coefficient's degrees of freedom. */
function costOfCr2(fit: Fit): number {
  const { count, groupCount, groupStarts } = fit.design.layout;
  const width = fit.coefficients.length + levelsAcrossClusters(fit, runsOfRows(groupStarts));
  const eigenproblem = 1e4 + 30 * Math.min(width, count / groupCount) ** 2 * width;
  const degrees = 4 * fit.coefficients.length * Math.min(width, groupCount) * width;
  return count * width * (width + 30) + groupCount * (eigenproblem + degrees);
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
  const columns = clusterColumns(spec, r.layout.frame.model);
  if (columns.length > 1) return twoWayInR(columns, order, r);
  const fit = r.whitened(order >= 2);
  const cluster = `cluster <- factor(data$${r.column(columns[0])})`;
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
  const nested = order === 1 ? clusteredDf(r.fit, [clustersOf(r.fit, columns[0])]) - r.fit.df : 0;
  const uncounted = [
    "# As in fixest, effects that are nested in the clusters do not count in the small-sample factor.",
    `covariance <- covariance * df.residual(${fit}) / (df.residual(${fit}) + ${nested})`,
  ];
  return { code: [cluster, covariance, ...(nested > 0 ? uncounted : []), "df <- nlevels(cluster) - 1"] };
}

function cr(order: number, help: string): StandardErrorsKind {
  return {
    type: `cr${order}`,
    label: `CR${order}`,
    help,
    fields: [order < 2 ? ONE_OR_TWO : CLUSTER],
    needs: [],
    uses: [],
    isRobust: true,
    isUsualRival: order === 2,
    inFixest: (r) =>
      order < 2 ? { vcov: [`cluster = ~ ${r.clusters()}`, ...(order === 0 ? [UNADJUSTED] : [])], df: "t" } : undefined,
    unadjusted: { type: "cr0" },
    workingCopies: order < 2 ? 0 : 3,
    cost: order === 2 ? costOfCr2 : undefined,
    prepare: (spec, fit, progress) => clustered(spec, fit, order, progress),
    inR: (spec, r) => inR(spec, order, r),
  };
}

export const cr0 = cr(0, "Robust to any correlation within clusters, if there are many.");
export const cr1 = cr(1, "CR0 with Stata's small-sample factor.");
export const cr2 = cr(2, "Clustered, with Satterthwaite degrees of freedom; the usual choice for few clusters.");
export const cr3 = cr(3, "Clustered, by the jackknife; conservative.");
