// Where an expert in each field would start, given the columns that the study is laid out by.
import { quoteName } from "../../formula/expression";
import { FEWEST_CLUSTERS } from "../../limits";
import type { LayoutField } from "../../model/description";
import { type FamilyDescription, GAUSSIAN } from "../../model/family";
import { isSampled, type Model, timeColumns } from "../../model/model";
import { isSame } from "../../model/same";
import type { Grouping, StudyLayout } from "../../model/study";
import { counted, listed } from "../../phrases";
import { responseColumn } from "../family-rules";
import { knownVarianceIn, type StructureField } from "../offers";
import { type TableFacts } from "../rule";
import { columnsIn, type Terms } from "../../formula/terms";

/** What a starting point is chosen from. The model and its terms have lost their earlier study. */
export interface Situation {
  readonly layout: StudyLayout;
  readonly table: TableFacts;
  readonly model: Model;
  readonly terms: Terms;
  readonly family?: FamilyDescription;
  /** The model goes with no model of the errors, so all rests on the standard errors. */
  readonly needsSandwich: boolean;
}

export interface StartingPoint extends Pick<Model, LayoutField | StructureField | "knownVariance" | "family"> {
  /** Each grouping that gets a random intercept, with its outermost column first. */
  readonly random?: readonly (readonly string[])[];
  readonly absorbed?: readonly string[];
  /** The regressor that becomes treated(x). */
  readonly treated?: string;
  /** Why this is not the usual starting point. */
  readonly notes?: readonly string[];
}

/** An unstructured matrix for more visits than this is slow to fit, however many the subjects. */
const MOST_UNSTRUCTURED = 12;
/** A variance for each visit is estimated for up to this many visits, from this many rows at each. */
const [MOST_VISITS, FEWEST_PER_VISIT] = [30, 10];

export const groupingOf = ({ clues }: TableFacts, column: StudyLayout["time"]): Grouping | undefined =>
  clues?.groupings.find((grouping) => grouping.column === column);

/** A group is clustered by default, unless it has too few levels. */
function clustered(table: TableFacts, column: string | undefined) {
  return (groupingOf(table, column)?.levels ?? 0) >= FEWEST_CLUSTERS ? undefined : { type: "cr2" };
}

export function series({ layout: { time }, table, model, needsSandwich }: Situation): StartingPoint {
  if (needsSandwich) return { time, standardErrors: { type: "hac" } };
  const isUneven = table.clues?.isTimeUneven && isSame(time, table.proposed.time) && !model.spacing;
  return { time, correlation: { type: isUneven ? "car1" : "ar1" } };
}

/** MMRM. As in an analysis plan, a simpler structure comes with a sandwich, since it may well be wrong. */
export function visits({ layout: { time, group }, table, family }: Situation): StartingPoint {
  // A family's correlation is a working one, beside standard errors that are clustered by default.
  if (family) return { time, group, correlation: { type: "exchangeable" } };
  const count = groupingOf(table, time)?.levels ?? Infinity;
  const subjects = groupingOf(table, group)?.levels ?? 0;
  const perVisit = (table.clues?.rowCount ?? 0) / count;
  const variance = { type: "by-group", on: timeColumns({ time })[0] };
  const fewestSubjects = Math.max((count * (count + 1)) / 2, FEWEST_PER_VISIT);
  if (count <= MOST_UNSTRUCTURED && subjects >= fewestSubjects && perVisit >= subjects / 2)
    return { time, group, variance, correlation: { type: "unstructured" } };
  const reason =
    count > MOST_VISITS || subjects === 0 || perVisit < subjects / 2
      ? "The subjects do not share a few visits"
      : count > MOST_UNSTRUCTURED
        ? `${count} visits are too many`
        : `${counted(subjects, "subject")} at ${count} visits are too few`;
  return {
    time,
    group,
    variance: count <= MOST_VISITS && perVisit >= FEWEST_PER_VISIT ? variance : undefined,
    correlation: { type: "car1" },
    standardErrors: { type: "cr2" },
    notes: [`${reason} for an unstructured covariance. This one is simpler, and CR2 allows for its being wrong.`],
  };
}

/** The terms that have one value in each level of a column, and so are explained by its effects. */
export function termsLostTo(effect: string, { terms }: Terms, table: TableFacts): string[] {
  const constants = [effect, ...(groupingOf(table, effect)?.constants ?? [])];
  return terms.filter((term) => columnsIn(term).every((column) => constants.includes(column)));
}

/** The one regressor that turns on at several times, where a model is otherwise plain enough for treated(x). */
export function staggeredTerm({ layout: { time, group }, table, terms, family, model }: Situation): string | undefined {
  const { proposed, clues } = table;
  if (family || model.instruments || !isSame([time, group], [proposed.time, proposed.group])) return undefined;
  const [column, other] = (clues?.staggered ?? []).filter((name) => terms.terms.includes(quoteName(name)));
  const uses = terms.terms.filter((term) => columnsIn(term).includes(column));
  return other === undefined && uses.length === 1 ? uses[0] : undefined;
}

/** Two-way fixed effects, but for those that would leave nothing of a regressor. */
export function panel(situation: Situation): StartingPoint {
  const { layout, table, terms } = situation;
  const { time, group } = layout;
  const effects = [group, time].filter((column) => typeof column === "string");
  const lostTo = (effect: string) => termsLostTo(effect, terms, table);
  const notes = effects
    .filter((effect) => lostTo(effect).length > 0)
    .map((effect) => `${effect} is not absorbed, since its effects would leave nothing of ${listed(lostTo(effect))}.`);
  const absorbed = effects.filter((effect) => lostTo(effect).length === 0);
  const treated = absorbed.length === 2 ? staggeredTerm(situation) : undefined;
  if (treated === undefined) return { time, group, absorbed, standardErrors: clustered(table, group), notes };
  const why = `${treated} turns on at different times, where two-way effects can mislead, so it is compared only with untreated rows.`;
  return { time, group, absorbed, treated, notes: [why] };
}

/** The sample's own clusters, whatever groups the columns suggest. */
function survey(group: string, { clues }: TableFacts): StartingPoint {
  const { strata, cluster = group === strata ? undefined : group } = clues?.survey ?? {};
  const notes =
    strata === undefined ? ["If the sample was drawn in strata, choose them under the standard errors."] : [];
  return { standardErrors: { type: "survey", ...(strata && { strata }), ...(cluster && { cluster }) }, notes };
}

export function nested({ layout: { group = "" }, table, terms, needsSandwich, model }: Situation): StartingPoint {
  if (isSampled(model)) return survey(group, table);
  const known = table.clues?.nesting ?? [];
  const nesting = known.includes(group) ? known : [group];
  if (needsSandwich) return { group: nesting[0], standardErrors: clustered(table, nesting[0]) };
  const isRegressor = (column: string) => terms.terms.some((term) => columnsIn(term).includes(column));
  const crossing = (nesting === known ? (table.clues?.crossing ?? []) : []).filter((column) => !isRegressor(column));
  return { random: [...nesting.map((_, depth) => nesting.slice(0, depth + 1)), ...crossing.map((column) => [column])] };
}

export function places({ layout: { coordinates }, table }: Situation): StartingPoint {
  const isOnGlobe = table.clues?.isOnGlobe && isSame(coordinates, table.proposed.coordinates);
  const distance = isOnGlobe && { distance: "great-circle" };
  return {
    coordinates,
    correlation: { type: "spatial", kernel: "exponential", nugget: true, ...distance },
  };
}

/** Individuals of one species differ by more than the tree can say, which is the nugget. */
export function species({ layout: { label, tree }, table }: Situation): StartingPoint {
  const individuals = groupingOf(table, label) && { nugget: true };
  return {
    label,
    correlation: { type: "tree", file: tree, model: "pagel", ...individuals },
  };
}

/** A starting point as the family can have it. Counts have theta beside random terms, and lose it beside the rest. */
export function suitedToFamily(start: StartingPoint, { family, model, table }: Situation): StartingPoint {
  if (!family) return start;
  const { notes = [], random = [], absorbed = [], correlation } = start;
  const as = (value: string, why: string) => ({
    ...start,
    family: value,
    notes: [...notes, `The family is now ${value}, ${why}.`],
  });
  if (random.length > 0 && family.withTheta && responseColumn(model, table)?.holds !== "amounts")
    return as(family.withTheta, "since counts in groups nearly always spread more than Poisson's");
  const { features = [], instead = "" } = family.refuses ?? {};
  const isRefused =
    (correlation && features.includes("correlation")) || (absorbed.length > 0 && features.includes("absorbed effects"));
  if (!isRefused) return start;
  if (instead !== GAUSSIAN.value) return as(instead, "whose standard errors allow for more spread here");
  const note =
    "No effects are absorbed, since they would bias a yes-or-no model. A linear model of 0 and 1 can have them.";
  return { ...start, absorbed: [], notes: [note] };
}

/** Several effects of one study share its level, and often its patients too, which only a sandwich allows for. */
export function studies({ layout: { knownVariance = "", label }, table }: Situation): StartingPoint {
  const known = { knownVariance: knownVarianceIn(knownVariance), label };
  if (label === undefined || !groupingOf(table, label)) return known;
  return { ...known, random: [[label]], standardErrors: { type: "cr2", cluster: label } };
}
