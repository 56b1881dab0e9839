import { quoted, rounded } from "../../phrases";
import type { Problem } from "../../problems";
import type { FirstStage, Result } from "../../result";
import { WEAK } from "./first-stage";

function inWords({ term, f, reason, andersonRubin }: FirstStage, isAlone: boolean): string {
  if (f === null)
    return `The instruments may be weak for ${quoted(term)}: with these standard errors the first stage has no F, since ${reason}.`;
  const name = isAlone ? "the first stage's F" : "beside the other endogenous terms, its F";
  const way = andersonRubin
    ? "Report the Anderson-Rubin interval, which holds all the same."
    : "Find stronger instruments.";
  return `The instruments are weak for ${quoted(term)}: ${name} is ${rounded(f)}, under ${WEAK}. The estimates lean towards OLS's, and the usual tests cannot be trusted. ${way}`;
}

export function weakInstrumentWarnings({ firstStage = [] }: Partial<Result>): Problem[] {
  return firstStage
    .filter(({ isWeak }) => isWeak)
    .map((stage) => ({
      code: "weak-instruments",
      message: inWords(stage, firstStage.length === 1),
      field: "instruments",
    }));
}
