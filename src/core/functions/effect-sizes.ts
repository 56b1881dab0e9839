// Effect sizes with their large-sample variances. Figures that no study could report give no value.
import logGamma from "@stdlib/math-base-special-gammaln";
import { EFFECT_SIZES, type EffectSizeName, REPORTS, VARIANCE_OF } from "../formula/effect-sizes";
import type { FormulaFunction } from "./function";
import { numeric } from "./values";

type Measure = (...reported: number[]) => readonly [estimate: number, variance: number];

const NONE = [NaN, NaN] as const;

/** A table with an empty cell gets a half in each. */
function ofEvents(measure: Measure): Measure {
  return (a, n1, c, n2) => {
    const least = Math.min(a, n1 - a, c, n2 - c);
    if (!(least >= 0 && n1 > 0 && n2 > 0)) return NONE;
    return least === 0 ? measure(a + 0.5, n1 + 1, c + 0.5, n2 + 1) : measure(a, n1, c, n2);
  };
}

function ofMeans(measure: Measure): Measure {
  return (m1, sd1, n1, m2, sd2, n2) =>
    Math.min(sd1, sd2) >= 0 && sd1 + sd2 > 0 && Math.min(n1, n2) >= 1 ? measure(m1, sd1, n1, m2, sd2, n2) : NONE;
}

const hedges: Measure = (m1, sd1, n1, m2, sd2, n2) => {
  const df = n1 + n2 - 2;
  const pooled = Math.sqrt(((n1 - 1) * sd1 ** 2 + (n2 - 1) * sd2 ** 2) / df);
  const unbiasing = df > 1 ? Math.exp(logGamma(df / 2) - logGamma((df - 1) / 2)) / Math.sqrt(df / 2) : NaN;
  const g = (unbiasing * (m1 - m2)) / pooled;
  return [g, 1 / n1 + 1 / n2 + g ** 2 / (2 * (n1 + n2))];
};

/** Each with metafor's name for it. */
const MEASURES: Record<EffectSizeName, readonly [string, Measure]> = {
  logOR: [
    "OR",
    ofEvents((a, n1, c, n2) => [
      Math.log((a * (n2 - c)) / (c * (n1 - a))),
      1 / a + 1 / (n1 - a) + 1 / c + 1 / (n2 - c),
    ]),
  ],
  logRR: ["RR", ofEvents((a, n1, c, n2) => [Math.log(a / n1 / (c / n2)), 1 / a - 1 / n1 + 1 / c - 1 / n2])],
  RD: ["RD", ofEvents((a, n1, c, n2) => [a / n1 - c / n2, (a * (n1 - a)) / n1 ** 3 + (c * (n2 - c)) / n2 ** 3])],
  SMD: ["SMD", ofMeans(hedges)],
  MD: ["MD", ofMeans((m1, sd1, n1, m2, sd2, n2) => [m1 - m2, sd1 ** 2 / n1 + sd2 ** 2 / n2])],
  logROM: [
    "ROM",
    ofMeans((m1, sd1, n1, m2, sd2, n2) => [Math.log(m1 / m2), (sd1 / m1) ** 2 / n1 + (sd2 / m2) ** 2 / n2]),
  ],
  fisherZ: ["ZCOR", (r, n) => (n > 3 ? [Math.atanh(r), 1 / (n - 3)] : NONE)],
};

const [ESTIMATE_IN_R, VARIANCE_IN_R] = ["$yi)", "$vi)"];

function effectSize(name: EffectSizeName): FormulaFunction {
  const { label, from } = EFFECT_SIZES[name];
  const parameters = REPORTS[from];
  const [inR, measure] = MEASURES[name];
  return {
    name,
    parameters,
    example: `${name}(${parameters.join(", ")})`,
    help: `As the response: each study's ${label}, from ${from}. It brings its own variance.`,
    evaluate(call) {
      const columns = parameters.map((parameter) => call.argument(parameter).numbers());
      const pairs = Array.from(columns[0], (_, row) => measure(...columns.map((column) => column[row])));
      const [values, variances] = [0, 1].map((k) => Float64Array.from(pairs, (pair) => pair[k]));
      return { kind: "number", values, variances };
    },
    r(call) {
      const given = parameters.map((parameter) => `${parameter}i = ${call.code(parameter)}`);
      // The data frame repeats an argument that is a constant, which escalc would not.
      return `as.numeric(do.call(metafor::escalc, c("${inR}", data.frame(${given.join(", ")})))${ESTIMATE_IN_R}`;
    },
  };
}

const samplingVariance: FormulaFunction = {
  name: VARIANCE_OF,
  parameters: ["x"],
  example: `${VARIANCE_OF}(fisherZ(r, n))`,
  help: "The variance that an effect size brings.",
  evaluate(call) {
    const value = call.argument("x").value();
    if (value.kind === "number" && value.variances) return numeric(value.variances);
    throw call.error(`${call.label} needs an effect size, such as logOR(a, n1, c, n2).`);
  },
  r: (call) => call.code("x")?.replace(ESTIMATE_IN_R, () => VARIANCE_IN_R) ?? "",
};

export const EFFECT_SIZE_FUNCTIONS = [...(Object.keys(MEASURES) as EffectSizeName[]).map(effectSize), samplingVariance];
