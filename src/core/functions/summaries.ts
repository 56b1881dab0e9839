// Transforms that learn a centre or a spread.
import { numberIn } from "../formula/literals";
import { numeric, ofEach } from "./values";
import type { Call, FormulaFunction } from "./function";
import { Observations } from "./sample";
import { flag } from "./settings";

function summary(name: string, what: string, of: (observations: Observations) => number): FormulaFunction {
  return {
    name,
    parameters: ["x", "na.rm?"],
    example: `${name}(x)`,
    help: `The ${what} of x over the rows used.`,
    evaluate(call) {
      const second = call.optional("na.rm")?.node;
      if (second && !(second.kind === "name" && second.isConstant))
        throw call.error(`${name}() sums up one column. To compare values row by row, write pmin(a, b) or pmax(a, b).`);
      const value = call.learn((sample) => of(Observations.of(call, sample)));
      return numeric(new Float64Array(call.argument("x").numbers().length).fill(value));
    },
    r: (call) =>
      call.learnsAnew ? `${name}(${call.code("x")}, na.rm = TRUE)` : `(${call.number(call.learned<number>())})`,
  };
}

export const SUMMARIES = [
  summary("mean", "mean", (x) => x.mean()),
  summary("median", "median", (x) => x.quantiles([0.5])[0]),
  summary("sd", "standard deviation", (x) => x.spreadAbout(x.mean())),
  summary("min", "least value", (x) => x.range()[0]),
  summary("max", "greatest value", (x) => x.range()[1]),
];

interface Scaling {
  readonly centre: number;
  readonly spread: number;
}

/** A number that the call gives, else whether to learn one. */
function choice(call: Call, parameter: string): number | boolean {
  const node = call.optional(parameter)?.node;
  return (node && node.kind !== "name" ? numberIn(node) : undefined) ?? flag(call, parameter, true);
}

export const scale: FormulaFunction = {
  name: "scale",
  parameters: ["x", "center?", "scale?"],
  example: "scale(x)",
  help: "Less its mean, over its standard deviation. With scale = FALSE it is only centred.",
  evaluate(call) {
    const { centre, spread } = call.learn((sample): Scaling => {
      const x = Observations.of(call, sample);
      const [centring, scaling] = [choice(call, "center"), choice(call, "scale")];
      const about = centring === true ? x.mean() : Number(centring);
      const by = scaling === true ? x.spreadAbout(about) : scaling === false ? 1 : scaling;
      if (by === 0)
        throw call.error(`${call.label} has nothing to divide by: its values do not vary in the rows used.`);
      return { centre: about, spread: by };
    });
    return ofEach(call, (value) => (value - centre) / spread);
  },
  r(call) {
    if (call.learnsAnew) return call.asWritten;
    const { centre, spread } = call.learned<Scaling>();
    return `c(scale(${call.code("x")}, ${call.number(centre)}, ${call.number(spread)}))`;
  },
};
