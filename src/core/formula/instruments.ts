// fixest writes instruments in the formula: y ~ w | firm | x ~ z. A model has them in a field of their own.
import type { Model } from "../model/model";
import { unlessRefused } from "../problems";
import { expandTerms } from "./expansion";
import type { Expression } from "./expression";
import { termText } from "./formula";
import { parseExpression } from "./parser";
import { readTerms, writeTerms } from "./terms";

const sidesAt = (operator: string, node: Expression) =>
  node.kind === "binary" && node.operator === operator ? node : undefined;

function apart(formula: string): Pick<Model, "formula" | "instruments"> | undefined {
  const whole = sidesAt("~", parseExpression(formula));
  const structural = whole && sidesAt("~", whole.left);
  const last = structural && sidesAt("|", structural.right);
  const terms = last && readTerms(formula.slice(0, last.left.span[1]), []);
  if (!terms) return undefined;
  const [endogenous, using] = [last.right, whole.right].map((side) => expandTerms(side, []).terms.map(termText));
  return {
    formula: writeTerms({ ...terms, terms: [...new Set([...endogenous, ...terms.terms])] }),
    instruments: { endogenous, using },
  };
}

/** Nothing for any other formula, whose faults are told when it is fitted. */
export function instrumentsIn(formula: string): Pick<Model, "formula" | "instruments"> | undefined {
  return /~.*~/s.test(formula) ? unlessRefused(() => apart(formula)) : undefined;
}
