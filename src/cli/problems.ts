import type { Model } from "../core/model/model";
import type { Problem } from "../core/problems";
import { oneLine, widthOf, wrapped } from "../report/formats/text";
import { patchFlags } from "./patch-flags";

const INDENT = "  ";

/** The formula or filter, with the place at fault marked under it. */
function marked({ field, span }: Problem, model?: Model): string[] {
  const text = field === "formula" || field === "filter" ? model?.[field] : undefined;
  if (!text || !span) return [];
  const [before, within] = [text.slice(0, span[0]), text.slice(...span)].map((part) => widthOf(oneLine(part)));
  return [INDENT + oneLine(text), INDENT + " ".repeat(before) + "^".repeat(Math.max(1, within))];
}

/** Each way out, with the flags that take it. */
export function remedyLines({ remedies = [] }: Problem, model?: Model): string[] {
  return remedies.map(({ label, patch }) => [label, patchFlags(patch, model)].filter(Boolean).join(":  "));
}

function problemText(kind: string, problem: Problem, model?: Model): string {
  const remedies = remedyLines(problem, model).map((line) => `${INDENT}→ ${oneLine(line)}`);
  return `${[wrapped(problem.message, `${kind}: `), ...marked(problem, model), ...remedies].join("\n")}\n`;
}

export function errorText(problem: Problem, model?: Model): string {
  return problemText("Error", problem, model);
}

export function warningText(problem: Problem, model: Model): string {
  return problemText("Warning", problem, model);
}
