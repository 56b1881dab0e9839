import { expect } from "vitest";

/** What a difference is measured against: the figure itself, unless its being near zero means nothing. */
function yardstick(key, expected, owner) {
  const size = Math.abs(expected);
  if (key === "p") return size * Math.max(1, -Math.log(size)) * 2 + 1e-300;
  if (["estimate", "lower", "upper"].includes(key)) return Math.max(size, owner.se ?? ("name" in owner ? 1 : 0));
  if (["logLik", "aic", "bic", "size", "rSquared"].includes(key)) return 1 + 1e-3 * size;
  return ["t", "f", "statistic"].includes(key) ? Math.max(size, 1) : size;
}

function* differences(actual, expected, tolerance, path, key, owner) {
  if (key === "vcov" || key === "correlations") {
    if (actual?.length !== expected.length) return yield `${path} has ${actual?.length} rows, not ${expected.length}`;
    for (const [i, row] of expected.entries()) {
      for (const [j, value] of row.entries()) {
        const cell = { se: 2 * Math.sqrt(expected[i][i] * expected[j][j]) };
        yield* differences(actual[i][j], value, tolerance, `${path}.${i}.${j}`, "estimate", cell);
      }
    }
  } else if (expected !== null && typeof expected === "object") {
    if (actual === null || typeof actual !== "object") return yield `${path} is ${actual}`;
    if (Array.isArray(expected) && actual.length !== expected.length) {
      return yield `${path} has ${actual.length} entries, not ${expected.length}`;
    }
    for (const [name, value] of Object.entries(expected)) {
      yield* differences(actual[name], value, tolerance, `${path}.${name}`, name, expected);
    }
  } else {
    const numbers = typeof expected === "number" && typeof actual === "number";
    const same = numbers
      ? Math.abs(actual - expected) <= tolerance * yardstick(key, expected, owner)
      : actual === expected;
    if (!same) yield `${path} is ${actual}, not ${expected}`;
  }
}

/** Every figure in `expected` stands at the same place in `actual`, within a relative tolerance. */
export function expectFigures(actual, expected, tolerance = 1e-9) {
  expect([...differences(actual, expected, tolerance, "result", "", {})]).toEqual([]);
}

/** Two fits that each searched for the maximum agree to about the root of the likelihood's precision. */
export const SEARCHED = 1e-5;

const WORDS = [
  "read",
  "rows",
  "formula",
  "filter",
  "conventions",
  "step",
  "optimisation",
  "warnings",
  "verdict",
  "influence",
];
const LABELS = ["term", "hypothesis", "name", "line", "row", "reason", "notes", "convention", "diagnosticsLeftOut"];

/** A result without its words and line numbers, nor the `others`: what two routes to one model must share. */
export function figuresOf(result, ...others) {
  const leftOut = new Set([...WORDS, ...LABELS, ...others]);
  return JSON.parse(JSON.stringify(result, (key, value) => (leftOut.has(key) ? undefined : value)));
}
