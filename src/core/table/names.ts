import type { ReadOptions } from "../model/model";
import { quoted, suggestion } from "../phrases";
import { AitkenError, type Pointers } from "../problems";
import type { Table } from "./table";
import { folded } from "./text";

/** The column of exactly this name, else the only one that differs just in case, Unicode form or spaces. */
export function findColumn(table: Pick<Table, "names">, name: string): string | undefined {
  if (table.names.includes(name)) return name;
  const wanted = folded(name);
  const matches = table.names.filter((candidate) => folded(candidate) === wanted);
  return matches.length === 1 ? matches[0] : undefined;
}

/** Where the header was a guess and another line has the name, that line is offered. */
export function unknownColumn(table: Table, name: string, read: ReadOptions | undefined, where: Pointers): AitkenError {
  const lack = `The table has no column ${quoted(name)} (in ${where.field}).`;
  const line = table.lineNaming?.(name);
  if (line === undefined)
    return new AitkenError("unknown-column", lack + suggestion(name, table.names), { ...where, column: name });
  const { headerLine } = table.report;
  const message = `${lack} Line ${line} has that name, but ${headerLine ? `line ${headerLine}` : "no line"} was taken as the header.`;
  const remedies = [{ label: `Line ${line} is the header`, patch: { read: { ...read, headerLine: line } } }];
  return new AitkenError("unknown-column", message, { ...where, column: name, remedies });
}

/** A header's cells as distinct names. A name that the file spells out is never given to another column. */
export function nameColumns(header: readonly string[], width: number): string[] {
  const written = Array.from({ length: width }, (_, at) => (header[at] ?? "").replace(/\s*[\n\t]\s*/g, " "));
  const taken = new Set(written);
  const uses = new Map<string, number>();
  return written.map((cell, at) => {
    const stem = cell || `V${at + 1}`;
    let use = (uses.get(stem) ?? 0) + 1;
    const spelled = () => (use === 1 ? stem : `${stem}_${use}`);
    if (use > 1 || !cell) while (taken.has(spelled())) use++;
    uses.set(stem, use);
    taken.add(spelled());
    return spelled();
  });
}
