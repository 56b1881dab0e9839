// A result as tables, once. The panel draws `layOut(table, digits)`; formats.ts writes the same tables as text.
import type { Ranking, Result } from "../core/result";
import { coefficientsTable, correlationsTable, covarianceTable } from "./builders/coefficients";
import { analysesTable, comparisonTable, simulationTable } from "./builders/comparison";
import { diagnosticsTable, inflationTable, influenceTable } from "./builders/diagnostics";
import { errorParametersTable, fitTable } from "./builders/fit";
import { differencesTables, meansTables } from "./builders/means";
import { modelsTable, modelTestsTable } from "./builders/models";
import { groupEffectsTable } from "./builders/group-effects";
import { percentagesTables } from "./builders/percentages";
import { predictionsTable } from "./builders/predictions";
import { likelihoodRatiosTable, rankingTable } from "./builders/ranking";
import { ratiosTable } from "./builders/ratios";
import { errorCovarianceTable, levelSdsTable } from "./builders/spreads";
import { contrastsTable, earlierTrendsTable, hypothesesTable, termTestsTable } from "./builders/tests";
import type { ReportTable } from "./table";

export { fitHeading, readingNotes } from "./builders/fit";
export { layOut, type ShownCell, type ShownRow, type ShownTable } from "./layout";
export type { ReportTable };

/** By each table's id, in reading order. A builder gives nothing where the result lacks its part. */
const BUILDERS = {
  coefficients: coefficientsTable,
  ratios: ratiosTable,
  pretrends: earlierTrendsTable,
  errors: errorParametersTable,
  sds: levelSdsTable,
  covariance: errorCovarianceTable,
  fit: fitTable,
  terms: termTestsTable,
  tests: hypothesesTable,
  contrasts: contrastsTable,
  means: meansTables,
  differences: differencesTables,
  percentages: percentagesTables,
  models: modelsTable,
  "model-tests": modelTestsTable,
  comparison: comparisonTable,
  simulation: simulationTable,
  analyses: analysesTable,
  diagnostics: diagnosticsTable,
  inflation: inflationTable,
  influence: influenceTable,
  groups: groupEffectsTable,
  predictions: predictionsTable,
  vcov: covarianceTable,
  correlations: correlationsTable,
} satisfies Record<string, (result: Result) => ReportTable | ReportTable[] | undefined>;

export type TableId = keyof typeof BUILDERS;

export const TABLE_IDS = Object.keys(BUILDERS) as readonly TableId[];

/** All but the two matrices, which grow with the square of the coefficients. */
export const USUAL_TABLES = TABLE_IDS.filter((id) => id !== "vcov" && id !== "correlations");

/** Those of the named tables that the result has the figures for. */
export function resultTables(result: Result, ids: readonly TableId[] = USUAL_TABLES): ReportTable[] {
  return ids.flatMap((id) => BUILDERS[id](result) ?? []);
}

/** The candidates, row i being `ranking.candidates[i]`; then the tests between those that nest, if any do. */
export function rankingTables(ranking: Ranking): ReportTable[] {
  return [rankingTable(ranking), likelihoodRatiosTable(ranking) ?? []].flat();
}
