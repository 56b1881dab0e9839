// Flags laid over a model, and a remedy's patch as the flags that would apply it.
import { knownVarianceIn, weightsIn } from "../core/editing/offers";
import { type Model, type ModelPatch, patched } from "../core/model/model";
import { isSame } from "../core/model/same";
import { quoted, suggestion } from "../core/phrases";
import { type Flags } from "./arguments";
import { ALL_FLAGS, kindsWith } from "./flags";
import { readFlag, writeFlag } from "./forms";
import { shellWord } from "./shell";
import { typeOf } from "./structures";
import { UsageError } from "./usage";

/** Each flag of a model, with the keys that lead to its value. */
const MODEL_FLAGS = ALL_FLAGS.flatMap(({ name, path, ...flag }) =>
  path ? { name, flag, path, keys: [...path.split("."), ...(flag.member ? [flag.member] : [])] } : [],
);

const membersOf = (value: unknown) => (typeof value === "object" ? { ...value } : {}) as Record<string, unknown>;

const valueAt = (value: unknown, keys: readonly string[]) => keys.reduce((inner, key) => membersOf(inner)[key], value);

function withValueAt(outer: unknown, [key, ...inner]: readonly string[], value: unknown): unknown {
  return key === undefined ? value : { ...membersOf(outer), [key]: withValueAt(membersOf(outer)[key], inner, value) };
}

const typesWith = (field: string) => kindsWith(field).map(({ type }) => type);

/** A kind is refused without a field that it needs, so that field's own flag is read as part of it. */
function withCutoff(text: string, flags: Flags): string {
  if (!flags.has("cutoff") || !typesWith("cutoff").includes(typeOf(text))) return text;
  return `${text}${text.includes(":") ? "," : ":"}cutoff=${flags.number("cutoff")}`;
}

/** A column that is newly named holds what its name suggests, unless a flag says otherwise. */
function withKinds(model: Model, flags: Flags): Model {
  const [weights, known] = [flags.text("weights"), flags.text("known-variance")];
  return patched(model, {
    ...(weights !== undefined && { weights: weightsIn(weights, model.weights) }),
    ...(known !== undefined && known !== model.knownVariance?.column && { knownVariance: knownVarianceIn(known) }),
  });
}

/** The seed serves the simulation and the bootstrap alike. */
function withSeedPlaced(model: Model, flags: Flags): Model {
  const seed = flags.number("seed");
  if (seed === undefined) return model;
  const { standardErrors: spec, simulate } = model;
  const isDrawn = spec && typesWith("seed").includes(spec.type);
  if (!isDrawn && simulate?.draws === undefined)
    throw new UsageError("--seed needs --simulate DRAWS, or --se wild-bootstrap.");
  return patched(model, {
    standardErrors: isDrawn ? { ...spec, seed } : spec,
    ...(simulate?.draws === undefined && { simulate: null }),
  });
}

/** A flag for one member of a field is no use without the others. */
function assertWhole({ weights, knownVariance, instruments, standardErrors }: Model, flags: Flags): void {
  if (weights && weights.column === undefined) throw new UsageError("--weights-as needs --weights COLUMN.");
  if (knownVariance && knownVariance.column === undefined)
    throw new UsageError("--known-variance-as needs --known-variance COLUMN.");
  if (instruments && !(instruments.endogenous && instruments.using))
    throw new UsageError("--endogenous and --instrument go together.");
  for (const { name, path, flag } of MODEL_FLAGS) {
    const kinds = path === "standardErrors" && flag.member && flags.has(name) ? typesWith(flag.member) : undefined;
    if (kinds && !kinds.includes(standardErrors?.type ?? ""))
      throw new UsageError(`--${name} goes with --se ${kinds.join(", ").replace(/, (?=[^,]*$)/, " or ")}.`);
  }
}

function withoutFields(model: Model, fields: readonly string[] = []): Model {
  const removable = Object.keys(model).filter((field) => !["version", "data", "formula"].includes(field));
  const absent = fields.find((field) => !removable.includes(field));
  if (absent !== undefined)
    throw new UsageError(`The model has no ${quoted(absent)} to leave out.${suggestion(absent, removable)}`);
  return patched(model, Object.fromEntries(fields.map((field) => [field, null])));
}

export function withFlags(saved: Model, flags: Flags): Model {
  if (flags.has("iterate") && flags.has("no-iterate"))
    throw new UsageError("Give --iterate or --no-iterate, not both.");
  let model = withKinds(saved, flags);
  for (const { name, flag, keys } of MODEL_FLAGS) {
    const texts = flags.all(name)?.map((text) => (name === "se" ? withCutoff(text, flags) : text));
    if (texts) model = withValueAt(model, keys, readFlag(name, flag, texts, valueAt(model, keys))) as Model;
  }
  assertWhole(model, flags);
  return withoutFields(withSeedPlaced(patched(model, {}), flags), flags.all("without"));
}

/** Only what differs from `model`; empty when no flag can say it. */
export function patchFlags(patch: ModelPatch, model: Partial<Model> = {}): string {
  const changes = Object.entries(patch).filter(
    ([field, value]) => !isSame(value ?? undefined, model[field as keyof Model]),
  );
  const fields = Object.fromEntries(changes.filter(([, value]) => value !== null));
  const words = MODEL_FLAGS.flatMap(({ name, flag, path, keys }) => {
    // --se says all of its members itself.
    const texts = path === "standardErrors" && flag.member ? [] : writeFlag(flag, valueAt(fields, keys));
    return texts.map((text) => (flag.value ? `--${name} ${shellWord(text)}` : `--${name}`));
  });
  return [...words, ...changes.flatMap(([field, value]) => (value === null ? [`--without ${field}`] : []))].join(" ");
}
