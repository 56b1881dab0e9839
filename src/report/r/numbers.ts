// R that reads a column's numbers, however they are spelled.
import { MAGNITUDES } from "../../core/table/magnitudes";
import type { Spellings } from "./dates";
import { call, string } from "./syntax";

const PLAIN = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf)$/i;

/** A regular expression that R and JavaScript read alike, so that what R will do can be checked here. */
const FIGURE = "[.,]?[0-9]([0-9.,'’ \u00a0\u202f]*[0-9])?([eE][-+]?[0-9]+)?";
const NEGATIVE = "^[^0-9]*[-−(]";

export function asNumberFunction(decimal: "." | ","): string {
  const digits = `gsub("[^-+0-9eE${decimal}]", "", figure)`;
  return `# Numbers with a decimal ${decimal === "." ? "point" : "comma"}, and perhaps thousands marks, units, or brackets for a minus.
as_number <- function(x) {
  at <- regexpr(${string(FIGURE)}, x)
  figure <- substring(x, at, at + attr(at, "match.length") - 1)
  ifelse(grepl(${string(NEGATIVE)}, x), -1, 1) * as.numeric(${decimal === "." ? digits : `chartr(",", ".", ${digits})`})
}`;
}

/** What `as_number` makes of a cell. */
function asNumber(cell: string, decimal: "." | ","): number {
  const figure = new RegExp(FIGURE).exec(cell)?.[0].replace(new RegExp(`[^-+0-9eE${decimal}]`, "g"), "");
  return (new RegExp(NEGATIVE).test(cell) ? -1 : 1) * Number(figure?.replace(",", "."));
}

const AFTER_FIGURE = "^.*[0-9] ?|[.]$";

export const MAGNITUDE = `# The K of 640K, the M of 1.38M, and the like.
magnitude <- function(x) {
  sizes <- ${call(
    "c",
    Array.from(MAGNITUDES, ([letters, size]) => `${string(letters)} = ${size.toExponential()}`),
  )}
  size <- unname(sizes[gsub(${string(AFTER_FIGURE)}, "", x)])
  ifelse(is.na(size), 1, size)
}`;

/** Whether these cells have magnitudes, and `as_number` times `magnitude` reads them all. */
export function hasMagnitudes(odd: Spellings, decimal: "." | ","): boolean {
  const sizeOf = (cell: string) => MAGNITUDES.get(cell.replace(new RegExp(AFTER_FIGURE, "g"), "")) ?? 1;
  const agrees = ([cell, value]: [string, number]) =>
    Math.abs(asNumber(cell, decimal) * sizeOf(cell) - value) <= 1e-14 * Math.abs(value);
  return [...odd.keys()].some((cell) => sizeOf(cell) > 1) && [...odd].every(agrees);
}

export function isPlainNumber(cell: string, decimal: "." | ","): boolean {
  return PLAIN.test(cell) && (decimal === "." || !cell.includes("."));
}

/** R that turns the text in `cells` into numbers. `odd` holds the cells that `as.numeric` would not read. */
export function numbersFrom(cells: string, odd: Spellings, decimal: "." | ","): string {
  if (odd.size === 0) return `as.numeric(${cells})`;
  const unread = [...odd].filter(
    ([cell, value]) => !(Math.abs(asNumber(cell, decimal) - value) <= 1e-14 * Math.abs(value)),
  );
  if (unread.length === 0) return `as_number(${cells})`;
  const table = call(
    "c",
    unread.map(([cell, value]) => `${string(cell)} = ${String(value).replace("Infinity", "Inf")}`),
  );
  const note = "# R cannot read these cells, so they are listed as Aitken read them.";
  return call("local", [
    `{\n${note}\nlisted <- unname(${table}[${cells}])\nifelse(is.na(listed), as_number(${cells}), listed)\n}`,
  ]);
}
