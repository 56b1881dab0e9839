// Puts one column in another's place, wherever a model names it.
import { partsOf, quoteName } from "../formula/expression";
import { parseExpression } from "../formula/parser";
import type { Model, ModelPatch } from "../model/model";
import { isSame } from "../model/same";
import { AitkenError, attempt } from "../problems";
import { withOwnReadings } from "./pins";
import { lacksResponse } from "../formula/terms";

/** At any depth, these fields hold a column's name, a list of names, or an expression of them. */
const NAMING = new Set([
  ...["time", "group", "coordinates", "label", "column", "cluster", "on", "by"],
  ...["endogenous", "using", "of", "slope"],
]);
/** These hold only expressions. */
const EXPRESSIONS = new Set(["formula", "filter"]);
/** These hold the names of coefficients, terms or parameters, in which a level may follow its column. */
const COEFFICIENTS = new Set(["tests", "hide", "order", "intervals"]);
/** These hold only names, as they are. */
const NAMES = new Set(["keep", "capped", "from", "to", "names", "values"]);
/** These have columns' names as their keys. */
const KEYED = new Set(["baselines", "levels", "at", "columns"]);

export interface Renaming {
  readonly from: string;
  readonly to: string;
  /** The column's, by which armB is known to be a coefficient of arm, and armour is not. */
  readonly levels: readonly string[];
}

/** The rest of the text stays as it was typed. */
function inExpression(text: string, { from, to }: Renaming): string {
  const tree = attempt(() => parseExpression(text));
  if (tree instanceof AitkenError) return text;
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

function inText(field: string, text: string, renaming: Renaming): string {
  const { from, to } = renaming;
  if (field === "formula" && lacksResponse(text)) return inExpression(`0${text}`, renaming).slice(1);
  if (COEFFICIENTS.has(field)) return inCoefficients(text, renaming);
  if (EXPRESSIONS.has(field)) return inExpression(text, renaming);
  if (text === from && (NAMES.has(field) || NAMING.has(field))) return to;
  if (!NAMING.has(field)) return text;
  const parts = text.split(":");
  return parts.includes(from)
    ? parts.map((part) => (part === from ? to : part)).join(":")
    : inExpression(text, renaming);
}

function inValue(field: string, value: unknown, renaming: Renaming): unknown {
  if (typeof value === "string") return inText(field, value, renaming);
  if (Array.isArray(value)) return value.map((item) => inValue(field, item, renaming));
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => {
    if (field === "labels") return [inCoefficients(key, renaming), item];
    return KEYED.has(field) ? [key === renaming.from ? renaming.to : key, item] : [key, inValue(key, item, renaming)];
  });
  return Object.fromEntries(entries);
}

/** The reading, the rivals and the pins follow too. Nothing else changes, so the patch is one that no rule adds to. */
export function withColumnRenamed(model: Model, renaming: Renaming): ModelPatch {
  const renamed = Object.entries(inValue("", model.read ? withOwnReadings(model) : model, renaming) as Model);
  const changes = renamed.filter(([field, value]) => !isSame(value, model[field as keyof Model]));
  return { version: model.version, ...Object.fromEntries(changes) };
}
