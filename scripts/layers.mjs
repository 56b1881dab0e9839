// Which code may reach which. The linter holds each import to it, and a test holds the bundles to it.

/** The core's folders, and its catalogue. Each imports only from those before it, so there is no cycle between them. */
export const LAYERS = [
  "numeric",
  "model",
  "table",
  "result",
  "formula",
  "plan",
  "functions",
  "families",
  "design",
  "covariance",
  "fit",
  "standard-errors",
  "inference",
  "tests",
  "diagnostics",
  "predictions",
  "effects",
  "warnings",
  "procedures",
  "catalogue",
  "validation",
  "editing",
  "analysis",
  "comparison",
  "selection",
  "plots",
];

/** Files of the core that gather the folders, and that no folder may import. */
export const ENTRIES = ["analyse"];

/** The folders and files of the core that hold neither the estimator nor the reader, and import neither. */
export const LIGHT = [
  "model",
  "formula",
  "plan",
  "editing",
  "limits",
  "phrases",
  "problems",
  "progress",
  "result",
  "plots/reduce",
];
