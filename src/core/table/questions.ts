// Cells that can be read in two ways, with nothing to tell which. A fit that depends on them stops, and asks.
import { listed, quoted } from "../phrases";
import type { Remedy } from "../problems";
import type { ColumnSource, Facts } from "./column";
import { asMissing, asType, asWritten, linesWhere, remedy, spelled } from "./column-remedies";
import { formatNumber } from "./numbers";
import { doubtfulCodes } from "./sentinels";
import type { Question } from "./table";
import { loneTotal } from "./totals";
import type { Typing } from "./typing";

type Check = (column: Facts, typing: Typing, source: ColumnSource) => Question | undefined;

/** `message` is given the lines of the rows in doubt, and goes on from the column's name. */
function question(
  source: ColumnSource,
  concerns: (row: number) => boolean,
  message: (where: string) => string,
  remedies: readonly Remedy[],
): Question {
  const { lines, where } = linesWhere(source, concerns);
  return { message: `${quoted(source.name)} ${message(where)}`, column: source.name, lines, remedies, concerns };
}

/** A question that concerns every row. */
function aboutAll({ name }: ColumnSource, message: string, remedies: readonly Remedy[]): Question {
  return { message: `${quoted(name)} ${message}`, column: name, remedies, concerns: () => true };
}

const missingCodes: Check = ({ values, range, codes: taken }, _typing, source) => {
  const { codes, others } = doubtfulCodes(values, range);
  if (codes.length === 0) return undefined;
  const texts = codes.map((code) => spelled(code, source));
  // A column that stands as written would also get back the codes that were never in doubt.
  const missing = [...(source.options.missing ?? []), ...taken.map((code) => spelled(code, source))];
  const withoutTaken = taken.length > 0 ? { ...source, options: { ...source.options, missing } } : source;
  const asked = question(
    source,
    (row) => codes.includes(values[row]),
    (where) =>
      `has ${listed(texts)} on ${where}, apart from its other values (${others.map(formatNumber).join(" to ")}). That may be a code for no value, or a real one, and the figures depend on which.`,
    [asMissing(texts, source), asWritten("Keep it as a number", withoutTaken)],
  );
  return { ...asked, codes };
};

const trailingMinus: Check = ({ values, range: [least] }, { texts, values: meanings }, source) => {
  const text = texts.find((cell, at) => meanings[at] === least && /\d-$/.test(cell));
  if (text === undefined || !(least < 0) || values.some((value) => value < 0 && value !== least)) return undefined;
  const capped = [...(source.options.capped ?? []), source.name];
  const readings = [remedy(`Take it as ${-least}`, source, { capped }), asWritten(`Take it as ${least}`, source)];
  const isBelowAll = !values.some((value) => value >= 0 && value < -least);
  return question(
    source,
    (row) => values[row] === least,
    (where) =>
      `has ${quoted(text)} on ${where}, and no other negative value. That may mean ${-least} or less, as a census writes it, or ${least}, as an account does.`,
    [...(isBelowAll ? readings : readings.reverse()), asMissing([text], source)],
  );
};

const totalRow: Check = (column, _typing, source) => {
  const { row, isLikely } = loneTotal(column, source) ?? {};
  if (row === undefined || !isLikely) return undefined;
  const [most, line] = [column.values[row], source.lines[row]];
  return question(
    source,
    (other) => other === row,
    (where) => `has the sum of all its other values on ${where}. That line may be a total, and no observation.`,
    [
      asMissing([spelled(most, source)], source),
      remedy("Keep it as data", source, { keepLines: [...(source.options.keepLines ?? []), line] }),
    ],
  );
};

const mixedUnits: Check = ({ values }, { numbers, converted }, source) => {
  const currencies = new Set(
    numbers.flatMap((number) => (number?.unit && /^\p{Sc}$/u.test(number.unit) ? number.unit : [])),
  );
  const percentages = new Set(numbers.flatMap((number) => (number?.unit === "%" ? number.value : [])));
  const bare = percentages.size > 0 && converted > 0 ? values.filter((value) => value && !percentages.has(value)) : [];
  const mixesShares =
    bare.length > 0 && bare.every((value) => Math.abs(value) < 1) && [...percentages].some((value) => value > 10);
  if (currencies.size < 2 && !mixesShares) return undefined;
  const kinds = mixesShares ? "percentages and shares of 1" : `amounts in ${listed([...currencies])}`;
  const message = `mixes ${kinds}, which cannot be fitted as one quantity. Convert them in the file.`;
  return aboutAll(source, message, [asWritten("Use the numbers as they stand", source)]);
};

const yearsAndMonths: Check = ({ values, range: [least, most] }, _typing, source) => {
  if (!(most - least > 0.5) || source.options.columns?.[source.name]) return undefined;
  const allAre = (pattern: RegExp) => values.every((value) => Number.isNaN(value) || pattern.test(String(value)));
  const period = allAre(/^[12]\d{3}\.[1-4]$/) ? "quarter" : allAre(/^[12]\d{3}\.(?:0[1-9]|1[12]?)$/) && "month";
  if (!period) return undefined;
  const message = `has numbers such as ${least}, which may be a year and a ${period}. As numbers, one year's last and the next year's first are far more than one step apart.`;
  const remedies = [asType("date", `Read it as ${period}s`, source), asType("number", "Keep it as numbers", source)];
  return aboutAll(source, message, remedies);
};

const stackedPeriods: Check = (_column, { periods }, source) => {
  if (periods.length < 2 || source.options.period) return undefined;
  const message = `has ${listed(periods.map((period) => `${period}s`))}, which are most likely one series told ${periods.length === 2 ? "twice" : "several times"}. Keep one kind.`;
  const remedies = periods.map((period) => remedy(`Keep the ${period}s`, source, { period }));
  return aboutAll(source, message, [...remedies, asWritten("Keep all, each as its first day", source)]);
};

export function questionsAbout(column: Facts, typing: Typing, source: ColumnSource): Question[] {
  if (source.isKept || column.type === "category") return [];
  const ofNumbers = column.type === "number" ? [trailingMinus, missingCodes, totalRow, mixedUnits, yearsAndMonths] : [];
  return [stackedPeriods, ...ofNumbers].flatMap((check) => check(column, typing, source) ?? []);
}
