import type { Analysis } from "../analysis/analysis";
import { canProfile, profileCurve } from "../fit/profile";
import { REML } from "../model/procedure";
import { levelText, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Layer } from "./picture";
import type { Plot } from "./plot";

/** Positive values whose ends differ by more than this factor get a logarithmic axis. */
const WIDE = 30;

function profiled({ fit, result }: Analysis): number[] {
  return result.logLik === null ? [] : [...fit.covariance.parameters.keys()].filter((index) => canProfile(fit, index));
}

export const profileLikelihood: Plot = {
  id: "profile",
  title: "Profile likelihood",
  costly: true,
  applies: (analysis) => profiled(analysis).length > 0,
  choice: (analysis) => ({
    label: "Parameter",
    options: profiled(analysis).map((index) => analysis.fit.covariance.parameters[index].name),
  }),
  draw(analysis, option, progress) {
    const { fit, result } = analysis;
    const index = profiled(analysis)[option];
    const { name, range } = fit.covariance.parameters[index];
    const curve = profileCurve(fit, index, result.level, progress);
    const kept = curve
      ? [...curve.values.keys()].filter((k) => Number.isFinite(curve.values[k] + curve.logLikelihoods[k]))
      : [];
    if (!curve || kept.length < 2)
      throw new AitkenError("bad-model", `The likelihood could not be followed along ${quoted(name)}.`);
    const [x, y] = [curve.values, curve.logLikelihoods].map((all) => kept.map((k) => all[k]));
    const { estimate, atBoundary } = result.errorParameters[index];
    const level = levelText(result.level);
    const peak: Layer[] =
      estimate === null || result.logLik === null
        ? []
        : [{ mark: "points", tone: "model", name: "Estimate", x: [estimate], y: [result.logLik] }];
    const isWide = range.upper === Infinity && x[0] > 0 && x[x.length - 1] > WIDE * x[0] && estimate !== 0;
    const reading = curve.finding
      ? `It gives no interval, since ${curve.finding}.`
      : `Values above the dashed line make its ${level} interval.`;
    return {
      guide: `The likelihood with ${name} held still and all else refitted. ${reading}`,
      notes: [
        "It is computed at the dots, and straight between them.",
        ...(atBoundary && !curve.finding ? [`${name} ended at the edge of its range, so the curve has no peak.`] : []),
        ...(fit.covariance.variance?.followsFit ? ["The fitted values in the variance function are held still."] : []),
      ],
      charts: [
        {
          x: { label: name, ...(isWide && { kind: "log" }) },
          y: { label: fit.method === REML ? "Restricted log-likelihood" : "Log-likelihood" },
          layers: [
            { mark: "rule", tone: "guide", name: `${level} limit`, axis: "y", at: curve.cutoff, dashed: true },
            { mark: "line", tone: "model", x, y },
            { mark: "points", tone: "model", x, y, faint: true },
            ...peak,
          ],
        },
      ],
    };
  },
};
