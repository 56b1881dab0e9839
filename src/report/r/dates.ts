// A date column's spelling as a format for R's strptime, found by trying formats against the dates as Aitken read them.
import { DAY } from "../../core/model/days";
import { formatDate } from "../../core/table/dates";
import { call, string } from "./syntax";

/** Each distinct cell, with its days since 1970. */
export type Spellings = ReadonlyMap<string, number>;

const MONTHS = "january february march april may june july august september october november december".split(" ");
const QUARTER = /^(\d{4})[ -]?Q([1-4])$/;
const TIME = /[ T]\d{1,2}:\d\d(:\d\d)?$/;
const ORDERS = ["Ymd", "dmY", "mdY", "Ym", "mY"];

const PATTERNS: Record<string, string> = {
  Y: "\\d{4}",
  y: "\\d\\d",
  b: MONTHS.flatMap((month) => [month, month.slice(0, 3)]).join("|"),
};

/** What R's strptime makes of a cell; NaN where it would fail. */
function reader(format: string): (cell: string) => number {
  const source = format
    .replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
    .replace(/%(.)/g, (_, code: string) => `(?<${code}>${PATTERNS[code] ?? "\\d\\d?"})`);
  const pattern = new RegExp(`^${source}$`, "i");
  return (cell) => {
    const found = pattern.exec(cell)?.groups;
    if (!found) return NaN;
    const { Y, y, m, b, d = 1, H = 0, M = 0, S = 0 } = found;
    const year = Y ? Number(Y) : Number(y) + (Number(y) < 69 ? 2000 : 1900);
    const month = b ? MONTHS.findIndex((name) => name.startsWith(b.toLowerCase())) : Number(m) - 1;
    return Date.UTC(year, month, Number(d), Number(H), Number(M), Number(S)) / DAY;
  };
}

/** The formats that spell a date as this cell does, one per order of its fields. */
function formatsLike(cell: string): string[] {
  const time = TIME.exec(cell);
  const date = time ? cell.slice(0, time.index) : cell;
  const field = new RegExp(`\\d+|${PATTERNS.b}`, "gi");
  const clock = time ? `${time[0][0]}%H:%M${time[1] ? ":%S" : ""}` : "";
  const orders = date.includes("%") ? [] : ORDERS.filter((order) => order.length === date.match(field)?.length);
  return orders.map((order) => {
    const codes = [...order];
    const spelled = date.replace(field, (text) => {
      const code = codes.shift();
      if (code === "m" && !/\d/.test(text)) return "%b";
      return code === "Y" && text.length === 2 ? "%y" : `%${code}`;
    });
    return spelled + clock;
  });
}

export const AS_DAYS = `# Dates count as days since 1970-01-01. Month names are English.
invisible(Sys.setlocale("LC_TIME", "C"))
as_days <- function(x, format) as.numeric(as.POSIXct(x, format = format, tz = "UTC")) / 86400`;

/** R that turns the text in `cells` into days, through `as_days`. */
export function daysFrom(cells: string, spellings: Spellings): string {
  const entries = [...spellings];
  const agrees = (format: string) => {
    const read = reader(format);
    return entries.every(([cell, days]) => Math.abs(read(cell) - days) < 1e-8);
  };
  const format = formatsLike(entries[0]?.[0] ?? "1970-01-01").find(agrees);
  if (format?.includes("%d")) return `as_days(${cells}, ${string(format)})`;
  if (format) return `as_days(paste(${cells}, 1), ${string(`${format} %d`)})`;
  if (entries.every(([cell]) => QUARTER.test(cell)))
    return `as_days(paste(substr(${cells}, 1, 4), 3 * as.numeric(sub(".*Q", "", ${cells})) - 2, 1), "%Y %m %d")`;
  const hasTime = entries.some(([, days]) => !Number.isInteger(days));
  const iso = (days: number) => (hasTime && Number.isInteger(days) ? `${formatDate(days)} 00:00:00` : formatDate(days));
  const table = call(
    "c",
    entries.map(([cell, days]) => `${string(cell)} = ${string(iso(days))}`),
  );
  const note = "# R has no format for these dates, so they are listed as Aitken read them.";
  return call("as_days", [`${note}\n${table}[${cells}]`, string(hasTime ? "%Y-%m-%d %H:%M:%OS" : "%Y-%m-%d")], true);
}
