// Turns an error about how a formula, a filter or a weight is spelled into an offer of the right spelling.
import { Misspelling, partsOf, type Span } from "../formula/expression";
import { parseExpression } from "../formula/parser";
import { itemsOf } from "../formula/literals";
import { respelled } from "../formula/respelling";
import { type FitSpec } from "../model/fields";
import { type ModelPatch } from "../model/model";
import { quoted } from "../phrases";
import { AitkenError, unlessRefused } from "../problems";
import { findColumn } from "../table/names";
import type { Table } from "../table/table";

/** The text of the field that an error points at, and the patch that would replace it. */
function textOf(model: FitSpec, field?: string): { text: string; patch: (text: string) => ModelPatch } | undefined {
  const { weights } = model;
  if (field === "weights")
    return weights && { text: weights.column, patch: (column) => ({ weights: { ...weights, column } }) };
  if (field !== "formula" && field !== "filter") return undefined;
  return { text: model[field] ?? "", patch: (text) => ({ [field]: text }) };
}

/** Whether a name that is no column stands where a level of a category was meant, as in state == Texas. */
function isUnquotedLevel(text: string, [start, end]: Span, table: Table): boolean {
  const tree = unlessRefused(() => parseExpression(text));
  if (!tree) return false;
  return partsOf(tree).some((part) => {
    if (part.kind !== "binary" || !/^(==|!=|%in%)$/.test(part.operator) || part.left.kind !== "name") return false;
    const column = findColumn(table, part.left.name);
    const isBeside = column !== undefined && itemsOf(part.right).some(({ span }) => span[0] === start);
    return isBeside && table.column(column).levels().names.includes(text.slice(start, end));
  });
}

export function withOurSpelling(error: AitkenError, table: Table, model: FitSpec): AitkenError {
  const { field, span } = error.pointers;
  const source = textOf(model, field);
  if (!source || (error.code !== "bad-formula" && error.code !== "unknown-column")) return error;
  const { text, patch } = source;
  const offer = (message: string, label: string, mended: string) =>
    new AitkenError(error.code, message, { ...error.pointers, remedies: [{ label, patch: patch(mended) }] });
  const inPlace = (message: string, [start, end]: Span, spelling: string) =>
    offer(message, `Write ${spelling}`, text.slice(0, start) + spelling + text.slice(end));
  if (span && error instanceof Misspelling) return inPlace(error.message, span, error.spelling);
  if (span && error.code === "unknown-column" && isUnquotedLevel(text, span, table)) {
    const level = text.slice(...span);
    return inPlace(`The table has no column ${quoted(level)}. As a level, it goes in quotes.`, span, `"${level}"`);
  }
  const columns = {
    has: (name: string) => findColumn(table, name) !== undefined,
    isCategory: (name: string) => table.names.includes(name) && table.typeOf(name) === "category",
  };
  const ours = respelled(text, columns, field === "filter");
  if (ours === text) return error;
  return offer(`That is another program's spelling. Here it is written: ${ours}`, "Use this spelling", ours);
}
