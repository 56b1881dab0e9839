import { indicesWhere } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import { startInR } from "../in-r";
import type { VarianceStructure } from "../structure";
import { COVARIATE, covariateName, covariateOf, logLinear, logMagnitudes } from "./covariate";

export const power: VarianceStructure = {
  type: "power",
  label: "Power",
  help: "The spread grows or shrinks as a power of a positive quantity: the usual fan in a residual plot.",
  fields: [COVARIATE],
  needs: [],
  uses: [],
  holdsEqualVariances: true,
  name: (spec) => `SD ∝ power of ${covariateName(spec)}`,
  prepare(spec, layout, soFar, isAbsolute) {
    const on = String(spec.on);
    const covariate = covariateOf(on, layout, soFar);
    if (covariate.includes(0)) {
      const zeros = indicesWhere(layout.count, (i) => covariate[i] === 0 && layout.isObserved(i));
      const { lines, phrase } = layout.linesOf(zeros);
      const message = `${quoted(on)} is 0 on ${phrase}, where a power of it gives no standard deviation. Use constant-plus-power or exponential instead.`;
      const remedies = ["constant-plus-power", "exponential"].map((type) => ({
        label: `Use ${type}`,
        patch: { variance: { type, on } },
      }));
      if (zeros.length > 0)
        throw new AitkenError("bad-weights", message, { field: "variance", column: on, lines, remedies });
    }
    return logLinear("power", logMagnitudes(covariate), spec, isAbsolute);
  },
  inR: ({ on }, r) => ({
    nlme: { make: "varPower", args: [startInR(r, r.values[0]), r.covariate(String(on))] },
    definition: `abs(data$${r.number(String(on))})^p[1]`,
  }),
};
