import type { Expression } from "../formula/expression";
import { levelsOfValues, rangeOf } from "../table/levels";
import type { Column, Levels } from "../table/table";

/** The pairs of levels that occur, named "a:b", in the order of the first and then of the second. */
export function pairedLevels(first: Levels, second: Levels): Levels {
  const count = second.names.length;
  const pairs = new Float64Array(first.codes.length);
  for (let row = 0; row < pairs.length; row++) {
    const [one, other] = [first.codes[row], second.codes[row]];
    pairs[row] = one < 0 || other < 0 ? NaN : one * count + other;
  }
  const nameOf = (pair: number) => `${first.names[Math.floor(pair / count)]}:${second.names[pair % count]}`;
  return levelsOfValues(pairs, rangeOf(pairs), nameOf);
}

/** The combinations of several columns as one category. */
export function combinedColumn(name: string, columns: readonly Column[]): Column {
  const levels = columns.map((column) => column.levels()).reduce(pairedLevels);
  const values = new Float64Array(levels.codes.length).fill(NaN);
  const facts = { strays: [], ambiguousDate: false, warnings: [], missing: [] };
  return { name, type: "category", values, levels: () => levels, ...facts };
}

/** The names in a:b:c, and undefined for any other expression. */
export function crossedNames(node: Expression): string[] | undefined {
  if (node.kind === "name") return [node.name];
  if (node.kind !== "binary" || node.operator !== ":") return undefined;
  const [left, right] = [crossedNames(node.left), crossedNames(node.right)];
  return left && right && [...left, ...right];
}
