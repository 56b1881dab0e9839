import { proposeLayout } from "../core/design/propose";
import { quickCheck } from "../core/inference/quick-check";
import { rankErrorModels } from "../core/inference/ranking";
import { describeFormula } from "../core/model/formula";
import { type Model, patched } from "../core/model/model";
import { fitHeading, rankingTables, resultTables } from "../report/tables";
import { oneOf } from "./arguments";
import { saveModel } from "./files";
import type { Job } from "./job";
import { deliver, jsonText } from "./output";
import { type Page, writePage } from "./page";
import { patchFlags } from "./patch-flags";
import { withProgress } from "./terminal";

interface Finding {
  readonly json: unknown;
  readonly page: Page;
  readonly best: Model;
}

function adoptionHint(model: Model, best: Model): string[] {
  const removed = Object.keys(model).map((field) => [field, null]);
  const flags = patchFlags({ ...Object.fromEntries(removed), ...best }, model);
  return flags ? [`To use it, run aitken fit with:  ${flags}`] : [];
}

function layoutHint({ table, model }: Job): string[] {
  const { time, group } = proposeLayout(table, [describeFormula(model.formula, table.names).response]);
  const flags = patchFlags({ time: model.time ?? time, group: model.group ?? group }, model);
  return flags ? [`The columns suggest a layout that would allow more candidates:  ${flags}`] : [];
}

function ranked(job: Job): Finding {
  const { table, model, files } = job;
  const ranking = withProgress((progress) => rankErrorModels(table, model, files, progress));
  const best = patched(model, ranking.candidates.find(({ error }) => !error)?.patch ?? {});
  const hints = [...adoptionHint(model, best), ...layoutHint(job)];
  return {
    json: ranking,
    best,
    page: { model, opening: [model.formula], warnings: [], tables: rankingTables(ranking), hints },
  };
}

function quick({ table, model }: Job): Finding {
  const check = withProgress((progress) => quickCheck(table, model, progress));
  const { ols, found, summary } = check;
  const tables = [
    ...resultTables(ols, ["coefficients"]).map((each) => ({ ...each, id: "ols", title: "Coefficients by OLS" })),
    ...(found ? resultTables(found.result, ["coefficients"]) : []).map((each) => ({
      ...each,
      title: `Coefficients with ${found?.result.conventions.errors}`,
    })),
  ];
  const warnings = [...ols.warnings, ...(found?.result.warnings ?? [])];
  const best = found?.model ?? model;
  const page = {
    model,
    opening: [fitHeading(ols), summary.layout, summary.finding, summary.consequence ?? []].flat(),
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
    tables,
    hints: adoptionHint(model, best),
  };
  return { json: check, best, page };
}

export function check(job: Job): void {
  const { flags, output } = job;
  const { format } = output;
  const { json, page, best } = flags.has("quick") ? quick(job) : ranked(job);
  if (format === "json" || format === "r" || format === "report") {
    deliver(jsonText(json), output);
  } else {
    const ids = page.tables.map(({ id }) => id);
    const chosen =
      output.tables?.map((name) => oneOf(name, ids, "--table")) ?? (format === "csv" ? ids.slice(0, 1) : ids);
    writePage({ ...page, tables: page.tables.filter(({ id }) => chosen.includes(id)) }, format, output);
  }
  flags.parsed("save-model", (path) => saveModel(best, path));
}
