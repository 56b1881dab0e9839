// Changes to the formula that a study's usual analysis has. They are offered and never made, since the mean is the user's.
import { quoteName } from "../../formula/expression";
import type { Model } from "../../model/model";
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

/** MMRM gives each arm a mean at each visit. The arm is the first factor that does not change within a subject. */
function meansByVisit({ time, group, correlation }: Model, terms: Terms, table: TableFacts) {
  if (typeof time !== "string" || !correlation || levelsOf(table, time) > MOST_LEVELS) return undefined;
  const constants = table.clues?.groupings.find(({ column }) => column === group)?.constants ?? [];
  const arm = factorsIn(terms, table).find((column) => constants.includes(column));
  const hasInteraction = terms.terms.some((term) => variablesOf(term).length > 1 && columnsIn(term).includes(time));
  if (arm !== undefined && !hasInteraction)
    return { label: `Estimate the effect of ${arm} at each visit`, terms: crossed(terms, table, [arm, time]) };
  const hasTime = [...terms.terms, ...(terms.absorbed ?? [])].some((term) => columnsIn(term).includes(time));
  if (hasTime || terms.response === "") return undefined;
  return { label: "Give each visit its own mean", terms: crossed(terms, table, [time]) };
}

/** A split plot's analysis of variance crosses the whole plots' factor with the one within them. */
function splitPlot(terms: Terms, table: TableFacts) {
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
  return step && { label: step.label, patch: { formula: writeTerms(withSlopesFollowing(terms, step.terms)) } };
}
