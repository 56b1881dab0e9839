import { FITTED } from "../../model/model";
import { moments } from "../../numeric/vectors";
import { type Parameter, plainParameterisation } from "../parameter";
import type { VarianceStructure } from "../structure";
import { COVARIATE, covariateName, covariateOf, logMagnitudes, slopeParameter } from "./covariate";

/** Of the logarithm of the constant over a typical |v|^power. */
const RELATIVE = { lower: Math.log(1e-8), upper: Math.log(1e8), grid: [-3, 0, 3] };

/** log(exp(a) + exp(b)), without overflow. */
function logOfSum(a: number, b: number): number {
  return Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
}

export const constantPlusPower: VarianceStructure = {
  type: "constant-plus-power",
  label: "Constant plus power",
  help: "A floor of noise plus a part that grows as a power, for a quantity that comes near zero.",
  fields: [COVARIATE],
  needs: [],
  uses: [],
  name: (spec) => `SD ∝ constant + power of ${covariateName(spec)}`,
  prepare(spec, layout, soFar, isAbsolute) {
    const logs = logMagnitudes(covariateOf(String(spec.on), layout, soFar));
    const typical = moments(logs).mean || 0;
    const power = slopeParameter("power", logs, spec, isAbsolute, [-2, -0.6, 0.3, 1, 3]);
    const reach = RELATIVE.upper + Math.abs(typical * power.toValue(power.axis.upper));
    // Its value is its logarithm: beside a high power of a year, the constant itself is too large for a number.
    const constant: Parameter = {
      name: "constant",
      axis: { ...RELATIVE, lower: -reach, upper: reach },
      toValue: (coordinate) => coordinate,
      toCoordinate: (value) => value,
      shown: { from: Math.exp, to: Math.log },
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
    const parameters = [constant, power];
    return {
      parameters,
      followsFit: spec.on === FITTED,
      // The constant is searched as a multiple of a typical |v|^power, which frees it of v's units.
      parameterisation(held) {
        const parameterisation = plainParameterisation(parameters, held);
        if (held[0] !== undefined) return parameterisation;
        const rescaled = ([logConstant, exponent]: Float64Array, sign: number) =>
          Float64Array.of(logConstant + sign * exponent * typical, exponent);
        return {
          axes: [RELATIVE, ...parameterisation.axes.slice(1)],
          values: (point) => rescaled(parameterisation.values(point), 1),
          point: (values) => parameterisation.point(rescaled(values, -1)),
        };
      },
      logDeviations: ([logConstant, exponent]) =>
        logs.map((log) => logOfSum(logConstant, exponent === 0 ? 0 : exponent * log)),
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
