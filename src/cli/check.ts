import { replacement } from "../core/editing/rule";
import { type Model, patched } from "../core/model/model";
import type { Remedy } from "../core/problems";
import type { QuickCheck, Ranking, Result } from "../core/result";
import { check as checked } from "../core/selection/check";
import { fitHeading, rankingTables, readingNotes, resultTables } from "../report/tables";
import { saveModel } from "./files";
import type { Job } from "./job";
import { patchFlags } from "./model-flags";
import { deliver, isTableFormat, jsonText } from "./output";
import { type Page, writePage } from "./page";
import { withProgress } from "./terminal";
import { oneOf } from "./usage";

type Content = Omit<Page, "hints">;

function adoptionHint(model: Model, recommended: Model): string[] {
  const flags = patchFlags(replacement(model, recommended), model);
  return flags ? [`To use it, run aitken fit with these flags as well:  ${flags}`] : [];
}

/** The warnings are of the recommended model, and their flags will be added to the user's own. */
function fromOwnModel({ model: recommended, warnings, ...page }: Content, model: Model): Content {
  const rebased = ({ label, patch }: Remedy) => ({ label, patch: replacement(model, patched(recommended, patch)) });
  return { ...page, model, warnings: warnings.map((each) => ({ ...each, remedies: each.remedies?.map(rebased) })) };
}

function rankingPage({ model, table }: Job, ranking: Ranking): Content {
  const verdict = ranking.candidates.length > 0 ? [] : [ranking.verdict];
  return {
    model: ranking.recommended,
    opening: [model.formula, readingNotes({ read: table.report }).join(" "), ranking.layout, ...verdict],
    warnings: ranking.warnings,
    tables: rankingTables(ranking),
  };
}

function quickPage({ ols, found, precaution, summary, recommended }: QuickCheck): Content {
  const { result: better, name } = found ?? precaution ?? {};
  const coefficients = (result: Result, id: string, title: string) =>
    resultTables(result, ["coefficients"]).map((table) => ({ ...table, id, title }));
  const { layout, finding, consequence, advice } = summary;
  return {
    model: recommended,
    opening: [fitHeading(ols), readingNotes(ols).join(" "), layout, finding, consequence ?? [], advice ?? []].flat(),
    warnings: (better ?? ols).warnings,
    tables: [
      ...coefficients(ols, "ols", `Coefficients by ${ols.conventions.method}`),
      ...(better ? coefficients(better, "coefficients", `Coefficients with ${name}`) : []),
    ],
  };
}

export function check(job: Job): void {
  const { table, model, files, flags, output } = job;
  const { format } = output;
  const outcome = withProgress((progress) => checked(table, model, files, { quick: flags.has("quick") }, progress));
  if (!isTableFormat(format)) {
    deliver(jsonText(outcome), output);
  } else {
    const page = fromOwnModel("candidates" in outcome ? rankingPage(job, outcome) : quickPage(outcome), model);
    const ids = page.tables.map(({ id }) => id);
    const chosen =
      output.tables?.map((name) => oneOf(name, ids, "--table")) ?? (format === "csv" ? ids.slice(0, 1) : ids);
    const tables = page.tables.filter(({ id }) => chosen.includes(id));
    writePage({ ...page, tables, hints: adoptionHint(model, outcome.recommended) }, format, output);
  }
  flags.parsed("save-model", (path) => saveModel(outcome.recommended, path));
}
