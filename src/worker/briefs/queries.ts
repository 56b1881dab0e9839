// The worker's side of the language-model tools.
import { fitModel } from "../../core/analysis/analysis";
import type { Model } from "../../core/model/model";
import type { Progress } from "../../core/progress";
import type { Workspace } from "../workspace";
import { checkBriefly } from "./check";
import { describeBriefly } from "./columns";
import { fitBriefly } from "./fit";
import type { Brief } from "./parts";

export interface BriefQueries {
  describeBriefly: { input: { model: Model; columns: readonly string[] }; output: Brief };
  fitBriefly: { input: { model: Model; digits: number }; output: Brief };
  checkBriefly: { input: { model: Model; digits: number; isThorough: boolean }; output: Brief };
}

type Answers = { [Name in keyof BriefQueries]: (input: BriefQueries[Name]["input"], progress: Progress) => Brief };

export function briefAnswers(workspace: Workspace): Answers {
  return {
    describeBriefly: ({ model, columns }, progress) =>
      describeBriefly(workspace.table(model), model, columns, progress),
    // Not the workspace's analysis, which passes over a faulty hypothesis for the panel to mark.
    fitBriefly: ({ model, digits }, progress) =>
      fitBriefly(fitModel(workspace.table(model), model, workspace.files(model), progress), digits, progress),
    checkBriefly: ({ model, ...options }, progress) =>
      checkBriefly({ table: workspace.table(model), model, files: workspace.files(model) }, options, progress),
  };
}
