// Knapp and Hartung's (2003) test for a meta-analysis: the scale is estimated after all, and t takes the place of z.
import type { Fit } from "../fit/fit";
import { isConstantWithin } from "../numeric/partition";
import { type StandardErrorsKind } from "./estimator";

/** With random terms, the studies are the levels of the outermost, less the coefficients that only they can measure. */
function degreesOf({ design: { random, x }, df }: Fit): number {
  const [outermost] = random.map(({ levels }) => levels).sort((a, b) => a.names.length - b.names.length);
  if (!outermost) return df;
  const levels = { codes: outermost.codes, count: outermost.names.length };
  return Math.min(df, levels.count - x.filter((column) => isConstantWithin(levels, column)).length);
}

export const knappHartung: StandardErrorsKind = {
  type: "knapp-hartung",
  label: "Knapp-Hartung",
  help: "For known sampling variances: rescaled by the studies' own scatter, with t tests. The usual choice for few studies.",
  fields: [],
  needs: [],
  uses: [],
  needsKnownVariance: true,
  prepare(_spec, fit) {
    const sigma = Math.sqrt(fit.rss / fit.df);
    const df = degreesOf(fit);
    return {
      convention: "Knapp-Hartung",
      words: {
        standardErrors: "Standard errors are model-based, with the Knapp-Hartung adjustment.",
        jointTest: "Wald F tests",
      },
      allowsForEstimation: true,
      spread: (direction) => direction.map((entry) => entry * sigma),
      df: () => df,
    };
  },
  inR: (_spec, r) =>
    r.corrected("knapp-hartung") ?? {
      code: [
        "df <- nrow(data) - length(estimate)",
        `covariance <- ${r.modelCovariance} * sum(residuals(${r.whitened(false)})^2) / df`,
        ...(r.fit.design.random.length > 0 ? [`df <- ${degreesOf(r.fit)}  # counting the outermost groups`] : []),
      ],
    },
};
