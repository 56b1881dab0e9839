// Every flag, in the order and the words of --help. A model's fields bring their own.
import { CATALOGUE } from "../core/catalogue";
import { type Field } from "../core/model/description";
import { type Flag, type ModelField } from "../core/model/field";
import { FIELD_GROUPS, type FieldFlag } from "../core/model/fields";
import { asTyped } from "./forms";

const OWN_FLAGS = {
  without: { form: "texts", value: "FIELD", help: "leave out a field of the model, such as compare" },
  quick: { help: "check: only say whether OLS will do" },
  json: { help: "the whole result, for programs" },
  format: { value: "NAME", help: "text, markdown, latex, html, csv, r (a script) or report (one HTML page)" },
  table: { form: "texts", value: "NAMES", help: "only these tables, listed below" },
  digits: { value: "N", help: "significant digits; 4 by default" },
  output: { value: "FILE", short: "o", help: "write there, by default in the format that its name suggests" },
  "save-data": { value: "FILE", help: "the data with fitted values, residuals and predictions, as CSV" },
  "save-model": { value: "FILE", help: "the model as *.gls.json; after check, with the best error model" },
  help: { short: "h", help: "this text" },
  version: { short: "v", help: "the version" },
} as const satisfies Record<string, Flag>;

export type FlagName = FieldFlag | keyof typeof OWN_FLAGS | "cutoff";

/** The kinds of standard error that have this field. */
export const kindsWith = (field: string) =>
  CATALOGUE.standardErrors.filter(({ fields }) => fields.some(({ name }) => name === field));

function flagFor(field: Field): Flag {
  const form = field.kind === "count" || field.kind === "real" ? "number" : "one or list";
  const help = `for ${kindsWith(field.name)
    .map(({ type }) => type)
    .join(", ")}: ${field.help}`;
  return {
    member: field.name,
    help,
    ...(field.kind === "choice" ? { choices: field.choices.map(({ value }) => value) } : { form }),
  };
}

/** Each field of a kind of standard error is a flag too, but for the seed, which the simulation shares. */
const KINDS_FLAGS = Object.fromEntries(
  CATALOGUE.standardErrors.flatMap(({ fields }) =>
    fields.flatMap((field) => (field.name === "seed" ? [] : [[field.name, flagFor(field)]])),
  ),
);

const listed = (group: string, flags: Readonly<Record<string, Flag>>, path?: string) =>
  Object.entries(flags).map(([name, flag]) => ({ ...asTyped(flag), name: name as FlagName, group, path }));

/** A model's flags have the `path` of their field. */
export const ALL_FLAGS = [
  ...Object.entries(FIELD_GROUPS).flatMap(([group, fields]) =>
    Object.entries<ModelField>(fields).flatMap(([path, { flags }]) =>
      listed(group, { ...flags, ...(path === "standardErrors" && KINDS_FLAGS) }, path),
    ),
  ),
  ...listed("What to do, and the output", OWN_FLAGS),
];

export const FLAGS = new Map<string, (typeof ALL_FLAGS)[number]>(ALL_FLAGS.map((flag) => [flag.name, flag]));
