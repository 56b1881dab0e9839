// What the palette asks, as plain data. The questions follow from the model so far, and each answer is a patch to it.
import type { Edit } from "../../core/editing/rule";
import { columnsIn, readTerms } from "../../core/formula/terms";
import type { Choice } from "../../core/model/description";
import type { Model, ModelPatch } from "../../core/model/model";
import type { TableSummary } from "../../worker/queries";

export interface Option extends Choice {
  /** A word beside the label. */
  readonly note?: string;
}

export interface Question {
  readonly title: string;
  readonly prompt: string;
  readonly options: readonly Option[];
  /** The last answer, or a proposal. */
  readonly chosen: readonly string[];
  /** For a question that takes several answers: the fewest, and what to say when there are fewer. */
  readonly several?: { readonly atLeast: number; readonly otherwise: string };
  /** For a question whose options are files. */
  readonly extensions?: readonly string[];
  /** For a question whose answer may be typed: whether this text will do. */
  allows?(text: string): boolean;
  /** A patch goes through the rules. An edit has been through its own. */
  answer(values: readonly string[]): ModelPatch | Edit;
}

export const NONE = "";

export const none = (help?: string, label = "None"): Option => ({ value: NONE, label, help });

export function responseColumns({ formula }: Model): string[] {
  return columnsIn(readTerms(formula, [])?.response ?? "");
}

/** The response comes last, since Enter takes the first option where none is proposed. */
export function columnOptions(table: TableSummary, model: Model, onlyNumbers = false): Option[] {
  const response = responseColumns(model);
  return table.columns
    .filter(({ type }) => !onlyNumbers || type === "number")
    .sort((a, b) => Number(response.includes(a.name)) - Number(response.includes(b.name)))
    .map(({ name, type }) => ({ value: name, label: name, note: type }));
}

/** Keeps on offer what was typed in the panel, such as log(x). */
export function including(typed: readonly string[], options: readonly Option[]): Option[] {
  const extra = typed.filter((value) => value !== NONE && !options.some((known) => known.value === value));
  return [...extra.map((value) => ({ value, label: value })), ...options];
}

/** The options that typed text names: one by its whole name or a part that no other has, or several with signs between. */
export function named<Named extends { readonly label: string }>(text: string, options: readonly Named[]) {
  const one = (typed: string) => {
    const name = typed.trim().toLowerCase();
    const bare = ({ label }: Named) => label.toLowerCase();
    const matches = [
      options.filter(({ label }) => label === typed.trim()),
      options.filter((option) => bare(option) === name),
      options.filter((option) => bare(option).startsWith(name)),
      options.filter((option) => bare(option).includes(name)),
    ].find((found) => found.length > 0);
    return matches?.length === 1 ? matches[0] : undefined;
  };
  const ways = [[text], text.split(/[,+]/), text.split(/[\s,+]/)];
  return ways
    .map((parts) => parts.filter((part) => part.trim() !== "").map(one))
    .find((found): found is Named[] => found.length > 0 && !found.includes(undefined));
}
