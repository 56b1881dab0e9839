// The arguments of a function that are written out, such as a degree, and hold no column.
import { deparse } from "../formula/expression";
import { itemsOf, numberIn, numbersIn, textIn } from "../formula/literals";
import type { Call } from "./function";

export function wholeNumber(call: Call, parameter: string, least: number, most = Infinity): number | undefined {
  const node = call.optional(parameter)?.node;
  if (!node) return undefined;
  const value = numberIn(node) ?? NaN;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most < Infinity ? `from ${least} to ${most}` : `${least} or more`;
  throw call.error(`In ${call.label}, ${parameter} must be a whole number, ${range}.`);
}

export function flag(call: Call, parameter: string, byDefault: boolean): boolean {
  const node = call.optional(parameter)?.node;
  if (!node) return byDefault;
  if (node.kind === "name" && /^(T|TRUE|F|FALSE)$/.test(node.name)) return node.name.startsWith("T");
  throw call.error(`In ${call.label}, ${parameter} must be TRUE or FALSE.`);
}

export function numberList(call: Call, parameter: string): number[] | undefined {
  const node = call.optional(parameter)?.node;
  if (!node) return undefined;
  const numbers = numbersIn(node);
  if (numbers && !numbers.some(Number.isNaN)) return numbers;
  throw call.error(`In ${call.label}, ${parameter} must be numbers, such as c(10, 20), and ${deparse(node)} is not.`);
}

/** Names of levels, written as texts or as numbers. */
export function levelList(call: Call, parameter: string): string[] | undefined {
  const node = call.optional(parameter)?.node;
  if (!node) return undefined;
  return itemsOf(node).flatMap((item) => {
    const names = textIn(item) ?? numbersIn(item)?.map(String);
    if (names !== undefined && !Number.isNaN(numberIn(item))) return names;
    throw call.error(
      `In ${call.label}, ${parameter} takes numbers or texts in quotes, and ${deparse(item)} is neither.`,
    );
  });
}
