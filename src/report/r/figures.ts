// R that prints the results, and holds them against Aitken's.
import type { Analysis } from "../../core/analysis/analysis";
import { inferenceOf } from "../../core/inference/twinned";
import { isSampled } from "../../core/model/model";
import { REML } from "../../core/model/procedure";
import { type Fitting } from "../../core/procedures/procedure";
import type { Figure } from "../../core/result";
import type { InR } from "../../core/standard-errors/estimator";
import { StandardErrors } from "../../core/standard-errors/standard-errors";
import { coefficientsOf } from "../../core/tests/coefficients";
import { call, comment, number, string } from "./syntax";

const RATIOS = 'print(exp(coefficients[names(coefficients) %in% c("estimate", "lower", "upper")]))  # as ratios';

function withStudent(level: number): string[] {
  return [
    `margin <- qt((1 + ${level}) / 2, df) * se`,
    `coefficients <- data.frame(estimate, se, t = estimate / se, df, p = 2 * pt(-abs(estimate / se), df),
  lower = estimate - margin, upper = estimate + margin)`,
  ];
}

function withOwnP(ownP: NonNullable<InR["ownP"]>): string[] {
  return [
    `p_values <- apply(diag(length(estimate)), 1, function(row) ${ownP("t(row)", "0")})`,
    "coefficients <- data.frame(estimate, se, t = estimate / se, df, p = p_values)",
  ];
}

export function figuresCode({ fit, result }: Analysis, fitting: Fitting, { ownP }: InR): string[] {
  const { covariance } = fit;
  const counted =
    covariance.free.length + (covariance.isScaleKnown ? 0 : 1) + (fit.design.outcome?.family.hasTheta ? 1 : 0);
  const dummies = (sign: string) => (fit.absorber ? ` ${sign} length(dummies)` : "");
  const criteria = [
    `log_lik <- c(${fitting.logLikelihood})`,
    `k <- length(estimate)${dummies("+")} + ${counted}  # and the parameters of the errors`,
  ];
  const hasLikelihood = !Number.isNaN(fit.logLikelihood) && !fitting.figures;
  const isRestricted = fit.method === REML && !fitting.isByMl;
  const kind = isRestricted ? "_reml" : "";
  const count = isRestricted ? `nrow(data) - length(estimate)${dummies("-")}` : "nrow(data)";
  const summary = [
    `sigma = ${fitting.sigma}${isSampled(covariance.errors) ? " / sqrt(mean(weights(fit)))" : ""}`,
    ...(hasLikelihood
      ? [`logLik${kind} = log_lik`, `aic${kind} = 2 * k - 2 * log_lik`, `bic${kind} = log(${count}) * k - 2 * log_lik`]
      : []),
  ];
  return [
    "se <- sqrt(diag(covariance))",
    ...(ownP ? withOwnP(ownP) : withStudent(result.level)),
    "print(coefficients)",
    ...(result.logOf !== undefined || result.family?.ratio ? [RATIOS] : []),
    ...(covariance.parameters.length > 0 || fit.design.outcome?.family.hasTheta ? ["print(p)"] : []),
    ...(hasLikelihood ? criteria : []),
    `figures <- ${call("c", fitting.figures ?? summary)}`,
    "print(figures)",
  ];
}

export function agreementCode(
  { fit, result, standardErrors }: Analysis,
  { caveat }: Fitting,
  { unlike }: InR,
): string[] {
  const repeated = unlike?.repeats && new StandardErrors(fit, { type: unlike.repeats });
  const coefficients = repeated ? coefficientsOf(inferenceOf(repeated), result.level) : result.coefficients;
  const listed = (figures: readonly Figure[]) =>
    call(
      "c",
      figures.map((figure) => (figure === null ? "NA" : number(Number(figure.toPrecision(12))))),
    );
  const hasGaps = coefficients.some(({ estimate, se }) => estimate === null || se === null);
  const columns = (["estimate", "se"] as const).map(
    (name) => `${name} = ${listed(coefficients.map((coefficient) => coefficient[name]))}`,
  );
  const [own, subject] =
    unlike?.figures.includes("se") && !repeated
      ? ['cbind(estimate - aitken[, "estimate"])', "The estimates of R and Aitken"]
      : [
          "cbind(estimate, se) - aitken",
          repeated ? `R and Aitken's ${repeated.kind.label.toLowerCase()} figures` : "R and Aitken",
        ];
  const dfs = [
    `aitken_df <- ${listed(coefficients.map(({ df }) => df))}`,
    'cat("Their degrees of freedom differ by at most", signif(100 * max(0, abs(df / aitken_df - 1), na.rm = TRUE), 2), "per cent.\\n")',
  ];
  return [
    ...(hasGaps ? [comment("NA is a figure that Aitken withholds. What R prints in its place means nothing.")] : []),
    `aitken <- ${call("cbind", columns, true)}`,
    'if (length(estimate) != nrow(aitken)) stop("R and Aitken have different coefficients.")',
    `differences <- (abs(${own}) / aitken[, "se"])[complete.cases(aitken), ]`,
    `if (length(differences) > 0) cat("${subject} differ by at most", signif(max(differences), 2), "standard errors.\\n")`,
    ...(standardErrors.estimator.allowsForEstimation && !unlike ? dfs : []),
    ...(unlike ? [`not_compared <- ${call("c", unlike.figures.map(string))}`] : []),
    ...[caveat, unlike?.reason].flatMap((sentence) => (sentence ? [`writeLines(strwrap(${string(sentence)}))`] : [])),
  ];
}
