import { DAY } from "../model/days";
import { once } from "../numeric/vectors";
import { MOST_LINES, spelled } from "./column-remedies";
import { columnWarnings } from "./column-warnings";
import { formatDate } from "./dates";
import { joinedRange, levelsOfTexts, levelsOfValues, levelsWithSpellings, type Range, rangeOf } from "./levels";
import { formatNumber, isIdentifier, parseNumber } from "./numbers";
import { questionsAbout } from "./questions";
import type { Scanned } from "./scan";
import { certainCodes } from "./sentinels";
import { respellings } from "./spellings";
import type { Cell, Column, Levels } from "./table";
import { tidy } from "./text";
import type { Conventions, Typing } from "./typing";

export interface ColumnSource extends Conventions {
  readonly name: string;
  /** Per row, the file's line. */
  readonly lines: Int32Array;
  /** A cell that the other decimal mark would read differently, where the file does not settle the mark. */
  readonly doubt?: string;
}

type Missing = Map<string, { text: string; count: number; lines: number[] }>;

/** Comparing more spellings than this would take long, and so many are identifiers. */
const MOST_COMPARED_LEVELS = 20_000;

/** What the warnings and the questions look at. */
export interface Facts extends Omit<Column, "warnings"> {
  readonly range: Range;
  /** The numbers that were taken as missing unasked. */
  readonly codes: readonly number[];
  /** How many cells have each spelling of a level; none where the levels are too many to compare. */
  spellings(): ReadonlyMap<string, number>;
}

const complete = new WeakSet<Float64Array>();

/** These are a column's values, and the reader found a plain number in every row. Knowing that spares a pass over them. */
export const isKnownComplete = (values: Float64Array) => complete.has(values);

/** Takes over `scanned.values`. */
export function buildColumn(scanned: Scanned, typing: Typing, source: ColumnSource): Column {
  const { values, codes } = scanned;
  const { type, texts } = typing;
  const missing: Missing = new Map();
  const strays: Cell[] = [];
  const noteMissing = (text: string, row: number) => {
    const entry = missing.get(text) ?? { text, count: 0, lines: [] };
    if (entry.count++ === 0) missing.set(text, entry);
    if (entry.count <= MOST_LINES) entry.lines.push(source.lines[row]);
  };
  for (const row of codes ? fillIn(values, codes, typing) : []) {
    const at = (codes?.[row] ?? 0) - 1;
    if (typing.isMissing[at]) noteMissing(texts[at], row);
    else strays.push({ row, text: texts[at] });
  }
  const takeAsMissing = ([text, value]: readonly [string, number]) => {
    for (let row = values.indexOf(value); row >= 0; row = values.indexOf(value, row + 1)) {
      values[row] = NaN;
      noteMissing(text, row);
    }
  };

  const declared = type === "category" ? [] : declaredValues(source, type);
  declared.forEach(takeAsMissing);
  const written = declared.length > 0 ? rangeOf(values) : joinedRange(scanned.range, rangeOf(typing.values));
  const taken = type === "number" && !source.isKept ? certainCodes(values, written) : [];
  for (const code of taken) takeAsMissing([spelled(code, source), code]);
  const range = taken.length > 0 ? rangeOf(values) : written;
  if (type !== "category" && !codes && missing.size === 0 && range.every(Number.isFinite)) complete.add(values);

  const spellings = once(() => spellingsOf(typing));
  const columnWith = (respelled?: Column["respelled"]): Column => {
    const own = {
      name: source.name,
      type,
      values,
      strays,
      ambiguousDate: typing.isAmbiguousDate,
      missing: [...missing.values()],
      levels: once(() => levelsOf(scanned, typing, range, respelled?.levelOf())),
      respelled,
    };
    const facts = { ...own, range, codes: taken, spellings };
    const warnings = once(() => columnWarnings(facts, typing, source));
    return {
      ...own,
      questions: once(() => questionsAbout(facts, typing, source)),
      get warnings() {
        return warnings();
      },
    };
  };
  if (type !== "category" || source.isKept) return columnWith();
  return columnWith({ levelOf: once(() => respellings(spellings())), apart: once(() => columnWith()) });
}

function spellingsOf({ texts, counts, isMissing }: Typing): Map<string, number> {
  const spellings = new Map<string, number>();
  if (texts.length > MOST_COMPARED_LEVELS) return spellings;
  for (const [at, text] of texts.entries())
    if (!isMissing[at]) spellings.set(text, (spellings.get(text) ?? 0) + counts[at]);
  return spellings;
}

/** Gives each coded cell its value, and lists the rows that are missing or stray. */
function fillIn(values: Float64Array, codes: Int32Array, typing: Typing): number[] {
  const meanings = Float64Array.from(typing.values);
  const isCategory = typing.type === "category";
  const rows: number[] = [];
  if (isCategory && !typing.isMissing.includes(true)) return rows;
  for (let row = 0; row < codes.length; row++) {
    const at = codes[row] - 1;
    if (at < 0) continue;
    values[row] = meanings[at];
    if (isCategory ? typing.isMissing[at] : Number.isNaN(meanings[at])) rows.push(row);
  }
  return rows;
}

/** A declared -999 also covers -999.0, and a declared 1900-01-01 that day in any spelling. */
function declaredValues({ options, decimal }: Conventions, type: "number" | "date"): [string, number][] {
  return (options.missing ?? []).map(tidy).flatMap((text): [string, number][] => {
    if (type === "date") return /^\d{4}-\d\d-\d\d$/.test(text) ? [[text, Date.parse(text) / DAY]] : [];
    const number = parseNumber(text, decimal) ?? parseNumber(text, ".");
    return number && !isIdentifier(text) && !number.flag ? [[text, number.value]] : [];
  });
}

function levelsOf(
  { values, codes }: Scanned,
  typing: Typing,
  range: Range,
  levelOf?: ReadonlyMap<string, string>,
): Levels {
  const { type, texts, isMissing } = typing;
  if (type === "category") {
    const labels = texts.map((text, at) => (isMissing[at] ? undefined : (levelOf?.get(text) ?? text)));
    return levelsOfTexts(codes ?? new Int32Array(0), [undefined, ...labels]);
  }
  const format = type === "date" ? formatDate : formatNumber;
  const spellings = texts.map((text, at) => {
    const { flag, isDuration } = typing.numbers[at] ?? {};
    const isKept = Number.isNaN(typing.values[at]) || isIdentifier(text) || flag !== undefined || isDuration;
    return isKept && !isMissing[at] ? text : undefined;
  });
  if (!codes || spellings.every((spelling) => spelling === undefined)) return levelsOfValues(values, range, format);
  return levelsWithSpellings(values, format, (row) => (codes[row] > 0 ? spellings[codes[row] - 1] : undefined));
}
