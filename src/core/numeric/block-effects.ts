// Which effects of a crossed factor each block of rows has.
import { lookedUp } from "./vectors";

/** The effects that each inner block's rows have, ascending, one block after another. */
export interface BlockEffects {
  readonly all: Int32Array;
  readonly starts: Int32Array;
  /** Per loading, per row in the order of the blocks: the row's effect. */
  readonly ofRows: readonly Int32Array[];
}

/** Most lists are so short that a call of `sort` would cost more than the sorting. */
function sortPart(list: Int32Array, from: number, to: number): void {
  if (to - from > 48) return void list.subarray(from, to).sort();
  for (let next = from + 1; next < to; next++) {
    const value = list[next];
    let at = next;
    for (; at > from && list[at - 1] > value; at--) list[at] = list[at - 1];
    list[at] = value;
  }
}

export function listEffects(
  places: readonly Int32Array[],
  count: number,
  blockRows: { order: Int32Array; starts: Int32Array },
): BlockEffects {
  const ofRows = places.map((own) => lookedUp(own, blockRows.order));
  const all = new Int32Array(places.length * blockRows.order.length);
  const starts = new Int32Array(blockRows.starts.length);
  const lastBlock = new Int32Array(count).fill(-1);
  let length = 0;
  for (let block = 0; block + 1 < starts.length; block++) {
    for (const effects of ofRows)
      for (let at = blockRows.starts[block]; at < blockRows.starts[block + 1]; at++) {
        if (lastBlock[effects[at]] !== block) all[length++] = effects[at];
        lastBlock[effects[at]] = block;
      }
    starts[block + 1] = length;
    sortPart(all, starts[block], length);
  }
  return { all: all.subarray(0, length), starts, ofRows };
}
