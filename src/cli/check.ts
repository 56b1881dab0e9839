import { withProposedLayout } from "../core/selection/proposed-layout";
import { quickCheck } from "../core/selection/quick-check";
import { rankErrorModels } from "../core/selection/ranking";
import { checkConsistency } from "../core/validation/consistency";
import { type Model, patched } from "../core/model/model";
import { fitHeading, rankingTables, readingNotes, resultTables } from "../report/tables";
import { oneOf } from "./arguments";
import { saveModel } from "./files";
import type { Job } from "./job";
import { deliver, isTableFormat, jsonText } from "./output";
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
  return flags ? [`To use it, run aitken fit with these flags as well:  ${flags}`] : [];
}

function ranked(job: Job): Finding {
  const { table, model, files } = job;
  checkConsistency(model);
  const { model: laid } = withProgress((progress) => withProposedLayout(table, model, progress));
  const ranking = withProgress((progress) => rankErrorModels(table, laid, files, progress));
  const best = patched(laid, ranking.candidates.find(({ error }) => !error)?.patch ?? {});
  const proposal = patchFlags(laid, model);
  const opening = [
    model.formula,
    readingNotes({ read: table.report }).join(" "),
    ...(proposal ? [`The columns suggest ${proposal}, so that was assumed.`] : []),
  ];
  return {
    json: { ...ranking, time: laid.time, group: laid.group },
    best,
    page: {
      model,
      opening,
      warnings: ranking.warnings,
      tables: rankingTables(ranking),
      hints: adoptionHint(model, best),
    },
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
  const best = found ? patched(found.model, { compare: model.compare, simulate: model.simulate }) : model;
  const page = {
    model,
    opening: [
      fitHeading(ols),
      readingNotes(ols).join(" "),
      summary.layout,
      summary.finding,
      summary.consequence ?? [],
    ].flat(),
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
  if (!isTableFormat(format)) {
    deliver(jsonText(json), output);
  } else {
    const ids = page.tables.map(({ id }) => id);
    const chosen =
      output.tables?.map((name) => oneOf(name, ids, "--table")) ?? (format === "csv" ? ids.slice(0, 1) : ids);
    writePage({ ...page, tables: page.tables.filter(({ id }) => chosen.includes(id)) }, format, output);
  }
  flags.parsed("save-model", (path) => saveModel(best, path));
}
