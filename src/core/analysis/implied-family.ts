// A response of two labels is binomial without being told.
import { Frame } from "../design/frame";
import { filteredRows } from "../design/selection";
import { FAMILIES } from "../families/registry";
import { parseFormula } from "../formula/formula";
import { withoutFactor } from "../formula/literals";
import { levelsIn } from "../functions/values";
import type { Model } from "../model/model";
import { unlessRefused } from "../problems";
import { findColumn } from "../table/names";
import type { Table } from "../table/table";

/** In the rows that pass the filter. The design reports a faulty formula or filter. */
function hasTwoLabels(table: Table, model: Model): boolean {
  const { response } = parseFormula(model.formula);
  const inner = withoutFactor(response);
  const name = inner.kind === "name" ? findColumn(table, inner.name) : undefined;
  if (name === undefined || (inner === response && table.typeOf(name) !== "category")) return false;
  const frame = new Frame(table, model);
  const column = frame.column(name, "formula");
  if (column.isIdentifier || (inner === response && column.type !== "category")) return false;
  return column.levels().names.length === 2 || levelsIn(column.levels(), filteredRows(frame)).length === 2;
}

export function withImpliedFamily(table: Table, model: Model): Model {
  if (model.family !== undefined || !unlessRefused(() => hasTwoLabels(table, model))) return model;
  return { ...model, family: FAMILIES.find(({ isUsualFor }) => isUsualFor.includes("two labels"))?.value };
}
