// The questions of "Fit Model…" that go through every option.
import {
  fieldsFor,
  freshSpec,
  methodsFor,
  offersFor,
  type StructureField,
  specsOf,
  weightsIn,
  withSpec,
} from "../../core/editing/offers";
import { DEFAULT_STANDARD_ERRORS, WEIGHT_CHOICES } from "../../core/model/choices";
import { asChoice, type Catalogue, type Description, type LayoutField } from "../../core/model/description";
import { type Model, type ModelPatch } from "../../core/model/model";
import { REML } from "../../core/model/procedure";
import { type Plan, planOf } from "../../core/plan/plan";
import type { TableSummary } from "../../worker/queries";
import { fieldQuestion } from "./fields";
import { layoutQuestion } from "./layout";
import { columnOptions, NONE, none, type Option, type Question, responseColumns } from "./question";

/** `without` leaves the part unsaid. */
const PARTS: Record<StructureField, { title: string; prompt: string; without: Option }> = {
  correlation: {
    title: "Correlation",
    prompt: "How are the errors of different rows related?",
    without: none("The errors of different rows are unrelated.", "Independent"),
  },
  variance: {
    title: "Variance",
    prompt: "Does the spread of the errors differ between rows?",
    without: none("Every row has the same spread, apart from any weights.", "Constant"),
  },
  standardErrors: {
    title: "Standard errors",
    prompt: "Which standard errors should be reported?",
    without: none(DEFAULT_STANDARD_ERRORS.help, DEFAULT_STANDARD_ERRORS.label),
  },
};

const layoutOf = (offer?: Description): LayoutField[] => [...(offer?.needs ?? []), ...(offer?.uses ?? [])];

/** The choice of a part, then the layout that it rests on unless that was `asked` already, then its own fields. */
function partQuestions(
  model: Model,
  table: TableSummary,
  plan: Plan,
  part: StructureField,
  asked: LayoutField[] = [],
): Question[] {
  const offers = offersFor(plan, part);
  if (offers.length === 0) return [];
  const { title, prompt, without } = PARTS[part];
  const current = offers.find(({ type }) => type === specsOf(model, part).at(0)?.type);
  const chosen = current?.type ?? NONE;
  const choice: Question = {
    title,
    prompt,
    options: [without, ...offers.map(asChoice)],
    chosen: [chosen],
    answer([type]) {
      if (type === chosen) return {};
      const picked = offers.find((offer) => offer.type === type);
      return { [part]: picked ? withSpec(model, part, freshSpec(picked, model, table)) : null };
    },
  };
  if (!current) return [choice];
  const layout = layoutOf(current).filter((field) => !asked.includes(field));
  return [
    choice,
    ...layout.map((field) => layoutQuestion(model, table, field, current.needs.includes(field))),
    // Which of several trees is asked by the error that needs it.
    ...fieldsFor(current, specsOf(model, part)[0], model)
      .filter(({ name }) => name !== "tree")
      .map((field) => fieldQuestion(model, table, part, field)),
  ];
}

function weightQuestions(model: Model, table: TableSummary): Question[] {
  const { weights } = model;
  const column: Question = {
    title: "Weights",
    prompt: "Does a column hold known weights, variances or counts?",
    options: [none(), ...columnOptions(table, model, true)],
    chosen: [weights?.column ?? NONE],
    answer: ([name]) => ({ weights: name ? weightsIn(name, weights) : null }),
  };
  if (!weights) return [column];
  const kind: Question = {
    title: "Kind of weights",
    prompt: `What does ${weights.column} hold?`,
    options: WEIGHT_CHOICES,
    chosen: [weights.as],
    answer: ([as]) => ({ weights: { column: weights.column, as } }) as ModelPatch,
  };
  return [column, kind];
}

function methodQuestion(plan: Plan): Question {
  const chosen = plan.method.value;
  return {
    title: "Method",
    prompt: "How should the error parameters be estimated?",
    options: methodsFor(plan),
    chosen: [chosen],
    answer: ([method]) => (method === chosen ? {} : { method: method === REML.value ? null : method }),
  };
}

/**
 * The table without the proposals that would be wrong to make: the response, and a time or a group that `last`, the
 * model which the questions began with, could have used and did without. That was an answer.
 */
export function withFairProposals(table: TableSummary, catalogue: Catalogue, model: Model, last: Model): TableSummary {
  const { correlation, standardErrors } = planOf(last, catalogue);
  const declined: string[] = [correlation, standardErrors]
    .flatMap(layoutOf)
    .filter((field) => last[field] === undefined);
  const response = responseColumns(model);
  const fair = Object.entries(table.proposed).filter(
    ([field, columns]) => !declined.includes(field) && ![columns].flat().some((name) => response.includes(name)),
  );
  return { ...table, proposed: Object.fromEntries(fair) };
}

export function errorQuestions(model: Model, table: TableSummary, catalogue: Catalogue): Question[] {
  const plan = planOf(model, catalogue);
  return [
    ...partQuestions(model, table, plan, "correlation"),
    ...partQuestions(model, table, plan, "variance"),
    ...weightQuestions(model, table),
    ...(methodsFor(plan).length > 0 ? [methodQuestion(plan)] : []),
    ...partQuestions(model, table, plan, "standardErrors", layoutOf(plan.correlation)),
  ];
}
