// Every flag, in the order and the words of --help. A model's fields bring their own.
import type { Flag, ModelField } from "../core/model/field";
import { FIELD_GROUPS, type FieldFlag } from "../core/model/fields";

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

export type FlagName = FieldFlag | keyof typeof OWN_FLAGS;

export const FLAG_GROUPS: [title: string, flags: [string, Flag][]][] = [
  ...Object.entries(FIELD_GROUPS).map(([title, fields]): [string, [string, Flag][]] => [
    title,
    Object.values<ModelField>(fields).flatMap(({ flags = {} }) => Object.entries(flags)),
  ]),
  ["What to do, and the output", Object.entries(OWN_FLAGS)],
];

export const FLAGS: ReadonlyMap<string, Flag> = new Map(FLAG_GROUPS.flatMap(([, flags]) => flags));

const REPEATED: readonly Flag["form"][] = [
  "texts",
  "terms",
  "more texts",
  "more numbers",
  "pairs",
  "pairs of lists",
  "labels",
  "variance",
  "means",
  "rivals",
];

export const repeats = ({ form }: Flag) => REPEATED.includes(form);
