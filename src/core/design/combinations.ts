import type { Expression } from "../formula/expression";
import { pairedLevels } from "../functions/values";
import type { Column } from "../table/table";

/** The combinations of several columns as one category. */
export function combinedColumn(name: string, columns: readonly Column[]): Column {
  const levels = columns.map((column) => column.levels()).reduce((first, second) => pairedLevels(first, second));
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
