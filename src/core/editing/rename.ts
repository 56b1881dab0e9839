// Puts one column in another's place, wherever a model names it.
import { partsOf, quoteName } from "../formula/expression";
import { parseExpression } from "../formula/parser";
import { type Catalogue, holdsColumns } from "../model/description";
import type { ModelField, Naming } from "../model/field";
import { fieldAt } from "../model/fields";
import type { Model, ModelPatch, StructureSpec } from "../model/model";
import { isSame } from "../model/same";
import { unlessRefused } from "../problems";
import { withOwnReadings } from "./pins";
import { lacksResponse } from "../formula/terms";

export interface Renaming {
  readonly from: string;
  readonly to: string;
  /** The column's, by which armB is known to be a coefficient of arm, and armour is not. */
  readonly levels: readonly string[];
  readonly catalogue: Catalogue;
}

/** The rest of the text stays as it was typed. */
function inExpression(text: string, { from, to }: Renaming): string {
  const tree = unlessRefused(() => parseExpression(text));
  if (!tree) return text;
  const spans = partsOf(tree).flatMap((part) => (part.kind === "name" && part.name === from ? [part.span] : []));
  return spans
    .sort((a, b) => b[0] - a[0])
    .reduce((changed, [start, end]) => changed.slice(0, start) + quoteName(to) + changed.slice(end), text);
}

/** A name in backticks, a text in quotes, or a word. */
const WORD = /`[^`]*`|"[^"]*"|[\p{L}\p{N}_.]+/gu;
const endsWord = (rest: string) => !/^[\p{L}\p{N}_.(]/u.test(rest);

function inCoefficients(text: string, { from, to, levels }: Renaming): string {
  if (text === from) return quoteName(to);
  const name = quoteName(from);
  return text.replace(WORD, (word, start: number) => {
    const rest = text.slice(start + name.length);
    const isLevel = (level: string) => rest.startsWith(level) && endsWord(rest.slice(level.length));
    const isOwn = word.startsWith(name) && (name.startsWith("`") || endsWord(rest) || levels.some(isLevel));
    return isOwn ? quoteName(to) + word.slice(name.length) : word;
  });
}

function inText(naming: Naming, text: string, renaming: Renaming): string {
  const { from, to } = renaming;
  if (naming === "coefficient") return inCoefficients(text, renaming);
  if (naming === "expression")
    return lacksResponse(text) ? inExpression(`0${text}`, renaming).slice(1) : inExpression(text, renaming);
  if (text === from) return to;
  if (naming === "name") return text;
  const parts = text.split(":");
  return parts.includes(from)
    ? parts.map((part) => (part === from ? to : part)).join(":")
    : inExpression(text, renaming);
}

function inValue(names: ModelField["names"], value: unknown, renaming: Renaming): unknown {
  const { from, to, catalogue } = renaming;
  if (typeof value === "string") return typeof names === "string" ? inText(names, value, renaming) : value;
  if (Array.isArray(value)) return value.map((item) => inValue(names, item, renaming));
  if (typeof value !== "object" || value === null || !names) return value;
  const namingOf = (key: string): ModelField["names"] => {
    if (typeof names === "object") return Object.hasOwn(names, key) ? names[key] : undefined;
    if (names === "model") return key === "read" ? "reading" : fieldAt(key)?.names;
    if (names === "reading") return fieldAt(`read.${key}`)?.names;
    if (names !== "structure") return names;
    const entries = [...catalogue.variances, ...catalogue.correlations, ...catalogue.standardErrors];
    const entry = entries.find(({ type }) => type === (value as StructureSpec).type);
    return entry?.fields.some((field) => field.name === key && holdsColumns(field)) ? "column" : undefined;
  };
  const entries = Object.entries(value).map(([key, item]) => {
    if (names === "coefficient keys") return [inCoefficients(key, renaming), item];
    return names === "keys" ? [key === from ? to : key, item] : [key, inValue(namingOf(key), item, renaming)];
  });
  return Object.fromEntries(entries);
}

/** The reading, the rivals and the pins follow too. Nothing else changes, so the patch is one that no rule adds to. */
export function withColumnRenamed(model: Model, renaming: Renaming): ModelPatch {
  const renamed = Object.entries(inValue("model", model.read ? withOwnReadings(model) : model, renaming) as Model);
  const changes = renamed.filter(([field, value]) => !isSame(value, model[field as keyof Model]));
  return { version: model.version, ...Object.fromEntries(changes) };
}
