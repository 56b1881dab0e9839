// R for generalized least squares from its definition: whiten, then ordinary least squares.
import type { Fit } from "../../core/fit/fit";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { block, definition } from "./syntax";
import { stepsColumn } from "./time";

/** Columns that come nearer than this to a combination of the others are near lm's own limit, 1e-7. */
const NEARLY_ALIASED = 1e-5;

/** lm's argument that keeps the columns that Aitken keeps, where it would otherwise drop one. */
export function toleranceOf({ rFactor, design }: Fit): string | undefined {
  const isNear = design.x.some((_, j) => Math.abs(rFactor[j][j]) < NEARLY_ALIASED * Math.hypot(...rFactor[j]));
  return isNear ? "tol = 1e-15" : undefined;
}

export const regressesRho = ({ method }: Fit) => method === "prais-winsten" || method === "cochrane-orcutt";

/** Each row's distance in steps from the one before it in its group. */
function gapsCode(script: Script): string {
  const steps = `data$${stepsColumn(script)}`;
  if (!script.group) return `gap <- c(Inf, diff(${steps}))`;
  return `gap <- ifelse(duplicated(data$${script.group}), c(Inf, diff(${steps})), Inf)`;
}

const QUASI_DIFFERENCES = `carried <- ifelse(gap < Inf, p^gap, 0)
z <- (z - carried * rbind(0, z[-nrow(z), ])) / sqrt(1 - carried^2)
log_determinant <- log_determinant + sum(log(1 - carried^2))`;

function byCholesky({ group }: Script, own: string): string {
  const groups = group ? `split(seq_len(nrow(data)), data$${group}, drop = TRUE)` : "list(seq_len(nrow(data)))";
  return block(`for (rows in ${groups})`, [
    `root <- chol(correlation(${own}, rows))`,
    "z[rows, ] <- backsolve(root, z[rows, , drop = FALSE], transpose = TRUE)",
    "log_determinant <- log_determinant + 2 * sum(log(diag(root)))",
  ]);
}

export const DESIGN = `frame <- model.frame(model, data, drop.unused.levels = TRUE)
X <- model.matrix(model, frame)
y <- as.numeric(model.response(frame))`;

/** Defines `X`, `y`, `deviations(p)` where rows differ in spread, and `whitened_fit(p)`. */
export function whiteningCode(script: Script, fit: Fit, { known, variances, correlation }: Errors): string[] {
  const isDifferenced = regressesRho(fit);
  const nameOf = (k: number) => `variance_function${k > 0 ? k + 1 : ""}`;
  const spreads = [...(known ? [`sqrt(${known})`] : []), ...variances.map(({ own }, k) => `${nameOf(k)}(${own})`)];
  const regression = ["z[, 1] ~ 0 + z[, -1]", toleranceOf(fit)].filter(Boolean).join(", ");
  return [
    DESIGN,
    ...(variances.length > 0 ? ["# Relative standard deviations."] : []),
    ...variances.map((variance, k) => definition(nameOf(k), "p", variance.definition)),
    ...(spreads.length > 0 ? [`deviations <- function(p) ${spreads.join(" * ")}`] : []),
    ...(correlation && !isDifferenced ? [definition("correlation", "p, rows", correlation.definition)] : []),
    ...(isDifferenced ? [gapsCode(script)] : []),
    block("whitened_fit <- function(p)", [
      spreads.length > 0 ? "z <- cbind(y, X) / deviations(p)" : "z <- cbind(y, X)",
      `log_determinant <- ${spreads.length > 0 ? "2 * sum(log(deviations(p)))" : 0}`,
      correlation && (isDifferenced ? QUASI_DIFFERENCES : byCholesky(script, correlation.own)),
      fit.method === "cochrane-orcutt" && "z <- z[gap < Inf, ]  # without each series' first row",
      `structure(lm(${regression}), log_determinant = log_determinant)`,
    ]),
  ];
}
