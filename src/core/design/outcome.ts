// The response of a model with a family: trials that succeed or fail, or counts.
import type { Family, Link } from "../families/family";
import { kindOfNumbers } from "../families/kinds";
import { FAMILIES, familyOf } from "../families/registry";
import { deparse, type Expression, quoteName } from "../formula/expression";
import { withoutBrackets } from "../formula/literals";
import { readTerms, writeTerms } from "../formula/terms";
import { levelsIn } from "../functions/values";
import { GAUSSIAN, switchingTo } from "../model/family";
import { indicesWhere, total } from "../numeric/vectors";
import { counted, listed, quoted, rounded } from "../phrases";
import { AitkenError, type Remedy } from "../problems";
import type { Levels } from "../table/table";
import { baselineOf } from "./coding";
import type { Evaluator } from "./evaluate";
import type { Frame } from "./frame";
import type { Layout } from "./layout";

/** In the rows of the fit. */
export interface Outcome {
  readonly family: Family;
  readonly link: Link;
  /** A count, or the share of the row's trials that succeeded. */
  readonly y: Float64Array;
  /** Where some row has several. */
  readonly trials?: Float64Array;
  /** Of two labels, the one that is a success. */
  readonly event?: string;
  /** The formula's own. */
  readonly offset?: Float64Array;
}

/** Each row is one trial, so its mean decides its spread. */
export const isBinary = (outcome?: Outcome) => outcome?.family.isOfTrials === true && !outcome.trials;

/** With its event, where it has two labels: "deny = yes". Of trials, it is the successes. */
export function responseInWords(response: Expression, outcome?: Outcome): string {
  const name = deparse(boundColumns(response)?.[0] ?? response);
  return outcome?.event === undefined ? name : `${name} = ${outcome.event}`;
}

/** The response in all rows of the table. */
export interface Response {
  /** Numbers, successes, or the codes of `labels`. NaN where any part is missing. */
  readonly values: Float64Array;
  readonly failures?: Float64Array;
  readonly labels?: Levels;
}

/** The two sides of cbind(successes, failures). */
export function boundColumns(response: Expression): readonly Expression[] | undefined {
  const call = withoutBrackets(response);
  return call.kind === "call" && call.name === "cbind" && call.args.length === 2 ? call.args : undefined;
}

const TO_TRIALS = FAMILIES.filter(({ isOfTrials }) => isOfTrials).map(({ value }) => switchingTo(value));
const TO_LINEAR = switchingTo(GAUSSIAN.value);

export function responseOf(evaluator: Evaluator, expression: Expression): Response {
  const family = familyOf(evaluator.scope.frame.model);
  const sides = boundColumns(expression);
  if (sides && !family?.isOfTrials) {
    const message = `A model has one response. ${deparse(expression)} can stand only for the successes and the failures of some trials, in a binomial model.`;
    throw new AitkenError("bad-response", message, { field: "family", remedies: TO_TRIALS });
  }
  if (sides) {
    const [successes, failures] = sides.map((side) => evaluator.numbers(side));
    return { values: successes.map((count, row) => (Number.isFinite(failures[row]) ? count : NaN)), failures };
  }
  if (!family) return { values: evaluator.numbers(expression) };
  const value = evaluator.value(expression);
  if (value.kind !== "category") return { values: value.values };
  return { values: Float64Array.from(value.levels.codes, (code) => (code < 0 ? NaN : code)), labels: value.levels };
}

/** A model of whether the response is this, as formula text. */
function whether({ model, table }: Frame, value: string): Remedy[] {
  const terms = readTerms(model.formula, table.names);
  if (!terms) return [];
  const response = `${terms.response} == ${value}`;
  return [{ label: `Model whether ${response}`, patch: { formula: writeTerms({ ...terms, response }) } }];
}

/** R takes shares as the response, with their trials as the weights. */
function asTrials({ model: { formula, weights }, table }: Frame): Remedy[] {
  const terms = readTerms(formula, table.names);
  if (!terms || !weights || !table.names.includes(weights.column)) return [];
  const [share, trials] = [terms.response, quoteName(weights.column)];
  const successes = `round(${trials} * (${share}))`;
  const patch = {
    formula: writeTerms({ ...terms, response: `cbind(${successes}, ${trials} - ${successes})` }),
    weights: null,
  };
  return [{ label: `Take ${weights.column} for the trials`, patch }];
}

/** Up to this many labels, each is offered as the event. */
const FEW_LABELS = 4;

/** Reads a response as its family needs it, or says why it cannot. */
class Reader {
  private readonly name: string;

  constructor(
    private readonly family: Family,
    private readonly expression: Expression,
    private readonly layout: Layout,
  ) {
    this.name = quoted(expression.kind === "name" ? expression.name : deparse(expression));
  }

  private refuse(message: string, remedies: readonly Remedy[] = [], lines?: readonly number[]): never {
    const { expression } = this;
    const column = expression.kind === "name" ? expression.name : undefined;
    throw new AitkenError("bad-response", message, { field: "family", column, lines, remedies });
  }

  /** "is −2 on line 4", of the rows in which the values are at fault. */
  private faults(values: Float64Array, isFaulty: (value: number) => boolean, several: string) {
    const rows = indicesWhere(values.length, (i) => isFaulty(values[i]));
    if (rows.length === 0) return undefined;
    const { lines, phrase } = this.layout.linesOf(rows);
    return { lines, words: `is ${rows.length === 1 ? rounded(values[rows[0]], 7) : several} on ${phrase}` };
  }

  /** The first other family that suits these numbers. */
  private otherFamily(values: Float64Array): Remedy {
    const kind = kindOfNumbers(values);
    return switchingTo((FAMILIES.find(({ suits }) => kind && suits.includes(kind)) ?? GAUSSIAN).value);
  }

  labels(labels: Levels): Pick<Outcome, "y" | "event"> {
    const { family, layout, name } = this;
    const present = levelsIn(labels, layout.rows);
    const all = listed(present.map(quoted));
    if (!family.isOfTrials)
      this.refuse(
        `${name} holds labels (${all}), and the ${family.value} family needs numbers.`,
        present.length === 2 ? TO_TRIALS : [],
      );
    if (present.length === 1) this.refuseConstant(all);
    if (present.length > 2)
      this.refuse(
        `${name} has ${counted(present.length, "label")} (${all}), and a yes-or-no response has two. Model one of them against the others, or keep two with a filter.`,
        present.length > FEW_LABELS ? [] : present.flatMap((label) => whether(layout.frame, JSON.stringify(label))),
      );
    const event = present[1 - baselineOf(layout.frame, this.expression, present)];
    const code = labels.names.indexOf(event);
    return { y: Float64Array.from(layout.rows, (row) => +(labels.codes[row] === code)), event };
  }

  zerosAndOnes(y: Float64Array): Pick<Outcome, "y"> {
    const fault = this.faults(y, (value) => value !== 0 && value !== 1, "neither");
    if (!fault) return { y };
    const message = `A yes-or-no response is 0 or 1, but ${this.name} ${fault.words}.`;
    const other = y.find((value) => value !== y[0]);
    if (other !== undefined && y.every((value) => value === y[0] || value === other))
      this.refuse(`${message} Say which of its two values is the event.`, [
        ...whether(this.layout.frame, String(Math.max(y[0], other))),
        ...whether(this.layout.frame, String(Math.min(y[0], other))),
      ]);
    const way = "For successes out of several trials, write cbind(successes, failures) as the response.";
    const areShares = y.every((value) => value >= 0 && value <= 1);
    const remedies = areShares ? [...asTrials(this.layout.frame), TO_LINEAR] : [this.otherFamily(y)];
    this.refuse(`${message} ${way}`, remedies, fault.lines);
  }

  trials(successes: Float64Array, failures: Float64Array): Pick<Outcome, "y" | "trials"> {
    const sides = boundColumns(this.expression) ?? [];
    for (const [side, values] of [successes, failures].entries()) {
      const negative = this.faults(values, (value) => value < 0, "negative");
      const fault = negative ?? this.faults(values, (value) => !Number.isInteger(value), "not whole");
      const cause = negative && side === 1 ? ", so there are more successes than trials" : "";
      if (fault)
        this.refuse(
          `Successes and failures are counts, but ${deparse(sides[side])} ${fault.words}${cause}. Correct the file, or leave such rows out with a filter.`,
          [],
          fault.lines,
        );
    }
    const trials = successes.map((count, i) => count + failures[i]);
    const y = successes.map((count, i) => count / trials[i]);
    return trials.every((count) => count === 1) ? { y } : { y, trials };
  }

  counts(y: Float64Array): Pick<Outcome, "y"> {
    const negative = this.faults(y, (value) => value < 0, "negative");
    if (negative)
      this.refuse(
        `A count cannot be negative, but ${this.name} ${negative.words}. Correct the file, leave such rows out with a filter, or fit a linear model.`,
        [TO_LINEAR],
        negative.lines,
      );
    const broken = !this.family.suits.includes("amounts") && this.faults(y, (value) => value % 1 > 0, "not whole");
    if (broken)
      this.refuse(
        `The ${this.family.value} family needs whole counts, but ${this.name} ${broken.words}.`,
        [this.otherFamily(y)],
        broken.lines,
      );
    return { y };
  }

  refuseConstant(value: string): never {
    this.refuse(
      `${this.name} is ${value} in all ${counted(this.layout.count, "row")} of the fit, so no regressor can explain it. Check the filter, and the rows that are dropped.`,
    );
  }
}

export function outcomeOf(
  { values, failures, labels }: Response,
  expression: Expression,
  layout: Layout,
  offset?: Float64Array,
): Outcome | undefined {
  const { model } = layout.frame;
  const family = familyOf(model);
  if (!family) return undefined;
  const reader = new Reader(family, expression, layout);
  const read = () => {
    if (labels) return reader.labels(labels);
    if (failures) return reader.trials(layout.pick(values), layout.pick(failures));
    return family.isOfTrials ? reader.zerosAndOnes(layout.pick(values)) : reader.counts(layout.pick(values));
  };
  const own = read();
  const [first] = own.y;
  if (family.edge(first) !== 0 && own.y.every((value) => value === first))
    reader.refuseConstant(failures ? ["without a success", "without a failure"][first] : String(first));
  return { ...own, family, link: family.links.find(({ value }) => value === model.link) ?? family.links[0], offset };
}

/** The response on the link's scale, drawn in from the edges of its range. The iterations start there. */
export function startingPredictor({ family, link, y, trials }: Outcome): Float64Array {
  const overall = total(y) / y.length;
  const predictor = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) predictor[i] = link.predictor(family.start(y[i], trials?.[i] ?? 1, overall));
  return predictor;
}
