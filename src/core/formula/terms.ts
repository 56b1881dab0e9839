import { type Catalogue, functionsIn } from "../model/description";
import { deparse, namesIn, partsOf, quoteName, type Expression } from "./expression";
import { parseFormula, sidesOf } from "./formula";
import { isDifference } from "./literals";
import { parseExpression } from "./parser";
import { describeFormula, writeFormula } from "./writing";
import type { Model } from "../model/model";
import { type Remedy, unlessRefused } from "../problems";

/** A formula as the pickers see it. Every string is formula text; the response is empty until one is chosen. */
export interface Terms {
  readonly response: string;
  readonly intercept: boolean;
  readonly terms: readonly string[];
  readonly random?: readonly string[];
  readonly absorbed?: readonly string[];
}

export const NO_TERMS: Terms = { response: "", intercept: true, terms: [] };

/** Regressors may be ticked before there is a response, which makes a formula such as "~ x". */
export function lacksResponse(formula: string): boolean {
  return /^\s*(~|$)/.test(formula);
}

/** Undefined for text that is not a formula. */
export function readTerms(formula: string, columnNames: readonly string[]): Terms | undefined {
  if (formula.trim() === "") return NO_TERMS;
  const bare = lacksResponse(formula);
  const read = unlessRefused(() => describeFormula(bare ? `0 ${formula}` : formula, columnNames));
  if (!read) return undefined;
  return {
    response: bare ? "" : read.response,
    intercept: read.intercept,
    terms: read.terms.map(({ label }) => label),
    ...(read.random.length > 0 && { random: read.random }),
    ...(read.absorbed.length > 0 && { absorbed: read.absorbed }),
  };
}

export function writeTerms(terms: Terms): string {
  const text = writeFormula(terms).trim();
  return text === "~ 1" ? "" : text;
}

/** A formula that can be read, without its random terms or its absorbed effects. The rest is not expanded. */
export function withoutGroupings(formula: string, gone: "random" | "absorbed"): string {
  const { right } = sidesOf(lacksResponse(formula) ? `0 ${formula}` : formula, (side) => side);
  return writeTerms({ ...NO_TERMS, ...readTerms(formula, []), intercept: true, terms: [deparse(right)], [gone]: [] });
}

/** The columns that a term or a response is computed from. */
export function columnsIn(text: string): string[] {
  return text === "" ? [] : namesIn(parseExpression(text));
}

/** The factors of an interaction, or a main effect itself. */
export function variablesOf(term: string): string[] {
  const split = (part: Expression): string[] =>
    part.kind === "binary" && part.operator === ":" ? [...split(part.left), ...split(part.right)] : [deparse(part)];
  return split(parseExpression(term));
}

export function withTerms(terms: Terms, ...added: string[]): Terms {
  return { ...terms, terms: [...new Set([...terms.terms, ...added])] };
}

/** The interactions that hold the term go with it. */
export function withoutTerm(terms: Terms, removed: string): Terms {
  const parts = variablesOf(removed);
  const holdsIt = (term: string) => parts.every((part) => variablesOf(term).includes(part));
  return { ...terms, terms: terms.terms.filter((term) => !holdsIt(term)) };
}

/** Puts one variable in another's place, in its interactions too. */
export function withVariable(terms: Terms, from: string, to: string): Terms {
  const replaced = (term: string) => variablesOf(term).map((variable) => (variable === from ? to : variable));
  return { ...terms, terms: terms.terms.map((term) => replaced(term).join(":")) };
}

/** Whether the response is a change from one time to the next. */
export const isOfChanges = ({ response }: Terms) => response !== "" && isDifference(parseExpression(response));

/** Whether a term looks along the time, within the group. */
export function hasLags({ response, terms }: Terms, catalogue: Catalogue): boolean {
  const parts = [response, ...terms].flatMap((text) => (text === "" ? [] : partsOf(parseExpression(text))));
  return functionsIn(parts, catalogue).some(({ isSerial }) => isSerial);
}

/** Nothing where the formula cannot be read. */
export function withLoggedResponse({ formula }: Model): Remedy[] {
  const response = readTerms(formula, [])?.response;
  if (!response) return [];
  const { span } = parseFormula(formula).response;
  const logged = `log(${response})${formula.slice(span[1])}`;
  return [{ label: `Take the logarithm of ${response}`, patch: { formula: logged } }];
}

export function withResponse(terms: Terms, column: string): Terms {
  return { ...withoutTerm(terms, quoteName(column)), response: quoteName(column) };
}
