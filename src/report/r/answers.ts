// R for what a paper adds to its fit: shares of variance, the checks of a meta-analysis, and calibration.
import type { Analysis } from "../../core/analysis/analysis";
import { calibrationFor } from "../../core/analysis/predict";
import { unlessRefused } from "../../core/problems";
import type { Fitting } from "../../core/procedures/procedure";
import { silent } from "../../core/progress";
import { namesInFormula } from "./means";
import type { Script } from "./script";
import { comment, number, numbers } from "./syntax";

const SHARES = `z <- getME(fit, "mmList")
owners <- names(getME(fit, "cnms"))
by_term <- mapply(function(z, G) mean(rowSums((z[, colnames(G), drop = FALSE] %*% G) * z[, colnames(G), drop = FALSE])),
  z[order(match(sub(".*[|] ", "", names(z)), owners))], VarCorr(fit))
by_group <- tapply(by_term, factor(owners, unique(owners)), sum)
unexplained <- sum(by_group) + sigma(fit)^2 * mean(1 / weights(fit))
explained <- var(as.vector(getME(fit, "X") %*% fixef(fit)))
shares <- by_group / unexplained
r_squared <- c(marginal = explained, conditional = explained + sum(by_group)) / (explained + unexplained)
print(shares)
print(r_squared)`;

const isBy = ({ code }: Fitting, name: string) => code.some((line) => line.startsWith(`fit <- ${name}(`));

function sharesCode({ result }: Analysis, fitting: Fitting): string[] {
  if (!result.varianceShares) return [];
  return isBy(fitting, "lmer") ? [SHARES] : [comment("The shares of variance are repeated only after lmer.")];
}

function studiesCode({ result, model }: Analysis, fitting: Fitting): string[] {
  const { common, byLevel } = result.heterogeneity ?? {};
  const isPlain = isBy(fitting, "rma");
  if (!isPlain && !isBy(fitting, "rma.mv")) return [];
  const test = result.standardErrors.type === "knapp-hartung" ? ', test = "knha"' : "";
  return [
    common && 'print(rma(fit$yi, fit$vi, method = "EE"))  # the common effect',
    byLevel && "typical <- (fit$k - fit$p) / sum((1 - hat(fit$X / sqrt(fit$vi), intercept = FALSE)) / fit$vi)",
    byLevel && "print(fit$sigma2 / (sum(fit$sigma2) + typical))  # I² by level",
    common && isPlain && model.diagnostics && 'print(regtest(fit, model = "lm"))',
    common && isPlain && model.diagnostics && `print(leave1out(update(fit${test})))`,
  ].filter((line) => typeof line === "string");
}

function calibrationCode(script: Script, analysis: Analysis, fitting: Fitting): string[] {
  const { model, design, result } = analysis;
  const { calibration, calibrated } = unlessRefused(() => calibrationFor(analysis, silent)) ?? {};
  if (!calibration || !calibrated) return [];
  const column = namesInFormula(script)?.get(calibrated.column);
  if (!isBy(fitting, "lm") || model.weights || column === undefined || design.response.kind !== "name")
    return [comment("Calibration is repeated only for a plain response under unweighted least squares.")];
  const found = calibration.filter(({ lower, upper }) => lower !== null && upper !== null);
  const ends = (side: "lower" | "upper") => numbers(found.map((own) => Number((own[side] ?? 0).toPrecision(4))));
  const options = `interval = "prediction", level = ${result.level}, weights = ${number(calibrated.replicates)}`;
  return [
    "# Where the curve and its prediction limits meet each reading. The searches start round Aitken's limits.",
    `band <- function(at) predict(fit, data.frame(${column} = at), ${options})`,
    `calibration <- t(mapply(function(reading, from, to) {
  meets <- function(k) uniroot(function(at) band(at)[k] - reading, c(from, to) + c(-1, 1) * (to - from) / 20, tol = 1e-12)$root
  c(reading = reading, estimate = meets(1), setNames(sort(c(meets(2), meets(3))), c("lower", "upper")))
}, ${numbers(found.map(({ reading }) => reading))}, ${ends("lower")}, ${ends("upper")}))`,
    "print(calibration)",
  ];
}

export const answersCode = (script: Script, analysis: Analysis, fitting: Fitting) => [
  ...sharesCode(analysis, fitting),
  ...studiesCode(analysis, fitting),
  ...calibrationCode(script, analysis, fitting),
];
