// The reader's doubts about the columns that a model uses.
import { deparse, type Expression, namesIn, partsOf, quoteName } from "../formula/expression";
import { categoricalArguments } from "../functions/registry";
import { quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { findColumn } from "../table/names";
import type { Question } from "../table/table";
import type { Frame } from "./frame";
import type { Inputs } from "./inputs";

export function columnWarnings({ used }: Frame): Problem[] {
  // A file-wide guess is attached to each column that it affects.
  const warnings = [...used].flatMap((column) => column.warnings);
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** The columns that the model computes with. As a level or a name, any cell is as good as another. */
function computedWith(frame: Frame, { expressions, filter }: Inputs): string[] {
  const parts = expressions.concat(filter ?? []).flatMap((expression) => partsOf(expression));
  const asLevels = new Set<Expression>(parts.flatMap(categoricalArguments));
  const names = parts.flatMap((part) =>
    part.kind === "name" && !part.isConstant && !asLevels.has(part) ? part.name : [],
  );
  return [...new Set([...names, ...frame.timeNames()])];
}

/** A term that names a code, as an event study's does for the never treated, may mean it as a value. */
function assertNoCodeNamed({ table, model: { read = {} } }: Frame, expression: Expression): void {
  const numbers: readonly string[] = deparse(expression).match(/-[\d.]+/g) ?? [];
  for (const name of numbers.length > 0 ? namesIn(expression).flatMap((each) => findColumn(table, each) ?? []) : []) {
    const code = table.column(name).missing.find(({ text }) => numbers.includes(text) && !read.missing?.includes(text));
    if (!code) continue;
    const message = `${quoted(name)} has ${code.text}, which looks like a code for no value, and yet ${deparse(expression)} names it.`;
    const remedies = [
      { label: "Keep it as a number", patch: { read: { ...read, keep: [...(read.keep ?? []), name] } } },
      { label: "Treat it as missing", patch: { read: { ...read, missing: [...(read.missing ?? []), code.text] } } },
    ];
    throw new AitkenError("ambiguous", message, { column: name, lines: code.lines, remedies });
  }
}

/** `read.missing` holds for every column, so where another has such a value for real, a filter takes its place. */
function sparingOthers({ table, model }: Frame, name: string, others: readonly string[], question: Question) {
  const { codes = [], remedies = [] } = question;
  const hasToo = (other: string) => other !== name && codes.some((code) => table.column(other).values.includes(code));
  if (!others.some(hasToo)) return remedies;
  const condition = `!(${quoteName(name)} %in% c(${codes.join(", ")}))`;
  const filter = model.filter ? `(${model.filter}) & ${condition}` : condition;
  return remedies.with(0, { label: "Leave those rows out", patch: { filter } });
}

/** Stops at the first cells that can be read in two ways, among the `kept` rows or those that a lag may see. */
export function assertOneReading(frame: Frame, inputs: Inputs, kept: Uint8Array): void {
  for (const { expression } of inputs.variables) assertNoCodeNamed(frame, expression);
  const looksPastFilter = inputs.hasLags && frame.model.time !== undefined;
  const names = computedWith(frame, inputs);
  for (const name of names)
    for (const question of frame.table.column(name).questions?.() ?? []) {
      const { concerns, message, column, lines } = question;
      if (!kept.some((isKept, row) => (isKept || looksPastFilter) && concerns(row))) continue;
      const remedies = looksPastFilter ? question.remedies : sparingOthers(frame, name, names, question);
      throw new AitkenError("ambiguous", message, { column, lines, remedies });
    }
}
