import type { ReadOptions } from "../model/model";
import { counted, listed, onLines, quoted } from "../phrases";
import type { Problem, Remedy } from "../problems";
import type { ColumnSource } from "./column";
import { formatDate } from "./dates";
import type { Range } from "./levels";
import { magnitudesIn } from "./magnitudes";
import { isDash, isMissingMark } from "./missing";
import { formatNumber, looksLikeNumber, parseNumber } from "./numbers";
import { isSentinel, missingCodes } from "./sentinels";
import type { Column } from "./table";
import { folded } from "./text";
import type { Typing } from "./typing";

/** A warning without its column, and with a message that goes on from the column's name. */
type Finding = Omit<Problem, "column"> | undefined;
type Facts = Omit<Column, "warnings"> & { readonly range: Range };
type Check = (column: Facts, typing: Typing, source: ColumnSource) => Finding;

export const MOST_LINES = 20;
const MOST_COMPARED_LEVELS = 20_000;

export function columnWarnings(column: Facts, typing: Typing, source: ColumnSource): Problem[] {
  const checks = {
    number: [guessedDecimal, sentinels, dashes, flags, loneMagnitude, mixedUnits, totalRow, yearsAndMonths, dayCounts],
    date: [shortYears, mixedPeriods, guessedQuarters],
    category: [similarLevels, numbersAsText, marksAsLevels],
  }[column.type];
  return checks.flatMap((check) => {
    const found = check(column, typing, source);
    return found ? [{ ...found, message: `${quoted(column.name)} ${found.message}`, column: column.name }] : [];
  });
}

function remedy(label: string, { options }: ColumnSource, change: ReadOptions): Remedy {
  return { label, patch: { read: { ...options, ...change } } };
}

function asMissing(texts: readonly string[], source: ColumnSource): Remedy {
  const missing = [...(source.options.missing ?? []), ...texts];
  return remedy(`Treat ${listed(texts.map(quoted))} as missing`, source, { missing });
}

function asType(type: Column["type"], label: string, source: ColumnSource): Remedy {
  return remedy(label, source, { columns: { ...source.options.columns, [source.name]: type } });
}

function withDecimal(decimal: "." | ",", source: ColumnSource): Remedy {
  return remedy(`Use a decimal ${decimal === "." ? "point" : "comma"}`, source, { decimal });
}

function linesWhere(source: ColumnSource, holds: (row: number) => boolean): { lines: number[]; where: string } {
  const all = source.lines.filter((_, row) => holds(row));
  const lines = Array.from(all.subarray(0, MOST_LINES));
  return { lines, where: onLines(lines, all.length) };
}

const guessedDecimal: Check = (_column, _typing, source) => {
  const { doubt, decimal } = source;
  if (doubt === undefined) return undefined;
  const other = decimal === "." ? "," : ".";
  const [taken, possible] = [parseNumber(doubt, decimal)?.value, parseNumber(doubt, other)?.value];
  const message = `has ${quoted(doubt)}, which was read as ${taken} but could be ${possible}: the file does not settle its decimal mark. Set read.decimal to be sure.`;
  return { code: "guessed-format", message, remedies: [withDecimal(other, source), withDecimal(decimal, source)] };
};

const sentinels: Check = ({ values, range }, _typing, source) => {
  const { codes: far, others } = missingCodes(values, range);
  if (far.length === 0) return undefined;
  const [least, most] = others;
  const texts = far.map((value) => formatNumber(value).replace(".", source.decimal));
  const { lines, where } = linesWhere(source, (row) => far.includes(values[row]));
  const message = `has ${listed(texts)} on ${where}, far from its other values (${formatNumber(least)} to ${formatNumber(most)}). It was used as a number. If it stands for no value, add it to read.missing.`;
  return { code: "suspect-missing", message, lines, remedies: [asMissing(texts, source)] };
};

function undeclaredMarks({ missing }: Facts, { options }: ColumnSource, test: (text: string) => boolean) {
  return missing.find(({ text }) => test(text) && !options.missing?.includes(text));
}

const dashes: Check = (column, _typing, source) => {
  const mark = undeclaredMarks(column, source, isDash);
  if (!mark) return undefined;
  const message = `has ${quoted(mark.text)} on ${onLines(mark.lines, mark.count)}, which was taken as missing. If it means zero, write 0 there.`;
  return { code: "suspect-missing", message, lines: mark.lines, remedies: [asMissing([mark.text], source)] };
};

const flags: Check = (_column, { texts, numbers, counts }) => {
  const at = numbers.findIndex((number) => number?.flag);
  if (at < 0) return undefined;
  const cells = numbers.reduce((sum, number, text) => sum + (number?.flag ? counts[text] : 0), 0);
  const message = `has a flag after the number in ${counted(cells, "cell")}, such as ${quoted(texts[at])}. The numbers were used, and the flags were not.`;
  return { code: "guessed-format", message };
};

/** Where K stands beside M, both are magnitudes. One letter alone may be a unit, such as kelvin or molar. */
const loneMagnitude: Check = ({ name }, { texts, numbers }, { options }) => {
  if (magnitudesIn(numbers).size !== 1 || options.columns?.[name]) return undefined;
  const at = numbers.findIndex((number) => number?.magnitude);
  const message = `has cells such as ${quoted(texts[at])}, which was read as ${numbers[at]?.value}. If ${quoted(numbers[at]?.magnitude ?? "")} is a unit there, remove it from the cells.`;
  return { code: "guessed-format", message };
};

const mixedUnits: Check = (_column, { numbers, converted }) => {
  const units = new Set<string>();
  for (const number of numbers) if (number) units.add(number.unit ?? "");
  if (converted > 0) units.add("");
  if (!units.has("%")) units.delete("");
  if (units.size < 2) return undefined;
  const signs = listed([...units].map((unit) => (unit ? `with ${unit}` : "with no sign")));
  return {
    code: "guessed-format",
    message: `mixes numbers ${signs}. All were read as they stand, with no conversion.`,
  };
};

/** Fewer values than this add up to another by chance. */
const LEAST_ADDED = 5;

const totalRow: Check = ({ values, range: [least, most] }, _typing, source) => {
  const row = [values.length - 1, 0].find((row) => values[row] === most);
  if (row === undefined || least < 0 || most === Infinity || isSentinel(most)) return undefined;
  let [count, sum] = [0, 0];
  for (let at = 0; at < values.length && sum < 2 * most; at++)
    if (at !== row && values[at] > 0) [count, sum] = [count + 1, sum + values[at]];
  // Room for rounding, but not for doubling doses, which add up to nearly their largest.
  if (count < LEAST_ADDED || Math.abs(sum - most) > 1e-4 * most) return undefined;
  const line = source.lines[row];
  const message = `has the sum of all its other values on line ${line}. If that line is a total, delete it or leave it out with a filter.`;
  return { code: "suspect-total", message, lines: [line] };
};

const yearsAndMonths: Check = ({ values, range: [least, most] }, _typing, source) => {
  if (!(most - least > 0.5) || source.options.columns?.[source.name]) return undefined;
  const allAre = (pattern: RegExp) => values.every((value) => Number.isNaN(value) || pattern.test(String(value)));
  const period = allAre(/^[12]\d{3}\.[1-4]$/) ? "quarter" : allAre(/^[12]\d{3}\.(?:0[1-9]|1[12]?)$/) && "month";
  if (!period) return undefined;
  const message = `has numbers such as ${least}, which may be a year and a ${period}. As numbers, one year's last and the next year's first are far more than one step apart.`;
  const remedies = [asType("date", `Read it as ${period}s`, source), asType("number", "Keep it as numbers", source)];
  return { code: "guessed-format", message, remedies };
};

const DATE_NAME = /(?<!\p{L})(?:date|datum|fecha|data|month|monat|mois|quarter|period|дата)$|日期|日付|年月|날짜/iu;
/** 1954 to 2064, as a spreadsheet counts days. */
const DAY_COUNTS = [20_000, 60_000];

const dayCounts: Check = ({ name, values, range: [least, most] }, _typing, source) => {
  const isInRange = least > DAY_COUNTS[0] && most < DAY_COUNTS[1] && least < most;
  if (!isInRange || !DATE_NAME.test(name) || source.options.columns?.[name]) return undefined;
  if (!values.every((value) => Number.isNaN(value) || Number.isInteger(value))) return undefined;
  const message = `has numbers such as ${least}, which may be a spreadsheet's dates. As numbers, their step is never a month or a weekday.`;
  const remedies = [asType("date", "Read it as dates", source), asType("number", "Keep it as numbers", source)];
  return { code: "guessed-format", message, remedies };
};

const guessedQuarters: Check = (_column, { texts, dates }, source) => {
  const at = dates.findIndex((date) => date?.quarter && date.period === "quarter");
  if (at < 0 || source.options.columns?.[source.name]) return undefined;
  const message = `has cells such as ${quoted(texts[at])}, which were read as quarters because none goes past 4. If they are months, write them as 1960-01.`;
  return { code: "guessed-format", message, remedies: [asType("date", "They are quarters", source)] };
};

const shortYears: Check = (column, { texts, dates, values }) => {
  const at = dates.findIndex((date, text) => date && date.year < 100 && !Number.isNaN(values[text]));
  if (at < 0) return undefined;
  const [first, last] = column.range.map(formatDate);
  const message = `has years of two digits. ${quoted(texts[at])} was read as ${formatDate(values[at])}, and the dates run from ${first} to ${last}. If that is wrong, write the years in full.`;
  return { code: "guessed-format", message };
};

const mixedPeriods: Check = (_column, { dates, converted }) => {
  const periods = new Set<string>();
  for (const date of dates) if (date) periods.add(date.period);
  if (converted > 0) periods.add("day");
  if (periods.size < 2) return undefined;
  const message = `mixes ${listed([...periods].map((period) => `${period}s`))}. Each was read as its first day. Keep the rows of one kind.`;
  return { code: "guessed-format", message };
};

const similarLevels: Check = (column, { texts, counts, isMissing }, source) => {
  if (texts.length > MOST_COMPARED_LEVELS) return undefined;
  const spellings = new Map<string, Map<string, number>>();
  for (const [at, text] of texts.entries()) {
    const key = folded(text).replace(/ |(?<=\p{L})\.$/gu, "");
    const group = spellings.get(key) ?? new Map<string, number>();
    if (!isMissing[at]) spellings.set(key, group.set(text, (group.get(text) ?? 0) + counts[at]));
  }
  const groups = [...spellings.values()].filter((group) => group.size > 1);
  if (groups.length === 0) return undefined;
  const rarer = groups.flatMap((group) =>
    [...group]
      .sort((a, b) => b[1] - a[1])
      .slice(1)
      .map(([text]) => text),
  );
  const { names, codes } = column.levels();
  const isRarer = new Set(rarer);
  const { lines, where } = linesWhere(source, (row) => isRarer.has(names[codes[row]]));
  const examples = listed(
    groups.map((group) => [...group.keys()].map(quoted).join(" / ")),
    3,
  );
  const message = `has levels that differ only in case, spaces or a full stop: ${examples}. They were kept apart. If they are the same, spell them alike on ${where}.`;
  return { code: "similar-levels", message, lines };
};

const numbersAsText: Check = (_column, { texts, counts, isMissing }, source) => {
  if (source.options.columns?.[source.name] || texts.length > MOST_COMPARED_LEVELS) return undefined;
  const present = [...texts.keys()].filter((at) => !isMissing[at]);
  const share = (some: number[]) =>
    some.reduce((sum, at) => sum + counts[at], 0) / present.reduce((sum, at) => sum + counts[at], 0);
  const numbers = present.filter((at) => looksLikeNumber(texts[at]));
  const measures = present.filter((at) => /^[<>~≈≤≥]? ?-?\d[\d.,]* ?\D{0,8}$/.test(texts[at]));
  const example =
    numbers.length > 2 && share(numbers) > 0.25
      ? numbers[0]
      : measures.length > 10 && share(measures) > 0.8
        ? measures[0]
        : undefined;
  if (example === undefined) return undefined;
  const needsOtherMark = numbers.some((at) => !parseNumber(texts[at], source.decimal));
  const cause = needsOtherMark
    ? `the file's decimal mark is ${quoted(source.decimal)}`
    : "too many of its cells hold text";
  const message = `has cells such as ${quoted(texts[example])}, but was read as categories, because ${cause}. If it holds numbers, write them plainly.`;
  const remedies = [
    ...(needsOtherMark ? [withDecimal(source.decimal === "." ? "," : ".", source)] : []),
    asType("category", "Keep it as categories", source),
  ];
  return { code: "guessed-format", message, remedies };
};

/** Among texts only the empty cell and NA are missing, and NA not among two-letter codes. */
const marksAsLevels: Check = (_column, { texts, isMissing }, source) => {
  const isMark = (text: string) => isMissingMark(text) && !isDash(text);
  const marks = [...new Set(texts.filter((text, at) => !isMissing[at] && isMark(text)))];
  if (marks.length === 0) return undefined;
  const message = `has ${listed(marks.map(quoted))}, which was kept as a level. If it stands for no value, add it to read.missing.`;
  return { code: "guessed-format", message, remedies: [asMissing(marks, source)] };
};
