// What the palette asks, as plain data. The list follows from the model so far, and each answer gives a new model.
import type { Catalogue, Choice, Description, Field, LayoutField } from "../core/model/description";
import { quoteName } from "../core/formula/expression";
import { describeFormula, writeFormula } from "../core/formula/formula";
import { FITTED, type FieldValue, type Model, type ModelPatch, patched } from "../core/model/model";
import { AitkenError, attempt } from "../core/problems";
import type { TableSummary } from "../worker/queries";

export interface Option extends Choice {
  /** A word beside the label. */
  readonly note?: string;
}

export interface Question {
  readonly title: string;
  readonly prompt: string;
  readonly options: readonly Option[];
  /** The last answer, or a proposal. */
  readonly chosen: readonly string[];
  /** For a question that takes several answers: the fewest. */
  readonly atLeast?: number;
  /** For a question whose options are files. */
  readonly extensions?: readonly string[];
  answer(values: readonly string[]): Model;
}

type Column = TableSummary["columns"][number];
type Slot = "variance" | "correlation";

const NONE = "";
const LAYOUT: Record<LayoutField, { title: string; prompt: string; none?: string }> = {
  time: { title: "Time", prompt: "Which column puts the rows in order?", none: "The order of the rows in the file" },
  group: { title: "Group", prompt: "Which column names the subject, firm or site?", none: "All rows are one group" },
  coordinates: { title: "Coordinates", prompt: "Which columns say where a row is? Tick two or more." },
  label: { title: "Row names", prompt: "Which column holds the rows' names?", none: "Match the rows by their order" },
};

const none = (help?: string): Option => ({ value: NONE, label: "None", help });
const option = ({ name, type }: Column): Option => ({ value: name, label: name, note: type });
const numbers = (table: TableSummary) => table.columns.filter(({ type }) => type === "number").map(option);
const asTerm = (column: Option): Option => ({ ...column, value: quoteName(column.value) });

/** Keeps on offer what was typed in the panel, such as log(x). */
function including(typed: readonly string[], options: readonly Option[]): Option[] {
  const extra = typed.filter((value) => value !== NONE && !options.some((known) => known.value === value));
  return [...extra.map((value) => ({ value, label: value })), ...options];
}

export function formulaQuestions(model: Model, table: TableSummary): Question[] {
  const names = table.columns.map(({ name }) => name);
  const parsed = attempt(() => describeFormula(model.formula, names));
  const { response, terms, ...rest } =
    parsed instanceof AitkenError ? { response: NONE, intercept: true, terms: [] } : parsed;
  const labels = terms.map(({ label }) => label);
  const write = (response: string, terms: readonly string[]) =>
    patched(model, { formula: writeFormula({ ...rest, response, terms }) });
  const regressors = table.columns.map((column) => asTerm(option(column))).filter(({ value }) => value !== response);
  return [
    {
      title: "Response",
      prompt: "Which column do you want to explain?",
      options: including([response], numbers(table).map(asTerm)),
      chosen: [response],
      answer: ([value]) =>
        value === response
          ? model
          : write(
              value,
              labels.filter((label) => label !== value),
            ),
    },
    {
      title: "Regressors",
      prompt: `Which columns explain ${response}? Tick them, then press Enter.`,
      options: including(labels, regressors),
      chosen: labels,
      atLeast: 0,
      // The same terms leave the formula as it was written.
      answer: (values) =>
        values.length === labels.length && values.every((value) => labels.includes(value))
          ? model
          : write(response, values),
    },
  ];
}

function layoutQuestion(model: Model, table: TableSummary, field: LayoutField, needed: boolean): Question {
  const { title, prompt } = LAYOUT[field];
  if (field === "coordinates") {
    const answer = (coordinates: readonly string[]) => patched(model, { coordinates });
    const chosen = model.coordinates ?? table.proposed.coordinates ?? [];
    return { title, prompt, options: including(chosen, numbers(table)), chosen, atLeast: 2, answer };
  }
  const proposed = field === "label" && !needed ? undefined : table.proposed[field];
  const columns = table.columns
    .map(option)
    .map((each) => (each.value === proposed ? { ...each, note: `${each.note}, looks like the ${field}` } : each));
  const current = model[field] ?? proposed ?? NONE;
  const chosen = [current].flat().join("-");
  const options = chosen === NONE ? columns : including([chosen], columns);
  return {
    title,
    prompt,
    options: needed ? options : [none(LAYOUT[field].none), ...options],
    chosen: [chosen],
    answer: ([value]) => patched(model, { [field]: (value === chosen ? current : value) || null }),
  };
}

function fieldOptions(field: Field, table: TableSummary, chosen: readonly string[]): readonly Option[] {
  switch (field.kind) {
    case "number-column":
    case "number-columns":
      return including(chosen, [{ value: FITTED, label: "Fitted values" }, ...numbers(table)]);
    case "category-column":
      return table.columns.map(option);
    case "count":
      return Array.from({ length: field.most + 1 }, (_, count) => ({ value: String(count), label: String(count) }));
    case "switch":
      return [
        { value: "false", label: "No" },
        { value: "true", label: "Yes" },
      ];
    case "choice":
      return field.choices;
    case "file":
      return including(chosen, []);
  }
}

function fieldValue({ kind }: Field, values: readonly string[]): FieldValue {
  if (kind === "count") return Number(values[0]);
  if (kind === "switch") return values[0] === "true";
  return kind === "number-columns" ? values : values[0];
}

function fieldQuestion(model: Model, table: TableSummary, slot: Slot, field: Field): Question {
  const { fixed, ...unfixed } = model[slot] ?? { type: NONE };
  const current = unfixed[field.name] ?? field.initial;
  const chosen = current === undefined ? [] : [current].flat().map(String);
  return {
    title: field.label,
    prompt: field.help,
    options: fieldOptions(field, table, chosen),
    chosen,
    atLeast: field.kind === "number-columns" ? 1 : undefined,
    extensions: field.kind === "file" ? field.extensions : undefined,
    answer(values) {
      // Another order or kernel has other parameters, so those held at a value are let go.
      const kept = fixed && String(values) === String(chosen) ? { fixed } : {};
      return patched(model, { [slot]: { ...unfixed, [field.name]: fieldValue(field, values), ...kept } });
    },
  };
}

const SLOTS: Record<Slot, { title: string; prompt: string; none: Option }> = {
  correlation: {
    title: "Correlation",
    prompt: "How are the errors of different rows related?",
    none: { value: NONE, label: "Independent", help: "The errors of different rows are unrelated." },
  },
  variance: {
    title: "Variance",
    prompt: "Does the spread of the errors differ between rows?",
    none: { value: NONE, label: "Constant", help: "Every row has the same spread, apart from any weights." },
  },
};

function structureQuestions(model: Model, table: TableSummary, slot: Slot, known: readonly Description[]): Question[] {
  const current = known.find(({ type }) => type === model[slot]?.type);
  const choice: Question = {
    title: SLOTS[slot].title,
    prompt: SLOTS[slot].prompt,
    options: [SLOTS[slot].none, ...known.map(({ type, label, help }) => ({ value: type, label, help }))],
    chosen: [current?.type ?? NONE],
    answer([type]) {
      if (type === (model[slot]?.type ?? NONE)) return model;
      const method = model.method === "ml" ? "ml" : null;
      return patched(model, { [slot]: type ? { type } : null, method, iterate: null });
    },
  };
  if (!current) return [choice];
  return [
    choice,
    ...current.needs.map((field) => layoutQuestion(model, table, field, true)),
    ...current.uses.map((field) => layoutQuestion(model, table, field, false)),
    ...current.fields.map((field) => fieldQuestion(model, table, slot, field)),
  ];
}

function weightQuestions(model: Model, table: TableSummary, catalogue: Catalogue): Question[] {
  const { weights } = model;
  const set = (column: string, as: string) => patched(model, { weights: column ? { column, as } : null } as ModelPatch);
  const column: Question = {
    title: "Weights",
    prompt: "Does a column hold known weights, variances or counts?",
    options: [none(), ...numbers(table)],
    chosen: [weights?.column ?? NONE],
    answer: ([name]) => set(name, weights?.as ?? catalogue.weights[0].value),
  };
  if (!weights) return [column];
  const kind: Question = {
    title: "Kind of weights",
    prompt: `What does ${weights.column} hold?`,
    options: catalogue.weights,
    chosen: [weights.as],
    answer: ([as]) => set(weights.column, as),
  };
  return [column, kind];
}

function methodQuestions(model: Model, catalogue: Catalogue, correlation?: Description): Question[] {
  const variance = catalogue.variances.find(({ type }) => type === model.variance?.type);
  if (!correlation && (!variance || variance.feasible)) return [];
  const allowed = ["reml", "ml", ...(correlation?.methods ?? [])];
  const question: Question = {
    title: "Method",
    prompt: "How should the error parameters be estimated?",
    options: catalogue.methods.filter(({ value }) => allowed.includes(value)),
    chosen: [model.method ?? "reml"],
    answer: ([method]) => patched(model, { method: method === "reml" ? null : method } as ModelPatch),
  };
  return [question];
}

function standardErrorQuestions(
  model: Model,
  table: TableSummary,
  catalogue: Catalogue,
  correlation?: Description,
): Question[] {
  const current = model.standardErrors ?? { type: "model" };
  const choice: Question = {
    title: "Standard errors",
    prompt: "Which standard errors should be reported?",
    options: catalogue.standardErrors.filter(({ value }) => !correlation?.unordered || !/^(hc|hac)/.test(value)),
    chosen: [current.type],
    answer: ([type]) =>
      type === current.type
        ? model
        : patched(model, { standardErrors: type === "model" ? null : { type } } as ModelPatch),
  };
  if (current.type === "hac" && !correlation) {
    return [choice, layoutQuestion(model, table, "time", false), layoutQuestion(model, table, "group", false)];
  }
  if (!current.type.startsWith("cr")) return [choice];
  const cluster: Question = {
    title: "Cluster",
    prompt: "Which column names the clusters?",
    options: table.columns.map(option),
    chosen: [current.cluster ?? model.group ?? table.proposed.group ?? NONE],
    answer: ([cluster]) => patched(model, { standardErrors: { ...current, cluster } }),
  };
  return [choice, cluster];
}

/** `last` is the model that the questions began with. */
export function modelQuestions(model: Model, summary: TableSummary, catalogue: Catalogue, last: Model): Question[] {
  // Where the last model did without a time or a group, that was an answer, and no proposal overrules it.
  const settled = last.correlation !== undefined || last.standardErrors?.type === "hac";
  const table = settled ? { ...summary, proposed: {} } : summary;
  const correlation = catalogue.correlations.find(({ type }) => type === model.correlation?.type);
  return [
    ...formulaQuestions(model, table),
    ...structureQuestions(model, table, "correlation", catalogue.correlations),
    ...structureQuestions(model, table, "variance", catalogue.variances),
    ...weightQuestions(model, table, catalogue),
    ...methodQuestions(model, catalogue, correlation),
    ...standardErrorQuestions(model, table, catalogue, correlation),
  ];
}
