// A model's design, on the rows that its error model, its standard errors and its rivals can all use.
import { correlationOf, varianceOf } from "../covariance/registry";
import { buildDesign, type Design } from "../design/design";
import type { NeededColumn } from "../design/inputs";
import { columnFields, type Description } from "../model/description";
import { type ErrorModel, FITTED, type Model, type StructureSpec, varianceFunctions } from "../model/model";
import { type Progress, silent } from "../progress";
import { standardErrorsKindOf } from "../standard-errors/registry";
import type { Table } from "../table/table";
import { workOf } from "./working-copies";

function columnsIn(spec: StructureSpec, description: Description, field: string): NeededColumn[] {
  return columnFields(spec, description).flatMap(({ column, as }) => (column === FITTED ? [] : { column, field, as }));
}

function columnsOf({ weights, knownVariance, variance, correlation, standardErrors }: ErrorModel): NeededColumn[] {
  const dropsZero = weights?.as !== "variance" && weights?.as !== "sd";
  return [
    ...(weights ? [{ column: weights.column, field: "weights", as: "number", dropsZero } as const] : []),
    ...(knownVariance ? [{ column: knownVariance.column, field: "knownVariance", as: "number" } as const] : []),
    ...(standardErrors ? columnsIn(standardErrors, standardErrorsKindOf(standardErrors), "standardErrors") : []),
    ...varianceFunctions({ variance }).flatMap((spec) => columnsIn(spec, varianceOf(spec), "variance")),
    ...(correlation ? columnsIn(correlation, correlationOf(correlation), "correlation") : []),
  ];
}

export function neededColumns(model: Model): NeededColumn[] {
  return [model, ...(model.compare ?? [])].flatMap(columnsOf);
}

export function designOf(table: Table, model: Model, progress: Progress = silent): Design {
  return buildDesign(table, model, neededColumns(model), progress, workOf(model));
}
