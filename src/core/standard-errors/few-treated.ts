// However many the clusters, a treatment's effect is only as well measured as those that have it are many.
import type { Reading } from "../design/coding";
import type { Design } from "../design/design";
import type { Partition } from "../numeric/partition";

const FEW_TREATED = 10;

/** Per value of a category, or of a number that has only two, its clusters. They are counted only while they are few. */
function clustersByValue(reading: Reading, clusters: Int32Array): number[] {
  if ("columns" in reading && reading.columns.length !== 1) return [];
  const [values, most] = "codes" in reading ? [reading.codes, Infinity] : [reading.columns[0], 2];
  const holders = new Map<number, Set<number>>();
  for (let i = 0; i < values.length; i++) {
    const known = holders.get(values[i]);
    if (!known) holders.set(values[i], new Set([clusters[i]]));
    else if (known.size < FEW_TREATED) known.add(clusters[i]);
    if (holders.size > most) return [];
  }
  return [...holders.values()].map(({ size }) => size);
}

/** The first regressor with a value that only a few clusters have. A value of one cluster alone has no test at all. */
export function fewTreated({ encoder }: Design, { codes }: Partition): { label: string; count: number } | undefined {
  const read = encoder.readFitted();
  for (const variable of encoder.variables) {
    const count = clustersByValue(read(variable), codes).find((size) => size > 1 && size < FEW_TREATED);
    if (count !== undefined) return { label: variable.label, count };
  }
  return undefined;
}
