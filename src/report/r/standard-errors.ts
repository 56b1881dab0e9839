// R for the coefficients' covariance and degrees of freedom.
import type { Analysis } from "../../core/analyse";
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

export function standardErrorsCode(script: Script, { model, result }: Analysis, fitting: Fitting): StandardErrors {
  const { type = "model", cluster = model.group } = model.standardErrors ?? {};
  const isKnown = model.scale === "known";
  const df = (code: string) => `df <- ${isKnown ? "Inf  # the scale is known" : code}`;
  const residual = df("nrow(data) - length(estimate)");
  if (type === "model") return { code: [`covariance <- ${fitting.covariance}`, residual] };
  const { name, code } = fitting.whitened(/[234]$/.test(type));
  script.packages.add(type === "cr2" ? "clubSandwich" : "sandwich");
  if (type === "hac") return { code: [...code, ...neweyWest(script, name, result.lag ?? 0), residual] };
  if (type !== "cr0" && type !== "cr1" && type !== "cr2" && type !== "cr3")
    return { code: [...code, `covariance <- vcovHC(${name}, type = "${type.toUpperCase()}")`, residual] };
  const clusters = [...code, `cluster <- factor(data$${script.nameOf(cluster ?? "", "standardErrors")})`];
  if (type !== "cr2")
    return {
      code: [...clusters, `covariance <- vcovCL(${name}, cluster, ${CLUSTERED[type]})`, df("nlevels(cluster) - 1")],
    };
  return {
    code: [
      ...clusters,
      `cr2 <- vcovCR(${name}, cluster, type = "CR2")`,
      "covariance <- as.matrix(cr2)",
      df(`coef_test(${name}, cr2, test = "Satterthwaite")$df`),
    ],
    smallSample: isKnown ? undefined : name,
  };
}
