// All that a formula or a filter can compute. NaN is a missing value throughout.
import type { Levels } from "../table/table";

type Operations<Result> = ReadonlyMap<string, (a: number, b: number) => Result>;

export const CONSTANTS = new Map(Object.entries({ pi: Math.PI, TRUE: 1, FALSE: 0 }));

const { log, log10, log2, log1p, sqrt, exp, abs, sin, cos, tan, floor } = Math;
export const FUNCTIONS = new Map(Object.entries({ log, log10, log2, log1p, sqrt, exp, abs, sin, cos, tan, floor }));

export const ARITHMETIC: Operations<number> = new Map([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", (a, b) => (Number.isNaN(a) ? a : a ** b)],
  ["%%", (a, b) => a - b * Math.floor(a / b)],
]);

export const COMPARISONS: Operations<boolean> = new Map([
  ["==", (a, b) => a === b],
  ["!=", (a, b) => a !== b],
  ["<", (a, b) => a < b],
  ["<=", (a, b) => a <= b],
  [">", (a, b) => a > b],
  [">=", (a, b) => a >= b],
]);

/** Three-valued: false and unknown is false, true or unknown is true. */
export const LOGIC: Operations<number> = new Map([
  ["&", (a, b) => (a === 0 || b === 0 ? 0 : a * b)],
  ["|", (a, b) => (a === 1 || b === 1 ? 1 : a + b)],
]);

/** Numbers that agree to 15 digits are one level, as in R. */
export function levelsOfNumbers(values: Float64Array, areTruths: boolean): Levels {
  const printed = values.map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(15))));
  const sorted = [...new Set(printed.filter(Number.isFinite))].sort((a, b) => a - b);
  const codeOf = new Map(sorted.map((value, code) => [value, code]));
  return {
    names: sorted.map((value) => (areTruths ? (value ? "TRUE" : "FALSE") : String(value))),
    codes: Int32Array.from(printed, (value) => codeOf.get(value) ?? -1),
  };
}
