// Changes to the formula that a study's usual analysis has. They are offered and never made, since the mean is the user's.
import { quoteName } from "../../formula/expression";
import { hasFamily, type Model, type ModelPatch } from "../../model/model";
import type { Grouping, StudyKind } from "../../model/study";
import type { Remedy } from "../../problems";
import { listed } from "../../phrases";
import { absorbedColumns, randomEffectsOf, withSlopesFollowing } from "../../formula/random-terms";
import { type EditContext, replacement, type TableFacts, termsFor } from "../rule";
import { columnsIn, type Terms, variablesOf, withTerms, withVariable, writeTerms } from "../../formula/terms";
import { withStudy } from "./choose";
import { groupingOf, termsLostTo } from "./starting-points";
import { studyOf } from "./studies";

/** A column with more levels than this is no factor of an experiment. */
const MOST_LEVELS = 12;

const levelsOf = (table: TableFacts, name: string) => groupingOf(table, name)?.levels ?? Infinity;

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
  const constants = groupingOf(table, group)?.constants ?? [];
  const arm = factorsIn(terms, table).find((column) => constants.includes(column));
  return groupingOf(table, arm);
}

/** A measurement from before the treatment is a covariate, with a slope of its own at each later visit. */
function withBaseline(model: Model, time: string, terms: Terms, table: TableFacts): Step | undefined {
  const visit = asCategory(table, time);
  const hasBaseline = table.clues?.startsAtZero && time === table.proposed.time && levelsOf(table, time) > 2;
  const isAdjusted = terms.terms.some((term) => /base/i.test(term));
  if (!hasBaseline || isAdjusted || hasFamily(model) || !terms.terms.includes(visit) || terms.response === "")
    return undefined;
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
function splitPlot(_model: Model, terms: Terms, table: TableFacts): Step | undefined {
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

function seasons({ time }: Model, terms: Terms, { clues, proposed }: TableFacts): Step | undefined {
  if (!clues?.season || typeof time !== "string" || time !== proposed.time || terms.response === "") return undefined;
  const all = [...terms.terms, ...(terms.absorbed ?? [])];
  // Any function of the time may be the user's own way to the seasons.
  if (all.some((term) => columnsIn(term).includes(time) && term !== quoteName(time))) return undefined;
  const label = `Allow for the seasons, by ${clues.season}`;
  return { label, terms: withTerms(terms, `factor(${clues.season}(${quoteName(time)}))`) };
}

/** One slope for individuals blends the slope across species with the one within them, and the two need not agree. */
function slopesApart({ label }: Model, terms: Terms, { clues, columns }: TableFacts): Step | undefined {
  const species = clues?.groupings.find(({ column }) => column === label);
  if (!species || terms.terms.flatMap(columnsIn).includes(species.column)) return undefined;
  const varies = (name: string) =>
    !species.constants.includes(name) && columns.some((column) => column.name === name && column.type === "number");
  const interacting = terms.terms.map(variablesOf).flatMap((variables) => (variables.length > 1 ? variables : []));
  const isSlope = (term: string) =>
    !interacting.includes(term) &&
    columnsIn(term).some(
      (name) =>
        varies(name) && [quoteName(name), `log(${quoteName(name)})`, `log10(${quoteName(name)})`].includes(term),
    );
  const slopes = terms.terms.filter(isSlope);
  if (slopes.length === 0) return undefined;
  const meanOf = (term: string) => `ave(${term}, ${quoteName(species.column)})`;
  const apart = terms.terms.flatMap((term) =>
    slopes.includes(term) ? [meanOf(term), `I(${term} - ${meanOf(term)})`] : term,
  );
  return { label: "Separate the slopes across and within species", terms: { ...terms, terms: apart } };
}

/** A regressor that is ticked later never undoes the effects by itself, since that changes what the others mean. */
function withoutSwallowingEffect(_model: Model, terms: Terms, table: TableFacts): Step | undefined {
  for (const [column, ...others] of terms.absorbed?.map(absorbedColumns) ?? []) {
    const lost = others.length === 0 ? termsLostTo(column, terms, table) : [];
    if (lost.length === 0) continue;
    const absorbed = terms.absorbed?.filter((effect) => effect !== quoteName(column));
    return { label: `Stop absorbing ${column}, to estimate ${listed(lost)}`, terms: { ...terms, absorbed } };
  }
  return undefined;
}

const STEPS: Partial<Record<StudyKind, (model: Model, terms: Terms, table: TableFacts) => Step | undefined>> = {
  visits: meansByVisit,
  panel: withoutSwallowingEffect,
  nested: splitPlot,
  series: seasons,
  species: slopesApart,
};

/** Differences start with independent errors, which they seldom quite have. */
function serialErrors(model: Model, context: EditContext): Remedy | undefined {
  if (model.correlation || model.standardErrors || model.time === undefined) return undefined;
  const { model: started } = withStudy(model, "series", { time: model.time }, context);
  return { label: "Allow for autocorrelation", patch: replacement(model, started) };
}

export function nextStep(model: Model, context: EditContext): Remedy | undefined {
  const { table } = context;
  const terms = termsFor(model, table);
  if (!table || !terms) return undefined;
  const kind = studyOf(model, context);
  const errors = kind === "series" ? serialErrors(model, context) : undefined;
  if (errors) return errors;
  const step = STEPS[kind]?.(model, terms, table);
  return (
    step && { label: step.label, patch: { ...step.patch, formula: writeTerms(withSlopesFollowing(terms, step.terms)) } }
  );
}
