import type { ReadOptions } from "../model/model";
import { listed, quoted, suggestion } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { parseDate } from "./dates";
import { monthNumber, plainLetters } from "./months";
import { findColumn } from "./names";
import { parseNumber } from "./numbers";
import type { ReadReport } from "./table";

type Unpivot = NonNullable<ReadOptions["unpivot"]>;

const VISIT =
  /^(?:.*[ _.-])?(visit|week|wk|day|month|year|yr|wave|time|session|period|round|trial|age|hour|q|t)[ _.-]?\d+$/;

/** What a column's name counts, if it is one of a series: "year", "month", "visit". */
function seriesOf(name: string): string | undefined {
  const plain = plainLetters(name);
  if (/^(?:x|y|yr|fy ?)?(?:1[6-9]|2[01])\d\d(?:[年년]|年度|\.0| ?\[yr\d{4}\]| ?\(?[a-z*]\)?)?$/.test(plain))
    return "year";
  const period = parseDate(name)?.period;
  if (period) return period === "day" ? "date" : "period";
  if (monthNumber(plain.replace(/\.$/, "")) || /^\d\d?[月월]$/.test(plain)) return "month";
  const visit = VISIT.exec(plain)?.[1];
  if (visit) return visit === "q" ? "quarter" : visit === "t" ? "time" : visit;
  return parseNumber(name, ".") ? "time" : undefined;
}

/** The longest run of columns that are years, months or visits, as the `unpivot` that would make them rows. */
export function findWide(names: readonly string[], holdsNumbers: (name: string) => boolean): ReadReport["wide"] {
  const series = names.map(seriesOf);
  const stem = (at: number) => (VISIT.test(plainLetters(names[at])) ? names[at].replace(/\d+$/, "") : "");
  let [first, count] = [0, 0];
  for (let start = 0, end = 1; start < names.length; start = end++) {
    while (series[start] && series[end] === series[start] && stem(end) === stem(start)) end++;
    if (series[start] && end - start > count) [first, count] = [start, end - start];
  }
  const kind = series[first];
  if (!kind || count < (kind === "year" ? 2 : 3) || (kind === "quarter" && count !== 4)) return undefined;
  const [from, to] = [names[first], names[first + count - 1]];
  if (!holdsNumbers(from) && !holdsNumbers(to)) return undefined;
  const kept = [...names.slice(0, first), ...names.slice(first + count)];
  return { from, to, names: freeName(kind, kept), values: freeName("value", kept) };
}

export function freeName(stem: string, taken: readonly string[], use = 1): string {
  const name = use === 1 ? stem : `${stem}_${use}`;
  return taken.some((other) => other.toLowerCase() === name) ? freeName(stem, taken, use + 1) : name;
}

/** "pre.1" as "pre" and "1". Where it has no separators, "pre1" parts between its letters and its digits. */
export function partsOfName(name: string, count: number): string[] {
  const found = [/[ ._:/-]+/, /[ ._:/-]+|(?<=\p{L})(?=\d)/u].map((separators) => name.split(separators));
  const parts = count === 1 ? [name] : found.find(({ length }) => length === count);
  if (parts) return parts;
  const message = `The column ${quoted(name)} does not split into ${count} parts at its dots, underscores, hyphens or spaces. Give as many names as it has parts, or leave it out of the range.`;
  throw new AitkenError("bad-model", message, { field: "read", column: name });
}

/** X2019 and visit3 as 2019 and 3, where all the names share their stem. For names that are declared to be numbers. */
export function withoutStem(names: readonly string[]): readonly string[] {
  const stem = /^\D*[\p{L} _]/u.exec(names[0])?.[0] ?? "";
  return names.every((name) => name.startsWith(stem)) ? names.map((name) => name.slice(stem.length)) : names;
}

/** The columns that `unpivot` turns into rows. */
export function unpivotedRange(names: readonly string[], unpivot: Unpivot): { first: number; count: number } {
  const [from, to] = [unpivot.from, unpivot.to].map((name) => {
    const found = findColumn({ names }, name);
    if (found !== undefined) return names.indexOf(found);
    const message = `There is no column ${quoted(name)} to unpivot.${suggestion(name, names)}`;
    throw new AitkenError("unknown-column", message, { field: "read", column: name });
  });
  const [first, last] = [Math.min(from, to), Math.max(from, to)];
  const taken = ["", ...names.slice(0, first), ...names.slice(last + 1)];
  for (const name of [unpivot.names, unpivot.values].flat()) {
    if (taken.includes(name)) {
      const message = `The unpivoted table cannot have a new column called ${quoted(name)}. Choose a name that no other column has.`;
      throw new AitkenError("bad-model", message, { field: "read" });
    }
    taken.push(name);
  }
  return { first, count: last - first + 1 };
}

/** Columns that continue the unpivoted ones, as when a new download has one more year. An earlier visit may be a baseline. */
export function leftWide(
  names: readonly string[],
  range: { first: number; count: number },
  read: ReadOptions,
): Problem[] {
  if (!read.unpivot) return [];
  const end = range.first + range.count;
  const kind = seriesOf(names[end - 1]);
  const continues = (at: number) => kind !== undefined && at in names && seriesOf(names[at]) === kind;
  let [first, last] = [range.first, end - 1];
  while (continues(last + 1)) last++;
  while (["year", "date", "period"].includes(kind ?? "") && continues(first - 1)) first--;
  const beside = [...names.slice(first, range.first), ...names.slice(end, last + 1)];
  if (beside.length === 0) return [];
  const unpivot = { ...read.unpivot, from: names[first], to: names[last] };
  const message = `The long table has ${quoted(names[range.first])} to ${quoted(names[end - 1])} as rows, and lacks ${listed(beside.map(quoted), 4)} beside them.`;
  const remedies = [{ label: `Take ${unpivot.from} to ${unpivot.to}`, patch: { read: { ...read, unpivot } } }];
  return [{ code: "left-wide", message, field: "read", remedies }];
}
