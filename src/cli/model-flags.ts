// Flags laid over a model.
import { CATALOGUE } from "../core/catalogue";
import { knownVarianceIn, weightsIn } from "../core/editing/offers";
import {
  KNOWN_VARIANCE_KINDS,
  type Model,
  type ModelPatch,
  patched,
  type ReadOptions,
  STACKED_PERIODS,
  type StructureSpec,
  varianceField,
  WEIGHT_KINDS,
} from "../core/model/model";
import { quoted, suggestion } from "../core/phrases";
import { type Flags, numberOf, oneOf, UsageError } from "./arguments";
import { parseMeans } from "./means-flag";
import { METHODS, parseRival, parseStandardErrors } from "./rivals";
import { parseStructure, splitAt, typeOf, unquoted } from "./structures";

const SIGNS = new Map(
  Object.entries({ comma: ",", semicolon: ";", tab: "\t", "\\t": "\t", bar: "|", space: " ", point: "." }),
);

const sign = (text: string) => SIGNS.get(text.toLowerCase()) ?? text;
const list = (text: string) => splitAt(text, ",").map(unquoted);

function given<Fields extends object>(fields: Fields): Partial<Fields> | undefined {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as Partial<Fields>) : undefined;
}

/** Undefined when the flags say nothing, so that the model's own field stands. */
function merged<Fields extends object>(base: Fields | undefined, fields: Partial<Fields>): Fields | undefined {
  const changes = given(fields);
  return changes && ({ ...base, ...changes } as Fields);
}

function pairs<Value>(flags: Flags, name: "baseline" | "levels" | "column", parse: (text: string) => Value) {
  const entries = (flags.all(name) ?? []).map((text) => {
    const [, column, value] = /^("[^"]*"|[^=]+)=(.+)$/s.exec(text) ?? [];
    if (value === undefined) throw new UsageError(`--${name} takes a column, "=" and a value, not ${quoted(text)}.`);
    return [unquoted(column), parse(value)] as const;
  });
  return Object.fromEntries(entries);
}

function unpivot(text: string): ReadOptions["unpivot"] {
  const [from, to, names, values, extra] = list(text);
  if (values !== undefined && extra === undefined) return { from, to, names, values };
  throw new UsageError("--unpivot takes the first and last wide columns and two new names: 1960,2020,year,gini.");
}

const added = <Item>(had: readonly Item[] = [], more?: readonly Item[]) => more && [...new Set([...had, ...more])];

function readOptions(flags: Flags, read: ReadOptions | undefined): ReadOptions | undefined {
  const types = pairs(flags, "column", (text) => oneOf(text, ["number", "category", "date"], "A column's type"));
  return merged(read, {
    separator: flags.parsed("separator", sign),
    decimal: flags.parsed("decimal", (text, what) => oneOf(sign(text), [".", ","], what)),
    encoding: flags.text("encoding"),
    headerLine: flags.number("header-line"),
    missing: added(read?.missing, flags.all("missing")),
    keep: added(read?.keep, flags.all("keep")),
    keepLines: added(
      read?.keepLines,
      flags.all("keep-line")?.map((text) => numberOf(text, "--keep-line")),
    ),
    capped: added(read?.capped, flags.all("capped")),
    period: flags.choice("period", STACKED_PERIODS),
    dateOrder: flags.choice("date-order", ["dmy", "mdy"]),
    columns: merged(read?.columns, types),
    unpivot: flags.parsed("unpivot", unpivot),
  });
}

function weights(flags: Flags, model: Model): Model["weights"] {
  const as = flags.choice("weights-as", WEIGHT_KINDS);
  const column = flags.text("weights");
  if (as && column === undefined && !model.weights) throw new UsageError("--weights-as needs --weights COLUMN.");
  return merged(column === undefined ? model.weights : weightsIn(column, model.weights), { column, as });
}

function typesWith(field: string): string[] {
  const kinds = CATALOGUE.standardErrors.filter(({ fields }) => fields.some(({ name }) => name === field));
  return kinds.map(({ type }) => type);
}

/** A kind is refused without a field that it needs, so that field's own flag is read as part of it. */
function withCutoff(text: string, flags: Flags): string {
  if (!flags.has("cutoff") || !typesWith("cutoff").includes(typeOf(text))) return text;
  return `${text}${text.includes(":") ? "," : ":"}cutoff=${flags.number("cutoff")}`;
}

const takesSeed = (spec: Model["standardErrors"]) => typesWith("seed").includes(spec?.type ?? "");

function knownVariance(flags: Flags, model: Model): Model["knownVariance"] {
  const as = flags.choice("known-variance-as", KNOWN_VARIANCE_KINDS);
  const column = flags.text("known-variance");
  if (as && column === undefined && !model.knownVariance)
    throw new UsageError("--known-variance-as needs --known-variance COLUMN.");
  const isNew = column !== undefined && column !== model.knownVariance?.column;
  return merged(isNew ? knownVarianceIn(column) : model.knownVariance, { column, as });
}

function standardErrors(flags: Flags, model: Model): Model["standardErrors"] {
  const chosen = flags.parsed("se", (text, what) => parseStandardErrors(withCutoff(text, flags), what));
  const base = chosen ?? model.standardErrors;
  for (const field of ["lag", "cluster", "draws", "cutoff", "distance"] as const) {
    const types = typesWith(field);
    if (flags.has(field) && !types.includes(base?.type ?? ""))
      throw new UsageError(`--${field} goes with --se ${types.join(", ").replace(/, (?=[^,]*$)/, " or ")}.`);
  }
  const fields = {
    lag: flags.number("lag"),
    cluster: flags.parsed("cluster", (text) => (list(text).length > 1 ? list(text) : unquoted(text))),
    draws: flags.number("draws"),
    seed: takesSeed(base) ? flags.number("seed") : undefined,
    cutoff: flags.number("cutoff"),
    distance: flags.text("distance"),
  };
  return merged(base, fields) ?? chosen;
}

function structure(flags: Flags, name: "variance" | "correlation"): StructureSpec[] | null | undefined {
  const texts = flags.all(name);
  if (texts?.length === 1 && texts[0] === "none") return null;
  return texts?.map((text) => parseStructure(text, CATALOGUE[`${name}s`], `--${name}`));
}

function instruments(flags: Flags, model: Model): Model["instruments"] {
  if (!model.instruments && flags.has("endogenous") !== flags.has("instrument"))
    throw new UsageError("--endogenous and --instrument go together.");
  const terms = (name: "endogenous" | "instrument") => flags.all(name)?.flatMap((text) => splitAt(text, ","));
  return merged(model.instruments, { endogenous: terms("endogenous"), using: terms("instrument") });
}

function simulation(flags: Flags, model: Model): Model["simulate"] {
  if (flags.has("simulate") || model.simulate)
    return merged(model.simulate, { draws: flags.number("simulate"), seed: flags.number("seed") });
  if (flags.has("seed") && !takesSeed(standardErrors(flags, model)))
    throw new UsageError("--seed needs --simulate DRAWS, or --se wild-bootstrap.");
  return undefined;
}

function regressionTable(flags: Flags, style: Model["regressionTable"]): Model["regressionTable"] {
  const labels = (flags.all("rename") ?? []).map((text) => {
    // A term may hold "=" in its brackets, as ns(x, df = 4) does.
    const [term, ...label] = splitAt(text, "=");
    if (label.length === 0) throw new UsageError(`--rename takes a term, "=" and a text, not ${quoted(text)}.`);
    return [unquoted(term), label.join("=")];
  });
  return merged(style, {
    name: flags.text("model-name"),
    stars: flags.parsed("stars", (text, what) => text !== "none" && list(text).map((each) => level(each, what))),
    hide: flags.all("hide"),
    order: flags.all("first"),
    labels: merged(style?.labels, Object.fromEntries(labels)),
  });
}

function iteration(flags: Flags): boolean | undefined {
  if (flags.has("iterate") && flags.has("no-iterate"))
    throw new UsageError("Give --iterate or --no-iterate, not both.");
  return flags.has("no-iterate") ? false : flags.has("iterate") || undefined;
}

function level(text: string, what: string): number {
  const share = numberOf(text, what);
  if (share > 0 && share < 1) return share;
  throw new UsageError(`${what} takes a share between 0 and 1, such as 0.95.`);
}

function withoutFields(model: Model, fields: readonly string[] = []): Model {
  const removable = Object.keys(model).filter((field) => !["version", "data", "formula"].includes(field));
  const absent = fields.find((field) => !removable.includes(field));
  if (absent !== undefined)
    throw new UsageError(`The model has no ${quoted(absent)} to leave out.${suggestion(absent, removable)}`);
  return patched(model, Object.fromEntries(fields.map((field) => [field, null])));
}

export function withFlags(model: Model, flags: Flags): Model {
  const [variances, correlations] = [structure(flags, "variance"), structure(flags, "correlation")];
  const patch: ModelPatch = {
    data: flags.text("data"),
    read: readOptions(flags, model.read),
    formula: flags.text("formula"),
    baselines: merged(model.baselines, pairs(flags, "baseline", String)),
    levels: merged(model.levels, pairs(flags, "levels", list)),
    time: flags.parsed("time", (text) => (list(text).length > 1 ? list(text) : text)),
    spacing: flags.choice("spacing", ["consecutive"]),
    group: flags.text("group"),
    coordinates: flags.parsed("coordinates", list),
    label: flags.text("label"),
    logOf: flags.text("log-of"),
    filter: flags.text("filter"),
    weights: weights(flags, model),
    knownVariance: knownVariance(flags, model),
    variance: variances && varianceField(variances),
    correlation: correlations && correlations[0],
    scale: flags.choice("scale", ["estimated", "known"]),
    method: flags.choice("method", METHODS),
    iterate: iteration(flags),
    standardErrors: standardErrors(flags, model),
    instruments: instruments(flags, model),
    anovaType: flags.parsed("anova-type", (text, what) => (oneOf(text, ["2", "3"], what) === "3" ? 3 : 2)),
    tests: flags.all("test"),
    means: flags.all("means")?.map(parseMeans),
    compare: flags.all("compare")?.map(parseRival),
    simulate: simulation(flags, model),
    predict: flags.parsed("predict-data", (data) => ({ data })) ?? (flags.has("predict") || undefined),
    diagnostics: flags.has("diagnostics") || undefined,
    intervals: flags.all("interval") ?? (flags.has("intervals") || undefined),
    level: flags.parsed("level", level),
    regressionTable: regressionTable(flags, model.regressionTable),
  };
  return withoutFields(patched(model, given(patch) ?? {}), flags.all("without"));
}
