import { total } from "../numeric/vectors";
import { counted, listed, onLines, quoted } from "../phrases";
import type { Problem, Remedy } from "../problems";
import type { ColumnSource, Facts } from "./column";
import { asMissing, asType, asWritten, linesWhere, remedy, spelled } from "./column-remedies";
import { formatDate } from "./dates";
import { magnitudesIn } from "./magnitudes";
import { isDash, isMissingCode, isMissingMark } from "./missing";
import { formatNumber, looksLikeNumber, parseNumber } from "./numbers";
import { grouped } from "./spellings";
import type { Levels } from "./table";
import { folded } from "./text";
import { loneTotal } from "./totals";
import type { Typing } from "./typing";

/** A warning without its column, and with a message that goes on from the column's name. */
type Finding = Omit<Problem, "column"> | undefined;

type Check = (column: Facts, typing: Typing, source: ColumnSource) => Finding;

export function columnWarnings(column: Facts, typing: Typing, source: ColumnSource): Problem[] {
  const checks = {
    number: [guessedDecimal, missingCodes, dashes, flags, loneMagnitude, mixedUnits, smallTotal, dayCounts],
    date: [missingCodes, shortYears, mixedPeriods, guessedQuarters],
    category: [missingCodes, respelledLevels, similarLevels, numbersAsText, marksAsLevels],
  }[column.type];
  return checks.flatMap((check) => {
    const found = check(column, typing, source);
    return found ? [{ ...found, message: `${quoted(column.name)} ${found.message}`, column: column.name }] : [];
  });
}

function withDecimal(decimal: "." | ",", source: ColumnSource): Remedy {
  return remedy(`Use a decimal ${decimal === "." ? "point" : "comma"}`, source, { decimal });
}

const guessedDecimal: Check = (_column, _typing, source) => {
  const { doubt, decimal } = source;
  if (doubt === undefined) return undefined;
  const other = decimal === "." ? "," : ".";
  const [taken, possible] = [parseNumber(doubt, decimal)?.value, parseNumber(doubt, other)?.value];
  const message = `has ${quoted(doubt)}, which was read as ${taken} but could be ${possible}: the file does not settle its decimal mark. Set read.decimal to be sure.`;
  return { code: "guessed-format", message, remedies: [withDecimal(other, source), withDecimal(decimal, source)] };
};

const missingCodes: Check = ({ codes, missing, range }, _typing, source) => {
  const numbers = codes.map((code) => spelled(code, source));
  const isTaken = (text: string) =>
    numbers.includes(text) || (isMissingCode(text) && !source.options.missing?.includes(text));
  const taken = missing.filter(({ text }) => isTaken(text));
  if (taken.length === 0) return undefined;
  const texts = taken.map(({ text }) => text);
  const lines = taken.flatMap((code) => code.lines).sort((a, b) => a - b);
  const where = onLines(lines, total(taken.map(({ count }) => count)));
  const far = codes.length > 0 ? `, far from its other values (${range.map(formatNumber).join(" to ")})` : "";
  const message = `has ${listed(codes.length > 0 ? texts : texts.map(quoted))} on ${where}${far}. That was taken as a code for no value.`;
  const remedies = [
    asWritten(codes.length > 0 ? "Keep it as a number" : "Keep it as written", source),
    asMissing(texts, source),
  ];
  return { code: "suspect-missing", message, lines, remedies };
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

const mixedUnits: Check = (_column, { numbers, converted }, { isKept }) => {
  if (isKept) return undefined;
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

const smallTotal: Check = (column, _typing, source) => {
  const found = source.isKept ? undefined : loneTotal(column, source);
  if (!found || found.isLikely) return undefined;
  const line = source.lines[found.row];
  const message = `has the sum of all its other values on line ${line}, which small counts may by chance. If that line is a total, leave it out with a filter.`;
  return { code: "suspect-total", message, lines: [line] };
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

const mixedPeriods: Check = (_column, { dates, converted }, { isKept }) => {
  if (isKept) return undefined;
  const periods = new Set<string>();
  for (const date of dates) if (date) periods.add(date.period);
  if (converted > 0) periods.add("day");
  if (periods.size < 2) return undefined;
  const message = `mixes ${listed([...periods].map((period) => `${period}s`))}. Each was read as its first day. Keep the rows of one kind.`;
  return { code: "guessed-format", message };
};

const examplesOf = (groups: readonly (readonly string[])[]) =>
  listed(
    groups.map((group) => group.map(quoted).join(" / ")),
    3,
  );

function linesWithLevels({ names, codes }: Levels, wanted: readonly string[], source: ColumnSource) {
  const isWanted = new Set(wanted);
  return linesWhere(source, (row) => isWanted.has(names[codes[row]]));
}

const respelledLevels: Check = ({ respelled }, _typing, source) => {
  const levelOf = [...(respelled?.levelOf() ?? [])];
  if (!respelled || levelOf.length === 0) return undefined;
  const groups = new Map<string, string[]>();
  for (const [rarer, level] of levelOf) groups.set(level, [...(groups.get(level) ?? [level]), rarer]);
  const rarer = levelOf.map(([text]) => text);
  const { lines, where } = linesWithLevels(respelled.apart().levels(), rarer, source);
  const message = `has one level in several spellings: ${examplesOf([...groups.values()])}. The rarer ones, on ${where}, were taken for the first.`;
  return { code: "similar-levels", message, lines, remedies: [asWritten("Keep them apart", source)] };
};

const similarLevels: Check = (column, _typing, source) => {
  if (source.isKept) return undefined;
  const counts = column.spellings();
  const unjoined = [...counts.keys()].filter((text) => !column.respelled?.levelOf().has(text));
  const groups = grouped(unjoined, (text) => folded(text).replace(/ |(?<=\p{L})\.$/gu, ""));
  if (groups.length === 0) return undefined;
  const byCount = (a: string, b: string) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0);
  const rarer = groups.flatMap((group) => group.toSorted(byCount).slice(1));
  const { lines, where } = linesWithLevels(column.levels(), rarer, source);
  const message = `has levels that differ only in case, spaces or a full stop: ${examplesOf(groups)}. They were kept apart. If they are the same, spell them alike on ${where}.`;
  return { code: "similar-levels", message, lines, remedies: [asWritten("They are different", source)] };
};

const numbersAsText: Check = (column, { texts, counts, isMissing }, source) => {
  if (source.options.columns?.[source.name] || column.spellings().size === 0) return undefined;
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
