// Beck and Katz: each pair of groups has one covariance at every time, and different times are independent.
import type { Fit } from "../fit/fit";
import { LIMITS } from "../limits";
import { type Partition, runsOfRows } from "../numeric/partition";
import { addScaled, type Columns, dot } from "../numeric/vectors";
import { counted, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { clustersOfUnitLeverage, observedClasses } from "./clusters";
import type { Estimator, InR, RContext, StandardErrorsKind } from "./estimator";
import { pairwiseSandwich, withoutNegativesInR } from "./pairwise";
import { type Periods, periodsOf } from "./periods";
import { sandwich, sandwichInWords } from "./sandwich";

const FEW_PERIODS = 15;

/** Spreads a column over a table, with zeros where a cell has no row. */
function tabulated(column: Float64Array, rows: Partition, columns: Partition): Columns {
  const table = Array.from({ length: columns.count }, () => new Float64Array(rows.count));
  for (let i = 0; i < column.length; i++) table[columns.codes[i]][rows.codes[i]] += column[i];
  return table;
}

/** With every cell filled, the variance is the sum over pairs of times s, t of (loadingₛ·residualsₜ)²/T. */
function balancedScores(groups: Partition, periods: Partition) {
  return (loading: Float64Array, residuals: Float64Array) => {
    const [loadings, errors] = [loading, residuals].map((column) => tabulated(column, groups, periods));
    const scores = loadings.flatMap((one) => errors.map((other) => dot(one, other) / Math.sqrt(periods.count)));
    return Float64Array.from(scores);
  };
}

/** Visits each pair of groups in turn, so that their matrix of covariances is never held. */
function overPairsOfGroups(groups: Partition, periods: Partition, isObserved: Float64Array) {
  const presence = tabulated(isObserved, periods, groups);
  return (loadings: Columns, residuals: Float64Array) => {
    const errors = tabulated(residuals, periods, groups);
    const tables = loadings.map((loading) => tabulated(loading, periods, groups));
    const mixed = tables.map((table) => table.map((series) => new Float64Array(series.length)));
    for (let g = 0; g < groups.count; g++)
      for (let h = 0; h <= g; h++) {
        const shared = dot(presence[g], presence[h]);
        if (shared === 0) continue;
        const half = dot(errors[g], errors[h]) / shared / (g === h ? 2 : 1);
        for (let j = 0; j < tables.length; j++) addScaled(mixed[j][g], half, tables[j][h]);
      }
    const product = (i: number, j: number) => tables[i].reduce((sum, series, g) => sum + dot(series, mixed[j][g]), 0);
    return (i: number, j: number) => product(i, j) + product(j, i);
  };
}

function fewPeriods({ column, count }: Periods): Problem[] {
  if (count >= FEW_PERIODS) return [];
  const message = `${quoted(column)} has ${counted(count, "period")}, and each covariance of two groups is estimated from no more. With fewer than ${FEW_PERIODS}, panel-corrected standard errors tend to be too small. Compare with clusters by the group.`;
  return [{ code: "few-periods", message, field: "standardErrors" }];
}

function estimatorOf(fit: Fit, groups: Partition, periods: Periods): Omit<Estimator, "convention" | "words"> {
  const { counts, residuals } = fit.regression();
  const { x } = fit.design;
  const unitLeverage = () => clustersOfUnitLeverage(fit, periods, "a single period");
  const cells = groups.count * periods.count;
  if (fit.observations === cells && periods.count <= groups.count)
    return sandwich(fit, { scores: balancedScores(groups, periods), unitLeverage });
  if (
    cells * groups.count * (x.length + 2) > LIMITS.clusterOperations ||
    cells * (x.length + 1) > LIMITS.designCells / 2
  )
    throw new AitkenError(
      "too-large",
      `Panel-corrected standard errors would take too long for ${counted(groups.count, "group")} over ${counted(periods.count, "period")}. Use Driscoll-Kraay or clustered ones.`,
      { field: "standardErrors" },
    );
  return pairwiseSandwich(fit, {
    covariances: overPairsOfGroups(groups, periods, counts ?? residuals.map(() => 1)),
    unitLeverage,
    ifNegative: "It happens where groups share few times. Compare with Driscoll-Kraay standard errors.",
  });
}

function prepare(fit: Fit): Estimator {
  fit.design.layout.assertOrdered();
  const periods = periodsOf(fit, "panel-corrected");
  const groups = observedClasses(fit, runsOfRows(fit.design.layout.groupStarts));
  const estimator = estimatorOf(fit, groups, periods);
  const kind = `panel-corrected (Beck-Katz), with the covariance of each pair of the ${counted(groups.count, "group")} estimated from the times that they share`;
  return {
    ...estimator,
    convention: "panel-corrected (Beck-Katz)",
    words: { standardErrors: sandwichInWords(fit, kind) },
    warnings: [...(estimator.warnings ?? []), ...fewPeriods(periods)],
  };
}

function inR(r: RContext): InR {
  const fit = r.whitened(false);
  r.library("sandwich");
  const code = `# As plm's vcovBK with cluster = "time", but for any fit.
unit <- as.integer(factor(data$${r.column(String(r.layout.frame.model.group))}))
period <- match(data$${r.times()}, unique(data$${r.times()}))
root <- if (is.null(weights(${fit}))) 1 else sqrt(weights(${fit}))
regressors <- root * model.matrix(${fit})[, names(na.omit(coef(${fit}))), drop = FALSE]
errors <- present <- matrix(0, max(period), max(unit))
errors[cbind(period, unit)] <- root * residuals(${fit})
present[cbind(period, unit)] <- 1
between <- crossprod(errors) / pmax(crossprod(present), 1)
total <- Reduce("+", lapply(split(seq_along(period), period), function(rows) {
  crossprod(regressors[rows, , drop = FALSE], between[unit[rows], unit[rows]] %*% regressors[rows, , drop = FALSE])
}))
covariance <- sandwich(${fit}, meat. = total / nrow(data))`;
  return { code: [code, ...withoutNegativesInR(r.result), r.residualDf] };
}

export const panelCorrected: StandardErrorsKind = {
  type: "panel-corrected",
  label: "Panel-corrected",
  help: "Beck-Katz, for long panels: groups may differ in variance and be correlated at one time, but not across times.",
  fields: [],
  needs: ["time", "group"],
  uses: [],
  needsOrder: true,
  needsSingleRows: true,
  isRobust: true,
  workingCopies: 3,
  prepare: (_spec, fit) => prepare(fit),
  inR: (_spec, r) => inR(r),
};
