// Puts one column in another's place, wherever a model names it.
import { partsOf, quoteName } from "../formula/expression";
import { parseExpression } from "../formula/parser";
import type { Model, ModelPatch } from "../model/model";
import { AitkenError, attempt } from "../problems";
import { isSame } from "./rule";
import { lacksResponse } from "./terms";

/** At any depth, these fields hold a column's name, a list of names, or an expression of them. */
const NAMING = new Set([
  ...["time", "group", "coordinates", "label", "column", "cluster", "on", "by"],
  ...["endogenous", "using", "of", "slope"],
]);
/** These hold only expressions. In a hypothesis, a numeric column's coefficient has the column's name. */
const EXPRESSIONS = new Set(["formula", "filter", "tests"]);
/** These have columns' names as their keys. */
const KEYED = new Set(["baselines", "levels", "at"]);

/** The rest of the text stays as it was typed. */
function inExpression(text: string, from: string, to: string): string {
  const tree = attempt(() => parseExpression(text));
  if (tree instanceof AitkenError) return text;
  const spans = partsOf(tree).flatMap((part) => (part.kind === "name" && part.name === from ? [part.span] : []));
  return spans
    .sort((a, b) => b[0] - a[0])
    .reduce((changed, [start, end]) => changed.slice(0, start) + quoteName(to) + changed.slice(end), text);
}

function inText(field: string, text: string, from: string, to: string): string {
  if (field === "formula" && lacksResponse(text)) return inExpression(`0${text}`, from, to).slice(1);
  if (field === "tests") return text.replace(/[^=;]+/g, (side) => inExpression(side, from, to));
  if (EXPRESSIONS.has(field)) return inExpression(text, from, to);
  if (!NAMING.has(field)) return text;
  const parts = text.split(":");
  if (text === from) return to;
  return parts.includes(from)
    ? parts.map((part) => (part === from ? to : part)).join(":")
    : inExpression(text, from, to);
}

function inValue(field: string, value: unknown, from: string, to: string): unknown {
  if (typeof value === "string") return inText(field, value, from, to);
  if (Array.isArray(value)) return value.map((item) => inValue(field, item, from, to));
  if (typeof value !== "object" || value === null || field === "read") return value;
  const entries = Object.entries(value).map(([key, item]) =>
    KEYED.has(field) ? [key === from ? to : key, item] : [key, inValue(key, item, from, to)],
  );
  return Object.fromEntries(entries);
}

/** The rivals and the pinned models follow too. Nothing else changes, so the patch is one that no rule adds to. */
export function withColumnRenamed(model: Model, from: string, to: string): ModelPatch {
  const renamed = Object.entries(inValue("", model, from, to) as Model);
  const changes = renamed.filter(([field, value]) => !isSame(value, model[field as keyof Model]));
  return { version: model.version, ...Object.fromEntries(changes) };
}
