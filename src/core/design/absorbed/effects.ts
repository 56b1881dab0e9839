// The effects after a formula's bar: which rows they leave, and how many coefficients they count as.
import { connected, type Partition, straddlingRows } from "../../numeric/partition";
import { remembered, total } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import type { Levels } from "../../table/table";
import type { Mask } from "../mask";

export interface Effect extends Partition {
  /** Such as "region:year". */
  readonly label: string;
}

export const isNestedIn = (inner: Partition, outer: Partition) =>
  inner.count >= outer.count && !straddlingRows(inner, outer.codes);

export const largestFirst = (effects: readonly Effect[]) => [...effects].sort((a, b) => b.count - a.count);

const knownSets = new WeakMap<Effect, WeakMap<Effect, Partition>>();

/** The sets of rows that two effects connect. Their rank and each way of taking them out all ask for the same. */
export function setsOf(larger: Effect, smaller: Effect): Partition {
  const known = remembered(knownSets, larger, () => new WeakMap<Effect, Partition>());
  // The search keeps a tree of the first one's levels, which is quicker the fewer they are.
  return remembered(known, smaller, () => connected([smaller.codes, larger.codes]));
}

/** With an intercept. It is exact for two effects; each further one counts as its levels less one, which may be too many. */
export function rankOf(effects: readonly Effect[]): number {
  const [first, second, ...further] = largestFirst(effects);
  if (!second) return first?.count ?? 1;
  const two = first.count + second.count - setsOf(first, second).count;
  return two + total(further.map(({ count }) => count - 1));
}

/**
 * A row alone in its level is fitted exactly and says nothing, and so is a level whose `counts` are all 0. Dropping one
 * may leave another.
 */
export function dropSingletons(
  mask: Mask,
  effects: readonly (Levels & { label: string })[],
  frequencies?: Float64Array,
  counts?: Float64Array,
): void {
  const { status } = mask;
  const dropsSome = ({ label, names, codes }: (typeof effects)[number]) => {
    const sizes = frequencies ? new Float64Array(names.length) : new Int32Array(names.length);
    for (let row = 0; row < status.length; row++) if (status[row] === 0) sizes[codes[row]] += frequencies?.[row] ?? 1;
    if (!sizes.includes(1)) return false;
    mask.drop(`no other row has its level of ${quoted(label)}`, (row) => sizes[codes[row]] === 1);
    return true;
  };
  const dropsZeros = ({ label, names, codes }: (typeof effects)[number]) => {
    if (!counts) return false;
    const [ZEROS, SOME] = [1, 2];
    const holds = new Uint8Array(names.length);
    for (let row = 0; row < status.length; row++)
      if (status[row] === 0) holds[codes[row]] |= counts[row] ? SOME : ZEROS;
    if (!holds.includes(ZEROS)) return false;
    mask.drop(`its level of ${quoted(label)} has only zeros`, (row) => holds[codes[row]] === ZEROS);
    return true;
  };
  let hasDropped = true;
  while (hasDropped) hasDropped = effects.filter(dropsZeros).length + effects.filter(dropsSome).length > 0;
}
