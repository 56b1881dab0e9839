// A result as tables, once. The panel draws `layOut(table, digits)`; formats.ts writes the same tables as text.
import { defaultRivals, type Model, type ModelPatch, patched } from "../core/model/model";
import type { Ranking, Result } from "../core/result";
import { calibrationTable } from "./builders/calibration";
import { averageEffectTable, cohortsTable, firstStageTables, sinceTable, weakIntervalTable } from "./builders/causes";
import { coefficientsTable, correlationsTable, covarianceTable } from "./builders/coefficients";
import { analysesTable, comparisonTable, simulationTable } from "./builders/comparison";
import { diagnosticsTable, inflationTable, influenceTable } from "./builders/diagnostics";
import { errorParametersTable, fitTable } from "./builders/fit";
import { answeredMeans, differencesTable, meansTable } from "./builders/means";
import { modelsTable, modelTestsTable } from "./builders/models";
import { groupEffectsTable } from "./builders/group-effects";
import { percentagesTable } from "./builders/percentages";
import { predictionsTable } from "./builders/predictions";
import { likelihoodRatiosTable, rankingTable } from "./builders/ranking";
import { ratiosTable } from "./builders/ratios";
import { sharesTable } from "./builders/shares";
import { errorCovarianceTable, levelSdsTable } from "./builders/spreads";
import { leaveOneOutTable, pooledTable } from "./builders/studies";
import { contrastsTable, earlierTrendsTable, hypothesesTable, termTestsTable } from "./builders/tests";
import type { ReportTable } from "./table";

export { fitHeading, readingNotes } from "./builders/fit";
export { layOut, type ShownCell, type ShownRow, type ShownTable } from "./layout";
export type { ReportTable };

interface Listing {
  /** Nothing where the result lacks its part. */
  readonly build: (result: Result) => ReportTable | ReportTable[] | undefined;
  readonly place: Place;
  /** What a model must ask for to have it. Naming the table on the command line asks for that. */
  readonly asks?: (model: Model) => ModelPatch;
}

/** The sections of a report, each with its places. The panel shows a place's tables together, between its controls. */
export const SECTIONS = {
  Results: ["lead", "estimates", "errors", "fit", "spreads", "terms", "hypotheses", "predictions", "calibration"],
  Effects: ["effects"],
  Models: ["models"],
  "Other analyses": ["comparison", "rivals"],
  Diagnostics: ["residual tests", "influence", "groups"],
  Covariance: ["covariance", "correlations"],
} as const;

export type Place = (typeof SECTIONS)[keyof typeof SECTIONS][number];

const forEachRequest = (build: typeof differencesTable) => (result: Result) =>
  answeredMeans(result).flatMap((means) => build(means, result) ?? []);
const forComparison = (model: Model) => ({ compare: model.compare ?? defaultRivals(model) });
const forDiagnostics = () => ({ diagnostics: true });

/** Every table of a result, by its id and in reading order. */
const TABLES = {
  ratios: { build: ratiosTable, place: "estimates" },
  pooled: { build: (result) => (result.logOf === undefined ? pooledTable(result) : undefined), place: "estimates" },
  effect: { build: averageEffectTable, place: "lead" },
  "anderson-rubin": { build: weakIntervalTable, place: "lead" },
  since: { build: sinceTable, place: "estimates" },
  cohorts: { build: cohortsTable, place: "estimates" },
  coefficients: { build: coefficientsTable, place: "estimates" },
  "first-stage": { build: firstStageTables, place: "estimates" },
  pretrends: { build: earlierTrendsTable, place: "estimates" },
  errors: { build: errorParametersTable, place: "errors" },
  shares: { build: sharesTable, place: "errors" },
  fit: { build: fitTable, place: "fit" },
  sds: { build: levelSdsTable, place: "spreads" },
  covariance: { build: errorCovarianceTable, place: "spreads" },
  terms: { build: termTestsTable, place: "terms" },
  contrasts: { build: contrastsTable, place: "hypotheses" },
  tests: { build: hypothesesTable, place: "hypotheses" },
  means: { build: forEachRequest(meansTable), place: "effects" },
  differences: { build: forEachRequest(differencesTable), place: "effects" },
  percentages: { build: forEachRequest(percentagesTable), place: "effects" },
  models: { build: modelsTable, place: "models", asks: ({ models = [] }) => ({ models }) },
  "model-tests": { build: modelTestsTable, place: "models" },
  comparison: { build: comparisonTable, place: "comparison", asks: forComparison },
  simulation: { build: simulationTable, place: "rivals" },
  analyses: { build: analysesTable, place: "rivals", asks: forComparison },
  diagnostics: { build: diagnosticsTable, place: "residual tests", asks: forDiagnostics },
  influence: { build: influenceTable, place: "influence", asks: forDiagnostics },
  inflation: { build: inflationTable, place: "influence", asks: forDiagnostics },
  "leave-one-out": { build: leaveOneOutTable, place: "groups", asks: forDiagnostics },
  groups: { build: groupEffectsTable, place: "groups" },
  predictions: { build: predictionsTable, place: "predictions", asks: ({ predict }) => ({ predict: predict || true }) },
  calibration: { build: calibrationTable, place: "calibration" },
  vcov: { build: covarianceTable, place: "covariance" },
  correlations: { build: correlationsTable, place: "correlations" },
} satisfies Record<string, Listing>;

export type TableId = keyof typeof TABLES;

const listingOf = (id: TableId): Listing => TABLES[id];

export const TABLE_IDS = Object.keys(TABLES) as readonly TableId[];

export const tablesAt = (...places: readonly Place[]) => TABLE_IDS.filter((id) => places.includes(listingOf(id).place));

/** All but the two matrices, which grow with the square of the coefficients. */
export const USUAL_TABLES = TABLE_IDS.filter((id) => !tablesAt(...SECTIONS.Covariance).includes(id));

/** Those of the named tables that the result has the figures for. */
export function resultTables(result: Result, ids: readonly TableId[] = USUAL_TABLES): ReportTable[] {
  return ids.flatMap((id) => listingOf(id).build(result) ?? []);
}

export function askingFor(ids: readonly TableId[], model: Model): Model {
  return ids.reduce((asked, id) => patched(asked, listingOf(id).asks?.(model) ?? {}), model);
}

/** The candidates, row i being `ranking.candidates[i]`; then the tests between those that nest, if any do. */
export function rankingTables(ranking: Ranking): ReportTable[] {
  return ranking.candidates.length > 0 ? [rankingTable(ranking), likelihoodRatiosTable(ranking) ?? []].flat() : [];
}
