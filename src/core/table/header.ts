import { AitkenError } from "../problems";
import { parseNumber } from "./numbers";
import { isPackedOverPeriods } from "./packed";
import type { Records } from "./records";
import { isBlankComment, isKeyed, mainRun, textRun, topLines } from "./runs";
import {
  fitOf,
  isMonotonic,
  isNote,
  isRule,
  isValue,
  type Line,
  lineAt,
  namesPeriods,
  type Profile,
  profileOf,
} from "./shape";
import { interlockedHeader, stackedHeader, surveyHeader } from "./stacked-header";

/** The top of the table. */
export interface Head {
  readonly header?: Line;
  /** The record where the data start. */
  readonly firstRow: number;
  /** The first rows of data. */
  readonly sample: readonly Line[];
  readonly profile: Profile;
  /** The header is made of numbers, and could have been a row. */
  readonly isGuessed: boolean;
  /** The header was put together from several lines. */
  readonly isStacked?: boolean;
}

const UNIT =
  /^(?:[([].*[)\]]|.*(?:[%‰°€$£¥²³]|=\s?100).*|in .+|[-–]|[kcmµμndh]?(?:g|m|l|s|mol|pa|w|wh|j|v|hz)[23]?(?:\/\w+)?|\w{1,4}\/\w{1,4}|t|ha|h|min|sec|ppm|ppb|deg ?[cf]?|eur|usd|gbp|chf|(?:year|yr|day|month|hour|unit|person|dollar|euro)s|count|number|percent|index|anzahl|prozent|(?:thousand|million|billion|tsd|mio|mrd)\b.*|1[ ,.]?000\b.*|[yd-]{2,4}[-/.]mm.*|[千万亿億百]*[人元円])$/i;
/** A width and a type, as under the names in the RDB files of the US Geological Survey. */
const FIELD_FORMAT = /^\d+[sdn]$/;
const METADATA_KEY =
  /^(?:source|data source|author|exported|created|generated|report|dataset|table|preunit|unit|release date|next release|important notes)$|[:：]/i;

export function isUnit(cell: string): boolean {
  return UNIT.test(cell);
}

/** Finds the first block of like rows, then its header among the lines above. `from` is the first record to consider. */
export function findHead(records: Records, from: number, headerLine?: number): Head {
  const chosen = headerLine ? asHeader(records, recordOnLine(records, headerLine)) : undefined;
  const lines = topLines(records, chosen ? chosen.record + 1 : from);
  const run = mainRun(records, lines, chosen !== undefined) ?? textRun(records, lines, headerLine === undefined);
  const above = run.length > 0 ? lines.filter((line) => line.record < run[0].record) : lines;
  if (headerLine === 0) {
    const first =
      above.find((line) => line.filled >= (run[0]?.filled ?? 0) && !records.isComment(line.record)) ?? run[0];
    return { firstRow: first?.record ?? records.count, sample: run, profile: profileOf(run), isGuessed: false };
  }
  const stacked = chosen ? undefined : (stackedHeader(above, profileOf(run)) ?? interlockedHeader(above));
  const named = chosen ?? stacked ?? surveyHeader(above) ?? bestHeader(records, above, run);
  const numbered = chosen ? undefined : numberedHeader(run, named);
  const header = numbered ?? named;
  const sample = numbered ? run.slice(1) : run;
  const profile = profileOf(sample);
  const below = lines.filter((line) => line.record > (header?.record ?? -1));
  const first = header ? firstData(records, below, sample, profile) : topOfBlock(records, above, sample, profile);
  const isGuessed =
    numbered !== undefined &&
    !namesPeriods(numbered) &&
    !isPackedOverPeriods(numbered) &&
    numbered.kinds[0] !== "empty";
  return {
    header,
    firstRow: first?.record ?? records.count,
    sample,
    profile,
    isGuessed,
    isStacked: stacked !== undefined,
  };
}

/** A line as it reads once it is chosen as the header: without the mark of a comment. */
export function asHeader(records: Records, record: number): Line {
  const line = lineAt(records, record);
  const isMarked = /^#+\s/.test(records.text(record)) && !isBlankComment(records, record);
  return isMarked ? uncommented(line, records.separator) : line;
}

function recordOnLine(records: Records, line: number): number {
  const record = records.lines.subarray(0, records.count).findLastIndex((first) => first <= line);
  if (record >= 0 && line < records.lines[records.count] && records.used[record] > 0) return record;
  const message = `The header cannot be on line ${line}: there is nothing there. Give the line of the column names, or 0.`;
  throw new AitkenError("bad-file", message, { field: "read" });
}

/** The line that names the most columns; the upper of two that do equally well, since units come second. */
function bestHeader(records: Records, above: readonly Line[], run: readonly Line[]): Line | undefined {
  if (run.length === 0) return above.findLast((line) => !records.isComment(line.record)) ?? above.at(-1);
  const profile = profileOf(run);
  const width = profile.findLastIndex((kind) => kind !== "empty") + 1;
  let best: Line | undefined;
  let bestScore = 0;
  for (const [at, written] of above.entries()) {
    const isComment = records.isComment(written.record);
    const line = isComment ? uncommented(written, records.separator) : written;
    const { values, texts } = fitOf(line, profile);
    const isTitle =
      line.filled === 1 && line.cells[0] !== "" && (width > 2 || (width === 2 && !isRowNamed(records, run)));
    // Between spaces any remark splits into words, which may be as many as the columns.
    if (records.separator === " " && /^(?:%+|\/\/|[;!*]+)$/.test(line.cells[0])) continue;
    if (isBlankComment(records, line.record)) continue;
    if (isTitle || isRule(line) || isNote(line) || (values > texts.length && !namesPeriods(line) && at > 0 && best))
      continue;
    const later = above
      .slice(at + 1)
      .filter(({ record }) => records.isComment(record) && !isBlankComment(records, record));
    const isLast = later.length === 0 || (later.length === 1 && later[0].cells.some(isUnit));
    if (isComment && (line.cells.length !== run[0].cells.length || !isLast)) continue;
    if (texts.length === 0 && profile.some(isValue) && !namesPeriods(line) && line.values > 0) continue;
    const next = above[at + 1] ?? run[0];
    const isApart = next.record > line.record + 1 && next !== run[0];
    const score = namingScore(line, profile, records) - (isComment ? 0.9 : 0) - (isApart ? 0.7 : 0);
    // The lower line wins a tie between spaces, where any title splits into words, and under a block of descriptions.
    const endsKeys = next === run[0] && above.filter((other) => other.filled > 1 && isKeyed(other, profile)).length > 4;
    const winsTie = (records.separator === " " || endsKeys) && !line.cells.every(isUnit);
    if (!best || score > bestScore || (score === bestScore && winsTie)) [best, bestScore] = [line, score];
  }
  return best && (best.filled >= Math.min(2, width - 1) || best.cells.length >= width) ? best : undefined;
}

function isRowNamed(records: Records, run: readonly Line[]): boolean {
  return run.every((line) => records.text(line.record).startsWith('"'));
}

function uncommented(line: Line, separator: string): Line {
  if (separator === " " && line.cells[0] === "#") {
    return { ...line, cells: line.cells.slice(1), kinds: line.kinds.slice(1), filled: line.filled - 1 };
  }
  return { ...line, cells: [line.cells[0].replace(/^#+ *(?!of )(?=[^ #])/, ""), ...line.cells.slice(1)] };
}

function namingScore(line: Line, profile: Profile, records: Records): number {
  const names = line.cells
    .slice(0, profile.length)
    .filter((cell, column) => cell !== "" && line.kinds[column] !== "missing");
  const distinct = [...new Set(names)];
  // One letter is more often a name than a unit.
  const units = distinct.filter(
    (name) => isUnit(name) && !/^\p{L}$/u.test(name) && !/\p{L}{3}.*[(%[]/u.test(name),
  ).length;
  const isProse = records.separator === "," && /^[^",]*\p{L}, /u.test(records.text(line.record));
  const isMetadata = METADATA_KEY.test(line.cells[0]) && line.filled <= 2;
  const excess = Math.max(0, line.filled - profile.length);
  const values = namesPeriods(line) ? 0 : line.values;
  const repeats = names.length - distinct.length;
  return (
    distinct.length + 0.6 * repeats - 0.3 * units - 0.6 * values - excess - (isProse ? 0.3 : 0) - (isMetadata ? 0.8 : 0)
  );
}

/** The run's own first line, where its numbers are years, visits or positions and no better line names the columns. */
function numberedHeader(run: readonly Line[], named: Line | undefined): Line | undefined {
  const [first, ...rows] = run;
  if (rows.length === 0) return undefined;
  const profile = profileOf(rows);
  const isNamedInFull =
    named !== undefined &&
    new Set(named.cells.filter(Boolean)).size >= first.filled - 1 &&
    named.filled >= first.values;
  const startsWithYear = ({ cells }: Line) => /^(?:1[6-9]|20)\d\d$/.test(cells[0]);
  const isYearColumn = run.every(startsWithYear) && first.values === first.cells.length && first.values < 3;
  if (namesPeriods(first) && !rows.slice(0, 3).every(namesPeriods) && !isYearColumn) {
    return isNamedInFull &&
      (first.values < 3 || fitOf(first, profile).texts.length === 0) &&
      named.filled >= first.filled
      ? undefined
      : first;
  }
  if (isNamedInFull) return undefined;
  if (isPackedOverPeriods(first)) return first;
  if (fitOf(first, profile).texts.length > 0) return named ? undefined : first;
  const numbers = (line: Line) => line.cells.flatMap((cell) => parseNumber(cell, ".")?.value ?? []);
  const rises = (line: Line) =>
    numbers(line).length > 2 && numbers(line)[0] < numbers(line)[1] && isMonotonic(numbers(line));
  const counts =
    first.values > 1 && numbers(first).every((number, at, all) => number === all[0] + at && all[0] <= 1 && all[0] >= 0);
  if (!isValue(first.kinds[0])) return counts || (rises(first) && !rows.some(rises)) ? first : undefined;
  const isWhole = (line: Line) => line.cells.every((cell) => /^\d+$/.test(cell));
  return counts && first.cells[0] === "0" && isWhole(first) && !rows.some(isWhole) ? first : undefined;
}

/** Passes over units and further header lines. A line that may be a row with a typing error stays a row. */
function firstData(
  records: Records,
  below: readonly Line[],
  sample: readonly Line[],
  profile: Profile,
): Line | undefined {
  const above = below.filter((line) => line.record < (sample[0]?.record ?? 0));
  const hasKeys = above.filter((line) => isKeyed(line, profile)).length > 1;
  return below.find((line, at) => {
    if (isRule(line) || (hasKeys && above.includes(line) && isKeyed(line, profile))) return false;
    if (line.cells.length > 1 && line.cells.every((cell) => FIELD_FORMAT.test(cell)) && at === 0) return false;
    const { values, texts, marks } = fitOf(line, profile);
    if (line.record >= (sample[0]?.record ?? 0)) return at > 0 || !isUnitsWithFigures(line, texts);
    if (isBlankComment(records, line.record)) return false;
    if (records.isComment(line.record) && texts.length + values + marks < 2 && line.kinds[0] === "text") return false;
    if (values > 0) return texts.length === 0 || !(isUnitsWithFigures(line, texts) || METADATA_KEY.test(line.cells[0]));
    if (texts.length === 0)
      return (
        !line.cells.every((cell) => cell === "" || isUnit(cell)) || (line.filled === marks && !line.cells.includes(""))
      );
    return texts.every((text) => /\d/.test(text) && !isUnit(text)) && below[at + 1] === sample[0];
  });
}

/** Such as "year, 1000, %". */
function isUnitsWithFigures(line: Line, texts: readonly string[]): boolean {
  const isBracketed = line.values < line.filled && line.cells.every((cell) => /^(?:[([].*[)\]])?$/.test(cell));
  return (
    (texts.some(isUnit) || (isBracketed && line.values > 0)) &&
    line.cells.every((cell, column) => !isValue(line.kinds[column]) || /^(?:1|\(?1(?:[ ,.]?000)+\)?)$/.test(cell))
  );
}

/** With no header, the data start at the first of the lines next to the run that hold a value or a gap. */
function topOfBlock(
  records: Records,
  above: readonly Line[],
  run: readonly Line[],
  profile: Profile,
): Line | undefined {
  const isRow = (line: Line) => {
    const { values, marks } = fitOf(line, profile);
    return values + marks > 0 && !records.isComment(line.record) && line.cells.length >= run[0].cells.length - 1;
  };
  return above[above.findLastIndex((line) => !isRow(line)) + 1] ?? run[0];
}
