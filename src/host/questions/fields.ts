// A question for any field that the catalogue describes. A kind of field that has no list of its own is typed.
import { type StructureField, specsOf, withSpec } from "../../core/editing/offers";
import { type Field, holdsColumns, takesSeveral } from "../../core/model/description";
import { FITTED, type FieldValue, type Model } from "../../core/model/model";
import type { TableSummary } from "../../worker/queries";
import { columnOptions, including, NONE, none, type Option, type Question } from "./question";

/** A longer run of whole numbers is typed. */
const MOST_LISTED = 24;

const isNumber = (text: string) => text.trim() !== "" && Number.isFinite(Number(text));

/** Undefined for a field whose value is typed. */
function listFor(field: Field, model: Model, table: TableSummary): readonly Option[] | undefined {
  if (field.kind === "choice") return field.choices;
  if (field.kind === "file") return [];
  if (field.kind === "switch")
    return [
      { value: "false", label: "No" },
      { value: "true", label: "Yes" },
    ];
  if (field.kind === "count" && field.most <= MOST_LISTED)
    return Array.from({ length: field.most + 1 }, (_, count) => ({ value: String(count), label: String(count) }));
  if (!holdsColumns(field)) return undefined;
  if (!field.kind.startsWith("number")) return columnOptions(table, model);
  return [{ value: FITTED, label: "Fitted values" }, ...columnOptions(table, model, true)];
}

function allows(field: Field, text: string): boolean {
  if (field.kind === "count")
    return /^\d+$/.test(text) && Number(text) >= (field.least ?? 0) && Number(text) <= field.most;
  if (field.kind === "real") return isNumber(text) && Number(text) >= field.least;
  return field.kind.startsWith("number") ? isNumber(text) : text !== "";
}

function valueOf(field: Field, text: string): FieldValue {
  if (field.kind === "switch") return text === "true";
  const isText = holdsColumns(field) || field.kind === "choice" || field.kind === "file";
  return !isText && isNumber(text) ? Number(text) : text;
}

/** The option that leaves a field out, unless its list has one that means the same. */
function omission(field: Field, model: Model): Option[] {
  if (!field.optional || field.kind === "switch" || field.kind === "choice") return [];
  if (!field.defaultsTo) return [none(undefined, field.unset ?? "Default")];
  const standIn = model[field.defaultsTo];
  return standIn === undefined ? [] : [none(undefined, `The ${field.defaultsTo}, ${standIn}`)];
}

export function fieldQuestion(model: Model, table: TableSummary, part: StructureField, field: Field): Question {
  const [spec] = specsOf(model, part);
  const { [field.name]: given, ...others } = spec;
  const omit = omission(field, model);
  const initial = field.initial ?? (field.kind === "switch" ? false : undefined);
  const chosen = [given ?? (omit.length > 0 ? NONE : initial) ?? []].flat().map(String);
  const list = listFor(field, model, table);
  const isSeveral = takesSeveral(field) || chosen.length > 1;
  return {
    title: field.label,
    prompt: list ? field.help : `${field.help} Type it.`,
    options: [...omit, ...including(chosen, list ?? [])],
    chosen,
    several: isSeveral ? { atLeast: 1, otherwise: "Nothing is ticked. Choose one or more." } : undefined,
    extensions: field.kind === "file" ? field.extensions : undefined,
    allows: list ? undefined : (text) => allows(field, text),
    answer(answers) {
      const values = answers.filter((value) => value !== NONE);
      if (String(answers) === String(chosen) && (given !== undefined || field.optional)) return {};
      if (values.length === 0) return { [part]: withSpec(model, part, { ...others, type: spec.type }) };
      const isList = values.length > 1 || field.kind === "number-columns";
      return { [part]: withSpec(model, part, { ...spec, [field.name]: isList ? values : valueOf(field, values[0]) }) };
    },
  };
}
