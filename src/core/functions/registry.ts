// All that a formula, a filter or a weight can call.
import { listed, quoted } from "../phrases";
import { type CallNode, deparse, type Expression, formulaError, partsOf } from "../formula/expression";
import { ARITHMETIC_FUNCTIONS } from "./arithmetic";
import { CALENDAR_FUNCTIONS } from "./calendar";
import { asFactor, factor, indicators, interaction, relevel } from "./categories";
import { ifelse, isNa } from "./conditions";
import { cut } from "./cut";
import { EFFECT_SIZE_FUNCTIONS } from "./effect-sizes";
import type { FormulaFunction } from "./function";
import { groupMean } from "./group-mean";
import { baseline, diff, lag, lead } from "./lags";
import { poly } from "./polynomial";
import { ns } from "./spline";
import { scale, SUMMARIES } from "./summaries";
import { treated } from "./treated";

export const FUNCTIONS: readonly FormulaFunction[] = [
  ...ARITHMETIC_FUNCTIONS,
  poly,
  ns,
  scale,
  ...SUMMARIES,
  groupMean,
  factor,
  asFactor,
  relevel,
  interaction,
  cut,
  indicators,
  treated,
  ifelse,
  isNa,
  lag,
  lead,
  baseline,
  diff,
  ...CALENDAR_FUNCTIONS,
  ...EFFECT_SIZE_FUNCTIONS,
];

/** For what people try that is not here. */
const ADVICE = new Map([
  ["c", "A list stands only after %in%, or as a function's setting."],
  ["bs", "For a spline, write ns(x, df = 4)."],
  ["s", "For a smooth curve, write ns(x, df = 4)."],
  ["Error", "Write the strata as random terms, such as (1 | block/plot)."],
  ["cbind", "It stands only as a binomial model's whole response: cbind(successes, failures)."],
  [
    "as.Date",
    "Dates are recognised as the file is read. To declare a column as dates, set its type under read.columns.",
  ],
]);

const BY_NAME = new Map(FUNCTIONS.map((entry) => [entry.name, entry]));

export const functionOf = (node: Expression) => (node.kind === "call" ? BY_NAME.get(node.name) : undefined);

/** A lag, a lead, a difference or a baseline. */
export const isLag = (node: Expression): node is CallNode => functionOf(node)?.isSerial === true;

export const isBaseline = (node: Expression) => functionOf(node) === baseline;

/** A baseline needs the rows in order, but not at whole steps. */
export const countsSteps = (node: Expression) => partsOf(node).some((part) => !isBaseline(part) && isLag(part));

export const hasLag = (node: Expression) => partsOf(node).some(isLag);

/** A call whose arguments have found their parameters. */
export interface BoundCall {
  readonly definition: FormulaFunction;
  readonly named: ReadonlyMap<string, Expression>;
  readonly rest: readonly Expression[];
}

/** Matches arguments as R does: by name, and then by position. */
export function bind(node: CallNode, field = "formula"): BoundCall {
  const definition = functionOf(node);
  const error = (message: string) => formulaError(field, node.span, message);
  if (!definition) {
    const advice =
      ADVICE.get(node.name) ??
      `The functions are ${listed([...BY_NAME.keys()], 70)}. A column name with brackets goes in \`backticks\`.`;
    throw error(`There is no function ${quoted(node.name)}. ${advice}`);
  }
  const parameters = definition.parameters.map((parameter) => parameter.replace("?", ""));
  const example = `Write it like ${definition.example}.`;
  const named = new Map<string, Expression>();
  node.labels?.forEach((label, at) => {
    if (label === undefined) return;
    if (!parameters.includes(label)) throw error(`${node.name}() has no argument ${quoted(label)} here. ${example}`);
    if (named.has(label)) throw error(`${deparse(node)} gives ${quoted(label)} twice.`);
    named.set(label, node.args[at]);
  });
  const open = parameters.filter((parameter) => !named.has(parameter));
  const rest: Expression[] = [];
  for (const argument of node.args.filter((_, at) => node.labels?.[at] === undefined)) {
    if (open[0] === "...") rest.push(argument);
    else if (open.length > 0) named.set(open.splice(0, 1)[0], argument);
    else throw error(`${deparse(node)} has too many arguments. ${example}`);
  }
  const lacking = open.find((parameter) => parameter !== "..." && definition.parameters.includes(parameter));
  if (lacking) throw error(`${deparse(node)} lacks its argument ${quoted(lacking)}. ${example}`);
  return { definition, named, rest };
}

/** The arguments that a call takes as categories, whatever they hold. */
export function categoricalArguments(node: Expression): Expression[] {
  const parameters = functionOf(node)?.categorical;
  if (!parameters || node.kind !== "call") return [];
  const { named, rest } = bind(node);
  return parameters.flatMap((parameter) => (parameter === "..." ? rest : (named.get(parameter) ?? [])));
}
