import type { Separation } from "../design/working";
import { type Inference, NO_FIGURES, noTest } from "./inference";

export const UNBOUNDED = "it has no finite estimate, since the regressors tell some rows' responses exactly";

/** The answers of `own`, without those that run to infinity with the separated rows. */
export function bounded(own: Inference, separation: Separation): Inference {
  return {
    ...own,
    estimates(quantities, ...settings) {
      const [figuresOf, { weightsOf }] = [own.estimates(quantities, ...settings), quantities(own.fit)];
      return (index) =>
        separation.isUnbounded(weightsOf(index)) ? { ...NO_FIGURES, reason: UNBOUNDED } : figuresOf(index);
    },
    test(hypothesis, quantities, level) {
      const { values, weightsOf } = quantities(own.fit);
      const isLost = Array.from(values).some((_, index) => separation.isUnbounded(weightsOf(index)));
      return isLost ? noTest(hypothesis, values.length, UNBOUNDED) : own.test(hypothesis, quantities, level);
    },
  };
}
