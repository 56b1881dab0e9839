// How the rows relate, as the panel's first question has it.
import { CATALOGUE } from "../../core/catalogue";
import { lackingFor, layoutFor, withStudy } from "../../core/editing/study/choose";
import { suggestionFor } from "../../core/editing/study/questions";
import { studyInWords } from "../../core/editing/study/sentence";
import { STUDIES } from "../../core/editing/study/studies";
import type { Model } from "../../core/model/model";
import type { Result } from "../../core/result";
import type { TableSummary } from "../queries";
import { changesBetween } from "./parts";

export const assumptionOf = (model: Model, { standardErrors }: Result) =>
  studyInWords(model, { catalogue: CATALOGUE }, standardErrors);

/** The study that the columns suggest, where the model takes its rows as independent, and where an expert would start. */
export function suggestedStudy(model: Model, table: TableSummary) {
  const context = { catalogue: CATALOGUE, table };
  const kind = suggestionFor(model, context)?.kind;
  if (!kind) return undefined;
  const given = layoutFor(kind, model, context);
  const lacksTree = lackingFor(kind, given).includes("tree");
  const started = withStudy(model, kind, lacksTree ? { ...given, tree: "TREE_FILE" } : given, context).model;
  return {
    kind: STUDIES[kind].label,
    startingPoint: studyInWords(started, context),
    change: changesBetween(model, started),
    needs: lacksTree
      ? "Related species are not independent, and no check can see that without their tree. Put its Newick or NEXUS file in place of TREE_FILE, or ask the user for one."
      : undefined,
  };
}
