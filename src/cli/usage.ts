import { listed, quoted } from "../core/phrases";

/** The command line itself is wrong, whatever the files hold. */
export class UsageError extends Error {}

export function oneOf<const Choice extends string>(text: string, choices: readonly Choice[], what: string): Choice {
  const choice = choices.find((candidate) => candidate === text.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`${what} cannot be ${quoted(text)}. The choices are ${listed(choices, choices.length)}.`);
}

export function numberOf(text: string, what: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new UsageError(`${what} takes a number, not ${quoted(text)}.`);
}
