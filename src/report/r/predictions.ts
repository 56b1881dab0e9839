// R that repeats the predictions from their definition, at the script's own error parameters. No package has them all.
import type { Analysis } from "../../core/analysis/analysis";
import { predictionsFor } from "../../core/analysis/predict";
import type { Outcome } from "../../core/design/outcome";
import { logarithmOf } from "../../core/effects/logarithm";
import { hasFeasibleVariance } from "../../core/covariance/registry";
import { isSampled } from "../../core/model/model";
import { UNNAMED } from "../../core/predictions/targets";
import type { Progress } from "../../core/progress";
import { AitkenError, attempt } from "../../core/problems";
import { StandardErrors } from "../../core/standard-errors/standard-errors";
import type { Table } from "../../core/table/table";
import { derivedCode } from "./derived";
import { tableCode } from "./reading";
import { columnsCode, plusOffset, regressorsCode } from "./rows";
import type { Script } from "./script";
import { type Errors, preparationOf } from "./structures";
import { block, call, comment, indices, local, numbers, string } from "./syntax";
import { allErrorsCode, blocksColumn, ownErrorsCode } from "./whitening";

/** Aitken's figures for more rows than this would drown the script. */
const MOST_COMPARED = 50;

const UNCORRECTED =
  "These intervals take the error parameters as known, as Aitken's do with model-based standard errors (--se model).";

const DESIGN = `learned <- terms(model.frame(model, data[!is_new, , drop = FALSE]))  # with the bases of poly and ns
frame <- model.frame(learned, data, na.action = na.pass, drop.unused.levels = TRUE)
X <- model.matrix(learned, frame)
X <- X[, with(qr(X[!is_new, , drop = FALSE]), pivot[seq_along(estimate)]), drop = FALSE]`;

function bestLinear(blocks: string, errors: string): string[] {
  return [
    "# With c a new row's covariances with the data: it gains c' V^-1 r, and its own variance loses c' V^-1 c.",
    "gain <- own <- numeric(nrow(data))",
    "unexplained <- X",
    "whitened <- cbind(r, X)",
    block(`for (rows in split(seq_len(nrow(data)), ${blocks}, drop = TRUE))`, [
      `V <- ${errors}(p, rows)`,
      "own[rows] <- diag(V)",
      "old <- !is_new[rows]",
      "if (!any(old)) next",
      "whiten <- function(z) backsolve(root, z, transpose = TRUE)",
      "root <- chol(V[old, old])",
      "z <- whitened[rows[old], ] <- whiten(whitened[rows[old], , drop = FALSE])",
      "if (all(old)) next",
      "ties <- whiten(V[old, !old, drop = FALSE])",
      "new <- rows[!old]",
      "gain[new] <- crossprod(ties, z[, 1])",
      "own[new] <- own[new] - colSums(ties^2)",
      "unexplained[new, ] <- X[new, ] - crossprod(ties, z[, -1, drop = FALSE])",
    ]),
    "whitened <- whitened[!is_new, ]",
    "through_estimate <- colSums(backsolve(qr.R(qr(whitened[, -1], tol = 0)), t(unexplained), transpose = TRUE)^2)",
  ];
}

function linearCode(script: Script, { fit, result }: Analysis, errors: Errors): string[] {
  const { isSum, isScaleKnown, tiesRows } = fit.covariance;
  const group = errors.random.length > 0 ? blocksColumn(script, fit, errors) : script.group && `data$${script.group}`;
  const blocks = tiesRows ? (group ?? "1") : "seq_len(nrow(data))";
  return [
    "r <- as.numeric(model.response(frame)) - drop(X %*% estimate)",
    ...preparationOf(script, errors),
    ...(isSum ? ['sigma <- figures[["sigma"]]', ...allErrorsCode(script, errors)] : ownErrorsCode(script, errors)),
    ...bestLinear(blocks, isSum ? "all_errors" : "own_errors"),
    `residual_df <- ${isScaleKnown ? "Inf" : "nrow(whitened) - length(estimate)"}`,
    `scale <- ${isScaleKnown ? "1" : "sum(whitened[, 1]^2) / residual_df"}`,
    `mean <- drop(X %*% estimate)${plusOffset(script)}`,
    "prediction <- mean + gain",
    "se <- sqrt(scale * (pmax(own, 0) + through_estimate))",
    `margin <- qt((1 + ${result.level}) / 2, residual_df) * se`,
    `data.frame(prediction, se, lower = prediction - margin, upper = prediction + margin,
  mean, mean_se = sqrt(rowSums(X %*% covariance * X)))[is_new, ]`,
  ];
}

/** A family's mean, with any random effects at 0. */
function familyCode(script: Script, { link }: Outcome): string[] {
  return [
    `link <- make.link(${string(link.value)})`,
    `eta <- drop(X %*% estimate)${plusOffset(script)}`,
    "data.frame(prediction = link$linkinv(eta), se = link$mu.eta(eta) * sqrt(rowSums(X %*% covariance * X)))[is_new, ]",
  ];
}

/** Why the script cannot repeat this model's predictions, if it cannot. */
function obstacleTo({ fit, model }: Analysis, { fitted, random }: Errors): string | undefined {
  const { errors } = fit.covariance;
  if (fit.absorber) return "absorbed effects";
  if (fitted || hasFeasibleVariance(errors)) return "a variance that follows the fit";
  if (model.weights?.as === "frequency" || isSampled(model)) return "frequencies or sampling weights";
  if (fit.method.dropsFirstRows) return `${fit.method.label}'s method`;
  return errors.correlation?.by !== undefined && random.length > 0 ? "this sum of covariances" : undefined;
}

function stackingCode(script: Script, second: Table, path: string): string[] {
  const { frame, design } = script;
  const groups = [design.model.group ?? [], ...design.random.map(({ group }) => group)]
    .flat()
    .flatMap((group) => frame.sourcesOf(frame.resolve(group, "group")))
    .filter((name) => !design.encoder.predictors().some((predictor) => predictor.name === name));
  return [
    ...tableCode(script, second, path, "second"),
    "second[setdiff(names(data), names(second))] <- NA",
    ...[...new Set(groups)].map((group) => {
      const column = `second$${script.names.of(group)}`;
      return `${column} <- ifelse(is.na(${column}), ${string(UNNAMED)}, as.character(${column}))`;
    }),
    "data <- rbind(data, second, make.row.names = FALSE)",
  ];
}

function agreementCode(figures: readonly { estimate: number | null; se: number | null }[]): string[] {
  const listed = (name: "estimate" | "se") =>
    `${name} = ${numbers(figures.slice(0, MOST_COMPARED).map((each) => Number(each[name]?.toPrecision(12))))}`;
  return [
    `aitken <- ${call("cbind", [listed("estimate"), listed("se")], true)}`,
    'differences <- abs(as.matrix(predictions[seq_len(nrow(aitken)), c("prediction", "se")]) - aitken) / aitken[, "se"]',
    'cat("The first", nrow(aitken), "predictions of R and Aitken differ by at most", signif(max(differences), 2), "standard errors.\\n")',
  ];
}

/** Defines `predictions`. It needs `all_rows`, the table as it was read, and comes after all else that asks for columns. */
export function predictionsCode(script: Script, analysis: Analysis, errors: Errors, progress: Progress): string[] {
  const { model, fit, design, table } = analysis;
  if (!model.predict) return [];
  const obstacle = obstacleTo(analysis, errors);
  if (obstacle) return [comment(`They are not repeated under ${obstacle}.`)];
  const isCorrected = analysis.standardErrors.estimator.allowsForEstimation;
  const standardErrors = isCorrected ? new StandardErrors(fit, { type: "model" }) : analysis.standardErrors;
  const own = attempt(() => predictionsFor({ ...analysis, standardErrors }, progress));
  if (own instanceof AitkenError) return [comment(`They are left out. ${own.message}`)];
  const { predicted, targets } = own;
  const predictions = design.outcome ? own.predictions.map(({ mean }) => mean) : own.predictions;
  const places = [...predictions.keys()].filter((k) => predictions[k].se !== null);
  if (places.length === 0) return [comment("Aitken has no prediction with an interval.")];

  const formula = regressorsCode(script, undefined, "replay").code[0];
  const figures = design.outcome ? familyCode(script, design.outcome) : linearCode(script, analysis, errors);
  const base = logarithmOf(design)?.base;
  const body = [
    "fitted_rows <- rownames(data)",
    `new_rows <- as.character(${indices(places.map((k) => targets.all.rows[k]))})`,
    "data <- all_rows",
    ...(targets.second && predicted.data ? stackingCode(script, targets.second, predicted.data) : []),
    ...derivedCode(script),
    ...columnsCode(script, targets.second && `as.integer(rownames(data)) > ${table.rowCount}`),
    "data <- data[c(fitted_rows, new_rows), , drop = FALSE]",
    ...script.statements.used,
    "is_new <- rownames(data) %in% new_rows",
    formula,
    DESIGN,
    ...figures,
  ];
  const logged = 'predictions[c("prediction", "lower", "upper")]';
  return [
    ...(isCorrected ? [comment(UNCORRECTED)] : []),
    `predictions <- ${local(body)}`,
    "print(predictions)",
    ...(base ? [`print(${base === Math.E ? `exp(${logged})` : `${base}^${logged}`})  # in the original units`] : []),
    ...agreementCode(places.map((k) => predictions[k])),
  ];
}
