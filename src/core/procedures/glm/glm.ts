// Logistic, Poisson and like regressions. Each holds a linear fit: that of its last working response.
import type { Covariance } from "../../covariance/covariance";
import type { Design } from "../../design/design";
import type { Outcome } from "../../design/outcome";
import { familyTests } from "../../diagnostics/family";
import type { Fit } from "../../fit/fit";
import { isSampled } from "../../model/model";
import { ML, REML } from "../../model/procedure";
import type { Progress } from "../../progress";
import { familyWarnings } from "../../warnings/family";
import type { Procedure } from "../procedure";
import { correlatedFit, type Independent, independentFit } from "./iterate";
import { mixedFit } from "./mixed";
import { alphaAt, coordinateOf } from "./theta";

export function withOutcome(design: Design): Design & { outcome: Outcome } {
  const { outcome } = design;
  if (!outcome) throw new Error("A generalized fit was asked of a design without a family.");
  return { ...design, outcome };
}

const withoutLikelihood = (fit: Fit): Fit => ({
  ...fit,
  hasLikelihood: false,
  logLikelihood: NaN,
  twin: fit.twin && withoutLikelihood(fit.twin),
});

function byLikelihood(start: Independent, design: Design, covariance: Covariance, progress: Progress): Fit {
  const { fit, rows, working, logLikelihood, deviance } = start;
  if (!covariance.isScaleKnown || isSampled(covariance.errors)) return { ...withoutLikelihood(fit), deviance };
  const heldAt = (coordinate: number) =>
    independentFit(withOutcome(design), covariance, progress, alphaAt(rows, coordinate)).logLikelihood;
  const theta = {
    coordinate: coordinateOf(rows, working.alpha),
    figureAt: (coordinate: number) => 1 / alphaAt(rows, coordinate),
    fallAt: (coordinate: number) => logLikelihood - heldAt(coordinate),
  };
  return { ...fit, logLikelihood, deviance, profiles: new Map([["theta", theta]]) };
}

const SHARED = {
  calledFor: "family",
  answers: ["means", "comparison", "predictions", "influence", "ranking", "look"],
  workingCopies: (kept) => kept + 2,
  diagnostics: familyTests,
  warnings: familyWarnings,
} satisfies Partial<Procedure>;

const NO_SIMULATION = "A simulation would draw normal errors, which such a response does not have.";

export const glm: Procedure = {
  ...SHARED,
  type: "glm",
  methods: [REML, ML],
  takes: [
    "family",
    "absorbed effects",
    "correlation",
    "correlation with further parameters",
    "weights",
    "frequencies",
    "sampling weights",
    "known scale",
    "estimated scale",
    "resampled errors",
    "corrected errors",
  ],
  limits: `A family says how each row's variance follows its mean, and the standard errors can allow for any other. ${NO_SIMULATION}`,
  fit(design, covariance, estimation) {
    const start = independentFit(withOutcome(design), covariance, estimation.progress);
    if (covariance.correlation) return withoutLikelihood(correlatedFit(start, covariance, estimation));
    return byLikelihood(start, design, covariance, estimation.progress);
  },
};

export const mixedGlm: Procedure = {
  ...SHARED,
  type: "mixed-glm",
  onlyWith: "random terms",
  methods: [ML],
  takes: ["family", "random terms", "weights", "known scale"],
  limits: `With a family, random terms are fitted by maximum likelihood, with rows that are independent given their effects. ${NO_SIMULATION}`,
  fit(design, covariance, { progress }) {
    return mixedFit(independentFit(withOutcome(design), covariance, progress), covariance, progress);
  },
};
