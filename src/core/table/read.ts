import type { ReadOptions } from "../model/model";
import { AitkenError, type Problem } from "../problems";
import { type Progress, silent } from "../progress";
import { findRows } from "./body";
import { findDecimal, sampleRows } from "./decimal";
import { FileTable } from "./file-table";
import { findHead } from "./header";
import { Omissions } from "./omissions";
import { openRecords } from "./open";
import { rowsApart } from "./summaries";
import type { Table } from "./table";
import { fitRowsToHeader } from "./widths";

export { decodeText } from "./encoding";
export { readMatrix } from "./matrix";

/** Finds the table in a file. It keeps `file`, which must not change, and converts columns only when they are asked for. */
export function readTable(file: Uint8Array, options: ReadOptions = {}, progress: Progress = silent): Table {
  const { records, first, encoding } = openRecords(file, options, progress);
  const omissions = new Omissions(records);
  if (first > 0) omissions.add(0, 0, "separator");
  const head = findHead(records, first, options.headerLine);
  const headerLine = head.header ? records.lines[head.header.record] : 0;
  const rows = findRows(records, head, first, omissions);
  const { names, warnings } = fitRowsToHeader(records, head, rows);
  if (rows.length === 0) {
    const message = `The table is empty: there are no rows${headerLine ? ` below the header on line ${headerLine}` : ""}.`;
    throw new AitkenError("bad-file", message);
  }
  warnings.push(...rowsApart(records, rows));
  if (head.isGuessed) warnings.push(guessedHeader(headerLine, options));
  const sample = sampleRows(records, rows, names.length);
  const decimal = findDecimal(records, rows, sample, options.decimal);
  const report = {
    encoding,
    separator: records.separator,
    decimal: decimal.mark,
    headerLine,
    leftOut: omissions.leftOut,
  };
  return new FileTable({ records, rows, names, sample, decimal }, options, report, [
    ...omissions.warnings,
    ...warnings,
  ]);
}

function guessedHeader(line: number, options: ReadOptions): Problem {
  return {
    code: "guessed-format",
    message: `Line ${line} was taken as the header, though it holds numbers. If it is a row, set the header line to 0.`,
    lines: [line],
    remedies: [
      { label: "There is no header", patch: { read: { ...options, headerLine: 0 } } },
      { label: `Line ${line} is the header`, patch: { read: { ...options, headerLine: line } } },
    ],
  };
}
