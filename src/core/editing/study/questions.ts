// The words in which the panel and the palette ask about a study, and suggest one.
import { effectBehind } from "../../formula/effect-sizes";
import { FILE_ORDER, type Model, timeLabel } from "../../model/model";
import type { StudyKind, StudyLayout } from "../../model/study";
import { listed } from "../../phrases";
import type { EditContext } from "../rule";
import { columnsIn, readTerms } from "../../formula/terms";
import { lackingFor, layoutFor } from "./choose";
import { STUDIES, studyOf } from "./studies";

export const STUDY_QUESTION = "How do the rows relate?";

export const LAYOUT_QUESTIONS: Record<keyof StudyLayout, { title: string; prompt: string; isNumeric?: boolean }> = {
  time: { title: "When", prompt: "Which column says when each row was measured?" },
  group: { title: "Whose", prompt: "Which column names the subject, firm, school or block that a row belongs to?" },
  coordinates: { title: "Where", prompt: "Which columns say where each row is?", isNumeric: true },
  label: { title: "Species", prompt: "Which column names the species, as the tree does?" },
  knownVariance: {
    title: "Precision",
    prompt:
      "Which column holds each effect's variance, or its standard error? Or type an effect size as the response, such as logOR(a, n1, c, n2).",
    isNumeric: true,
  },
  tree: { title: "Tree file", prompt: "Which file holds the tree, in Newick or NEXUS format?" },
};

/** As a time. One series may have no other, and a regressor must not be taken for one by a stray Enter. */
export const IN_FILE_ORDER = { value: FILE_ORDER, label: "The file's order", help: "Whatever the columns suggest." };

/** What the columns suggest, for a model that still takes its rows as independent and does not explain those columns. */
export function suggestionFor(model: Model, context: EditContext): { kind: StudyKind; reason: string } | undefined {
  const kind = context.table?.clues?.suggested;
  if (!kind || studyOf(model, context) !== "independent") return undefined;
  const layout = layoutFor(kind, model, context);
  if (lackingFor(kind, layout).some((need) => need !== "tree")) return undefined;
  // Blocks that have their own coefficients are allowed for already.
  const { terms = [], absorbed = [] } = readTerms(model.formula, []) ?? {};
  if (kind === "nested" && [...terms, ...absorbed].flatMap(columnsIn).includes(layout.group ?? "")) return undefined;
  const named = STUDIES[kind].needs.flatMap((need) => (need === "time" ? timeLabel(layout) : (layout[need] ?? [])));
  const columns = named.flatMap((source) => (effectBehind(source) === undefined ? source : columnsIn(source)));
  const reason = `The ${columns.length > 1 ? `columns ${listed(columns, 6)} suggest` : `column ${columns[0]} suggests`} otherwise.`;
  return { kind, reason };
}
