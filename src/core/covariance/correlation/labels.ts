import type { Layout } from "../../design/layout";
import { counted, listed, nearest, quoted } from "../../phrases";
import { AitkenError, type ErrorCode, type Remedy } from "../../problems";

/** A space equals an underscore, because Newick writes one for the other. */
const key = (name: string) => name.normalize().replace(/_/g, " ").trim();

interface Target {
  /** "the tree", "the matrix". */
  readonly what: string;
  readonly code: ErrorCode;
  readonly names: readonly string[];
  /** Several rows may have one name. */
  readonly allowsRepeats?: boolean;
  /** What to do where they may not, besides averaging. */
  readonly forRepeats?: Remedy;
}

/** Per row, the index of its label among the target's names; -1 for a row to be predicted that has none. */
export function matchLabels(layout: Layout, { what, code, names, allowsRepeats, forRepeats }: Target): Int32Array {
  const column = layout.frame.column(layout.frame.model.label ?? "", "label");
  const { names: labels, codes } = column.levels();
  const labelOf = (row: number) => labels[codes[layout.rows[row]]];
  const refusal = (rows: readonly number[], message: string, remedy?: Remedy) =>
    new AitkenError(code, message, {
      field: "label",
      column: column.name,
      lines: layout.linesOf(rows).lines,
      remedies: remedy && [remedy],
    });

  const places = new Map<string, number>();
  const repeated = new Set<string>();
  names.forEach((name, place) => (places.has(key(name)) ? repeated.add(key(name)) : places.set(key(name), place)));
  // A label of 7 is also found where the file spells it 7.0 or 07.
  if (column.type === "number")
    names.forEach((name, place) => places.has(String(Number(name))) || places.set(String(Number(name)), place));
  const matches = layout.rows.map((_, row) => places.get(key(labelOf(row))) ?? -1);
  const observed = [...matches.keys()].filter((row) => layout.isObserved(row));

  const strangers = observed.filter((row) => matches[row] < 0);
  if (strangers.length > 0) {
    const taken = new Set(matches);
    const spare = names.filter((_, place) => !taken.has(place));
    const described = strangers.slice(0, 6).map((row) => {
      const near = nearest(labelOf(row), spare) ?? nearest(labelOf(row), names);
      return `${quoted(labelOf(row))} (line ${layout.line(row)}${near === undefined ? "" : `; nearest ${quoted(near)}`})`;
    });
    const count = `${counted(strangers.length, "name")} in ${quoted(column.name)} ${strangers.length === 1 ? "is" : "are"}`;
    throw refusal(
      strangers,
      `${count} not in ${what}: ${listed(described, 6, strangers.length)}. Correct the names, or leave those rows out with a filter.`,
    );
  }
  const unclear = observed.find((row) => repeated.has(key(labelOf(row))));
  if (unclear !== undefined)
    throw refusal(
      [unclear],
      `${quoted(labelOf(unclear))} (line ${layout.line(unclear)}) stands more than once in ${what}. Make its names distinct.`,
    );

  if (allowsRepeats) return matches;
  const lastRow = new Int32Array(names.length).fill(-1);
  for (let row = 0, group = 0; row < layout.count; row++) {
    if (row === layout.groupStarts[group + 1]) group++;
    if (!layout.isObserved(row)) continue;
    const earlier = lastRow[matches[row]];
    if (earlier >= layout.groupStarts[group]) {
      const { phrase } = layout.linesOf([earlier, row]);
      throw refusal(
        [earlier, row],
        `${quoted(labelOf(row))} has several rows, on ${phrase}, but only one place in ${what}. ${forRepeats ? "Add a nugget, which gives each row an error of its own. Or average" : "Average"} them into one row, and leave their count out of the weights: a weight would multiply the variance that the rows share, which averaging does not reduce.`,
        forRepeats,
      );
    }
    lastRow[matches[row]] = row;
  }
  return matches;
}
