// mmrm, which trialists use for repeated visits, and which alone corrects a gls fit for small samples.
import type { Analysis } from "../../core/analysis/analysis";
import { ML, REML } from "../../core/model/procedure";
import { placesIn, runsOfRows } from "../../core/numeric/partition";
import { correlationOf, varianceOf } from "../../core/covariance/registry";
import type { Layout } from "../../core/design/layout";
import type { Fit } from "../../core/fit/fit";
import { varianceFunctions } from "../../core/model/model";
import type { Correction, InR } from "../../core/standard-errors/estimator";
import { ECHELON_FORM, unbiasedScale, weightsColumn } from "./fitting";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { block, call, comment, string, vector } from "./syntax";
import { stepsColumn } from "./time";

/** mmrm differentiates a full matrix of the visits, and refuses more than this many. */
const MOST_VISITS = 100;

/** Whether neighbouring levels of the time lie one step apart, which is how mmrm counts lags. */
function visitsAreSteps(layout: Layout, time: string): boolean {
  const { codes } = layout.levels(time, "time");
  const { places } = placesIn(runsOfRows(layout.groupStarts));
  const steps = layout.steps();
  return places.every((place, row) => place === 0 || codes[row] - codes[row - 1] === steps[row] - steps[row - 1]);
}

/** The column that mmrm takes for the visits, where it has one variance for all of them. */
function plainVisits(script: Script, countsSteps: boolean): string | undefined {
  if (!countsSteps) {
    const places = script.group
      ? `ave(numeric(nrow(data)), data$${script.group}, FUN = seq_along)`
      : "seq_len(nrow(data))";
    return script.column("used", "visit", `factor(${places})`);
  }
  const steps = script.design.layout.steps();
  if (steps.some((step) => step >= MOST_VISITS)) return undefined;
  const column = `data$${stepsColumn(script)}`;
  return script.column("used", "visit", `factor(${column}, min(${column}):max(${column}))`);
}

/** mmrm's description of this very covariance, if it has one. */
function covarianceOf(script: Script, { covariance, design }: Fit, errors: Errors): string | undefined {
  const { layout } = design;
  const { frame } = layout;
  const { correlation } = covariance.errors;
  const [variance, further] = varianceFunctions(covariance.errors);
  // mmrm takes visits in the order of their names, where "Week 10" comes before "Week 2".
  if (layout.clock.levelTimes?.some((time, code, all) => time < all[code - 1])) return undefined;
  const own = errors.correlation?.mmrm;
  if (!own || !correlation || covariance.isSum || covariance.isScaleKnown || design.aliased.length > 0)
    return undefined;
  if (further || errors.given.some(({ held }) => held) || layout.largestGroup() > MOST_VISITS) return undefined;
  const by = correlation.by === undefined ? undefined : frame.resolve(String(correlation.by), "correlation");
  // Each of mmrm's groups has variances of its own too.
  if (by && !variance) return undefined;
  const described = (type: string, visits: readonly string[]) => {
    const { group } = layout.clock;
    const subject = group ? script.factor(group.name) : script.column("used", "series", "factor(1)");
    return `mmrm::cov_struct("${type}", ${vector(visits.map(string))}, "${subject}"${by ? `, "${script.factor(by)}"` : ""})`;
  };
  if (own.coordinates) return variance ? undefined : described(own.type, own.coordinates);
  const { countsSteps = false, isSerial } = correlationOf(correlation);
  const time = layout.clock.time?.name;
  if (!variance && (countsSteps || !isSerial) && own.type !== "us") {
    const visits = plainVisits(script, countsSteps);
    return visits && described(own.type, [visits]);
  }
  if (!time || (countsSteps && !visitsAreSteps(layout, time))) return undefined;
  const strata =
    variance && varianceOf(variance).isByLevel ? frame.sourcesOf(frame.resolve(String(variance.on), "variance")) : [];
  const wanted = [...(by ? [by] : []), ...frame.sourcesOf(time)];
  const isByVisit = strata.length === wanted.length && wanted.every((column) => strata.includes(column));
  if (variance ? !isByVisit : own.type === "us") return undefined;
  return described(variance && own.type !== "us" ? `${own.type}h` : own.type, [script.factor(time)]);
}

function mmrmCall(script: Script, fit: Fit, errors: Errors, further: readonly string[] = []): string | undefined {
  const covariance = fit.design.outcome ? undefined : covarianceOf(script, fit, errors);
  const weights = covariance && weightsColumn(script, errors.known);
  return (
    covariance &&
    `second <- ${call("mmrm::mmrm", [
      "model, data",
      weights && `weights = data$${weights}`,
      `covariance = ${covariance}`,
      `reml = ${fit.method === REML ? "TRUE" : "FALSE"}`,
      ...further,
      "drop_visit_levels = FALSE",
      'optimizer = c("nlminb", "BFGS")',
    ])}`
  );
}

export function correctedByMmrm(script: Script, fit: Fit, errors: Errors, correction: Correction): InR | undefined {
  const isAdjusted = correction === "kenward-roger";
  const method = isAdjusted ? ['method = "Kenward-Roger"', 'vcov = "Kenward-Roger-Linear"'] : [];
  const second = mmrmCall(script, fit, errors, method);
  if (!second) return undefined;
  return {
    code: [
      comment("mmrm fits the same model from a start of its own, and has the correction."),
      second,
      `covariance <- vcov(second)${unbiasedScale(fit)}`,
      "df <- apply(diag(length(estimate)), 1, function(row) mmrm::df_1d(second, row)$df)",
    ],
    jointTest: isAdjusted
      ? ["joint <- mmrm::df_md(second, R)", "df <- joint$denom_df", SCALED_F]
      : [ECHELON_FORM, "df <- mmrm::df_md(second, R)$denom_df"],
  };
}

const SCALED_F = `# mmrm tests R b = 0, and scales Wald's F by a factor that does not depend on r.
at_zero <- R %*% coef(second)
f <- f * joint$f_stat / (sum(at_zero * solve(V, at_zero)) / nrow(R))`;

/** Defines `second` for a covariance that is free across visits, where the standard errors have not done so. */
export function mmrmCode(script: Script, { plan, fit, standardErrors }: Analysis, errors: Errors): string[] {
  const isWanted = plan.correlation?.isUnstructured && standardErrors.kind.isPlain;
  const second = isWanted && mmrmCall(script, fit, errors);
  if (!second) return [];
  return [
    comment(
      "mmrm fits the same model from a start of its own. Its tests differ, since it takes Satterthwaite's degrees of freedom" +
        (fit.method === ML ? ", and under ML its variances lack the factor n / (n - p)." : "."),
    ),
    block('if (requireNamespace("mmrm", quietly = TRUE))', [second, "print(summary(second))"]),
  ];
}
