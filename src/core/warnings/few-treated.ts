// However many the clusters, a treatment's effect is only as well measured as those that have it are many.
import type { Reading } from "../design/coding";
import { counted, quoted, whole } from "../phrases";
import type { Problem } from "../problems";
import { betterForFew, clusterColumns, clustersOf, FEW_CLUSTERS } from "../standard-errors/clusters";
import type { StandardErrors } from "../standard-errors/standard-errors";

const FEW_TREATED = 10;

/** How many clusters hold the rarer value of a variable that has exactly two. */
function clustersOfRarer(reading: Reading, clusters: Int32Array): number | undefined {
  if ("columns" in reading && reading.columns.length !== 1) return undefined;
  const values = "codes" in reading ? reading.codes : reading.columns[0];
  const holders = new Map<number, Set<number>>();
  for (let i = 0; i < values.length && holders.size <= 2; i++) {
    const known = holders.get(values[i]);
    if (known) known.add(clusters[i]);
    else holders.set(values[i], new Set([clusters[i]]));
  }
  return holders.size === 2 ? Math.min(...[...holders.values()].map(({ size }) => size)) : undefined;
}

export function fewTreated({ fit, spec, estimator }: StandardErrors): Problem[] {
  const isPlain = spec.type === "cr0" || spec.type === "cr1";
  // Fewer clusters in all have their own warning, and so has a single treated one.
  if (!isPlain || (estimator.clusters ?? 0) < FEW_CLUSTERS) return [];
  const { encoder, model } = fit.design;
  const { codes, count, column } = clustersOf(fit, clusterColumns(spec, model)[0]);
  const read = encoder.readFitted();
  for (const variable of encoder.variables) {
    const treated = clustersOfRarer(read(variable), codes);
    if (treated === undefined || treated < 2 || treated >= FEW_TREATED) continue;
    const message = `One of the two values of ${variable.label} occurs in only ${whole(treated)} of the ${counted(count, "cluster")} of ${quoted(column)}, so its standard error is too small. CR2 allows for that.`;
    return [{ code: "few-clusters", message, field: "standardErrors", remedies: betterForFew(spec).slice(0, 1) }];
  }
  return [];
}
