// The rows on which the candidates of a large table are ranked. They are chosen by chance and by the regressors, never
// by the response, so their likelihood is a true one.
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { designIn } from "../design/subset";
import { divideByRFactor, withoutAliased } from "../numeric/qr";
import { Random } from "../numeric/random";
import { indicesWhere } from "../numeric/vectors";
import { counted, whole } from "../phrases";

/** A sample has about this many rows, and is taken where that is at most half of them. */
const ROWS = 50_000;
/** It has about this many groups at least, and as many rows of a rare category, or else all of them. */
const FEWEST = 500;
const BLOCK = 4096;

export interface Sample {
  /** Their places in the whole design. */
  readonly rows: Int32Array;
  readonly design: Design;
  /** For people. */
  readonly words: string;
}

/** OLS's, a block at a time, so that X is not copied whole. */
function leveragesOf({ x, y, rFactor }: Design): Float64Array {
  const leverages = new Float64Array(y.length);
  for (let from = 0; from < y.length; from += BLOCK) {
    const block = x.map((column) => column.slice(from, from + BLOCK));
    for (const column of divideByRFactor(block, rFactor))
      for (let i = 0; i < column.length; i++) leverages[from + i] += column[i] * column[i];
  }
  return leverages;
}

/** Where each run of rows starts that no candidate ties to another, and then the number of rows. */
function unitsOf({ model, layout, random }: Design): Int32Array | undefined {
  const { group, time, coordinates, correlation } = model;
  if (correlation && correlationOf(correlation).fields.some(({ kind }) => kind === "file")) return undefined;
  if (group !== undefined) return layout.groupStarts;
  const isTied = (time ?? coordinates ?? correlation ?? layout.absorbed()) !== undefined || random.length > 0;
  return isTied ? undefined : indicesWhere(layout.count + 1, () => true);
}

/** Undefined where all the rows are to be used. */
export function sampleOf(design: Design): Sample | undefined {
  const { count } = design.layout;
  const starts = count > 2 * ROWS ? unitsOf(design) : undefined;
  if (!starts) return undefined;
  const units = starts.length - 1;
  const share = Math.max(ROWS / count, FEWEST / units);
  if (share > 0.5) return undefined;
  const leverages = leveragesOf(design);
  const random = new Random(1);
  const isTaken = new Uint8Array(count);
  let taken = 0;
  for (let unit = 0; unit < units; unit++) {
    // A category of m rows gives each a leverage of 1/m or more.
    let chance = share;
    for (let row = starts[unit]; row < starts[unit + 1]; row++) chance = Math.max(chance, FEWEST * leverages[row]);
    if (random.uniform() >= chance) continue;
    isTaken.fill(1, starts[unit], starts[unit + 1]);
    taken++;
  }
  const rows = indicesWhere(count, (row) => isTaken[row] === 1);
  const part = designIn(design, rows);
  if (withoutAliased(part.rFactor, part.x.length).kept.length < part.x.length) return undefined;
  const which =
    units === count
      ? `${whole(taken)} of the ${counted(count, "row")}`
      : `${whole(taken)} of the ${counted(units, "group")}`;
  const words = `It compared the error models on a random ${which}, and fitted the one that it recommends to all.`;
  return { rows, design: part, words };
}
