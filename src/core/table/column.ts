import type { Problem } from "../problems";
import { columnWarnings } from "./column-warnings";
import { formatDate } from "./dates";
import { levelsOfTexts, levelsOfValues, levelsWithSpellings } from "./levels";
import { formatNumber, isIdentifier, parseNumber } from "./numbers";
import type { Scanned } from "./scan";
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

const MOST_LINES = 20;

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
  for (let row = 0; codes && row < codes.length; row++) {
    const at = codes[row] - 1;
    if (at < 0) continue;
    values[row] = typing.values[at];
    if (typing.isMissing[at]) noteMissing(texts[at], row);
    else if (type !== "category" && Number.isNaN(values[row])) strays.push({ row, text: texts[at] });
  }
  for (const [text, value] of type === "category" ? [] : declaredValues(source, type)) {
    for (let row = values.indexOf(value); row >= 0; row = values.indexOf(value, row + 1)) {
      values[row] = NaN;
      noteMissing(text, row);
    }
  }
  let levels: Levels | undefined;
  let warnings: readonly Problem[] | undefined;
  const column: Column = {
    name: source.name,
    type,
    values,
    strays,
    ambiguousDate: typing.isAmbiguousDate,
    missing: [...missing.values()],
    levels: () => (levels ??= levelsOf(scanned, typing)),
    get warnings() {
      return (warnings ??= columnWarnings(column, typing, source));
    },
  };
  return column;
}

/** A declared -999 also covers -999.0, and a declared 1900-01-01 that day in any spelling. */
function declaredValues({ options, decimal }: Conventions, type: "number" | "date"): [string, number][] {
  return (options.missing ?? []).map(tidy).flatMap((text): [string, number][] => {
    if (type === "date") return /^\d{4}-\d\d-\d\d$/.test(text) ? [[text, Date.parse(text) / 86_400_000]] : [];
    const number = parseNumber(text, decimal) ?? parseNumber(text, ".");
    return number && !isIdentifier(text) && !number.flag ? [[text, number.value]] : [];
  });
}

function levelsOf({ values, codes }: Scanned, typing: Typing): Levels {
  const { type, texts, isMissing } = typing;
  if (type === "category") {
    const labels = texts.map((text, at) => (isMissing[at] ? undefined : text));
    return levelsOfTexts(codes ?? new Int32Array(0), [undefined, ...labels]);
  }
  const format = type === "date" ? formatDate : formatNumber;
  const spellings = texts.map((text, at) => {
    const isKept = Number.isNaN(typing.values[at]) || isIdentifier(text) || typing.numbers[at]?.flag !== undefined;
    return isKept && !isMissing[at] ? text : undefined;
  });
  if (!codes || spellings.every((spelling) => spelling === undefined)) return levelsOfValues(values, format);
  return levelsWithSpellings(values, format, (row) => (codes[row] > 0 ? spellings[codes[row] - 1] : undefined));
}
