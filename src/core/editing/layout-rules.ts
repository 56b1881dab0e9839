// How the time, the group and the coordinates follow the error model.
import type { LayoutField } from "../model/description";
import { FIELDS } from "../model/fields";
import { timeColumns } from "../model/model";
import { isSame } from "../model/same";
import { listed } from "../phrases";
import { planOf } from "../plan/plan";
import { type Change, type Rule, termsFor } from "./rule";
import { columnsIn, readTerms } from "../formula/terms";

/** A serial choice takes the time and its group too: in the file's order it would run from one series into the next. */
function wantedLayout({ catalogue, table, before, model }: Change): LayoutField[] {
  const descriptions = planOf(model, catalogue);
  const time = table?.proposed.time;
  return (["correlation", "standardErrors"] as const).flatMap((part) => {
    if (model[part]?.type === before[part]?.type) return [];
    const { needs, uses } = { needs: [], uses: [], ...descriptions[part] };
    const isSerial = [...needs, ...uses].includes("time") && time !== undefined && isSame(model.time ?? time, time);
    return isSerial ? [...needs, ...uses] : needs;
  });
}

const layoutIsProposed: Rule = {
  after: ["correlation", "standardErrors"],
  follow(change) {
    const { table, model, patch } = change;
    const taken = [...columnsIn(readTerms(model.formula, [])?.response ?? ""), ...timeColumns(model), model.group];
    const columnsFor = (field: LayoutField) => [table?.proposed[field] ?? []].flat();
    const filled = [...new Set(wantedLayout(change))].filter((field) => {
      const isOpen = model[field] === undefined && !(field in patch);
      return isOpen && columnsFor(field).length > 0 && !columnsFor(field).some((column) => taken.includes(column));
    });
    if (filled.length === 0) return;
    return {
      patch: Object.fromEntries(filled.map((field) => [field, table?.proposed[field]])),
      note: `Using ${listed(filled.map((field) => `${listed(columnsFor(field))} as ${FIELDS[field].label}`))}.`,
    };
  },
};

/** Only for a column that the formula gains: no hypothesis can rest on the coding that it would have had. */
const numberedLevelsAreOrdered: Rule = {
  after: ["formula"],
  follow({ table, before, model }) {
    const [had, has] = [before, model].map((each) => termsFor(each, table)?.terms.flatMap(columnsIn));
    const orders = (table?.columns ?? []).flatMap(({ name, order }) =>
      order && had && has?.includes(name) && !had.includes(name) && !model.levels?.[name]
        ? [[name, order] as const]
        : [],
    );
    return orders.length > 0 ? { patch: { levels: { ...model.levels, ...Object.fromEntries(orders) } } } : undefined;
  },
};

export const LAYOUT_RULES = [layoutIsProposed, numberedLevelsAreOrdered];
