import { TREATED } from "../formula/treatment";
import type { FormulaFunction } from "./function";
import { numeric } from "./values";

export const treated: FormulaFunction = {
  name: TREATED,
  parameters: ["x"],
  example: "treated(law)",
  help: "The average effect of a treatment that units take up at different times, and keep. It needs a Group, a Time and absorbed effects.",
  isFinal: true,
  needsTextInR: true,
  evaluate(call) {
    const argument = call.argument("x");
    const value = argument.value();
    const refusal = () =>
      call.error(
        `${call.label} needs 0 before the treatment and 1 from then on, or two labels such as no and yes. For a date of adoption, write a condition such as treated(year >= start).`,
      );
    if (value.kind !== "category") {
      if (value.values.some((each) => each !== 0 && each !== 1 && !Number.isNaN(each))) throw refusal();
      return numeric(value.values);
    }
    if (value.levels.names.length !== 2) throw refusal();
    return numeric(Float64Array.from(value.levels.codes, (code) => (code < 0 ? NaN : code)));
  },
  r: (call) => `I(as.integer(factor(${call.code("x")})) - 1)`,
};
