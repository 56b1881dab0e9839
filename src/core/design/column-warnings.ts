// The reader's doubts about the columns that a model uses.
import { type Expression, partsOf } from "../formula/expression";
import { categoricalArguments } from "../functions/registry";
import { AitkenError, type Problem } from "../problems";
import type { Frame } from "./frame";
import type { Inputs } from "./inputs";

export function columnWarnings({ used }: Frame): Problem[] {
  // A file-wide guess is attached to each column that it affects.
  const warnings = [...used].flatMap((column) => column.warnings);
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** The columns that the model computes with. As a level or a name, any cell is as good as another. */
function computedWith(frame: Frame, { response, variables, numbers, filter }: Inputs): string[] {
  const expressions = [response, ...[...variables, ...numbers].map(({ expression }) => expression), filter ?? []];
  const parts = expressions.flat().flatMap((expression) => partsOf(expression));
  const asLevels = new Set<Expression>(parts.flatMap(categoricalArguments));
  const names = parts.flatMap((part) =>
    part.kind === "name" && !part.isConstant && !asLevels.has(part) ? part.name : [],
  );
  return [...new Set([...names, ...frame.timeNames()])];
}

/** Stops at the first cells that can be read in two ways, among the `kept` rows or those that a lag may see. */
export function assertOneReading(frame: Frame, inputs: Inputs, kept: Uint8Array): void {
  const looksPastFilter = inputs.hasLags && frame.model.time !== undefined;
  for (const name of computedWith(frame, inputs))
    for (const { concerns, message, ...pointers } of frame.table.column(name).questions?.() ?? [])
      if (kept.some((isKept, row) => (isKept || looksPastFilter) && concerns(row)))
        throw new AitkenError("ambiguous", message, pointers);
}
