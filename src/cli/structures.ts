// A structure on the command line is its type, a colon, and its fields and fixed parameters: arma:p=2,q=1,ma1=0.3.
import { type Description, type Field, takesSeveral } from "../core/model/description";
import { type FieldValue, FITTED, type StructureSpec } from "../core/model/model";
import { quoted, suggestion } from "../core/phrases";
import { numberOf, oneOf, UsageError } from "./usage";

export type Fields = Pick<Description, "type" | "fields">;

/** Splits at each `separator` that is outside brackets, double quotes and backticks. */
export function splitAt(text: string, separator: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|`[^`]*`|./gsu)) {
    if ("([".includes(token)) depth++;
    if (")]".includes(token)) depth--;
    if (token === separator && depth <= 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter((part) => part !== "");
}

export function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/s, "$1");
}

function valueOf(field: Field, text: string, what: string): FieldValue {
  switch (field.kind) {
    case "count":
    case "real":
      return numberOf(text, what);
    case "switch":
      return oneOf(text, ["true", "false"], what) === "true";
    case "choice":
      return oneOf(
        text,
        field.choices.map(({ value }) => value),
        what,
      );
    case "number-columns":
      return [unquoted(text)];
    default:
      return unquoted(text);
  }
}

/** The field that an item without a name is for: the choice that has it, else the first that is still open. */
function fieldFor(item: string, fields: readonly Field[], given: ReadonlyMap<string, FieldValue>): Field | undefined {
  // A field that is usually unset must be named, so that "ar1:0.5" is not taken for a column.
  const open = fields.filter(
    (field) => field.kind !== "switch" && !field.unset && (takesSeveral(field) || !given.has(field.name)),
  );
  return open.find((field) => field.kind === "choice" && field.choices.some(({ value }) => value === item)) ?? open[0];
}

function parseItems(items: readonly string[], description: Fields) {
  const { type, fields } = description;
  const given = new Map<string, FieldValue>();
  const fixed = new Map<string, number>();
  for (const item of items) {
    const isSwitch = fields.some(({ name, kind }) => name === item && kind === "switch");
    const [key, text] = isSwitch ? [item, "true"] : splitAt(item, "=");
    const field = text === undefined ? fieldFor(key, fields, given) : fields.find(({ name }) => name === key);
    const isNumber = text !== undefined && Number.isFinite(Number(text));
    if (isNumber && (!field || field.kind === "switch")) {
      fixed.set(key, Number(text));
      // "nugget=0.1" both asks for a nugget and fixes it.
      if (field) given.set(key, true);
    } else if (field) {
      const value = valueOf(field, text ?? key, `${field.name} of ${type}`);
      const earlier = given.get(field.name);
      given.set(
        field.name,
        earlier !== undefined && field.kind.endsWith("columns") ? [earlier, value].flat().map(String) : value,
      );
    } else {
      throw new UsageError(
        `${quoted(item)} does not fit ${pattern(description)}. A parameter is fixed as NAME=NUMBER.`,
      );
    }
  }
  return { given, fixed };
}

export function typeOf(text: string): string {
  return text.split(":")[0].trim().toLowerCase();
}

export function parseStructure(text: string, descriptions: readonly Fields[], what: string): StructureSpec {
  const type = typeOf(text);
  const description = descriptions.find((candidate) => candidate.type === type);
  if (!description) {
    const types = descriptions.map((candidate) => candidate.type);
    throw new UsageError(`${what} has no type ${quoted(type)}.${suggestion(type, types)}`);
  }
  const items = text.includes(":") ? splitAt(text.slice(text.indexOf(":") + 1), ",") : [];
  const { given, fixed } = parseItems(items, description);
  for (const { name, optional, initial } of description.fields) {
    if (given.has(name) || optional) continue;
    // Only the fitted values go without saying; any other default would be a guess at the user's model.
    if (initial === undefined || String(initial) !== FITTED)
      throw new UsageError(`${type} needs its ${quoted(name)}: ${pattern(description)}`);
    given.set(name, initial);
  }
  return { type, ...Object.fromEntries(given), ...(fixed.size > 0 && { fixed: Object.fromEntries(fixed) }) };
}

export function itemText(value: string | number | boolean): string {
  return /[,= ]/.test(String(value)) ? `"${value}"` : String(value);
}

/** The text that `parseStructure` reads back. */
export function structureText({ type, fixed, ...fields }: StructureSpec): string {
  const items = [...Object.entries(fields), ...Object.entries(fixed ?? {})].flatMap(([name, value]) =>
    [value ?? []].flat().map((item) => `${name}=${itemText(String(item))}`),
  );
  return items.length > 0 ? `${type}:${items.join(",")}` : type;
}

const PLACEHOLDERS: Partial<Record<Field["kind"], string>> = {
  count: "N",
  real: "NUMBER",
  file: "FILE",
  "number-columns": "COLUMN,…",
};

function placeholder(field: Field): string {
  if (field.kind === "switch") return field.name;
  if (field.kind === "choice") return `${field.name}=${field.choices.map(({ value }) => value).join("|")}`;
  if (field.kind === "category-columns" && takesSeveral(field)) return `${field.name}=COLUMN[,COLUMN]`;
  return `${field.name}=${PLACEHOLDERS[field.kind] ?? "COLUMN"}`;
}

/** How a structure is written, for --help and for a refusal. */
export function pattern({ type, fields }: Fields): string {
  const items = fields.map((field, index) => {
    const item = `${index === 0 ? ":" : ","}${placeholder(field)}`;
    return field.optional ? `[${item}]` : item;
  });
  return type + items.join("");
}
