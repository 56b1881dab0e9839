// The table of terms.
import type { AnovaType } from "../model/model";
import { forwardSolveAll } from "../numeric/qr";
import { dot, once } from "../numeric/vectors";
import type { Test } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { termHypotheses, type TermHypothesis } from "./term-hypotheses";
import { jointTest, steadyTest } from "./wald";

function testOf(standardErrors: StandardErrors, { term, restrictions, reason }: TermHypothesis): Test {
  if (reason) return { hypothesis: term, f: null, df1: restrictions.length, df2: null, p: null, reason };
  const { rFactor, coefficients } = standardErrors.fit;
  return jointTest(standardErrors, term, {
    directions: forwardSolveAll(rFactor, restrictions),
    misses: restrictions.map((weights) => dot(weights, coefficients)),
  });
}

export function anovaOf(standardErrors: StandardErrors, type: AnovaType): Test[] {
  const { fit } = standardErrors;
  const hypotheses = termHypotheses(fit, type);
  // A type 2 hypothesis depends on the whitening, so the nearby fit has its own.
  const nearby = once(() => termHypotheses(fit.nearby ?? fit, type));
  return hypotheses.map((own, k) =>
    steadyTest(standardErrors, (chosen) => testOf(chosen, chosen === standardErrors ? own : nearby()[k])),
  );
}
