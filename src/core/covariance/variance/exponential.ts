import { startInR } from "../in-r";
import type { VarianceStructure } from "../structure";
import { COVARIATE, covariateName, covariateOf, logLinear } from "./covariate";

export const exponential: VarianceStructure = {
  type: "exponential",
  label: "Exponential",
  help: "The spread changes by a constant factor per unit of a quantity, which may be zero or negative.",
  fields: [COVARIATE],
  needs: [],
  uses: [],
  name: (spec) => `SD ∝ exponential of ${covariateName(spec)}`,
  prepare: (spec, layout, soFar) => logLinear("exponent", covariateOf(String(spec.on), layout, soFar), spec),
  inR: ({ on }, r) => ({
    // nlme searches in the covariate's own units, and stalls where those are large.
    nlme:
      r.isHeld || Math.abs(Number(r.values[0])) >= 0.005
        ? { make: "varExp", args: [startInR(r, r.values[0]), r.covariate(String(on))] }
        : { lacking: "reliable search for so small an exponent" },
    definition: `exp(p[1] * data$${r.number(String(on))})`,
  }),
};
