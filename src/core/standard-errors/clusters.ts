// The clusters that a sandwich sums over.
import type { Fit } from "../fit/fit";
import type { Field } from "../model/description";
import type { FitSpec } from "../model/fields";
import type { StandardErrorsSpec } from "../model/model";
import { type Partition, straddlingRows } from "../numeric/partition";
import { counted, listed, quoted } from "../phrases";
import { AitkenError, type Problem, type Remedy } from "../problems";
import { clusteredDf } from "./absorbed-basis";
import { type Decided, decidedDirections } from "./cluster-leverage";
import type { UnitLeverage } from "./estimator";

export const FEW_CLUSTERS = 30;

export const CLUSTER = {
  name: "cluster",
  kind: "category-columns",
  most: 1,
  label: "Cluster",
  help: "Rows of one cluster may be correlated in any way. By default the group.",
  optional: true,
  defaultsTo: "group",
} as const satisfies Field;

export interface Clusters extends Partition {
  readonly column: string;
  readonly names: readonly string[];
}

export function clusterColumns({ cluster }: StandardErrorsSpec, { group }: FitSpec): string[] {
  return [...new Set([cluster ?? group].flat().map(String))];
}

/** What ties rows together, as the subject of a sentence. */
export function whatTies({ covariance }: Fit): string {
  if (!covariance.random) return "The correlation ties";
  return covariance.correlation ? "The correlation and the random terms tie" : "The random terms tie";
}

function wayToNest({ design: { model }, covariance }: Fit, column: string): string {
  if (covariance.random)
    return `Each level of a random term must lie within one cluster. Cluster by a column that holds whole levels, or use the default standard errors.`;
  if (model.group === undefined) return `Choose ${quoted(column)} as the Group too, or remove the correlation.`;
  const isPeriod = column === model.time && covariance.isOrdered;
  const shocks = isPeriod ? " For shocks that all groups share, use Driscoll-Kraay standard errors." : "";
  return `Cluster by ${quoted(model.group)}, or by a column that is constant within it.${shocks}`;
}

/** Whitening mixes the rows of a block, so a block must lie within one cluster. */
function assertNested(fit: Fit, codes: Int32Array, column: string): void {
  const rows = fit.covariance.tiesRows && straddlingRows(fit.covariance.blocks(), codes);
  if (!rows) return;
  const { lines, phrase } = fit.design.layout.linesOf(rows);
  throw new AitkenError(
    "bad-model",
    `${whatTies(fit)} together the rows on ${phrase}, which are in different clusters of ${quoted(column)}. ${wayToNest(fit, column)}`,
    { field: "standardErrors", column, lines },
  );
}

/** Rows that stand for no observation have no score, so a class of such rows alone is not counted. */
export function observedClasses(fit: Fit, { codes, count }: Partition): Partition & { kept: number[] } {
  const { counts } = fit.regression();
  const all = Array.from({ length: count }, (_, code) => code);
  if (!counts) return { codes, count, kept: all };
  const observed = new Set(codes.filter((_, i) => counts[i] > 0));
  const kept = all.filter((code) => observed.has(code));
  const renumbered = new Int32Array(count);
  kept.forEach((code, index) => (renumbered[code] = index));
  return { codes: codes.map((code) => renumbered[code]), count: kept.length, kept };
}

export function clustersOf(fit: Fit, column: string): Clusters {
  const levels = fit.design.layout.levels(column, "standardErrors");
  assertNested(fit, levels.codes, column);
  const { codes, count, kept } = observedClasses(fit, { codes: levels.codes, count: levels.names.length });
  if (count < 2)
    throw new AitkenError(
      "bad-model",
      `${quoted(column)} has one value in all these rows, and clustered standard errors need several clusters. Choose another column, or other standard errors.`,
      { field: "standardErrors", column },
    );
  return { codes, count, column, names: kept.map((code) => levels.names[code]) };
}

/** The small-sample factor of CR1, wherever that is used. */
export function cr1Factor(fit: Fit, clusters: readonly Partition[]): number {
  const count = Math.min(...clusters.map((each) => each.count));
  return (count / (count - 1)) * ((fit.observations - 1) / clusteredDf(fit, clusters));
}

export function restingOnOne(
  { column, names }: Pick<Clusters, "column" | "names">,
  { directions, classes }: Decided,
  what = "a single cluster",
): UnitLeverage | undefined {
  if (directions.length === 0) return undefined;
  const which = classes.map((code) => quoted(names[code]));
  return { directions, what, where: `${listed(which, 3)} of ${quoted(column)}`, isUndefined: false };
}

export function clustersOfUnitLeverage(fit: Fit, clusters: Clusters, what?: string): UnitLeverage | undefined {
  return restingOnOne(clusters, decidedDirections(fit, clusters), what);
}

/** CR2 and the bootstrap, on one column of clusters. */
export function betterForFew(spec: StandardErrorsSpec): Remedy[] {
  const cluster = spec.cluster === undefined ? {} : { cluster: String([spec.cluster].flat()[0]) };
  return [
    { label: "Use CR2", patch: { standardErrors: { type: "cr2", ...cluster } } },
    { label: "Use the wild cluster bootstrap", patch: { standardErrors: { type: "wild-bootstrap", ...cluster } } },
  ];
}

/** `consequence` is whole sentences. */
export function fewClusters({ column, count }: Clusters, consequence: string, remedies?: Remedy[]): Problem[] {
  if (count >= FEW_CLUSTERS) return [];
  const message = `${quoted(column)} has only ${counted(count, "cluster")}. ${consequence}`;
  return [{ code: "few-clusters", message, field: "standardErrors", remedies }];
}

export const farFromLevel = (tests: string) => `With fewer than ${FEW_CLUSTERS}, ${tests} can be far from their level`;
