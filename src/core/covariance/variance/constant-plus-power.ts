import { FITTED } from "../../model/model";
import { moments } from "../../numeric/vectors";
import { type Parameter, plainParameterisation, positiveScale } from "../parameter";
import type { VarianceStructure } from "../structure";
import { COVARIATE, covariateName, covariateOf, logMagnitudes, slopeParameter } from "./covariate";

export const constantPlusPower: VarianceStructure = {
  type: "constant-plus-power",
  label: "Constant plus power",
  help: "A floor of noise plus a part that grows as a power, for a quantity that comes near zero.",
  fields: [COVARIATE],
  needs: [],
  uses: [],
  name: (spec) => `SD ∝ constant + power of ${covariateName(spec)}`,
  prepare(spec, layout, soFar) {
    const logs = logMagnitudes(covariateOf(String(spec.on), layout, soFar));
    const constant: Parameter = {
      name: "constant",
      ...positiveScale(1e-8, 1e8, [-3, 0, 3]),
      range: { lower: 0, upper: Infinity, included: [0] },
      boundaries: [
        {
          meaning: "no constant is needed, and the power function alone fits as well",
          instead: { label: "Use the power function", patch: { variance: { type: "power", on: spec.on } } },
        },
        {
          meaning:
            "the constant swamps the power in nearly every row. Try a constant variance, or the exponential function",
          isArbitrary: true,
        },
      ],
    };
    const parameters = [constant, slopeParameter("power", logs, spec, [-2, -0.6, 0.3, 1, 3])];
    const typical = moments(logs).mean || 0;
    return {
      parameters,
      followsFit: spec.on === FITTED,
      // The constant is searched as a multiple of a typical |v|^power, which frees it of v's units.
      parameterisation(held) {
        const parameterisation = plainParameterisation(parameters, held);
        if (held[0] !== undefined) return parameterisation;
        const rescaled = ([first, power]: Float64Array, sign: number) =>
          Float64Array.of(first * Math.exp(sign * power * typical), power);
        return {
          axes: parameterisation.axes,
          values: (point) => rescaled(parameterisation.values(point), 1),
          point: (values) => parameterisation.point(rescaled(values, -1)),
        };
      },
      logDeviations: ([floor, power]) => logs.map((log) => Math.log(floor + (power === 0 ? 1 : Math.exp(power * log)))),
    };
  },
  inR({ on }, r) {
    const args = [`const = ${r.values[0]}, power = ${r.values[1]}`, r.covariate(String(on))];
    return {
      // With both fixed, varConstPower gives equal weights in silence.
      nlme: r.isHeld ? { lacking: "sound way to hold both constant and power" } : { make: "varConstPower", args },
      definition: `p[1] + abs(data$${r.number(String(on))})^p[2]`,
    };
  },
};
