// Changes to the formula that a study's usual analysis has. They are offered and never made, since the mean is the user's.
import { quoteName } from "../../formula/expression";
import type { Model, ModelPatch } from "../../model/model";
import type { Grouping } from "../../model/study";
import type { Remedy } from "../../problems";
import { listed } from "../../phrases";
import { randomEffectsOf, withSlopesFollowing } from "../random-terms";
import type { EditContext, TableFacts } from "../rule";
import { columnsIn, readTerms, type Terms, variablesOf, withTerms, withVariable, writeTerms } from "../terms";
import { studyOf } from "./studies";

/** A column with more levels than this is no factor of an experiment. */
const MOST_LEVELS = 12;

const levelsOf = ({ clues }: TableFacts, name: string) =>
  clues?.groupings.find(({ column }) => column === name)?.levels ?? Infinity;

function asCategory({ columns }: TableFacts, column: string): string {
  const isCategory = columns.some(({ name, type }) => name === column && type === "category");
  return isCategory ? quoteName(column) : `factor(${quoteName(column)})`;
}

/** A remedy, with its formula still as terms. */
interface Step {
  readonly label: string;
  readonly terms: Terms;
  readonly patch?: ModelPatch;
}

/** The terms with each column as a category, and with their interaction. */
function crossed(terms: Terms, table: TableFacts, columns: readonly string[]): Terms {
  const categories = columns.map((column) => asCategory(table, column));
  const replaced = columns.reduce((all, column, k) => withVariable(all, quoteName(column), categories[k]), terms);
  const has = (variables: string[]) =>
    replaced.terms.some((term) => variablesOf(term).toSorted().join() === variables.toSorted().join());
  const added = [...categories.map((category) => [category]), categories].filter((variables) => !has(variables));
  return withTerms(replaced, ...added.map((variables) => variables.join(":")));
}

/** The regressors that are a column with few levels, as it stands or as a factor. */
function factorsIn({ terms }: Terms, table: TableFacts): string[] {
  const columns = terms.flatMap((term) =>
    columnsIn(term).filter((column) => [quoteName(column), `factor(${quoteName(column)})`].includes(term)),
  );
  return columns.filter((column) => levelsOf(table, column) <= MOST_LEVELS);
}

/** The first factor that does not change within a subject. */
function armOf({ group }: Model, terms: Terms, table: TableFacts): Grouping | undefined {
  const { clues } = table;
  const constants = clues?.groupings.find(({ column }) => column === group)?.constants ?? [];
  const arm = factorsIn(terms, table).find((column) => constants.includes(column));
  return clues?.groupings.find(({ column }) => column === arm);
}

/** A measurement from before the treatment is a covariate, with a slope of its own at each later visit. */
function withBaseline(model: Model, time: string, terms: Terms, table: TableFacts): Step | undefined {
  const visit = asCategory(table, time);
  const hasBaseline = table.clues?.startsAtZero && time === table.proposed.time && levelsOf(table, time) > 2;
  const isAdjusted = terms.terms.some((term) => /base/i.test(term));
  if (!hasBaseline || isAdjusted || !terms.terms.includes(visit) || terms.response === "") return undefined;
  const covariate = `baseline(${terms.response})`;
  const later = `${quoteName(time)} > 0`;
  return {
    label: `Adjust for ${terms.response} at ${time} 0, as a baseline`,
    terms: withTerms(terms, covariate, `${visit}:${covariate}`),
    patch: { filter: model.filter && model.filter !== later ? `(${model.filter}) & ${later}` : later },
  };
}

/** MMRM gives each arm a mean at each visit, and compares the arms with the control. */
function meansByVisit(model: Model, terms: Terms, table: TableFacts): Step | undefined {
  const { time, correlation, baselines } = model;
  if (typeof time !== "string" || !correlation || levelsOf(table, time) > MOST_LEVELS) return undefined;
  const arm = armOf(model, terms, table);
  const withTime = [...terms.terms, ...(terms.absorbed ?? [])].filter((term) => columnsIn(term).includes(time));
  if (!arm) {
    const lacksTime = withTime.length === 0 && terms.response !== "";
    return lacksTime ? { label: "Give each visit its own mean", terms: crossed(terms, table, [time]) } : undefined;
  }
  if (withTime.some((term) => variablesOf(term).length > 1)) return withBaseline(model, time, terms, table);
  return {
    label: `Estimate the effect of ${arm.column} at each visit`,
    terms: crossed(terms, table, [arm.column, time]),
    patch: arm.control === undefined ? {} : { baselines: { [arm.column]: arm.control, ...baselines } },
  };
}

/** A split plot's analysis of variance crosses the whole plots' factor with the one within them. */
function splitPlot(terms: Terms, table: TableFacts): Step | undefined {
  const factors = factorsIn(terms, table);
  const whole = randomEffectsOf(terms)
    .find(({ columns }) => columns.length > 1)
    ?.columns.at(-1);
  const within = factors.filter((column) => column !== whole);
  if (whole === undefined || !factors.includes(whole) || within.length !== 1) return undefined;
  if (terms.terms.some((term) => variablesOf(term).length > 1)) return undefined;
  const columns = [whole, ...within];
  return { label: `Cross ${listed(columns)} as factors of a split plot`, terms: crossed(terms, table, columns) };
}

export function nextStep(model: Model, context: EditContext): Remedy | undefined {
  const { table } = context;
  const terms = readTerms(model.formula, table?.columns.map(({ name }) => name) ?? []);
  if (!table || !terms) return undefined;
  const kind = studyOf(model, context);
  const step =
    kind === "visits" ? meansByVisit(model, terms, table) : kind === "nested" ? splitPlot(terms, table) : undefined;
  return (
    step && { label: step.label, patch: { ...step.patch, formula: writeTerms(withSlopesFollowing(terms, step.terms)) } }
  );
}
