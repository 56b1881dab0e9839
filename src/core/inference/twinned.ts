import { stands, unsteadyPart } from "../fit/twin";
import { ARBITRARY } from "../phrases";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { bounded } from "./bounded";
import { type Inference, NO_FIGURES, noTest } from "./inference";
import { ofOneFit } from "./one-fit";

/** The answers of `own`, without the figures that differ in its twin. */
function twinned(own: Inference, twin: Inference): Inference {
  return {
    ...own,
    estimates(...question) {
      const [ours, theirs] = [own, twin].map((each) => each.estimates(...question));
      return (index) => {
        const figures = ours(index);
        const left = unsteadyPart(figures, theirs(index));
        return left ? { ...NO_FIGURES, ...left } : figures;
      };
    },
    test(...question) {
      const [test, other] = [own, twin].map((each) => each.test(...question));
      if (stands(test.f, other.f, Math.max(1, test.f ?? 0)) && stands(test.se ?? null, other.se)) return test;
      const { hypothesis, df1, df2, estimate } = test;
      const kept = estimate !== undefined && stands(estimate, other.estimate) ? estimate : null;
      const single = estimate !== undefined && { estimate: kept, se: null, lower: null, upper: null };
      return { ...noTest(hypothesis, df1, ARBITRARY), df2, ...single };
    },
  };
}

export function inferenceOf(standardErrors: StandardErrors): Inference {
  const { twin } = standardErrors;
  const own = twin ? twinned(ofOneFit(standardErrors), ofOneFit(twin)) : ofOneFit(standardErrors);
  const { separation } = standardErrors.fit.design.working ?? {};
  return separation ? bounded(own, separation) : own;
}
