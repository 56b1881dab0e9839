// Sums and lists by the classes of a partition: levels, clusters or blocks.
import type { Partition } from "../numeric/partition";
import { bucketed } from "../numeric/vectors";

/** Per class, the sum of its rows' values, or of their products. */
export function sumsBy({ codes, count }: Partition, left: Float64Array, right?: Float64Array): Float64Array {
  const sums = new Float64Array(count);
  if (right) for (let i = 0; i < codes.length; i++) sums[codes[i]] += left[i] * right[i];
  else for (let i = 0; i < codes.length; i++) sums[codes[i]] += left[i];
  return sums;
}

export function membersOf({ codes, count }: Partition): Int32Array[] {
  const { order, starts } = bucketed(codes, count);
  return Array.from({ length: count }, (_, code) => order.subarray(starts[code], starts[code + 1]));
}
