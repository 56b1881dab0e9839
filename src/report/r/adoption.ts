// R for treated(x), from its definition: fixest on the untreated rows, and the mean of the others less its predictions.
import type { Analysis } from "../../core/analysis/analysis";
import { isSampled } from "../../core/model/model";
import type { Fitting } from "../../core/procedures/procedure";
import { effectColumns } from "./absorbed";
import { weightsColumn } from "./fitting";
import { regressorsCode } from "./rows";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { block, comment, numbers, string, vector } from "./syntax";
import { stepsColumn, timesColumn } from "./time";

export function byImputation(script: Script, { fit, result }: Analysis, errors: Errors): Fitting | undefined {
  const { adoption } = fit;
  if (!adoption) return undefined;
  script.packages.add("fixest");
  const matrix = script.names.fresh("X");
  const { code } = regressorsCode(script, matrix);
  const [weights, column] = [weightsColumn(script, errors.known), adoption.column + 1];
  const [y, on, since, cohort, weight] = ["y", "on", "since", "cohort", "weight"].map((stem) =>
    script.names.fresh(stem),
  );
  const hasSlopes = fit.coefficients.length > 1;
  const [steps, times] = [stepsColumn(script), timesColumn(script)];
  const first = (values: string) => `ave(ifelse(data$${on}, data$${values}, Inf), data$${script.group}, FUN = min)`;
  const byLevel = (name: string, levels: string) => `sapply(${levels}, function(level) average(rows$${name} == level))`;
  return {
    code: [
      ...code,
      `data$${y} <- as.numeric(model.response(model.frame(model, data)))`,
      `data$${on} <- data$${matrix}[, ${column}] == 1`,
      `data$${weight} <- ${weights ? `data$${weights}` : "1"}`,
      comment("Adoption is taken here at a group's first treated row in the fit."),
      `data$${since} <- data$${steps} - ${first(steps)}`,
      `data$${cohort} <- ${first(times)}`,
      ...(hasSlopes ? [`data$${matrix} <- data$${matrix}[, -${column}, drop = FALSE]`] : []),
      `effects <- ${vector(effectColumns(script).map(string))}`,
      `cohorts <- sort(unique(data$${cohort}[data$${on}]))`,
      block("first_step <- function(rows)", [
        `untreated <- rows[!rows$${on}, ]`,
        `feols(${y} ~ ${hasSlopes ? matrix : "1"}, untreated, fixef = effects, weights = ~ ${weight}, fixef.rm = "none", fixef.tol = 1e-11, notes = FALSE)`,
      ]),
      comment("The coefficients, then the effect at each step since adoption, then each cohort's."),
      block("imputed <- function(rows)", [
        "fit <- first_step(rows)",
        `effect <- rows$${y} - predict(fit, rows)`,
        `average <- function(chosen) weighted.mean(effect[chosen & rows$${on}], rows$${weight}[chosen & rows$${on}], na.rm = TRUE)`,
        `c(append(unname(coef(fit)), average(TRUE), ${column - 1}),
  ${byLevel(since, numbers([...adoption.steps]))},
  ${byLevel(cohort, "cohorts")})`,
      ]),
      "figures_of_all <- imputed(data)",
      `estimate <- setNames(figures_of_all[1:${fit.coefficients.length}], ${vector(result.coefficients.map(({ term }) => string(term)))})`,
      "fit <- first_step(data)",
    ],
    covariance: "NULL",
    sigma: "NA",
    logLikelihood: "NA",
    figures: [
      `sigma = sqrt(sum(weights(fit) * resid(fit)^2) / degrees_freedom(fit, "resid", vcov = "iid")${isSampled(fit.covariance.errors) ? ` / mean(data$${weight})` : ""})`,
    ],
    whitened: () => ({ name: "fit", code: [] }),
  };
}
