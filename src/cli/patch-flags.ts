// A remedy's patch as the flags that would apply it.
import {
  type Model,
  type ModelPatch,
  type ReadOptions,
  type StructureSpec,
  varianceFunctions,
} from "../core/model/model";
import { predictedFile } from "../core/model/model";
import type { FlagName } from "./flags";
import { shellWord } from "./shell";
import { itemText, structureText } from "./structures";

type Words = [FlagName, (string | number)?][];

const each = (name: FlagName, values: readonly string[] = []): Words => values.map((value) => [name, value]);
const single = (name: FlagName, value: string | number | undefined): Words =>
  value === undefined ? [] : [[name, value]];
const pairs = (name: FlagName, values: Readonly<Record<string, string | number>> = {}): Words =>
  Object.entries(values).map(([column, value]) => [name, `${column.includes("=") ? `"${column}"` : column}=${value}`]);

function readWords({ unpivot, ...read }: ReadOptions): Words {
  return [
    ...single("separator", read.separator === "\t" ? "tab" : read.separator),
    ...single("decimal", read.decimal),
    ...single("encoding", read.encoding),
    ...single("header-line", read.headerLine),
    ...each("missing", read.missing),
    ...each("keep", read.keep),
    ...each("keep-line", read.keepLines?.map(String)),
    ...each("capped", read.capped),
    ...single("period", read.period),
    ...single("date-order", read.dateOrder),
    ...pairs("column", read.columns),
    ...single("unpivot", unpivot && [unpivot.from, unpivot.to, unpivot.names, unpivot.values].map(itemText).join(",")),
  ];
}

const TEXT_FIELDS = ["data", "formula", "filter", "spacing", "group", "label", "scale", "method", "level"] as const;
const SWITCHES = ["predict", "diagnostics", "intervals"] as const;

function wordsOf(fields: Partial<Model>): Words {
  const { variance, correlation, weights, standardErrors, instruments, simulate, iterate } = fields;
  const structure = (name: FlagName, spec: StructureSpec | undefined) => single(name, spec && structureText(spec));
  return [
    ...TEXT_FIELDS.flatMap((name) => single(name, fields[name])),
    ...single("time", typeof fields.time === "string" ? fields.time : fields.time?.map(itemText).join(",")),
    ...single("coordinates", fields.coordinates?.map(itemText).join(",")),
    ...pairs("baseline", fields.baselines),
    ...Object.entries(fields.levels ?? {}).flatMap(([column, order]) =>
      pairs("levels", { [column]: order.map(String).map(itemText).join(",") }),
    ),
    ...readWords(fields.read ?? {}),
    ...single("weights", weights?.column),
    ...single("weights-as", weights?.as),
    ...single("known-variance", fields.knownVariance?.column),
    ...single("known-variance-as", fields.knownVariance?.as),
    ...each("variance", varianceFunctions({ variance }).map(structureText)),
    ...structure("correlation", correlation),
    ...structure("se", standardErrors && { ...standardErrors }),
    ...(iterate === undefined ? [] : ([[iterate ? "iterate" : "no-iterate"]] satisfies Words)),
    ...each("endogenous", instruments?.endogenous),
    ...each("instrument", instruments?.using),
    ...single("log-of", fields.logOf),
    ...single("anova-type", fields.anovaType),
    ...each("test", fields.tests),
    ...single("simulate", simulate?.draws),
    ...single("seed", simulate?.seed),
    ...SWITCHES.flatMap((name): Words => (fields[name] === true ? [[name]] : [])),
    ...each("interval", typeof fields.intervals === "object" ? fields.intervals : []),
    ...single("predict-data", predictedFile(fields)),
  ];
}

/** Only what differs from `model`; empty when no flag can say it. */
export function patchFlags(patch: ModelPatch, model: Partial<Model> = {}): string {
  const changes = Object.entries(patch).filter(
    ([field, value]) => JSON.stringify(value ?? undefined) !== JSON.stringify(model[field as keyof Model]),
  );
  const words: Words = [
    ...wordsOf(Object.fromEntries(changes.filter(([, value]) => value !== null))),
    ...changes.flatMap(([field, value]): Words => (value === null ? [["without", field]] : [])),
  ];
  return words.map(([name, value]) => (value === undefined ? `--${name}` : `--${name} ${shellWord(value)}`)).join(" ");
}
