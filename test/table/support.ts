// Every table in these tests is made up.
import { AitkenError } from "../../src/core/problems";
import { readTable } from "../../src/core/table/read";

export const SEED = 20240229;

export const bytesOf = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);

export const read = (text, options?) => readTable(bytesOf(text), options);

/** A column as plain data: numbers, or the levels' names for dates and categories; null where missing. */
export function contents(column) {
  if (column.type === "number") return Array.from(column.values, (value) => (Number.isNaN(value) ? null : value));
  const { names, codes } = column.levels();
  return Array.from(codes, (code) => names[code] ?? null);
}

export function columnsOf(table) {
  table.load(table.names);
  return Object.fromEntries(table.names.map((name) => [name, contents(table.column(name))]));
}

/** One column of these cells, beside a row number. */
export function columnOf(cells, options?, separator = "\t") {
  const lines = cells.map((cell, row) => `${row}${separator}${cell}\n`);
  return read(`row${separator}x\n${lines.join("")}`, { separator, headerLine: 1, ...options }).column("x");
}

export const codesOf = (holder) => holder.warnings.map((warning) => warning.code);

export function problemOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof AitkenError) return error.problem;
    throw error;
  }
  throw new Error("It was not refused.");
}

/** Text in a legacy encoding, by inverting the platform's decoder. */
export function encode(text, encoding) {
  const table = new Map();
  const decode = (bytes) => new TextDecoder(encoding).decode(Uint8Array.from(bytes), { stream: true });
  const pairs = new TextDecoder(encoding);
  for (let lead = 255; lead >= 0; lead--) {
    const single = decode([lead]);
    if (single !== "") table.set(single, [lead]);
    else
      for (let trail = 0x40; trail < 0xff; trail++) table.set(pairs.decode(Uint8Array.of(lead, trail)), [lead, trail]);
  }
  const bytes = (character) => (character < "\x7f" ? [character.charCodeAt(0)] : table.get(character));
  if (![...text].every(bytes)) throw new Error(`${encoding} cannot hold ${text}`);
  return Uint8Array.from([...text].flatMap(bytes));
}
