// The design of the table, as one model's rows and terms show it.
import type { Design } from "../design/design";
import { coefficientsFrom, residualsOf } from "../fit/fit";
import { namesIn } from "../formula/expression";
import { absorbedColumns } from "../formula/random-terms";
import { timeColumns } from "../model/model";
import { absorbedIn, columnsOf } from "./candidates";
import { Factors, type Roles } from "./factors";

export function rolesIn(design: Design): Roles {
  const { model, layout, terms, random, response } = design;
  const inTable = (names: readonly (string | undefined)[]) =>
    layout.frame.table.names.filter((name) => names.includes(name));
  const groupings = [
    ...absorbedIn(design).map(absorbedColumns),
    ...random.map(({ group }) => columnsOf(design, group)),
  ];
  return {
    ignored: inTable([...namesIn(response), model.weights?.column, model.knownVariance?.column]),
    regressors: inTable(terms.flatMap(({ variables }) => variables.flatMap(namesIn))),
    units: inTable([model.group, ...groupings.flatMap((columns) => (columns.length === 1 ? columns : []))]),
    times: timeColumns(model),
  };
}

/** Their codes follow the design's order. */
export function factorsOf(design: Design): Factors {
  const { frame, rows } = design.layout;
  const residuals = residualsOf(design, coefficientsFrom(design.rFactor));
  return new Factors(frame.table, { ...rolesIn(design), rows, residuals });
}
