// The rows on which the candidates of a large table are ranked. They are chosen by chance and by the regressors, never
// by the response, so their likelihood is a true one.
import { neighbourCount } from "../covariance/correlation/by-neighbours";
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { designIn } from "../design/subset";
import { leveragesIn } from "../fit/regression";
import { withoutAliased } from "../numeric/qr";
import { Random } from "../numeric/random";
import { indicesWhere, moments, picked } from "../numeric/vectors";
import { whole } from "../phrases";

/** About how many rows a sample has, and how many units at least. It has as many rows of a rare category, or all. */
interface Size {
  readonly rows: number;
  readonly fewest: number;
}

const USUAL: Size = { rows: 50_000, fewest: 500 };
/** A spatial likelihood takes far longer. Places are taken in patches, so that near pairs are seen as well as far ones. */
const [OF_PLACES, LARGEST_PATCH]: [Size, number] = [{ rows: 2500, fewest: 50 }, 50];

export interface Sample {
  /** Their places in the whole design. */
  readonly rows: Int32Array;
  readonly design: Design;
  /** Of a spatial correlation in all the rows, which the sample's must have too. */
  readonly neighbours?: number;
  /** For people. */
  readonly words: string;
}

/** What is drawn whole. Unit u is the rows `order[starts[u]]` up to `order[starts[u + 1]]`; without an order, in turn. */
interface Units {
  readonly name: string;
  readonly starts: ArrayLike<number>;
  readonly order?: Int32Array;
}

/** Halves the places along their widest coordinate, again and again. */
function patchesOf({ model: { coordinates = [] }, layout }: Design): Units {
  const axes = coordinates.map((column) => layout.numbers(column, "coordinates"));
  const order = indicesWhere(layout.count, () => true);
  const starts = [0];
  const halve = (rows: Int32Array) => {
    if (rows.length <= LARGEST_PATCH) return void starts.push(starts[starts.length - 1] + rows.length);
    const spreads = axes.map((axis) => moments(picked(axis, rows)).spread);
    const widest = axes[spreads.indexOf(Math.max(...spreads))];
    rows.sort((a, b) => widest[a] - widest[b]);
    halve(rows.subarray(0, rows.length >> 1));
    halve(rows.subarray(rows.length >> 1));
  };
  halve(order);
  return { name: "patches of near places", starts, order };
}

/** Runs of rows that no candidate ties to another. */
function independentUnits({ model, layout, random }: Design): Units | undefined {
  const { group, time, coordinates, correlation } = model;
  if (group !== undefined) return { name: "groups", starts: layout.groupStarts };
  const isTied = (time ?? coordinates ?? correlation ?? layout.absorbed()) !== undefined || random.length > 0;
  return isTied ? undefined : { name: "rows", starts: indicesWhere(layout.count + 1, () => true) };
}

function drawn(design: Design, { name, starts, order }: Units, size: Size): Sample | undefined {
  const { count } = design.layout;
  const units = starts.length - 1;
  const share = Math.max(size.rows / count, size.fewest / units);
  if (share > 0.5) return undefined;
  const leverages = leveragesIn(design, count);
  const random = new Random(1);
  const isTaken = new Uint8Array(count);
  let taken = 0;
  for (let unit = 0; unit < units; unit++) {
    // A category of m rows gives each a leverage of 1/m or more.
    let chance = share;
    for (let at = starts[unit]; at < starts[unit + 1]; at++)
      chance = Math.max(chance, size.fewest * leverages[order?.[at] ?? at]);
    if (random.uniform() >= chance) continue;
    for (let at = starts[unit]; at < starts[unit + 1]; at++) isTaken[order?.[at] ?? at] = 1;
    taken++;
  }
  const rows = indicesWhere(count, (row) => isTaken[row] === 1);
  const part = designIn(design, rows);
  if (withoutAliased(part.rFactor, part.x.length).kept.length < part.x.length) return undefined;
  const words = `It compared the error models on a random ${whole(taken)} of the ${whole(units)} ${name}, and fitted the one that it recommends to all.`;
  return { rows, design: part, words };
}

/** Undefined where all the rows are to be used. */
export function sampleOf(design: Design): Sample | undefined {
  const { model, layout } = design;
  const { correlation, coordinates, time } = model;
  if (correlation && correlationOf(correlation).fields.some(({ kind }) => kind === "file")) return undefined;
  const neighbours =
    coordinates?.length && time === undefined ? neighbourCount({ type: "spatial" }, layout) : undefined;
  if (neighbours !== undefined) {
    const sample = drawn(design, patchesOf(design), OF_PLACES);
    return sample && { ...sample, neighbours };
  }
  const units = layout.count > 2 * USUAL.rows ? independentUnits(design) : undefined;
  return units && drawn(design, units, USUAL);
}
