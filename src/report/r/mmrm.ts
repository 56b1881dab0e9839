// A second opinion from mmrm, which trialists use for a covariance that is free across visits.
import { varianceFunctions } from "../../core/model/model";
import type { Analysis } from "../../core/analysis/analysis";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { block, comment } from "./syntax";

/** Defines `second` where mmrm has this very model and is installed. */
export function mmrmCode(
  script: Script,
  { model, fit, design, standardErrors }: Analysis,
  { given, known }: Errors,
): string[] {
  const { correlation, group } = model;
  const [variance, further] = varianceFunctions(model);
  const time = design.layout.clock.time?.name;
  if (correlation?.type !== "unstructured" || variance?.type !== "by-group" || further || !time || !group) return [];
  const visit = script.nameOf(time, "time");
  const isPlain = !known && !fit.covariance.isScaleKnown && !standardErrors.kind.isRobust;
  if (!isPlain || script.nameOf(String(variance.on), "variance") !== visit) return [];
  if (given.some(({ held }) => held) || design.aliased.length > 0) return [];
  const [visits, subjects] = [script.factor(time), script.factor(group)];
  return [
    comment(
      "mmrm fits the same model from a start of its own. Its tests differ, since it takes Satterthwaite's degrees of freedom" +
        (fit.method === "ml" ? ", and under ML its variances lack the factor n / (n - p)." : "."),
    ),
    block('if (requireNamespace("mmrm", quietly = TRUE))', [
      `second <- mmrm::mmrm(model, data, covariance = mmrm::cov_struct("us", "${visits}", "${subjects}"),
  reml = ${fit.method === "reml" ? "TRUE" : "FALSE"}, optimizer = c("nlminb", "BFGS"))`,
      "print(summary(second))",
    ]),
  ];
}
