import { complete, withLook } from "../core/analyse";
import { type Analysis, fitModel } from "../core/analysis/analysis";
import { rowFigures } from "../core/analysis/row-figures";
import { planFor } from "../core/catalogue";
import { type Model } from "../core/model/model";
import type { Result } from "../core/result";
import { standardErrorsKindOf } from "../core/standard-errors/registry";
import { withTitle } from "../report/captions";
import { fittedDataCsv } from "../report/fitted-data";
import type { Format } from "../report/formats";
import {
  askingFor,
  fitHeading,
  readingNotes,
  resultTables,
  TABLE_IDS,
  type TableId,
  USUAL_TABLES,
} from "../report/tables";
import { writeFile } from "./files";
import type { Job } from "./job";
import { deliver, isTableFormat, jsonText, type Output } from "./output";
import { warningsText, writePage } from "./page";
import { printError, withProgress } from "./terminal";
import { oneOf, UsageError } from "./usage";

function hintsFor(model: Model, result: Result, format: Format): string[] {
  const others = () => resultTables(result, TABLE_IDS).flatMap(({ id }) => (id === "coefficients" ? [] : id));
  if (format === "csv") return [`Other tables, with --table: ${others().join(", ")}.`];
  const isPlain =
    planFor(model).isOrdinary && !model.standardErrors && standardErrorsKindOf(result.standardErrors).isPlain;
  const unchecked = format === "text" && isPlain && !result.warnings.some(({ code }) => code === "unmodelled");
  return unchecked
    ? [
        `No error model has been checked. To see whether ${result.family ? "this fit" : "OLS"} will do, run aitken check in place of aitken fit.`,
      ]
    : [];
}

function writeTables(
  model: Model,
  result: Result,
  chosen: readonly TableId[] | undefined,
  format: Format,
  output: Output,
) {
  const tables = resultTables(result, chosen ?? (format === "csv" ? ["coefficients"] : USUAL_TABLES));
  const absent = chosen?.find((id) => !tables.some((table) => table.id === id));
  if (absent) {
    const present = resultTables(result, TABLE_IDS).map(({ id }) => id);
    throw new UsageError(`This fit has no table "${absent}". It has ${present.join(", ")}.`);
  }
  const opening = [fitHeading(result), readingNotes(result).join(" ")];
  const hints = chosen ? [] : hintsFor(model, result, format);
  const isOfSeveralFits = tables.every((table) => table.warnings);
  const above = isOfSeveralFits ? { opening: [], warnings: [] } : { opening, warnings: result.warnings };
  writePage(
    { model, ...above, tables: tables.map((table) => withTitle(table, model.captions)), hints },
    format,
    output,
  );
}

/** The script would not run without its clean tables, so they are written too. */
async function script(analysis: Analysis): Promise<string> {
  const { code, cleanTables } = (await import("../report/r/code")).rCode(analysis);
  for (const { name, text } of cleanTables) {
    writeFile(name, text());
    printError(`The script reads the model's columns from ${name}, which has been written in this folder.\n`);
  }
  return code;
}

async function documentText(analysis: Analysis, model: Model, result: Result, { format, digits }: Output) {
  if (format === "json") return jsonText(result);
  if (format === "r") return script(analysis);
  const { htmlReport } = await import("../report/html-report");
  const { reportPlots } = await import("../report/plots/standalone");
  const plots = withProgress((progress) => reportPlots(analysis, result, progress));
  return htmlReport({ model, result, plots, digits });
}

export async function reportFit({ table, files, flags, output, ...job }: Job): Promise<void> {
  const { format } = output;
  const chosen = output.tables?.map((name) => oneOf(name, TABLE_IDS, "--table"));
  const model = askingFor(chosen ?? [], job.model);
  const analysis = withProgress((progress) => fitModel(table, model, files, progress));
  const result = withProgress((progress) =>
    withLook(analysis, format === "r" ? analysis.result : complete(analysis, progress), progress),
  );
  if (!isTableFormat(format)) {
    deliver(await documentText(analysis, model, result, output), output);
    if (format !== "json" || output.path !== undefined) printError(warningsText({ model, warnings: result.warnings }));
  } else {
    writeTables(model, result, chosen, format, output);
  }
  flags.parsed("save-data", (path) => writeFile(path, fittedDataCsv(table, rowFigures(analysis))));
}
