// R for generalized least squares from its definition: whiten, then ordinary least squares.
import type { Fit } from "../../core/fit/fit";
import type { OwnSteps } from "../../core/procedures/procedure";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { block, definition } from "./syntax";

/** Columns that come nearer than this to a combination of the others are near lm's own limit, 1e-7. */
const NEARLY_ALIASED = 1e-5;

/** lm's argument that keeps the columns that Aitken keeps, where it would otherwise drop one. */
export function toleranceOf({ rFactor, design }: Fit): string | undefined {
  const isNear = design.x.some((_, j) => Math.abs(rFactor[j][j]) < NEARLY_ALIASED * Math.hypot(...rFactor[j]));
  return isNear ? "tol = 1e-15" : undefined;
}

function byCholesky(blocks: string | undefined, matrix: string): string {
  const groups = blocks ? `split(seq_len(nrow(data)), ${blocks}, drop = TRUE)` : "list(seq_len(nrow(data)))";
  return block(`for (rows in ${groups})`, [
    `root <- chol(${matrix})`,
    "z[rows, ] <- backsolve(root, z[rows, , drop = FALSE], transpose = TRUE)",
    "log_determinant <- log_determinant + 2 * sum(log(diag(root)))",
  ]);
}

export const DESIGN = `frame <- model.frame(model, data, drop.unused.levels = TRUE)
X <- model.matrix(model, frame)
y <- as.numeric(model.response(frame))`;

/** Defines `deviations(p)` where rows differ in spread. */
function deviationsCode({ known, variances }: Errors): string[] {
  const nameOf = (k: number) => `variance_function${k > 0 ? k + 1 : ""}`;
  const spreads = [...(known ? [`sqrt(${known})`] : []), ...variances.map(({ own }, k) => `${nameOf(k)}(${own})`)];
  return [
    ...(variances.length > 0 ? ["# Relative standard deviations."] : []),
    ...variances.map((variance, k) => definition(nameOf(k), "p", variance.definition)),
    ...(spreads.length > 0 ? [`deviations <- function(p) ${spreads.join(" * ")}`] : []),
  ];
}

/** Defines `own_errors(p, rows)`, the D·R·D of some rows. */
export function ownErrorsCode({ group }: Script, errors: Errors): string[] {
  const { correlation } = errors;
  const deviations = deviationsCode(errors);
  const factors = [
    correlation ? `correlation(${correlation.own}, rows)` : "diag(length(rows))",
    correlation && group && `outer(data$${group}[rows], data$${group}[rows], "==")`,
    deviations.length > 0 && "tcrossprod(deviations(p)[rows])",
  ];
  return [
    ...deviations,
    ...(correlation ? [definition("correlation", "p, rows", correlation.definition)] : []),
    definition("own_errors", "p, rows", factors.filter(Boolean).join(" * ")),
  ];
}

const SHARED = `# Z G Z' of one random term, whose standard deviations and then correlations are p.
shared <- function(p, effects, group, rows) {
  Z <- model.matrix(effects, data)[rows, , drop = FALSE]
  half <- diag(ncol(Z)) / 2
  half[lower.tri(half)] <- replace(p, is.na(p), 0)[-seq_len(ncol(Z))]
  G <- (half + t(half)) * tcrossprod(p[seq_len(ncol(Z))])
  Z %*% G %*% t(Z) * outer(group[rows], group[rows], "==")
}`;

/** The column whose levels are independent of each other, if one of the model's is. */
export function blocksColumn({ group }: Script, { covariance, design }: Fit, { random }: Errors): string | undefined {
  const { codes, count } = covariance.blocks();
  const term = random.find(({ design: { levels } }) => levels.names.length === count);
  if (term) return `data$${term.group}`;
  if (count === codes.length) return "seq_len(nrow(data))";
  return group && design.layout.groupCount === count ? `data$${group}` : undefined;
}

/** Defines `all_errors(p, rows)`, the whole covariance of some rows. It needs `sigma`, unless that is in `p`. */
export function allErrorsCode(script: Script, errors: Errors): string[] {
  const { random, sampling } = errors;
  const parts = [
    `${sampling ? 'p[["sigma"]]' : "sigma"}^2 * own_errors(p, rows)`,
    ...random.map(({ own, effects, group }) => `shared(${own}, ~ ${effects}, data$${group}, rows)`),
    ...(sampling ? [`diag(data$${sampling}[rows], length(rows))`] : []),
  ];
  return [
    ...ownErrorsCode(script, errors),
    ...(random.length > 0 ? [SHARED] : []),
    definition("all_errors", "p, rows", parts.join(" +\n  ")),
  ];
}

function whitenedFitCode(fit: Fit, hasSpreads: boolean, steps: readonly (string | undefined)[]): string {
  const regression = ["z[, 1] ~ 0 + z[, -1]", toleranceOf(fit)].filter(Boolean).join(", ");
  return block("whitened_fit <- function(p)", [
    hasSpreads ? "z <- cbind(y, X) / deviations(p)" : "z <- cbind(y, X)",
    `log_determinant <- ${hasSpreads ? "2 * sum(log(deviations(p)))" : 0}`,
    ...steps,
    `structure(lm(${regression}), log_determinant = log_determinant)`,
  ]);
}

/** Defines `X`, `y`, `deviations(p)` where rows differ in spread, and `whitened_fit(p)`. `design` is for the first two. */
export function whiteningCode(
  script: Script,
  fit: Fit,
  errors: Errors,
  own?: Partial<OwnSteps> & { readonly design?: string },
): string[] {
  if (fit.covariance.isSum) {
    const steps = [byCholesky(blocksColumn(script, fit, errors), "all_errors(p, rows)")];
    return [DESIGN, ...allErrorsCode(script, errors), whitenedFitCode(fit, false, steps)];
  }
  const { correlation } = errors;

  const spreads = deviationsCode(errors);
  const steps = own?.whitening ?? [
    correlation && byCholesky(script.group && `data$${script.group}`, `correlation(${correlation.own}, rows)`),
  ];
  return [
    own?.design ?? DESIGN,
    ...spreads,
    ...(own?.preparation ?? (correlation ? [definition("correlation", "p, rows", correlation.definition)] : [])),
    whitenedFitCode(fit, spreads.length > 0, steps),
  ];
}
