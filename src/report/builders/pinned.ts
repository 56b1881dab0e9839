// Fits side by side, as a journal sets them: each estimate over its standard error.
import type { Model } from "../../core/model/model";
import { listed, whole } from "../../core/phrases";
import type { Figure, Likelihoods, Result } from "../../core/result";
import { type Cell, figure, type ReportRow, type ReportTable } from "../table";
import { AIC, BIC, LOG_LIKELIHOOD, TERM } from "./columns";
import { parameterCell, STATISTIC_HELP } from "./fit";

export interface PinnedFit {
  readonly name: string;
  readonly model: Model;
  readonly result: Result;
}

const STARS = [0.001, 0.01, 0.05].map((below, index) => ({
  below,
  mark: { symbol: "*".repeat(3 - index), meaning: `p < ${below}` },
}));

function starsFor(p: Figure) {
  return p === null ? undefined : STARS.find(({ below }) => p < below)?.mark;
}

function coefficientRows(results: readonly Result[]): ReportRow[] {
  const byTerm = results.map(({ coefficients }) => new Map(coefficients.map((entry) => [entry.term, entry])));
  const terms = new Set(byTerm.flatMap((coefficients) => [...coefficients.keys()]));
  return [...terms].flatMap((term) => {
    const found = byTerm.map((coefficients) => coefficients.get(term));
    const estimates = found.map((entry) =>
      entry
        ? figure("number", entry.estimate, { reason: entry.reason, uncertainty: entry.se, mark: starsFor(entry.p) })
        : "",
    );
    const errors = found.map((entry) => figure("number", entry?.se, { reason: entry?.reason, inParentheses: true }));
    return [{ cells: [term, ...estimates] }, { fullName: `SE of ${term}`, cells: ["", ...errors] }];
  });
}

function statisticRows(results: readonly Result[], { fits }: Likelihoods): ReportRow[] {
  const parameters = new Set(results.flatMap(({ errorParameters }) => errorParameters.map(({ name }) => name)));
  const parameterCells = (name: string) =>
    results.map(({ errorParameters }) => {
      const parameter = errorParameters.find((candidate) => candidate.name === name);
      return parameter ? parameterCell(parameter) : "";
    });
  const statistics: [string, Cell[], string | undefined][] = [
    ...[...parameters].map((name): [string, Cell[], string] => [name, parameterCells(name), STATISTIC_HELP.parameter]),
    ["Rows", results.map(({ rows }) => figure("count", rows.used)), STATISTIC_HELP.rows],
    ["Groups", results.map(({ rows }) => figure("count", rows.groups)), STATISTIC_HELP.groups],
    ["Clusters", results.map(({ rows }) => figure("count", rows.clusters)), STATISTIC_HELP.clusters],
    ["σ", results.map(({ sigma }) => figure("number", sigma)), STATISTIC_HELP.sigma],
    ["R²", results.map(({ rSquared }) => figure("number", rSquared)), STATISTIC_HELP.rSquared],
    ["Log-likelihood", fits.map(({ logLik }) => figure("statistic", logLik)), LOG_LIKELIHOOD.help],
    ["AIC", fits.map(({ aic }) => figure("statistic", aic)), AIC.help],
    ["BIC", fits.map(({ bic }) => figure("statistic", bic)), BIC.help],
  ];
  return statistics
    .filter(([, cells]) => cells.some((cell) => typeof cell !== "string" && cell.value !== null))
    .map(([name, cells, help]) => ({ section: "", help, cells: [name, ...cells] }));
}

/** Equal counts do not make equal rows: the file, the filter and the dropped lines must agree too. */
function rowsKey({ model, result: { rows } }: PinnedFit): string {
  const dropped = rows.dropped.flatMap(({ lines }) => lines).sort((a, b) => a - b);
  return JSON.stringify([model.data, rows.filtered > 0 ? model.filter : null, rows.read, rows.used, dropped]);
}

function rowsNote(fits: readonly PinnedFit[]): string[] {
  if (new Set(fits.map(rowsKey)).size < 2) return [];
  const counts = fits.map(({ result }, index) => `(${index + 1}) ${whole(result.rows.used)}`);
  return [
    `The fits do not select the same rows, so their estimates can differ for that reason alone: ${listed(counts, counts.length)}.`,
  ];
}

function legend({ name, model, result: { formula, conventions } }: PinnedFit): string {
  const parts = [formula, conventions.errors, conventions.method, `standard errors: ${conventions.standardErrors}`];
  return `${name}: ${[...parts, ...(model.filter ? [`rows where ${model.filter}`] : [])].join("; ")}.`;
}

/** `likelihoods.fits` is in the order of `fits`. */
export function pinnedTable(fits: readonly PinnedFit[], likelihoods: Likelihoods): ReportTable {
  const results = fits.map(({ result }) => result);
  const stars = STARS.map(({ mark }) => `${mark.symbol} ${mark.meaning}`).reverse();
  return {
    id: "models",
    title: "Fits side by side",
    columns: [
      TERM,
      ...fits.map((fit, index) => ({ heading: `(${index + 1})`, fullName: fit.name, help: legend(fit) })),
    ],
    rows: [...coefficientRows(results), ...statisticRows(results, likelihoods)],
    notes: [
      `Standard errors in parentheses. ${stars.join(", ")}.`,
      ...fits.map((fit, index) => `(${index + 1}) ${legend(fit)}`),
      ...rowsNote(fits),
      ...likelihoods.notes,
    ],
  };
}
