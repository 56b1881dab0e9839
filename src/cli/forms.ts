// Each form that a flag's value can have: how it is read, and how it is written back.
import { CATALOGUE } from "../core/catalogue";
import { type Flag, type Form } from "../core/model/field";
import { type ReadOptions, type StructureSpec, varianceField } from "../core/model/model";
import { quoted } from "../core/phrases";
import { parseMeans } from "./means-flag";
import { METHODS, parseRival } from "./rivals";
import { itemText, parseStructure, splitAt, structureText, unquoted } from "./structures";
import { numberOf, oneOf, UsageError } from "./usage";

interface Given {
  /** One for each time that the flag was given. */
  readonly texts: readonly string[];
  /** The flag, for a message. */
  readonly what: string;
  /** A text as one of the flag's choices, if it has any. */
  chosen(text: string): unknown;
  /** What the model has there already. */
  readonly had: unknown;
}

interface Codec {
  /** What its value is called, unless the flag says. */
  readonly value?: string;
  /** The flag may be given several times. */
  readonly repeats?: boolean;
  read(given: Given): unknown;
  /** A text for each time that the flag must be given. Without it, no flag can say the value. */
  write?(value: unknown): string[];
}

const SIGNS = new Map(
  Object.entries({ comma: ",", semicolon: ";", tab: "\t", "\\t": "\t", bar: "|", space: " ", point: "." }),
);

const list = (text: string) => splitAt(text, ",").map(unquoted);
const listText = (items: unknown) => [items].flat().map(String).map(itemText).join(",");
const once = (value: unknown) => [String(value)];
const each = (values: unknown) => (Array.isArray(values) ? values.map(String) : []);
const structures = (specs: unknown) => ([specs].flat() as StructureSpec[]).map(structureText);
const added = (had: unknown, more: readonly unknown[]) => [...new Set([had ?? [], more].flat())];

function share(text: string, what: string): number {
  const value = numberOf(text, what);
  if (value > 0 && value < 1) return value;
  throw new UsageError(`${what} takes a share between 0 and 1, such as 0.95.`);
}

function pairs(parse: (text: string, given: Given) => unknown, write: (value: unknown) => string): Codec {
  return {
    read(given) {
      const entries = given.texts.map((text) => {
        const [, column, value] = /^("[^"]*"|[^=]+)=(.+)$/s.exec(text) ?? [];
        if (value === undefined)
          throw new UsageError(`${given.what} takes a column, "=" and a value, not ${quoted(text)}.`);
        return [unquoted(column), parse(value, given)];
      });
      return { ...(given.had as object), ...Object.fromEntries(entries) };
    },
    write: (values) =>
      Object.entries(values as object).map(([key, value]) => `${key.includes("=") ? `"${key}"` : key}=${write(value)}`),
  };
}

function label(text: string): [string, string] {
  // A term may hold "=" in its brackets, as ns(x, df = 4) does.
  const [term, ...rest] = splitAt(text, "=");
  if (rest.length === 0) throw new UsageError(`--rename takes a term, "=" and a text, not ${quoted(text)}.`);
  return [unquoted(term), rest.join("=")];
}

function unpivot(text: string): ReadOptions["unpivot"] {
  const [from, to, ...names] = list(text);
  const values = names.pop();
  if (values !== undefined && names.length > 0) return { from, to, names: names.length > 1 ? names : names[0], values };
  throw new UsageError("--unpivot takes the first and last wide columns and two new names: 1960,2020,year,gini.");
}

const structure = (registry: "variances" | "correlations"): Codec => ({
  read: ({ texts, what }) =>
    String(texts) === "none"
      ? null
      : varianceField(texts.map((text) => parseStructure(text, CATALOGUE[registry], what))),
  write: structures,
});

const FORMS: Record<Form, Codec> = {
  text: { read: ({ texts: [text], chosen }) => chosen(text), write: once },
  sign: {
    value: "SIGN",
    read: ({ texts: [text], chosen }) => chosen(SIGNS.get(text.toLowerCase()) ?? text),
    write: (sign) => once(sign === "\t" ? "tab" : sign),
  },
  number: { value: "N", read: ({ texts: [text], what }) => numberOf(text, what), write: once },
  share: { value: "0.95", read: ({ texts: [text], what }) => share(text, what), write: once },
  switch: { read: () => true, write: (value) => (value === true ? [""] : []) },
  off: { read: () => false, write: (value) => (value === false ? [""] : []) },
  list: { value: "X,Y", read: ({ texts: [text] }) => list(text), write: (items) => [listText(items)] },
  "one or list": {
    value: "COLUMN",
    read: ({ texts: [text] }) => (list(text).length > 1 ? list(text) : unquoted(text)),
    write: (value) => [typeof value === "string" && !value.includes(",") ? value : listText(value)],
  },
  texts: { value: "TERM", repeats: true, read: ({ texts }) => texts, write: each },
  terms: {
    value: "TERM",
    repeats: true,
    read: ({ texts }) => texts.flatMap((text) => splitAt(text, ",")),
    write: each,
  },
  numbers: {
    value: "N",
    repeats: true,
    read: ({ texts, what }) => texts.flatMap(list).map((text) => numberOf(text, what)),
    write: each,
  },
  "more texts": { value: "COLUMN", repeats: true, read: ({ texts, had }) => added(had, texts), write: each },
  "more numbers": {
    value: "N",
    repeats: true,
    read: ({ texts, what, had }) =>
      added(
        had,
        texts.map((text) => numberOf(text, what)),
      ),
    write: each,
  },
  pairs: { value: "COLUMN=LEVEL", repeats: true, ...pairs((text, { chosen }) => chosen(text), String) },
  "pairs of lists": { value: "COLUMN=A,B,C", repeats: true, ...pairs(list, listText) },
  labels: {
    value: "TERM=TEXT",
    repeats: true,
    read: ({ texts, had }) => ({ ...(had as object), ...Object.fromEntries(texts.map(label)) }),
  },
  stars: {
    value: "LEVELS",
    read: ({ texts: [text], what }) => text !== "none" && list(text).map((level) => share(level, what)),
  },
  unpivot: {
    value: "FROM,TO,NAMES,VALUES",
    read: ({ texts: [text] }) => unpivot(text),
    write: (value) => [
      listText(["from", "to", "names", "values"].flatMap((key) => (value as Record<string, string>)[key])),
    ],
  },
  method: { value: "NAME", read: ({ texts: [text], what }) => oneOf(text, METHODS, what), write: once },
  variance: { value: "STRUCTURE", repeats: true, ...structure("variances") },
  correlation: { value: "STRUCTURE", ...structure("correlations") },
  "standard errors": {
    value: "TYPE",
    read: ({ texts: [text], what }) => parseStructure(text, CATALOGUE.standardErrors, what),
    write: structures,
  },
  means: { value: "REQUEST", repeats: true, read: ({ texts }) => texts.map(parseMeans) },
  rivals: { value: "RIVAL", repeats: true, read: ({ texts }) => texts.map(parseRival) },
};

const codecOf = ({ form, value, choices }: Flag) => FORMS[form ?? ((value ?? choices) ? "text" : "switch")];

/** The flag as it is typed. A switch has no `value`. */
export function asTyped(flag: Flag) {
  const { value, repeats } = codecOf(flag);
  return { ...flag, value: flag.value ?? value ?? flag.choices?.join("|"), repeats };
}

export function readFlag(name: string, flag: Flag, texts: readonly string[], had: unknown): unknown {
  const what = `--${name}`;
  const { choices } = flag;
  const chosen = (text: string) => {
    const word = choices && oneOf(text, choices.map(String), what);
    return choices?.find((choice) => String(choice) === word) ?? text;
  };
  return codecOf(flag).read({ texts, what, chosen, had });
}

export const writeFlag = (flag: Flag, value: unknown) =>
  value === undefined ? [] : (codecOf(flag).write?.(value) ?? []);
