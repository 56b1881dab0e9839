// Turns an error about how a formula or a filter is spelled into an offer of the right spelling.
import { Misspelling } from "../formula/expression";
import { respelled } from "../formula/respelling";
import type { FitSpec } from "../model/model";
import { AitkenError } from "../problems";
import { findColumn } from "../table/names";
import type { Table } from "../table/table";

export function withOurSpelling(error: AitkenError, table: Table, model: FitSpec): AitkenError {
  const { field, span } = error.pointers;
  if ((field !== "formula" && field !== "filter") || !["bad-formula", "unknown-column"].includes(error.code))
    return error;
  const text = model[field] ?? "";
  const offer = (message: string, label: string, mended: string) =>
    new AitkenError(error.code, message, { ...error.pointers, remedies: [{ label, patch: { [field]: mended } }] });
  if (error instanceof Misspelling && span)
    return offer(
      error.message,
      `Write ${error.spelling}`,
      text.slice(0, span[0]) + error.spelling + text.slice(span[1]),
    );
  const columns = {
    has: (name: string) => findColumn(table, name) !== undefined,
    isCategory: (name: string) => table.names.includes(name) && table.typeOf(name) === "category",
  };
  const ours = respelled(text, columns, field === "filter");
  if (ours === text) return error;
  return offer(
    `The ${field} has a spelling from Stata or from an R package. Here it is written ${ours}`,
    "Use this spelling",
    ours,
  );
}
