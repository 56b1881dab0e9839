// A text that differs in every row of a long table. Making each a level takes many times as long as reading a number,
// and few models use such a column, so at first only its gaps are looked for.
import type { ReadOptions } from "../model/model";
import { Random } from "../numeric/random";
import type { Records } from "./records";
import type { Column } from "./table";

/** In a shorter table, the levels of any column are soon found. */
export const LEAST_ROWS_FOR_IDENTIFIERS = 20_000;

/** So many rows at random that, were each text in the file twice, a dozen pairs would be among them. */
export function randomRows(records: Records, rows: Int32Array): string[][] {
  const random = new Random(1);
  const drawn = Array.from({ length: Math.ceil(5 * Math.sqrt(rows.length)) }, () =>
    Math.floor(random.uniform() * rows.length),
  );
  return Array.from(new Set(drawn), (row) => records.cells(rows[row]));
}

const gapsOf = ({ missing = [] }: ReadOptions) => ["", "NA", ...missing];

export function areDistinct(cells: readonly string[], options: ReadOptions): boolean {
  const gaps = gapsOf(options);
  const texts = cells.filter((cell) => !gaps.includes(cell));
  return texts.length > 0.9 * cells.length && new Set(texts).size === texts.length;
}

/** In bytes: no longer cell is missing. */
export function longestGap(options: ReadOptions): number {
  return Math.max(...gapsOf(options).map((text) => new TextEncoder().encode(text).length));
}

/** `gaps` is the column as its short cells show it, and `whole` reads all of it. */
export function identifierColumn({ name, type, values, missing }: Column, whole: () => Column): Column {
  return {
    name,
    type,
    values,
    missing,
    isIdentifier: true,
    strays: [],
    ambiguousDate: false,
    levels: () => whole().levels(),
    get warnings() {
      return whole().warnings;
    },
  };
}
