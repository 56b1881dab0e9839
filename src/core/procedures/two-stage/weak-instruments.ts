import { instrumentsOf } from "./stages";
import { firstStageTest } from "./tests";
import { quoted, rounded } from "../../phrases";
import { AitkenError, attempt, type Problem } from "../../problems";
import type { StandardErrors } from "../../standard-errors/standard-errors";

/** Staiger and Stock's rule of thumb for the first stage's F. */
const WEAK = 10;

export function weakInstrumentWarnings(standardErrors: StandardErrors): Problem[] {
  const { names } = standardErrors.fit.design;
  return instrumentsOf(standardErrors.fit).endogenous.flatMap((column) => {
    const test = attempt(() => firstStageTest(standardErrors, column));
    const isUnknown = test instanceof AitkenError;
    if (!isUnknown && !(test.statistic < WEAK)) return [];
    const message = isUnknown
      ? `The instruments may be weak for ${quoted(names[column])}: with these standard errors the first stage has no F, since ${test.message}.`
      : `The instruments are weak for ${quoted(names[column])}: the first stage's F is ${rounded(test.statistic)}, under ${WEAK}. The estimates lean towards OLS's, and the tests cannot be trusted. Find stronger instruments.`;
    return [{ code: "weak-instruments", message, field: "instruments" }];
  });
}
