// What an expression computes: one entry per row of a table. NaN, or the code -1, is a missing value.
import type { Columns } from "../numeric/vectors";
import { levelsOfValues, rangeOf } from "../table/levels";
import type { Levels } from "../table/table";
import type { Call } from "./function";

/** A condition is 1, 0 or NaN for unknown. */
export type Value =
  | {
      readonly kind: "number" | "condition";
      readonly values: Float64Array;
      /** Of an effect size. */
      readonly variances?: Float64Array;
    }
  | { readonly kind: "category"; readonly levels: Levels };

/** The several columns that one expression may give, as a polynomial does. */
export interface Basis {
  readonly kind: "basis";
  /** The coefficients' names. */
  readonly names: readonly string[];
  readonly columns: Columns;
  readonly indicators?: Indicators;
}

/** Of a basis that has a column for each of a category's levels but its references. */
export interface Indicators {
  /** The category, as it was written. */
  readonly of: string;
  readonly present: readonly string[];
  /** One per column. */
  readonly shown: readonly string[];
  readonly isMultiplied: boolean;
}

export const numeric = (values: Float64Array): Value => ({ kind: "number", values });

/** A function of each number in the call's argument x. */
export function ofEach(call: Call, compute: (x: number) => number): Value {
  const x = call.argument("x").numbers();
  return numeric(x.map(compute));
}

/** Columns that are named by their number, as in poly(x, 2)1. A single one needs none. */
export function numberedBasis(label: string, columns: Columns): Basis {
  return { kind: "basis", names: columns.map((_, j) => (columns.length > 1 ? `${label}${j + 1}` : label)), columns };
}

export function paired(
  left: Float64Array,
  right: Float64Array,
  combine: (a: number, b: number) => number,
): Float64Array {
  return left.map((value, row) => combine(value, right[row]));
}

/** Per row, the number that goes with its level. */
export function byLevel({ names, codes }: Levels, numberOf: (name: string, code: number) => number): Float64Array {
  const numbers = names.map(numberOf);
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] < 0 ? NaN : numbers[codes[row]];
  return values;
}

/** Numbers that agree to 15 digits are one level, as in R. */
export function levelsOfValue(value: Value): Levels {
  if (value.kind === "category") return value.levels;
  const printed = value.values.map((entry) =>
    Number.isInteger(entry) ? entry : Number.isFinite(entry) ? Number(entry.toPrecision(15)) : NaN,
  );
  return levelsOfValues(
    printed,
    rangeOf(printed),
    value.kind === "condition" ? (truth) => (truth ? "TRUE" : "FALSE") : String,
  );
}

/** The names of the levels that these rows have, in their order. */
export function levelsIn({ names, codes }: Levels, rows: Int32Array): string[] {
  const seen = new Uint8Array(names.length);
  for (let i = 0; i < rows.length; i++) seen[codes[rows[i]]] = 1;
  return names.filter((_, code) => seen[code]);
}

/** The same rows under another list of levels. A level that is not on it becomes missing. */
export function recoded(levels: Levels, names: readonly string[]): Levels {
  if (names.length === levels.names.length && names.every((name, code) => name === levels.names[code])) return levels;
  const codeOf = new Map(names.map((name, code) => [name, code]));
  const codes = levels.names.map((name) => codeOf.get(name) ?? -1);
  return { names, codes: levels.codes.map((code) => (code < 0 ? -1 : codes[code])) };
}

/** The pairs of levels that occur, named "a:b", in the order of the first and then of the second. */
export function pairedLevels(
  first: Levels,
  second: Levels,
  join = (one: string, other: string) => `${one}:${other}`,
): Levels {
  const count = second.names.length;
  const pairs = new Float64Array(first.codes.length);
  for (let row = 0; row < pairs.length; row++) {
    const [one, other] = [first.codes[row], second.codes[row]];
    pairs[row] = one < 0 || other < 0 ? NaN : one * count + other;
  }
  const nameOf = (pair: number) => join(first.names[Math.floor(pair / count)], second.names[pair % count]);
  return levelsOfValues(pairs, rangeOf(pairs), nameOf);
}
