// How the family follows the response, and a study's starting point the family.
import { quoteName } from "../formula/expression";
import { readTerms, type Terms, withTerms, writeTerms } from "../formula/terms";
import type { ResponseKind } from "../model/family";
import { hasFamily, type Model, type ModelPatch, patched } from "../model/model";
import type { EditContext, Rule, TableFacts } from "./rule";

/** The table's column that the response is, if it is just that. */
export function responseColumn({ formula }: Model, table?: TableFacts): TableFacts["columns"][number] | undefined {
  const response = readTerms(formula, [])?.response;
  return table?.columns.find(({ name }) => quoteName(name) === response);
}

const usualFor = (kind: ResponseKind | undefined, { catalogue }: EditContext) =>
  catalogue.families.find(({ isUsualFor }) => kind && isUsualFor.includes(kind));

/** As the fit takes it: a response of two labels is binomial without being told. */
export function withFamilyOfLabels(model: Model, context: EditContext): Model {
  const isLabelled = model.family === undefined && responseColumn(model, context.table)?.holds === "two labels";
  return isLabelled ? patched(model, { family: usualFor("two labels", context)?.value }) : model;
}

/** A family was chosen for one response. It stays for another only if that is of a kind that it suits. */
export const familyFollowsResponse: Rule = {
  follow({ before, model, changed, ...context }) {
    const [earlier, now] = [before, model].map((each) => responseColumn(each, context.table));
    const family = context.catalogue.families.find(({ value }) => value === model.family);
    const isAnother = now !== undefined && now !== earlier && !changed("family");
    const isKept = !isAnother || (now.holds !== undefined && family?.suits.includes(now.holds));
    const kept = isKept ? model : patched(model, { family: null });
    const next = withFamilyOfLabels(kept, context).family;
    if (next === model.family) return;
    const isLost = hasFamily(model) && next === undefined;
    const patch = { family: next ?? null, link: null, ...(model.scale === "estimated" && { scale: null }) };
    return {
      patch,
      note: isLost ? `${now?.name} does not suit the ${model.family} family, so the model is linear.` : undefined,
    };
  },
};

const EXPOSURE = /^offset\(log\((`[^`]*`|[^()]+)\)\)$/;

/** The column, as formula text, whose logarithm is the offset. */
export const exposureIn = ({ terms }: Terms) => terms.flatMap((term) => EXPOSURE.exec(term)?.[1] ?? []).at(0);

export function withExposure(terms: Terms, column?: string): ModelPatch {
  const name = column === undefined ? undefined : quoteName(column);
  const others = { ...terms, terms: terms.terms.filter((term) => !EXPOSURE.test(term) && term !== name) };
  return { formula: writeTerms(name === undefined ? others : withTerms(others, `offset(log(${name}))`)) };
}
