// The table of terms.
import type { Fit } from "../fit/fit";
import { combinations, type Inference, noTest } from "../inference/inference";
import type { AnovaType } from "../model/model";
import { onceEach } from "../numeric/vectors";
import type { Test } from "../result";
import { termHypotheses } from "./term-hypotheses";

export function anovaOf(inference: Inference, type: AnovaType): Test[] {
  // A type 2 hypothesis depends on the whitening, so each fit that is asked has its own.
  const hypothesesOf = onceEach((fit: Fit) => termHypotheses(fit, type));
  return hypothesesOf(inference.fit).map(({ term, restrictions, reason }, k) =>
    reason
      ? noTest(term, restrictions.length, reason)
      : inference.test(term, (fit) => {
          const own = hypothesesOf(fit)[k];
          return combinations(own.reason ? restrictions : own.restrictions)(fit);
        }),
  );
}
