import type { Analysis } from "../core/analysis/analysis";
import { type Model, patched } from "../core/model/model";
import { AitkenError, attempt, type Problem } from "../core/problems";

const isOfHypothesis = (outcome: unknown): outcome is AitkenError =>
  outcome instanceof AitkenError && outcome.pointers.field === "tests";

const asTests = (tests: readonly string[]) => ({ tests: tests.length > 0 ? tests : null });

/**
 * An edit such as a new baseline can leave a hypothesis that names no coefficient. In the panel, that one becomes a
 * warning, and the fit and the other hypotheses stand.
 */
export function withValidHypotheses(model: Model, analyse: (model: Model) => Analysis): Analysis {
  const whole = attempt(() => analyse(model));
  if (!(whole instanceof AitkenError)) return whole;
  if (!isOfHypothesis(whole)) throw whole;
  const tests = model.tests ?? [];
  const valid: string[] = [];
  const warnings: Problem[] = [];
  // With the fit in hand, each hypothesis is only a question put to it.
  analyse(patched(model, asTests([])));
  for (const test of tests) {
    const outcome = attempt(() => analyse(patched(model, asTests([test]))));
    if (!isOfHypothesis(outcome)) {
      valid.push(test);
      continue;
    }
    const patch = asTests(tests.filter((other) => other !== test));
    warnings.push({ ...outcome.problem, remedies: [{ label: "Remove this hypothesis", patch }] });
  }
  const analysis = analyse(patched(model, asTests(valid)));
  return { ...analysis, result: { ...analysis.result, warnings: [...warnings, ...analysis.result.warnings] } };
}
