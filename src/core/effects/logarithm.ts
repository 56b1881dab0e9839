// The way back from a logged response: means become geometric means, and their differences ratios.
import type { Design } from "../design/design";
import { figure } from "../fit/figures";
import { deparse } from "../formula/expression";
import { numberIn, withoutBrackets } from "../formula/literals";
import { bind } from "../functions/registry";
import type { Figure, Mean } from "../result";

export interface Logarithm {
  /** What the logarithm was taken of. */
  readonly of: string;
  readonly base: number;
}

const BASES = new Map([
  ["log", Math.E],
  ["log2", 2],
  ["log10", 10],
]);

export function logarithmOf({ response, model, outcome }: Design): Logarithm | undefined {
  if (outcome) return undefined;
  if (model.logOf !== undefined) return { of: model.logOf, base: Math.E };
  const call = withoutBrackets(response);
  if (call.kind !== "call" || !BASES.has(call.name)) return undefined;
  const { named } = bind(call);
  const argument = named.get("x");
  const given = named.get("base");
  const base = given ? numberIn(given) : BASES.get(call.name);
  return argument && base !== undefined && base > 1 ? { of: deparse(argument), base } : undefined;
}

const OTHER_INVERSES = new Map([
  ["sqrt", (value: number) => Math.max(0, value) ** 2],
  ["log1p", Math.expm1],
]);

/** A transformation whose means have a way back, though their differences have none. */
export function transformOf({ response, outcome }: Design) {
  const call = withoutBrackets(response);
  const inverse = call.kind === "call" && !outcome ? OTHER_INVERSES.get(call.name) : undefined;
  return inverse && call.kind === "call" ? { name: call.name, of: deparse(call.args[0]), inverse } : undefined;
}

export const powersOf =
  ({ base }: Pick<Logarithm, "base">) =>
  (value: number) =>
    base ** value;

export function backTransformed(inverse: (value: number) => number, logged: NonNullable<Mean["back"]>): Mean["back"] {
  const back = (value: Figure) => (value === null ? null : figure(inverse(value)));
  return { estimate: back(logged.estimate), lower: back(logged.lower), upper: back(logged.upper) };
}
