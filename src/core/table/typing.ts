import { type ReadOptions, STACKED_PERIODS } from "../model/model";
import { areDottedMonths, areOutlineNumbers, areSeasons, settleDates, withQuarters } from "./date-column";
import { parseDate, parseDigitDate, type WrittenDate } from "./dates";
import { withMagnitudes } from "./magnitudes";
import { isMissingCode, isMissingMark, isNaACode } from "./missing";
import { type DecimalMark, isLabelledZero, parseDuration, parseNumber, type WrittenNumber } from "./numbers";
import type { Scanned } from "./scan";
import type { ColumnType } from "./table";
import { tidy } from "./text";

export interface Conventions {
  readonly options: ReadOptions;
  readonly decimal: DecimalMark;
  /** The column is among the options' `keep`, or their `capped`. */
  readonly isKept?: boolean;
  readonly isCapped?: boolean;
}

/** A column's type, and what each of its distinct texts means under that type. The lists run parallel to `texts`. */
export interface Typing {
  readonly type: ColumnType;
  readonly texts: readonly string[];
  readonly counts: Int32Array;
  /** How many cells the fast path converted, which have no text. */
  readonly converted: number;
  readonly isMissing: readonly boolean[];
  /** NaN for a missing cell, a stray text and a category. */
  readonly values: readonly number[];
  readonly numbers: readonly (WrittenNumber | undefined)[];
  readonly dates: readonly (WrittenDate | undefined)[];
  readonly isAmbiguousDate: boolean;
  /** The kinds of period that it holds, where some cell is a month, a quarter or a half-year. */
  readonly periods: readonly (typeof STACKED_PERIODS)[number][];
}

/** However few its numbers, a column with this many different ones and only a few different texts is of numbers. */
const MANY_NUMBERS = 10;
const FEW_TEXTS = 3;
const JUDGED_ROWS = 500;

/** `expected` is the type that the fast path converted cells to. */
export function typeCells(
  scanned: Scanned,
  expected: ColumnType,
  chosen: ColumnType | undefined,
  { options, decimal, isKept, isCapped }: Conventions,
): Typing {
  const { texts } = scanned;
  const tallies = tally(scanned);
  const [converted, counts] = [tallies[0], tallies.subarray(1)];
  const declared = new Set([...(options.missing ?? []).map(tidy), ...(isKept ? [] : texts.filter(isMissingCode))]);
  if (chosen === "category" || (!chosen && expected === "category" && isPlainlyText(scanned, decimal)))
    return { ...asCategory(texts, declared), counts, converted };
  const isMark = texts.map((text) => declared.has(text) || isMissingMark(text));
  const mayBe = (type: ColumnType, at: number) => !isMark[at] && (chosen ?? type) === type;
  const written = converted === 0 ? texts.filter((_, at) => !isMark[at]) : [];
  const hasSeasons = areSeasons(written);
  // A season that is declared to be a number or a date is the year in which it starts.
  const uncapped = isCapped ? texts.map((text) => text.replace(/(?<=\d)[-+]$/, "")) : texts;
  const figures = hasSeasons && chosen ? texts.map((text) => text.slice(0, 4)) : uncapped;
  let numbers = figures.map((text, at) => (mayBe("number", at) ? parseNumber(text, decimal) : undefined));
  // "1 b" and "2 c" alone are labels, not flagged figures.
  const isFigure = (number: WrittenNumber | undefined) => number && (!number.flag || !Number.isInteger(number.value));
  if (!chosen && converted === 0 && (!numbers.some(isFigure) || areDottedMonths(written))) numbers = [];
  if (converted > 0 ? expected === "number" : numbers.some(Boolean))
    numbers = numbers.map(
      (number, at) => number ?? (mayBe("number", at) && isLabelledZero(texts[at]) ? { value: 0 } : undefined),
    );
  else if (converted === 0) numbers = texts.map((text, at) => (mayBe("number", at) ? parseDuration(text) : undefined));
  const others = [...texts.keys()].filter((at) => mayBe("number", at) && !numbers[at]);
  if (others.length > 0 && (converted === 0 || expected === "number"))
    numbers = withMagnitudes(texts, numbers, others, decimal, converted > 0 || chosen === "number");
  const areLabels = !chosen && (hasSeasons || areOutlineNumbers(written));
  let dates = withQuarters(
    figures.map((text, at) =>
      mayBe("date", at) && !numbers[at] && !areLabels
        ? (parseDate(text) ?? (chosen && parseDigitDate(text)))
        : undefined,
    ),
  );

  const periodOf = dates.map((date, at) => date?.period ?? (/^[12]\d{3}$/.test(texts[at]) ? "year" : undefined));
  const periods = STACKED_PERIODS.filter(
    (period) => periodOf.includes(period) || (period === "year" && expected === "number" && converted > 0),
  );
  if (periods.length > 1 && isKept) {
    dates = dates.map((date, at) => date ?? (periodOf[at] && parseDate(`${texts[at]}-01`)));
    numbers = [];
  } else if (periods.length > 1 && options.period && periods.includes(options.period)) {
    periodOf.forEach((period, at) => (isMark[at] ||= period !== undefined && period !== options.period));
    dates = dates.map((date, at) => (isMark[at] ? undefined : date));
    numbers = numbers.map((number, at) => (isMark[at] ? undefined : number));
  }
  const cells = { number: 0, date: 0, category: 0 };
  const kinds = { number: 0, date: 0, category: 0 };
  cells[expected] = kinds[expected] = converted;
  for (let at = 0; at < texts.length; at++) {
    if (isMark[at]) continue;
    const type = numbers[at] ? "number" : dates[at] ? "date" : "category";
    cells[type] += counts[at];
    kinds[type]++;
  }
  const likelier = cells.date > cells.number ? "date" : "number";
  const isMostly = cells[likelier] >= cells.category;
  const hasFewTexts = () =>
    kinds.category <= FEW_TEXTS &&
    distinctValues(scanned, converted) + kinds[likelier] - (expected === likelier ? converted : 0) >= MANY_NUMBERS;
  const type: ColumnType = chosen ?? (isMostly || hasFewTexts() ? likelier : "category");

  const found = { type, texts, counts, converted, numbers, dates, periods, isMissing: isMark, isAmbiguousDate: false };
  if (type === "number") return { ...found, values: texts.map((_, at) => numbers[at]?.value ?? NaN) };
  if (type === "date") {
    const { days, isAmbiguous } = settleDates(dates, options.dateOrder);
    return { ...found, values: days, isAmbiguousDate: isAmbiguous };
  }
  return { ...found, ...asCategory(texts, declared) };
}

function asCategory(texts: readonly string[], declared: ReadonlySet<string>): Omit<Typing, "counts" | "converted"> {
  const isNaMissing = !texts.includes("NA") || !isNaACode(texts);
  const isMissing = texts.map((text) => text === "" || declared.has(text) || (text === "NA" && isNaMissing));
  const values = texts.map(() => NaN);
  return { type: "category", texts, isMissing, values, numbers: [], dates: [], periods: [], isAmbiguousDate: false };
}

/** A column with a great many texts is judged by some of its rows, since trying each as a date would take long. */
function isPlainlyText({ texts, codes }: Scanned, decimal: DecimalMark): boolean {
  if (!codes || texts.length < 10 * JUDGED_ROWS) return false;
  const judged = Array.from(
    { length: JUDGED_ROWS },
    (_, at) => texts[codes[Math.floor((at * codes.length) / JUDGED_ROWS)] - 1],
  );
  const words = judged.filter(
    (text) => !isMissingMark(text) && !parseNumber(text, decimal) && !parseDate(text) && !parseDuration(text),
  );
  return words.length > 0.9 * JUDGED_ROWS;
}

/** How often each code occurs. */
function tally({ values, codes, texts }: Scanned): Int32Array {
  const counts = new Int32Array(texts.length + 1);
  if (!codes) counts[0] = values.length;
  else for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return counts;
}

/** The number of different converted values, counted no further than it matters. */
function distinctValues({ values, codes }: Scanned, converted: number): number {
  const seen = new Set<number>();
  for (let row = 0; converted > 0 && row < values.length && seen.size < MANY_NUMBERS; row++) {
    if (!codes?.[row]) seen.add(values[row]);
  }
  return seen.size;
}
