// What a result says of its family, in place of the figures that suppose a measurement.
import { isBinary, responseInWords } from "../design/outcome";
import { dispersionOf } from "../diagnostics/family";
import { figure } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { steadyFigure } from "../fit/twin";
import type { Result } from "../result";
import { eventsIn } from "../warnings/family";

export function familyFiguresOf(fit: Fit): Partial<Result> {
  const { design, covariance, deviance } = fit;
  const { outcome, response } = design;
  if (!outcome) return {};
  const { family, link, event } = outcome;
  const hasDispersion = !covariance.isScaleKnown || !(isBinary(outcome) || family.hasTheta);
  return {
    family: {
      name: family.value,
      link: link.value,
      response: responseInWords(response, outcome),
      event,
      mean: family.mean,
      scale: link.scale,
      ratio: link.ratio,
      holds: covariance.random ? "within a group" : "over the population",
      isCollapsible: link.isCollapsible,
      ...eventsIn(fit),
      dispersion: hasDispersion ? steadyFigure(fit, dispersionOf) : undefined,
      isScaleEstimated: !covariance.isScaleKnown || undefined,
    },
    deviance: deviance === undefined ? undefined : figure(deviance),
    rSquared: null,
    adjustedRSquared: null,
    withinRSquared: undefined,
  };
}
