// Knapp and Hartung's (2003) test for a meta-analysis: the scale is estimated after all, and t takes the place of z.
import { type StandardErrorsKind } from "./estimator";

export const knappHartung: StandardErrorsKind = {
  type: "knapp-hartung",
  label: "Knapp-Hartung",
  help: "For known sampling variances: rescaled by the studies' own scatter, with t tests. The usual choice for few studies.",
  fields: [],
  needs: [],
  uses: [],
  needsKnownVariance: true,
  prepare(_spec, { rss, df }) {
    const sigma = Math.sqrt(rss / df);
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
      ],
    },
};
