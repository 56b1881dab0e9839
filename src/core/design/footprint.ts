// The memory that a design takes, with the work that is done on it.
import { assertMemory } from "../memory";
import type { ModelPatch } from "../model/model";
import { counted } from "../phrases";
import type { Table } from "../table/table";
import type { Recipe } from "./coding";
import type { Layout } from "./layout";

/** Numbers for each row beside X and its copies: the order, the mask, residuals, weights, and a factor's own. */
const PER_ROW = 20;

export interface Footprint {
  readonly table: Table;
  readonly rows: number;
  readonly coefficients: number;
  /** The columns of X that are not the table's own. */
  readonly newColumns: number;
}

/** The heaviest part of the work on a design. */
export interface Work {
  /** Matrices of X's size that it holds at once. */
  readonly copies: number;
  /** What could be left out to spare them, such as "the comparison", and the change that does so. */
  readonly part?: string;
  readonly without?: ModelPatch;
}

export const NO_WORK: Work = { copies: 0 };

/** Where X has all the table's rows in their order, a column of numbers is the table's own. */
export function footprintOf(layout: Layout, recipes: readonly Recipe[]): Footprint {
  const isAsInTable = layout.isWholeTable && !layout.absorbed();
  const isOwn = ({ parts }: Recipe) =>
    isAsInTable && parts.length === 1 && parts[0].variable.expression.kind === "name" && !parts[0].variable.levels;
  // Absorbed effects are taken out of a copy.
  const newColumns = recipes.filter((recipe) => !isOwn(recipe)).length * (layout.absorbed() ? 2 : 1);
  return { table: layout.frame.table, rows: layout.count, coefficients: recipes.length, newColumns };
}

export function assertRoom(footprint: Footprint, { copies, part, without }: Work): void {
  const { table, rows, coefficients, newColumns } = footprint;
  assertMemory({
    bytes: (table.bytes ?? 0) + 8 * rows * (PER_ROW + newColumns + copies * (coefficients + 1)),
    what: `${counted(rows, "row")} by ${counted(coefficients, "coefficient")}${part ? `, with ${part},` : ""}`,
    advice: `Use fewer rows or terms${part ? `, leave out ${part}` : ""}, save only the model's columns to the file`,
    remedies: without && [{ label: `Leave out ${part}`, patch: without }],
  });
}
