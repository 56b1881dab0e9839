// Terms such as i(period, treat, ref = 5), whose coefficients run along time on either side of a reference.
import { deparse } from "../formula/expression";
import type { Design } from "./design";

export interface EventStudy {
  readonly term: string;
  /** What the periods are levels of. */
  readonly time: string;
  /** The periods count from each unit's own event, which need not come to all at once. */
  readonly isRelative: boolean;
  /** In their order. A reference has no column, nor has a period that the other terms determine. */
  readonly periods: readonly { readonly level: string; readonly column?: number; readonly isReference: boolean }[];
  /** An index into `periods`. */
  readonly reference: number;
}

const isNumberOrDate = (level: string) => !Number.isNaN(Number(level)) || /^\d{4}-\d\d/.test(level);

/** Of several references, one at either end stands for the never treated or for distant periods. */
function mainReference(periods: EventStudy["periods"]): number {
  const inner = periods.findLastIndex(({ isReference }, k) => isReference && k > 0 && k < periods.length - 1);
  return inner >= 0 ? inner : periods.findIndex(({ isReference }) => isReference);
}

export function eventStudiesOf({ terms, encoder, model }: Design): EventStudy[] {
  return terms.flatMap(({ label, variables, columns }) => {
    const variable = encoder.variables.find((each) => variables.length === 1 && each.label === deparse(variables[0]));
    if (!variable?.indicators || columns.length === 0) return [];
    const { of, present, shown, isMultiplied } = variable.indicators;
    const isRelative = of !== model.time && Number(present[0]) < 0;
    const isTime = of === model.time || ((isRelative || model.time === undefined) && present.every(isNumberOrDate));
    // Without a second variable, the indicators of calendar periods are only the periods' own effects.
    if (!isTime || !(isMultiplied || isRelative) || shown.length === present.length) return [];
    const periods = present.map((level) => ({
      level,
      column: columns.find((j) => shown[encoder.recipes[j].parts[0].index] === level),
      isReference: !shown.includes(level),
    }));
    return [{ term: label, time: of, isRelative, periods, reference: mainReference(periods) }];
  });
}
