// A model's design, on the rows that its error model, its standard errors and its rivals can all use.
import { CATALOGUE } from "../catalogue";
import { buildDesign, type Design } from "../design/design";
import type { NeededColumn } from "../design/inputs";
import { columnFields } from "../model/description";
import { type ErrorModel, FITTED, type Model } from "../model/model";
import { chosenIn } from "../plan/missing";
import { type Progress, silent } from "../progress";
import type { Table } from "../table/table";
import { workOf } from "./working-copies";

function columnsOf(errors: ErrorModel): NeededColumn[] {
  const { weights, knownVariance } = errors;
  const dropsZero = weights?.as !== "variance" && weights?.as !== "sd";
  return [
    ...(weights ? [{ column: weights.column, field: "weights", as: "number", dropsZero } as const] : []),
    ...(knownVariance ? [{ column: knownVariance.column, field: "knownVariance", as: "number" } as const] : []),
    ...chosenIn(errors, CATALOGUE).flatMap(({ part: field, spec, description }) =>
      columnFields(spec, description).flatMap(({ column, as }) => (column === FITTED ? [] : { column, field, as })),
    ),
  ];
}

export function neededColumns(model: Model): NeededColumn[] {
  return [model, ...(model.compare ?? [])].flatMap(columnsOf);
}

export function designOf(table: Table, model: Model, progress: Progress = silent): Design {
  return buildDesign(table, model, neededColumns(model), progress, workOf(model));
}
