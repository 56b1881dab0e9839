// R's syntax. User text reaches a script only as an escaped string, a one-line comment or a name made here.
import { remembered } from "../../core/numeric/vectors";
import { filled, wrapped } from "../formats/text";

const LINE_WIDTH = 110;

const RESERVED = new Set(
  "if else repeat while function for next break in TRUE FALSE NULL Inf NaN NA NA_integer_ NA_real_ NA_character_ NA_complex_ T F pi".split(
    " ",
  ),
);

export function string(text: string): string {
  const escaped = text
    .replace(/[\\"]/g, "\\$&")
    .replaceAll("\t", "\\t")
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (sign) => `\\U{${(sign.codePointAt(0) || 0xfffd).toString(16)}}`);
  return `"${escaped}"`;
}

export function comment(text: string): string {
  return wrapped(text, "", LINE_WIDTH - 2).replace(/^/gm, "# ");
}

/** A call on one line where it fits, else with its arguments filled into indented lines. */
export function call(name: string, args: readonly (string | false | undefined)[], onePerLine = false): string {
  const given = args.filter((argument) => typeof argument === "string");
  const single = `${name}(${given.join(", ")})`;
  if (single.length <= LINE_WIDTH - 16 && !single.includes("\n") && !onePerLine) return single;
  const lines = onePerLine
    ? given
    : filled(given, ", ", (line) => line.length < LINE_WIDTH - 4 && !line.includes("\n"));
  return `${name}(\n${indented(lines.join(",\n"))}\n)`;
}

export function vector(items: readonly string[]): string {
  return items.length === 1 ? items[0] : call("c", items);
}

export function number(value: number): string {
  return String(value).replace("Infinity", "Inf");
}

export const numbers = (values: readonly number[]) => call("c", values.map(number));

/** Places counted from 0, as an index in R. */
export function indices(places: readonly number[]): string {
  const isRun = places.length > 1 && places.every((place, at) => place === places[0] + at);
  if (isRun) return `${places[0] + 1}:${places[0] + places.length}`;
  return places.length === 0 ? "0" : vector(places.map((place) => String(place + 1)));
}

export function block(head: string, statements: readonly (string | false | undefined)[]): string {
  return `${head} {\n${indented(statements.filter(Boolean).join("\n"))}\n}`;
}

/** Statements whose variables stay their own. It has the value of the last. */
export function local(statements: readonly string[]): string {
  return `local({\n${indented(statements.join("\n"))}\n})`;
}

/** A function, on one line where it fits. */
export function definition(name: string, parameters: string, body: string): string {
  const head = `${name} <- function(${parameters})`;
  return body.includes("\n") || head.length + body.length >= LINE_WIDTH ? block(head, [body]) : `${head} ${body}`;
}

function indented(code: string): string {
  return code.replace(/^(?=.)/gm, "  ");
}

/** Plain names for the data's columns, since nlme cannot take one in backticks. */
export class Names {
  private readonly byColumn = new Map<string, string>();
  private readonly taken = new Set(RESERVED);

  /** `columns` keep their own names where R allows. */
  constructor(columns: readonly string[]) {
    const isKept = (column: string) => plain(column) === column && !this.taken.has(column);
    for (const column of [...columns.filter(isKept), ...columns.filter((each) => !isKept(each))])
      this.byColumn.set(column, this.fresh(column));
  }

  of(column: string): string {
    return remembered(this.byColumn, column, () => this.fresh(column));
  }

  /** A name like `stem` that nothing else has. */
  fresh(stem: string): string {
    let name = plain(stem);
    for (let use = 2; this.taken.has(name); use++) name = `${plain(stem)}_${use}`;
    this.taken.add(name);
    return name;
  }
}

function plain(text: string): string {
  const words = text.slice(0, 60).match(/[\p{Lu}\p{Ll}\p{Lo}0-9_.]+/gu) ?? [];
  const name = words.join("_");
  return /^[\p{Lu}\p{Ll}\p{Lo}]/u.test(name) ? name : `x${name}`;
}
