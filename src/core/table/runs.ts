// Finds where a table's rows begin: the first run of like lines that is more than a block of metadata.
import type { Records } from "./records";
import { isNote, isValue, type Line, lineAt, namesPeriods, type Profile, profileOf } from "./shape";

const MOST_LINES = 400;
const MOST_CELLS = 8000;
/** A run this long is the table, whatever follows. */
const LONG_RUN = 60;

/** A comment that says nothing: "#", or a rule such as "# -----". */
export function isBlankComment(records: Records, record: number): boolean {
  return records.isComment(record) && /^[#\s,;=_*-]*$/.test(records.text(record));
}

/** Of a long block of comments only the last two, names and units, can matter. Rows whose labels start with # are no such block. */
function lastOfPreamble(records: Records, from: number): number {
  let [end, remarks] = [from, 0];
  let lastTwo = [from, from];
  for (; end < records.count && (records.isComment(end) || records.used[end] === 0); end++) {
    if (!records.isComment(end)) continue;
    if (!isBlankComment(records, end)) lastTwo = [lastTwo[1], end];
    if (end - from < MOST_LINES && /^#+(?:\W|$)/.test(records.text(end))) remarks++;
  }
  const isLong = remarks > LONG_RUN / 2 || (end - from > LONG_RUN && records.count - end > LONG_RUN);
  return isLong && end < records.count ? lastTwo[0] : from;
}

/** The file's first lines that hold anything, as far as they are needed to find the table. */
export function topLines(records: Records, from: number): Line[] {
  const lines: Line[] = [];
  let [cells, run] = [0, 0];
  for (const record of records.filled(lastOfPreamble(records, from), MOST_LINES)) {
    const line = lineAt(records, record);
    run = lines.length > 0 && line.values > 0 && areAlike(lines[lines.length - 1], line) ? run + 1 : 0;
    cells += line.cells.length;
    lines.push(line);
    if (run > LONG_RUN || (cells > MOST_CELLS && run > 3)) break;
  }
  return lines;
}

/** Whether two lines could be rows of one table: few columns have a value in one and a text in the other. */
function areAlike(one: Line, other: Line): boolean {
  let [same, different] = [0, 0];
  for (const [column, kind] of one.kinds.entries()) {
    const facing = other.kinds[column];
    if (isValue(kind) && isValue(facing)) same++;
    else if ((isValue(kind) && facing === "text") || (kind === "text" && isValue(facing))) different++;
  }
  return different <= same && one.cells.length === other.cells.length;
}

/** Runs of like lines that hold values. Lines with only gaps in those columns neither start nor end a run. */
function runsOf(records: Records, lines: readonly Line[]): Line[][] {
  const runs: Line[][] = [];
  let run: Line[] = [];
  for (const line of lines) {
    const last = run.at(-1);
    const isAlike = last !== undefined && areAlike(last, line);
    const isAside = isNote(line) || (records.isComment(line.record) && /^#(?: |$)/.test(line.cells[0]));
    if (line.values === 0 || isAside) {
      if (!isAlike && !isAside) run = [];
    } else if (isAlike && !(namesPeriods(line) && line.filled > last.filled && !namesPeriods(last))) {
      if (run.length < 5 && line.record > last.record + 1 && line.filled > 2 * last.filled) runs.push((run = [line]));
      else run.push(line);
    } else {
      runs.push((run = [line]));
    }
  }
  return runs;
}

/** The first run that is not dwarfed by a later one, as a block of metadata is. */
export function mainRun(records: Records, lines: readonly Line[], isBelowHeader: boolean): Line[] | undefined {
  const runs = runsOf(records, lines);
  const weight = (run: readonly Line[]) => run.reduce((sum, line) => sum + line.filled - 0.9, 0);
  const heaviest = Math.max(...runs.map(weight));
  const isPairs = (run: readonly Line[]) => run.every((line) => line.filled <= 2 && line.kinds[0] === "text");
  const isTable = (run: readonly Line[]) => run.length >= 4 && run[0].filled > 1 && (isBelowHeader || !isPairs(run));
  const isNamed = ([first]: readonly Line[]) => {
    const above = lines[lines.indexOf(first) - 1];
    return above?.values === 0 && above.filled > 1;
  };
  const outranks = (other: readonly Line[], run: readonly Line[]) =>
    (other[0].filled > 2 && weight(other) > weight(run)) ||
    (other[0].record > run[0].record && other.length > 3 && isNamed(other) && !isNamed(run));
  const isMetadata = (run: readonly Line[]) =>
    !isBelowHeader && isPairs(run) && runs.some((other) => outranks(other, run));
  const run = runs.find(
    (run, at) =>
      !describes(run, runs[at + 1]) &&
      ((weight(run) >= heaviest / (run.length > 1 ? 2 : 1) && !isMetadata(run)) || isTable(run)),
  );
  // A few numbers far down a table of text do not make it start there.
  const textRows = lines.filter(
    (line) => run && line.record < run[0].record && line.filled >= run[0].filled && line.values === 0,
  );
  return run && textRows.length <= Math.max(12, run.length) ? withoutKeys(run) : undefined;
}

/** Whether a run is of lines such as "Series Start, Sep-1948", with no gap between it and rows that start with dates. */
function describes(run: readonly Line[], next: readonly Line[] | undefined): boolean {
  if (!next || next[0].kinds[0] !== "date" || next[0].cells.length !== run[0].cells.length) return false;
  const isMixed = new Set(run.map(({ kinds }) => kinds[1])).size > 1;
  return isMixed && next[0].record - run[run.length - 1].record <= 2 && run.every((line) => isKeyed(line, ["date"]));
}

/** A line such as "Release date, 2024-01-17", where the rows start with a date or a number. */
export function isKeyed(line: Line, profile: Profile): boolean {
  return isValue(profile[0]) && line.kinds[0] === "text" && /^\p{L}\P{Nd}+$/u.test(line.cells[0]);
}

/** Agencies describe each series above it, and a description's figures look like a row's. */
function withoutKeys(run: Line[]): Line[] {
  const profile = profileOf(run.slice(run.length >> 1));
  const first = run.findIndex((line) => !isKeyed(line, profile));
  return run.slice(first).some((line) => line.kinds[0] === "text") ? run : run.slice(first);
}

/** The rows of a table that has no numbers or dates to go by. */
export function textRun(records: Records, lines: readonly Line[], hasHeader: boolean): Line[] {
  const uncommented = lines.filter((line) => !records.isComment(line.record));
  const fullest = uncommented.map((line) => line.filled).sort((a, b) => a - b)[uncommented.length >> 1];
  const first = uncommented.findIndex((line) => line.filled >= Math.min(fullest, Math.max(2, fullest - 1)));
  return uncommented.slice(first + (hasHeader ? 1 : 0));
}
