import { deparse, type Expression, namesIn } from "../formula/expression";
import { parseExpression } from "../formula/parser";
import { expandFormula, parseFormula, type RandomTerm } from "../formula/formula";
import { expandTerms, type Terms } from "../formula/expansion";
import type { Grouping } from "../formula/grouped";
import { countsSteps, hasLag } from "../functions/registry";
import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import type { Frame } from "./frame";

/** An expression with its names resolved, and the model's field that it came from. */
export interface Input {
  readonly expression: Expression;
  readonly field: string;
}

/** A column, or an expression, that an error model names. A row without it is left out. */
export interface NeededColumn {
  readonly column: string;
  readonly field: string;
  readonly as: "number" | "category" | "either";
  /** It holds weights, and a zero leaves its row out. */
  readonly dropsZero?: boolean;
  /** It stands for absorbed effects, so a row alone in its level is left out. */
  readonly dropsSingletons?: boolean;
}

/** Everything that a model takes from the table. */
export interface Inputs {
  readonly response: Expression;
  readonly terms: Terms;
  readonly random: readonly RandomTerm[];
  readonly absorbed: readonly Grouping[];
  /** For two stages: the labels of the endogenous terms, and the terms that they are regressed on. */
  readonly instruments?: { readonly endogenous: readonly string[]; readonly terms: Terms };
  readonly filter?: Expression;
  readonly needed: readonly NeededColumn[];
  readonly variables: readonly Input[];
  readonly numbers: readonly Input[];
  /** The response, the variables and the numbers. */
  readonly expressions: readonly Expression[];
  readonly categories: readonly { readonly column: string; readonly field: string }[];
  /** Columns of weights in which zero leaves a row out. */
  readonly zeroDrops: readonly string[];
  readonly columns: readonly string[];
  readonly hasLags: boolean;
  /** Some of them count steps, as a baseline does not. */
  readonly countsSteps: boolean;
}

function instrumentsOf(frame: Frame, { intercept, terms }: Terms): Inputs["instruments"] {
  const { instruments } = frame.model;
  if (!instruments) return undefined;
  const termsIn = (texts: readonly string[]) =>
    texts.flatMap((text) => expandTerms(frame.source(text, "instruments"), [], "instruments").terms);
  const key = (variables: readonly Expression[]) => variables.map(deparse).sort().join(":");
  const refusal = (message: string) => new AitkenError("bad-model", message, { field: "instruments" });
  const endogenous = termsIn(instruments.endogenous).map(({ label, variables }) => {
    const term = terms.find((candidate) => key(candidate.variables) === key(variables));
    if (term) return term;
    throw refusal(
      `The endogenous term ${quoted(label)} is not in the formula.${suggestion(
        label,
        terms.map((other) => other.label),
      )}`,
    );
  });
  const using = termsIn(instruments.using);
  const own = using.find((term) => endogenous.some(({ variables }) => key(variables) === key(term.variables)));
  if (own) throw refusal(`${quoted(own.label)} is endogenous, so it cannot be its own instrument.`);
  return {
    endogenous: endogenous.map(({ label }) => label),
    terms: { intercept, offsets: [], terms: [...terms.filter((term) => !endogenous.includes(term)), ...using] },
  };
}

export function filterOf(frame: Frame): Expression | undefined {
  const { filter } = frame.model;
  return filter?.trim() ? frame.resolved(parseExpression(filter, "filter"), "filter") : undefined;
}

export function inputsOf(frame: Frame, needed: readonly NeededColumn[]): Inputs {
  const { model, table } = frame;
  const formula = parseFormula(model.formula, (side) => frame.resolved(side, "formula"));
  for (const column of Object.keys(model.levels ?? {})) frame.resolve(column, "levels");
  const terms = expandFormula(formula, table.names);
  const instruments = instrumentsOf(frame, terms);
  const filter = filterOf(frame);

  const named = (field: string, ...columns: (string | undefined)[]) =>
    columns.flatMap((column) => (column === undefined ? [] : [{ column, field }]));
  const isCategory = ({ column, as }: NeededColumn) => (as === "either" ? frame.isCategory(column) : as === "category");
  const variablesOf = (field: string, of?: Terms) =>
    (of ? [...of.terms.flatMap((term) => term.variables), ...of.offsets] : []).map((expression) => ({
      expression,
      field,
    }));

  const variables = [
    ...variablesOf("formula", terms),
    ...formula.random.flatMap((term) => variablesOf("formula", term.terms)),
    ...variablesOf("instruments", instruments?.terms),
  ];
  const numbers = [
    ...needed.filter((need) => !isCategory(need)),
    ...named("coordinates", ...(model.coordinates ?? [])),
  ].map(({ column, field }) => ({ expression: frame.source(column, field), field }));
  const categories = [
    ...named(
      "formula",
      ...[...formula.random.map(({ group }) => group), ...formula.absorbed].map(({ label }) => label),
    ),
    ...named("group", model.group),
    ...named("label", model.label),
    ...needed.filter(isCategory),
  ].map(({ column, field }) => ({ column: frame.resolve(column, field), field }));

  const expressions = [formula.response, ...[...variables, ...numbers].map(({ expression }) => expression)];
  const columns = [...expressions, ...(filter ? [filter] : [])].flatMap(namesIn);
  columns.push(...categories.flatMap(({ column }) => frame.sourcesOf(column)), ...frame.timeNames());
  return {
    response: formula.response,
    terms,
    random: formula.random,
    absorbed: formula.absorbed,
    instruments,
    filter,
    needed,
    variables,
    numbers,
    expressions,
    categories,
    zeroDrops: needed.filter(({ dropsZero }) => dropsZero).map(({ column }) => column),
    columns: [...new Set(columns)].filter((name) => frame.has(name)),
    hasLags: expressions.some(hasLag),
    countsSteps: expressions.some(countsSteps),
  };
}
