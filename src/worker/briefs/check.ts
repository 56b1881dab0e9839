import { fitModel } from "../../core/analysis/analysis";
import type { Files, Model } from "../../core/model/model";
import type { Progress } from "../../core/progress";
import type { QuickCheck, Result } from "../../core/result";
import { quickCheck, rankErrorModels } from "../../core/selection/check";
import type { Table } from "../../core/table/table";
import { rankingTables, type ReportTable, resultTables } from "../../report/tables";
import { summarise } from "../summary";
import { type Brief, briefTable, changesBetween, fitInBrief } from "./parts";
import { assumptionOf, suggestedStudy } from "./study";

export function findingsOf({ summary: { layout, finding, consequence, advice } }: QuickCheck) {
  return { finding, consequence, advice, layout };
}

function coefficientsOf(result: Result): ReportTable[] {
  const title = `Coefficients by ${result.conventions.method}, with ${result.conventions.errors}`;
  return resultTables(result, ["coefficients"]).map((table) => ({ ...table, title }));
}

function quickly(table: Table, model: Model, files: Files, progress: Progress) {
  const check = quickCheck(table, model, files, progress);
  const better = (check.found ?? check.precaution)?.result;
  const result = better ?? check.ols;
  const tables = [...coefficientsOf(result), ...(better ? coefficientsOf(check.ols) : [])];
  return { recommended: check.recommended, result, findings: findingsOf(check), warnings: result.warnings, tables };
}

function thoroughly(table: Table, model: Model, files: Files, progress: Progress) {
  const ranking = rankErrorModels(table, model, files, progress);
  const { recommended, verdict, layout, warnings } = ranking;
  const { result } = fitModel(table, recommended, files, progress);
  const tables = [...coefficientsOf(result), rankingTables(ranking)[0]];
  return { recommended, result, findings: { advice: verdict, layout }, warnings, tables };
}

/** The fit and the warnings are those of the recommended model. */
export function checkBriefly(
  table: Table,
  model: Model,
  files: Files,
  { isThorough, digits }: { isThorough: boolean; digits: number },
  progress: Progress,
): Brief {
  const check = (isThorough ? thoroughly : quickly)(table, model, files, progress);
  const change = changesBetween(model, check.recommended);
  const isChanged = Object.keys(change).length > 0;
  const { fit, rows } = fitInBrief(check.result);
  const study = suggestedStudy(model, summarise(table, model));
  const answer = {
    errors: { ...check.findings, change: isChanged ? change : undefined },
    study: study?.needs ? study : undefined,
    recommendedFit: fit,
    assumes: assumptionOf(check.recommended, check.result),
    rows,
    tables: check.tables.map((each) => briefTable(each, digits)),
  };
  return { answer, warnings: check.warnings, model, recommended: isChanged ? check.recommended : undefined };
}
