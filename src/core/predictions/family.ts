// A family's predictions are means: a probability or an expected count, with its confidence interval.
import type { Encoded } from "../design/encoder";
import type { Link } from "../families/family";
import { figure } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { predictedEffectsIn } from "../fit/group-effects";
import type { Estimate, Figure } from "../result";
import { withoutInterval } from "./mean";

/** The interval is made on the link's scale, so it keeps within the response's range. */
function onResponseScale({ mean, slope }: Link, { estimate, se, lower, upper, reason }: Estimate): Estimate {
  const back = (value: Figure) => (value === null ? null : figure(mean(value)));
  return {
    estimate: back(estimate),
    se: se === null || estimate === null ? null : figure(se * slope(estimate)),
    lower: back(lower),
    upper: back(upper),
    ...(reason !== undefined && { reason }),
  };
}

/** `means` are x'β of the targets. With random terms, a row's own prediction has its groups' effects. */
export function familyPredictions(fit: Fit, link: Link, targets: Encoded, means: readonly Estimate[]) {
  const effects = fit.covariance.random && predictedEffectsIn(fit, targets.random());
  return means.map((linear, k) => {
    const mean = onResponseScale(link, linear);
    if (!effects || linear.estimate === null) return { ...mean, mean };
    return {
      ...withoutInterval("it takes its groups' effects as known", link.mean(linear.estimate + effects[k])),
      mean,
    };
  });
}
