import type { VarianceStructure } from "../structure";
import { COVARIATE, covariateName, covariateOf, logLinear } from "./covariate";

export const exponential: VarianceStructure = {
  type: "exponential",
  label: "Exponential",
  help: "The spread changes by a constant factor per unit of a quantity, which may be zero or negative.",
  fields: [COVARIATE],
  needs: [],
  uses: [],
  holdsEqualVariances: true,
  name: (spec) => `SD exponential in ${covariateName(spec)}`,
  prepare: (spec, layout, soFar, isAbsolute) =>
    logLinear("exponent", covariateOf(String(spec.on), layout, soFar), spec, isAbsolute),
  inR({ on }, r) {
    // nlme searches in the covariate's own units, and stalls where those are large.
    const exponent = Number(r.values[0]);
    const unit = r.isHeld || exponent === 0 ? 1 : 10 ** Math.max(0, -Math.ceil(Math.log10(Math.abs(exponent))));
    const start = r.isHeld ? `fixed = ${exponent}` : String(Number((exponent * unit).toPrecision(12)));
    return {
      nlme: { make: "varExp", args: [start, r.covariate(String(on), unit)], unit },
      definition: `exp(p[1] * data$${r.number(String(on))})`,
    };
  },
};
