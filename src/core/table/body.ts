import { type Head, isUnit } from "./header";
import type { Omissions } from "./omissions";
import type { Records } from "./records";
import { fitOf, isNote, isRule, isValue, type Line, lineAt, namesPeriods } from "./shape";
import { isSummary, subtotals } from "./summaries";
import { commonest } from "./text";

const MOST_NOTES = 500;
const MOST_LINES_BETWEEN_TABLES = 12;

/** The records that are the table's rows. Every other one goes to `omissions`, in order. */
export function findRows(records: Records, head: Head, from: number, omissions: Omissions): Int32Array {
  return new Body(records, head, omissions).rows(from);
}

class Body {
  /** The usual number of cells in a row. */
  private readonly width: number;

  constructor(
    private readonly records: Records,
    private readonly head: Head,
    private readonly omissions: Omissions,
  ) {
    this.width = commonest(head.sample.map((line) => line.cells.length)) ?? 0;
  }

  rows(from: number): Int32Array {
    const { records, head, omissions } = this;
    for (let record = from; record < head.firstRow; record++) this.omitAbove(record);
    let unusual = unusualRecords(records, head.firstRow, this.width, head.header?.record);
    const secondTable = unusual.find((record) => this.startsSecondTable(record)) ?? records.count;
    const end = this.endOfData(secondTable);
    const totals = new Set(subtotals(records, head, end));
    if (totals.size > 0) unusual = [...new Set([...unusual, ...totals])].sort((a, b) => a - b);
    const rows = new Int32Array(end - head.firstRow);
    let [count, next] = [0, head.firstRow];
    for (const record of unusual) {
      if (record >= end) break;
      if (totals.has(record)) omissions.add(record, record, "totals", true);
      else if (!this.omitInside(record)) continue;
      count = countUp(rows, count, next, record);
      next = record + 1;
    }
    count = countUp(rows, count, next, end);
    for (let record = end; record < secondTable; record++) this.omitBelow(record);
    if (secondTable < records.count) {
      omissions.add(records.filled(secondTable, 1)[0], records.count - 1, "second table", true);
    }
    return rows.subarray(0, count);
  }

  private look(record: number) {
    const line = lineAt(this.records, record);
    return { line, ...fitOf(line, this.head.profile) };
  }

  private isTotal(line: Line): boolean {
    return isSummary(line, this.records, this.head);
  }

  private omitAbove(record: number): void {
    const { records, omissions } = this;
    const header = this.head.header?.record ?? Infinity;
    if (record === header) return;
    if (records.used[record] === 0) return omissions.add(record, record, "empty rows");
    if (records.isComment(record)) return omissions.add(record, record, "comments");
    const { line, values, texts } = this.look(record);
    if (record < header && !(this.head.isStacked && line.cells.length === this.width))
      return omissions.add(record, record, "title", values > texts.length && line.filled >= Math.min(3, this.width));
    if (isRule(line)) return omissions.add(record, record, "rule");
    // The line that gave the first column its name is used, and one of different words is no row with a typing error.
    const isWords = values === 0 && texts.length > 2 && new Set(texts).size > texts.length / 2 && !texts.some(isUnit);
    if (isWords || this.head.isStacked) return omissions.add(record, record, "more header lines");
    omissions.add(record, record, "units", texts.length > 0 ? !texts.some(isUnit) : values > 0);
  }

  private omitInside(record: number): boolean {
    const { records } = this;
    const omit = (reason: string, couldBeData = false) => {
      this.omissions.add(record, record, reason, couldBeData);
      return true;
    };
    if (records.used[record] === 0) return omit("empty rows");
    if (this.repeatsHeader(record)) return omit("repeated header", true);
    if (records.used[record] > 1 && !records.isComment(record)) return false;
    const { line, values } = this.look(record);
    if (line.kinds[0] !== "text") return isRule(line) && line.cells.length < this.width && omit("rule");
    const isMisplaced = isValue(this.head.profile[0]);
    if (records.isComment(record) && (isMisplaced || line.cells.length !== this.width || /^# /.test(line.cells[0]))) {
      return omit("comments", values > 0);
    }
    const isHeading = line.filled === 1 && this.width > 1 && (isMisplaced || isNote(line));
    return (
      isHeading &&
      !records.hasOpenQuote(record) &&
      (line.cells.length === 1 || !/^\S*\d\S*$/.test(line.cells[0])) &&
      omit("notes", true)
    );
  }

  private omitBelow(record: number): void {
    const { records, omissions } = this;
    if (records.used[record] === 0) {
      if (records.widths[record] > 1) omissions.add(record, record, "empty rows");
      return;
    }
    const { line, values, marks } = this.look(record);
    if (this.isTotal(line)) return omissions.add(record, record, "totals", true);
    const isLikeRow = line.cells.length === this.width && line.filled > 1 && !isNote(line);
    omissions.add(record, record, "notes", values + marks > 0 || isLikeRow);
  }

  private repeatsHeader(record: number): boolean {
    const { records } = this;
    const header = this.head.header?.record;
    return (
      header !== undefined &&
      records.widths[record] === records.widths[header] &&
      records.text(record).replace("\ufeff", "") === records.text(header)
    );
  }

  /** A gap or a title, then a header and a row; or a gap, then rows of another width. */
  private startsSecondTable(record: number): boolean {
    const { records, width } = this;
    const isBreak = (at: number) => records.used[at] === 0 || (records.used[at] === 1 && width > 1);
    if (!isBreak(record) || (record > this.head.firstRow && isBreak(record - 1) && records.used[record - 1] === 0))
      return false;
    if (records.used[record] === 1 && this.look(record).line.kinds[0] !== "text") return false;
    const following = records.filled(record, MOST_LINES_BETWEEN_TABLES);
    const at = following.findIndex((next) => !isBreak(next) && !records.isComment(next));
    if (at < 0 || at + 1 >= following.length) return false;
    const { line, values, texts } = this.look(following[at]);
    if (values > texts.length && line.cells.length === width && !namesPeriods(line)) return false;
    if (following.slice(0, at).some((title) => this.look(title).values > 0)) return false;
    const rows = following.slice(at + 1, at + 4).map((next) => lineAt(records, next));
    if (this.repeatsHeader(line.record)) return true;
    if (!rows.some((row) => row.values > 0 && row.filled > Math.min(1, width - 1))) return false;
    if (namesPeriods(line))
      return !namesPeriods(rows[0]) && this.head.header !== undefined && namesPeriods(this.head.header);
    if (line.values === 0 && texts.length >= Math.min(2, this.head.profile.filter(isValue).length) && texts.length > 0)
      return true;
    const isOtherWidth = line.cells.length !== width && rows.every((row) => row.cells.length === line.cells.length);
    return isOtherWidth && records.used[record] === 0;
  }

  /** After the last row that is plainly data, rows go on until a gap or a note. */
  private endOfData(limit: number): number {
    const { records } = this;
    const { firstRow, profile } = this.head;
    let end = limit;
    for (let looked = 0; end > firstRow; end--) {
      if (records.used[end - 1] === 0) continue;
      if (this.isPlainlyData(end - 1)) break;
      if (++looked > MOST_NOTES) return limit;
    }
    for (; end < limit && records.used[end] > 0; end++) {
      const { line, values, marks, texts } = this.look(end);
      if (isNote(line) || isRule(line) || this.isTotal(line)) break;
      if (records.isComment(end) && line.kinds[0] === "text") break;
      if (values + marks > 0 && !/\s.*\s/.test(texts[0] ?? "")) continue;
      const isProse =
        /[:：]|\s.*\s.*\s/.test(line.cells[0]) || (isValue(profile[0]) && !/^\S*\d\S*$/.test(line.cells[0]));
      if (line.cells.length !== this.width || (isProse && values === 0 && (line.filled === 1 || texts.length > 0)))
        break;
    }
    return end;
  }

  private isPlainlyData(record: number): boolean {
    const { line, values, texts, marks } = this.look(record);
    if (isNote(line) || isRule(line) || this.isTotal(line)) return false;
    if (!this.head.profile.some(isValue)) return line.filled > 1 || line.cells.length >= this.width;
    if (this.records.isComment(record) && line.kinds[0] === "text" && texts.length > 0) return false;
    const isSentence = line.cells.length !== this.width && /\s.*\s/.test(line.cells[0]) && values < 2;
    return values + (line.kinds[0] === "missing" ? 0 : marks) > texts.length && !isSentence;
  }
}

/** The records that deserve a look: empty, of one cell, comments, or starting as the header does. */
function unusualRecords(records: Records, from: number, width: number, header?: number): number[] {
  const { runs, used } = records;
  const found = new Set(header === undefined ? [] : records.possibleCopies(header));
  for (let run = 0; run + 1 < runs.length; run++) {
    if (used[runs[run]] >= (width > 1 ? 2 : 1) && !records.isComment(runs[run])) continue;
    for (let record = runs[run]; record < runs[run + 1]; record++) found.add(record);
  }
  return [...found].filter((record) => record >= from).sort((a, b) => a - b);
}

function countUp(rows: Int32Array, count: number, from: number, to: number): number {
  for (let record = from; record < to; record++) rows[count++] = record;
  return count;
}
