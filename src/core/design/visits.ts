// A category as a time.
import { numbered } from "../model/numbered";
import { listed, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Column } from "../table/table";
import type { Frame } from "./frame";

/** An order of more levels than this cannot be checked at a glance. */
const MOST_OFFERED = 12;
/** The codes of the levels that these rows have, in the order of the file. */
function codesIn(column: Column, rows: Uint8Array): number[] {
  return [...new Set(column.levels().codes.filter((code, row) => code >= 0 && rows[row] === 1))];
}

/**
 * Per level, its time: the number in "Visit 3", or else its place in the model's `levels`. Undefined unless every level
 * in the `kept` rows has one; NaN for another level that has none.
 */
export function timesOfLevels(frame: Frame, column: Column, kept: Uint8Array): number[] | undefined {
  const order = frame.orderOf(column.name) ?? [];
  const { names } = column.levels();
  const present = codesIn(column, kept);
  const text = numbered(names[present[0]] ?? "")?.text;
  const numbers = names.map(numbered).map((label) => (label && label.text === text ? label.number : NaN));
  const places = names.map((name) => order.indexOf(name) + 1 || NaN);
  return [numbers, places].find((times) => {
    const found = present.map((code) => times[code]);
    return found.every(Number.isFinite) && new Set(found).size === found.length;
  });
}

export function unorderedTime(frame: Frame, column: Column, kept: Uint8Array): AitkenError {
  const { names, codes } = column.levels();
  const present = codesIn(column, kept);
  const inFile = present.map((code) => names[code]);
  const line = frame.table.lines[codes.indexOf(present[0])];
  const message = `The time ${quoted(column.name)} holds text with no order of its own: ${listed(inFile.map(quoted))}, from line ${line}. Give the order of its levels, or choose a column of numbers, dates or labels such as "Visit 3".`;
  const levels = { ...frame.model.levels, [column.name]: inFile };
  const remedies =
    inFile.length > MOST_OFFERED ? [] : [{ label: `Use the order ${inFile.join(", ")}`, patch: { levels } }];
  return new AitkenError("not-numeric", message, { field: "time", column: column.name, lines: [line], remedies });
}
