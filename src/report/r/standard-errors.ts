// R for the coefficients' covariance and degrees of freedom.
import type { Analysis } from "../../core/analysis/analysis";
import type { Fitting } from "./fitting";
import type { Script } from "./script";
import { block, comment } from "./syntax";
import { earlierRows, stepsColumn } from "./time";

/** Code that defines `covariance` and `df`. */
export interface StandardErrors {
  readonly code: readonly string[];
  /** The fit on which clubSandwich finds each test's own degrees of freedom. */
  readonly smallSample?: string;
}

const CLUSTERED = { cr0: 'type = "HC0", cadjust = FALSE', cr1: 'type = "HC1"', cr3: 'type = "HC3"' };

function neweyWest(script: Script, fit: string, lag: number): string[] {
  const { layout } = script.design;
  const steps = layout.steps();
  if (layout.groupCount === 1 && steps[layout.count - 1] - steps[0] === layout.count - 1 && lag < layout.count - 1)
    return [`covariance <- NeweyWest(${fit}, lag = ${lag}, prewhite = FALSE, adjust = FALSE)`];
  return [
    comment("NeweyWest pairs neighbouring rows, even across a gap or two groups, so its sum is written out."),
    `scores <- estfun(${fit})`,
    "total <- crossprod(scores)",
    block(`for (j in seq_len(${lag}))`, [
      `before <- ${earlierRows(script, stepsColumn(script), "j")}`,
      "pairs <- crossprod(scores[!is.na(before), , drop = FALSE], scores[na.omit(before), , drop = FALSE])",
      `total <- total + (1 - j / ${lag + 1}) * (pairs + t(pairs))`,
    ]),
    `covariance <- sandwich(${fit}, meat. = total / nrow(scores))`,
  ];
}

/** The power of 1 − leverage that a squared residual is divided by. */
const POWERS: Readonly<Record<string, string>> = { hc2: "1", hc3: "2", hc4: "pmin(4, h / mean(h))" };

function withoutExactRows(fit: string, power: string): string[] {
  return [
    comment("A row of leverage 1 makes all of vcovHC's figures NaN. It adds nothing to those that do not rest on it."),
    `h <- hatvalues(${fit})`,
    `covariance <- vcovHC(${fit}, omega = ifelse(h > 1 - 1e-10, 0, residuals(${fit})^2 / (1 - h)^${power}))`,
  ];
}

function singularCr3(fit: string): string[] {
  return [
    comment("vcovCL fails where a coefficient rests on one cluster, so CR3 is written out with a pseudo-inverse."),
    `Q <- qr.Q(${fit}$qr)`,
    block("scores <- lapply(split(seq_along(cluster), cluster), function(rows)", [
      "block <- eigen(diag(length(rows)) - tcrossprod(Q[rows, , drop = FALSE]), symmetric = TRUE)",
      "inverse <- block$vectors %*% (ifelse(block$values > 1e-10, 1 / block$values, 0) * t(block$vectors))",
      `crossprod(Q[rows, , drop = FALSE], inverse %*% residuals(${fit})[rows])`,
    ]) + ")",
    `covariance <- tcrossprod(backsolve(qr.R(${fit}$qr), do.call(cbind, scores)))`,
  ];
}

export function standardErrorsCode(script: Script, { model, result }: Analysis, fitting: Fitting): StandardErrors {
  const { type = "model", cluster = model.group } = model.standardErrors ?? {};
  const residual = `df <- ${model.scale === "known" ? "Inf  # the scale is known" : "nrow(data) - length(estimate)"}`;
  if (type === "model") return { code: [`covariance <- ${fitting.covariance}`, residual] };
  const { name, code } = fitting.whitened(/[234]$/.test(type));
  script.packages.add(type === "cr2" ? "clubSandwich" : "sandwich");
  if (type === "hac") return { code: [...code, ...neweyWest(script, name, result.lag ?? 0), residual] };
  const hasGaps = result.coefficients.some(({ se }) => se === null);
  if (hasGaps && type in POWERS) return { code: [...code, ...withoutExactRows(name, POWERS[type]), residual] };
  if (type !== "cr0" && type !== "cr1" && type !== "cr2" && type !== "cr3")
    return { code: [...code, `covariance <- vcovHC(${name}, type = "${type.toUpperCase()}")`, residual] };
  const clusters = [...code, `cluster <- factor(data$${script.nameOf(cluster ?? "", "standardErrors")})`];
  if (type !== "cr2") {
    const covariance =
      hasGaps && type === "cr3" ? singularCr3(name) : [`covariance <- vcovCL(${name}, cluster, ${CLUSTERED[type]})`];
    return { code: [...clusters, ...covariance, "df <- nlevels(cluster) - 1"] };
  }
  return {
    code: [
      ...clusters,
      `cr2 <- vcovCR(${name}, cluster, type = "CR2")`,
      "covariance <- as.matrix(cr2)",
      `df <- coef_test(${name}, cr2, test = "Satterthwaite")$df`,
    ],
    smallSample: name,
  };
}
