// Which terms a regression table shows, in what order and under what names.
import type { RegressionTableStyle } from "../../core/model/model";
import { unquoted } from "../../core/phrases";
import type { Coefficient, ModelColumn, Result } from "../../core/result";

export interface ShownModel extends ModelColumn {
  readonly result: Result;
}

/** One coefficient across the models. */
export interface TermRow {
  readonly name: string;
  /** The formula's term that it belongs to. */
  readonly term: string;
  readonly coefficients: readonly (Coefficient | undefined)[];
  /** The entry of `hide` that hides it. */
  readonly hiddenAs?: string;
}

export const INTERCEPT = "(Intercept)";

/** The same for a:b and b:a. */
const keyOf = (name: string) => name.split(":").sort().join(":");

export function shownModels(result: Result): ShownModel[] {
  return (result.sideBySide?.columns ?? []).flatMap((column) => {
    const own = column.index === undefined ? result : result.models?.[column.index];
    return own && !("error" in own) ? [{ ...column, result: own }] : [];
  });
}

export function labelFor(name: string, { labels = {} }: RegressionTableStyle): string {
  return Object.entries(labels).find(([key]) => keyOf(key) === keyOf(name))?.[1] ?? unquoted(name);
}

/** Those in `order` first, then the others as the models bring them in, and the intercept last. */
export function termRows(models: readonly ShownModel[], { hide = [], order = [] }: RegressionTableStyle): TermRow[] {
  const rows = new Map<string, { name: string; term: string; coefficients: (Coefficient | undefined)[] }>();
  models.forEach(({ result, terms }, column) => {
    const termOf = new Map(terms.flatMap(({ label, coefficients }) => coefficients.map((name) => [name, label])));
    for (const coefficient of result.coefficients) {
      const name = coefficient.term;
      const row = rows.get(keyOf(name)) ?? {
        name,
        term: termOf.get(name) ?? name,
        coefficients: models.map(() => undefined),
      };
      row.coefficients[column] = coefficient;
      rows.set(keyOf(name), row);
    }
  });
  const entryIn = (list: readonly string[], { name, term }: TermRow) =>
    list.find((entry) => keyOf(entry) === keyOf(name)) ?? list.find((entry) => keyOf(entry) === keyOf(term));
  const place = (row: TermRow) => {
    const entry = entryIn(order, row);
    return entry === undefined ? order.length + +(row.name === INTERCEPT) : order.indexOf(entry);
  };
  return [...rows.values()]
    .sort((a, b) => place(a) - place(b))
    .map((row) => ({ ...row, hiddenAs: entryIn(hide, row) }));
}
