// Random terms on rows whose own errors are independent, with the rows summed up once for the whole search.
import type { Partition } from "../../numeric/partition";
import { rFactorOf } from "../../numeric/qr";
import { type Columns, copies, once, total } from "../../numeric/vectors";
import type { Reduction } from "../structure";
import { LevelBasis, LevelRows } from "./level-rows";

/** The effects of one grouping column. */
export interface LevelEffects {
  readonly levels: Partition;
  readonly z: Columns;
  /** The rows of a Λ with Λ·Λ' = G; undefined where these values give no covariance. */
  root(values: Float64Array): Columns | undefined;
}

/** Crossed groupings are told apart by fitting each in turn to what the others leave, this many times over. */
const SWEEPS = 4;
/** The levels of one grouping that a rough likelihood looks at. */
const SAMPLE = 600;

function reductionOf(groupings: readonly LevelEffects[], parts: readonly LevelRows[], within: Columns): Reduction {
  const rows = within.length + total(parts.map(({ count }) => count));
  const columns = within.map(() => new Float64Array(rows));
  within.forEach((column, j) => columns[j].set(column));
  return {
    rows,
    whiten(values) {
      let first = within.length;
      let logDeterminant = 0;
      for (const [k, part] of parts.entries()) {
        const root = groupings[k].root(values);
        if (!root) return undefined;
        logDeterminant += part.whiten(root, columns, first);
        first += part.count;
      }
      return { columns, logDeterminant };
    },
  };
}

function strataOf(groupings: readonly LevelEffects[], columns: Columns): { parts: LevelRows[]; within: Columns } {
  const bases = groupings.map(({ levels, z }) => new LevelBasis(levels, z));
  const left = copies(columns);
  const coordinates = bases.map((): Columns[] => []);
  for (let sweep = 0; sweep < (bases.length > 1 ? SWEEPS : 1); sweep++)
    for (const [k, basis] of bases.entries())
      coordinates[k] = left.map((column, j) => basis.takeOut(column, coordinates[k][j]));
  return { parts: bases.map(({ triangles }, k) => new LevelRows(triangles, coordinates[k])), within: rFactorOf(left) };
}

/**
 * One grouping has an exact reduction. For several, `rough` is an analysis of variance: it takes their strata to be
 * independent, as they are in a balanced design. `groupings` go from the fewest levels to the most.
 */
export function reduced(
  groupings: readonly LevelEffects[],
  columns: Columns,
): { exact?: Reduction; rough: () => Reduction } {
  const strata = once(() => strataOf(groupings, columns));
  const of = (parts: readonly LevelRows[]) => reductionOf(groupings, parts, strata().within);
  if (groupings.length > 1) return { rough: () => of(strata().parts) };
  return { exact: of(strata().parts), rough: () => of([strata().parts[0].sample(SAMPLE)]) };
}
