import { parseArgs } from "node:util";
import { nearest, quoted, suggestion } from "../core/phrases";
import { type FlagName, FLAGS } from "./flags";
import { numberOf, UsageError } from "./usage";

const COMMANDS = ["fit", "check"] as const;

export class Flags {
  constructor(private readonly values: ReadonlyMap<string, readonly string[]>) {}

  has(name: FlagName): boolean {
    return this.values.has(name);
  }

  all(name: FlagName): readonly string[] | undefined {
    return this.values.get(name);
  }

  text(name: FlagName): string | undefined {
    return this.values.get(name)?.[0];
  }

  parsed<Value>(name: FlagName, parse: (text: string, what: string) => Value): Value | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parse(text, `--${name}`);
  }

  number(name: FlagName): number | undefined {
    return this.parsed(name, numberOf);
  }
}

export interface Arguments {
  readonly command: (typeof COMMANDS)[number];
  /** A model or a table. */
  readonly file: string;
  readonly flags: Flags;
}

function addFlag(values: Map<string, string[]>, name: string, typed: string, value: string | undefined): void {
  const flag = FLAGS.get(name);
  if (!flag) {
    const near = nearest(name, FLAGS.keys());
    throw new UsageError(`There is no flag ${typed}.${near && name.length > 1 ? ` Did you mean --${near}?` : ""}`);
  }
  if (!flag.value && value !== undefined) throw new UsageError(`${typed} takes no value.`);
  if (flag.value && (value === undefined || /^--[a-z]/.test(value)))
    throw new UsageError(`${typed} needs a value: --${name} ${flag.value}.`);
  if (flag.value && !flag.repeats && values.has(name)) throw new UsageError(`--${name} is given twice. Keep one.`);
  values.set(name, [...(values.get(name) ?? []), value ?? ""]);
}

export function parseArguments(args: string[]): Arguments | "help" | "version" {
  const options = [...FLAGS].map(
    ([name, { value, short }]) => [name, { type: value ? "string" : "boolean", ...(short && { short }) }] as const,
  );
  // Strict parsing would refuse a value such as -999, and has no suggestions.
  const { tokens, positionals } = parseArgs({
    args,
    options: Object.fromEntries(options),
    strict: false,
    tokens: true,
  });
  const values = new Map<string, string[]>();
  for (const token of tokens) if (token.kind === "option") addFlag(values, token.name, token.rawName, token.value);

  const [word, file, extra] = positionals;
  if (values.has("help") || word === "help") return "help";
  if (values.has("version")) return "version";
  if (word === undefined) throw new UsageError("Say what to do, such as: aitken fit data.csv --formula 'y ~ x'");
  const command = COMMANDS.find((name) => name === word);
  if (!command) {
    const advice = word.includes(".") ? ` Try: aitken fit ${word}` : suggestion(word, COMMANDS);
    throw new UsageError(`There is no command ${quoted(word)}.${advice}`);
  }
  if (file === undefined) throw new UsageError(`Name a table or a model file: aitken ${command} FILE`);
  if (extra !== undefined)
    throw new UsageError(`${quoted(extra)} is one argument too many. Put a value that has spaces in quotes.`);
  return { command, file, flags: new Flags(values) };
}
