// How the instruments follow the formula.
import { partsOf } from "../formula/expression";
import { instrumentsIn } from "../formula/instruments";
import { parseExpression } from "../formula/parser";
import { type Catalogue, functionsIn } from "../model/description";
import { isSame } from "../model/same";
import { listed } from "../phrases";
import { type Rule } from "./rule";
import { columnsIn, readTerms, variablesOf } from "../formula/terms";

const key = (term: string) => variablesOf(term).sort().join(":");
const among = (terms: readonly string[], term: string) => terms.some((other) => key(other) === key(term));
const isLagged = (term: string, catalogue: Catalogue) =>
  functionsIn(partsOf(parseExpression(term)), catalogue).some(({ shifts }) => shifts === "earlier");

/** A function of an endogenous regressor is endogenous too. Its earlier values need not be. */
function isMadeFrom(term: string, source: string, catalogue: Catalogue): boolean {
  const columns = columnsIn(term);
  return (
    columnsIn(source).every((column) => columns.includes(column)) &&
    isLagged(term, catalogue) === isLagged(source, catalogue)
  );
}

export const instrumentsLeaveFormula: Rule = {
  after: ["formula"],
  follow({ model }) {
    const patch = instrumentsIn(model.formula);
    return patch && { patch, note: "The instruments have moved from the formula to their own pickers." };
  },
};

export const instrumentsFollowFormula: Rule = {
  after: ["formula"],
  follow({ catalogue, table, before, model, changed }) {
    if (!model.instruments || changed("instruments")) return;
    const names = table?.columns.map(({ name }) => name) ?? [];
    const now = readTerms(model.formula, names);
    // A formula with a slip in it says nothing yet of which terms are wanted.
    if (!now || (table && !now.terms.flatMap(columnsIn).every((name) => name === "pi" || names.includes(name)))) return;
    const termsIn = (texts: readonly string[]) => texts.flatMap((text) => readTerms(`~ ${text}`, [])?.terms ?? []);
    const earlier = readTerms(before.formula, names)?.terms ?? [];
    const sources = termsIn(model.instruments.endogenous);
    const endogenous = now.terms.filter(
      (term) =>
        among(sources, term) ||
        (!among(earlier, term) && sources.some((source) => isMadeFrom(term, source, catalogue))),
    );
    if (sources.length > 0 && endogenous.length === 0)
      return { patch: { instruments: null }, note: "No endogenous regressor is left, so the instruments have gone." };
    const isTaken = (term: string) => term === now.response || (among(now.terms, term) && !among(earlier, term));
    const using = model.instruments.using.filter((text) => !termsIn([text]).some(isTaken));
    const added = endogenous.filter((term) => !among(sources, term));
    if (added.length === 0 && endogenous.length === sources.length && isSame(using, model.instruments.using)) return;
    return {
      patch: { instruments: { endogenous, using } },
      note: added.length > 0 ? `${listed(added)} ${added.length === 1 ? "is" : "are"} now endogenous.` : undefined,
    };
  },
};
