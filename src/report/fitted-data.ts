import { BYTE_ORDER_MARK } from "../core/phrases";
import type { RowFigures } from "../core/result";
import type { Table } from "../core/table/table";
import { csvText } from "./formats/csv";

const ROWS_PER_CHUNK = 5_000;

function unusedName(name: string, taken: readonly string[]): string {
  let candidate = name;
  for (let use = 2; taken.includes(candidate); use++) candidate = `${name}_${use}`;
  return candidate;
}

/**
 * The data with the fit's columns after them, in pieces to be written one after another. The cells keep their spelling,
 * so the new columns take the file's decimal mark.
 */
export function* fittedDataCsv(table: Table, { columns, status, reasons }: RowFigures): Generator<string> {
  const { decimal } = table.report;
  const separator = decimal === "," ? ";" : ",";
  const number = (value: number) => (Number.isFinite(value) ? String(value).replace(".", decimal) : "");
  const leftOut = status.some((code) => code !== 0) ? ["", ...reasons].map(csvText) : undefined;

  const names = [...table.names];
  for (const { name } of [...columns, ...(leftOut ? [{ name: "left out" }] : [])]) names.push(unusedName(name, names));
  let chunk = `${BYTE_ORDER_MARK}${names.map(csvText).join(separator)}\n`;
  for (let row = 0; row < table.rowCount; row++) {
    const cells = table.cells(row, 0, table.names.length).map(csvText);
    for (const { values } of columns) cells.push(number(values[row]));
    if (leftOut) cells.push(leftOut[status[row]]);
    chunk += `${cells.join(separator)}\n`;
    if ((row + 1) % ROWS_PER_CHUNK === 0) {
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}
