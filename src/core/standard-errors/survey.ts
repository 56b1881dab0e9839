// A stratified sample of clusters, as svyglm takes it: within each stratum, the scatter of its clusters' summed scores.
import type { Fit } from "../fit/fit";
import { sumsBy } from "../fit/classes";
import type { StandardErrorsSpec } from "../model/model";
import { crossed, type Partition, singleRows, sizesOf } from "../numeric/partition";
import { indicesWhere, lookedUp } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Estimator, InR, RContext, StandardErrorsKind } from "./estimator";
import { sandwich, sandwichInWords } from "./sandwich";

const columnsOf = ({ strata, cluster }: StandardErrorsSpec) =>
  [strata, cluster].map((column) => (column === undefined ? undefined : String(column)));

/** Of the whole table, so that a filter is a subpopulation. Clusters may be numbered anew in each stratum. */
function sampleOf(spec: StandardErrorsSpec, { design: { layout } }: Fit) {
  const { frame } = layout;
  const [strata, clusters] = columnsOf(spec).map((column) => column && frame.column(column, "standardErrors").levels());
  const rows = indicesWhere(frame.table.rowCount, (row) =>
    [strata, clusters].every((own) => !own || own.codes[row] >= 0),
  );
  const within = (levels: typeof strata): Partition | undefined =>
    levels ? { codes: lookedUp(levels.codes, rows), count: levels.names.length } : undefined;
  const byStratum = within(strata) ?? { codes: new Int32Array(rows.length), count: 1 };
  const units = clusters ? crossed(byStratum, within(clusters) ?? byStratum) : singleRows(rows.length);
  const stratumOf = { codes: new Int32Array(units.count), count: byStratum.count };
  const unitOf = new Int32Array(frame.table.rowCount);
  rows.forEach((row, k) => (stratumOf.codes[(unitOf[row] = units.codes[k])] = byStratum.codes[k]));
  return {
    units: { codes: lookedUp(unitOf, layout.rows), count: units.count },
    stratumOf,
    names: strata ? strata.names : [],
  };
}

function lonely(spec: StandardErrorsSpec, names: readonly string[]): AitkenError {
  const [strata, cluster] = columnsOf(spec);
  const unit = cluster === undefined ? "row" : `cluster of ${quoted(cluster)}`;
  if (strata === undefined)
    return new AitkenError("bad-model", `There is only one ${unit}. Choose another column.`, {
      field: "standardErrors",
    });
  const message = `${listed(names.map(quoted), 3)} of ${quoted(strata)} ${names.length > 1 ? "each have" : "has"} only one ${unit}, whose scatter cannot be measured. If the file is part of a survey, open all of it and use a filter. Otherwise join such a stratum to a like one, or leave the strata out, which errs on the safe side.`;
  const standardErrors = { type: spec.type, ...(cluster !== undefined && { cluster: `${strata}:${cluster}` }) };
  const remedies = [{ label: "Leave the strata out", patch: { standardErrors } }];
  return new AitkenError("bad-model", message, { field: "standardErrors", column: strata, remedies });
}

function prepare(spec: StandardErrorsSpec, fit: Fit): Estimator {
  const [strata, cluster] = columnsOf(spec);
  const { units, stratumOf, names } = sampleOf(spec, fit);
  const sizes = sizesOf(stratumOf);
  const alone = [...new Set(lookedUp(stratumOf.codes, units.codes))].filter((stratum) => sizes[stratum] === 1);
  if (alone.length > 0)
    throw lonely(
      spec,
      alone.map((stratum) => names[stratum]),
    );
  const strataCount = sizes.filter((size) => size > 0).length;
  const scores = (loading: Float64Array, residuals: Float64Array) => {
    const sums = sumsBy(units, loading, residuals);
    const totals = sumsBy(stratumOf, sums);
    return sums.map((sum, k) => {
      const size = sizes[stratumOf.codes[k]];
      return size > 1 ? (sum - totals[stratumOf.codes[k]] / size) * Math.sqrt(size / (size - 1)) : 0;
    });
  };
  const parts = [
    cluster !== undefined && `${counted(units.count, "cluster")} of ${cluster}`,
    strata !== undefined && `${counted(strataCount, "stratum", "strata")} of ${strata}`,
  ].filter(Boolean);
  const design = parts.length > 0 ? `, with ${parts.join(" in ")}` : "";
  return {
    ...sandwich(fit, { scores, unitLeverage: () => undefined }),
    convention: `survey design${design}`,
    words: { standardErrors: sandwichInWords(fit, `design-based, by Taylor linearisation${design}`) },
    df: () => units.count - strataCount,
    ...(cluster !== undefined && { clusters: units.count }),
  };
}

function inR(spec: StandardErrorsSpec, r: RContext): InR {
  const [strata, cluster] = columnsOf(spec).map((column) => column && `data$${r.column(column)}`);
  const fit = r.whitened(false);
  r.library("sandwich");
  const stratum = r.beforeFilter("stratum", `factor(${strata ?? "rep(1, nrow(data))"})`);
  const unit = r.beforeFilter(
    "unit",
    `as.integer(interaction(data$${stratum}, ${cluster ?? "seq_len(nrow(data))"}, drop = TRUE))`,
  );
  const counting = "function(units) length(unique(na.omit(units)))";
  const size = r.beforeFilter("stratum_size", `ave(data$${unit}, data$${stratum}, FUN = ${counting})`);
  const degrees = r.beforeFilter(
    "design_df",
    `max(data$${unit}, na.rm = TRUE) - nlevels(droplevels(data$${stratum}[!is.na(data$${unit})]))`,
  );
  return {
    code: [
      "# As survey::svyglm on a subset of the design: clusters that have no row in the fit count, with scores of 0.",
      `scores <- estfun(${fit}) %*% bread(${fit}) / nrow(data)`,
      `covariance <- Reduce(\`+\`, lapply(split(seq_len(nrow(data)), data$${stratum}, drop = TRUE), function(rows) {
  sums <- rowsum(scores[rows, , drop = FALSE], data$${unit}[rows])
  n <- data$${size}[rows[1]]
  (crossprod(sums) - tcrossprod(colSums(sums)) / n) * n / (n - 1)
}))`,
      `df <- data$${degrees}[1]`,
    ],
  };
}

export const survey: StandardErrorsKind = {
  type: "survey",
  label: "Survey design",
  help: "For a sample that was drawn in strata and clusters. A filter keeps the whole design, as for a subpopulation.",
  fields: [
    {
      name: "strata",
      kind: "category-column",
      label: "Strata",
      help: "The parts of the population that were each sampled by themselves.",
      optional: true,
    },
    {
      name: "cluster",
      kind: "category-column",
      label: "Cluster",
      help: "The primary sampling units. Without them, each row is one.",
      optional: true,
    },
  ],
  needs: [],
  uses: [],
  isRobust: true,
  isOfDesign: true,
  needsSingleRows: true,
  prepare,
  inR,
};
