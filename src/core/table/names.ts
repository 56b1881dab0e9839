import type { Table } from "./table";
import { folded } from "./text";

/** The column of exactly this name, else the only one that differs just in case, Unicode form or spaces. */
export function findColumn(table: Pick<Table, "names">, name: string): string | undefined {
  if (table.names.includes(name)) return name;
  const wanted = folded(name);
  const matches = table.names.filter((candidate) => folded(candidate) === wanted);
  return matches.length === 1 ? matches[0] : undefined;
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
