import type { ReadOptions } from "../model/model";
import { onLines, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { findRows } from "./body";
import { sheetOf, type Unpacked } from "./containers/container";
import { findDecimal, sampleRows } from "./decimal";
import { FileTable } from "./file-table";
import { findHead } from "./header";
import { Omissions, SUMS } from "./omissions";
import { openRecords } from "./open";
import type { Records } from "./records";
import { areResults, rowsApart } from "./summaries";
import type { Table } from "./table";
import { totalAmong } from "./totals";
import { fitRowsToHeader } from "./widths";

/** The text that shows a file's encoding. */
export const textOf = (file: Uint8Array | Unpacked) => ("sheets" in file ? file.sheets[0].text : file);

/** Finds the table in a file. It keeps `file`, which must not change, and converts columns only when they are asked for. */
export function readTable(file: Uint8Array | Unpacked, options: ReadOptions = {}): Table {
  const unpacked = "sheets" in file ? file : undefined;
  const sheet = sheetOf(unpacked ?? { format: "text", sheets: [{ text: textOf(file) }] }, options.sheet);
  const fixed = { ...options, ...unpacked?.read };
  const { records, first, encoding, isRewritten } = openRecords(sheet.text, fixed);
  const omissions = new Omissions(records, options);
  if (first > 0) omissions.add(0, 0, "separator");
  const head = findHead(records, first, fixed.headerLine);
  const headerLine = head.header ? records.lines[head.header.record] : 0;
  let rows = findRows(records, head, first, omissions);
  if (omissions.kept.length > 0) rows = Int32Array.from([...rows, ...omissions.kept]).sort();
  const { names, warnings } = fitRowsToHeader(records, head, rows);
  if (rows.length === 0) {
    const message = `The table is empty: there are no rows${headerLine ? ` below the header on line ${headerLine}` : ""}.`;
    throw new AitkenError("bad-file", message);
  }

  if (head.isGuessed) warnings.push(guessedHeader(headerLine, options));
  let sample = sampleRows(records, rows, names.length);
  const decimal = findDecimal(records, rows, sample, options.decimal ?? fixed.decimal);
  const isOpen = (record: number) => !options.keepLines?.includes(records.lines[record]);
  const apart = rowsApart(records, rows).filter(isOpen);
  const sums = areResults(records, rows, apart)
    ? apart
    : [totalAmong(records, rows, sample, decimal.mark) ?? []].flat().filter(isOpen);
  if (sums.length > 0) {
    for (const record of sums) omissions.add(record, record, SUMS, true);
    rows = rows.filter((record) => !sums.includes(record));
    sample = sampleRows(records, rows, names.length);
  } else if (apart.length > 0) warnings.push(keptApart(records, apart));
  const report = {
    encoding,
    separator: records.separator,
    decimal: decimal.mark,
    headerLine,
    leftOut: omissions.leftOut,
    ...(unpacked && { format: unpacked.format }),
    ...(sheet.name !== undefined && { sheet: sheet.name, sheets: unpacked?.sheets.flatMap(({ name }) => name ?? []) }),
  };
  const grid = { records, rows, names, sample, decimal, isRewritten: isRewritten || unpacked !== undefined };
  return new FileTable(grid, options, report, [...omissions.warnings, ...warnings], (other) => readTable(file, other));
}

function keptApart(records: Records, apart: readonly number[]): Problem {
  const lines = apart.map((record) => records.lines[record]);
  const message = `The table goes on below an empty line, on ${onLines(lines)}: ${quoted(records.text(apart[0]))}. That was read as data. If it is not, delete it.`;
  return { code: "suspect-total", message, lines };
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
