// Which kind of study a table's columns look like. A suggestion is advice, so there is none where they leave doubt.
import { Clock } from "../design/clock";
import { Frame } from "../design/frame";
import { seasonOf } from "../design/seasons";
import { FEWEST_CLUSTERS } from "../limits";
import { varianceOf } from "../formula/effect-sizes";
import { FILE_ORDER, timeColumns } from "../model/model";
import { CONTROL_NAME, type Grouping, type StudyClues, type StudyKind } from "../model/study";
import { crossed, sizesOf } from "../numeric/partition";
import { lookedUp } from "../numeric/vectors";
import { AitkenError, attempt, unlessRefused } from "../problems";
import type { Table } from "../table/table";
import { isGroupName } from "../design/layout-clues";
import { adoptionTimes } from "../warnings/staggered";
import { surveyColumns } from "../warnings/survey";
import { type Factor, type Factors, FEWEST_GROUPS, nests } from "./factors";
import { areDegrees, type LayoutColumns } from "./layout-columns";
import { reportedIn } from "./reported-studies";

const CALENDAR_NAME = /year|^yr$|quarter|period|date|wave|jahr|année|año|年/i;
const ECONOMIC_UNIT = /firm|company|country|state|region|province|county|district|city|town|industry|household|store/i;
const SUBJECT_NAME = /subj|patient|participant|animal|child|^(rat|mouse|dog|cow|pig|chick|plant|tree)$/i;
const BLOCK_NAME = /block|^rep(licate)?$|^field$/i;
/** A region, a family or a hospital is as often one of a row's traits as the group that it was sampled in. */
const SAMPLED_GROUP = /school|class|cluster|litter|herd|batch|county|district|village|(^|[ _.])(id|lab|site|cage)$/i;
const SPECIES_NAME = /^(species|taxon|taxa|tip|binomial|(species|scientific|latin)[ _.]?name|tip[ _.]?label)$/i;
const STUDY_NAME = /^(study|trial|authors?|paper|article|reference|citation)([ _.]?(id|name|label))?$/i;
const EFFECT_NAME = /^(yi|te|es|effect([ _.]?size)?|estimate|beta|smd|md|[dg]|(log|ln)[ _.]?(or|rr|hr))$/i;
const VARIANCE_NAME = /^(vi|v|var|variance|sei|se|sete|stderr|std[ _.]?err(or)?|standard[ _.]?error)$/i;
/** Fewer species than this are more likely a factor than the tips of a tree. */
const FEWEST_SPECIES = 15;
const FEWEST_UNNAMED = 12;

function groupingsIn(factors: Factors): Grouping[] {
  const { table, all } = factors;
  return all.map((factor) => {
    const { name } = factor;
    const constants = table.names.filter((other) => other !== name && factors.isConstantIn(other, factor));
    const { names: every, codes } = table.column(name).levels();
    const present = new Set(lookedUp(codes, factors.rows));
    const names = every.filter((_, code) => present.has(code));
    const control = names.find((level, place) => place > 0 && CONTROL_NAME.test(level));
    return { column: name, levels: names.length, constants, control };
  });
}

/** Units within the outer ones, or the whole plots of a split plot, whose rows stand together in equal runs. */
function innerGroup(factors: Factors, outer: Factor): Factor | undefined {
  return factors.all.find((inner) => {
    if (nests(outer, inner)) return false;
    if (nests(inner, outer)) return inner.role === "unit";
    const cells = factors.combined([outer, inner]);
    if (!cells || cells.count > factors.rows.length / 2 || !factors.isInRuns(cells)) return false;
    return isGroupName(inner.name) || (BLOCK_NAME.test(outer.name) && new Set(sizesOf(cells)).size === 1);
  });
}

/** The units that lie around and within a group's, outermost first, with the group itself. */
function nestingAround(factors: Factors, group: string | undefined): string[] {
  const middle = factors.named(group);
  if (!middle) return [];
  const outer = factors.all.find(
    (other) =>
      other.role === "unit" && other.count >= FEWEST_GROUPS && other.count < middle.count && nests(middle, other),
  );
  return [outer, middle, innerGroup(factors, middle)].flatMap((factor) => factor?.name ?? []);
}

/** Units that meet many of the group's, as the items of an experiment meet its subjects. */
function crossing(factors: Factors, group: string | undefined): string[] {
  const own = factors.named(group);
  const crosses = (other: Factor) =>
    own &&
    other.role === "unit" &&
    other.count >= FEWEST_CLUSTERS &&
    // Without a formula, numbers that cross the units are as likely the doses of a regressor.
    (factors.table.typeOf(other.name) === "category" || isGroupName(other.name)) &&
    crossed(own, other).count >= 2 * Math.max(own.count, other.count);
  return factors.all
    .filter(crosses)
    .map(({ name }) => name)
    .slice(0, 1);
}

function studiesIn(table: Table): StudyClues["studies"] {
  const numbers = table.names.filter((name) => table.typeOf(name) === "number");
  const variance = numbers.find(
    (name) => VARIANCE_NAME.test(name) && table.column(name).values.every((value) => !(value < 0)),
  );
  const names = table.names.filter((name) => STUDY_NAME.test(name));
  const name = names.find((own) => table.typeOf(own) === "category") ?? names.at(0);
  const effect = variance === undefined ? undefined : numbers.find((own) => EFFECT_NAME.test(own));
  const reported = effect === undefined ? reportedIn(table) : undefined;
  if (reported !== undefined) return { variance: varianceOf(reported), effect: reported, name };
  return variance === undefined ? undefined : { variance, effect, name };
}

function seriesClues(
  { table, rows }: Factors,
  { time, group }: LayoutColumns,
): Pick<StudyClues, "isTimeUneven" | "season"> {
  if (time === undefined || time === FILE_ORDER || group !== undefined) return {};
  const frame = new Frame(table, { version: 1, data: "", formula: "", time });
  const kept = new Uint8Array(table.rowCount);
  for (const row of rows) kept[row] = 1;
  const clock = attempt(() => new Clock(frame, kept, false));
  if (clock instanceof AitkenError) return {};
  const steps = attempt(clock.steps);
  const isTimeUneven = steps instanceof AitkenError && steps.code === "irregular-time";
  return { isTimeUneven, season: seasonOf(clock, rows.length) };
}

function startsAtZero(table: Table, { time }: LayoutColumns): boolean {
  if (typeof time !== "string" || time === FILE_ORDER || table.typeOf(time) !== "number") return false;
  const { values } = table.column(time);
  return values.includes(0) && !values.some((value) => value < 0);
}

function staggeredColumns({ table, rows, all }: Factors, { time, group }: LayoutColumns): string[] {
  if (time === undefined || time === FILE_ORDER || group === undefined) return [];
  const frame = new Frame(table, { version: 1, data: "", formula: "", time, group });
  const clock = unlessRefused(() => new Clock(frame, new Uint8Array(table.rowCount).fill(1), false));
  const [groups, times] = [clock?.groups, clock && unlessRefused(() => clock.times())];
  const isStaggered = ({ name, count }: Factor) => {
    const column = table.column(name);
    if (!groups || !times || count !== 2) return false;
    const values = column.type === "category" ? Float64Array.from(column.levels().codes) : column.values;
    return adoptionTimes(groups, times, values, rows) > 1;
  };
  return all.filter(isStaggered).map(({ name }) => name);
}

/** Subjects are followed from the day on which each begins, and firms and countries by the calendar. */
function followedUnits(table: Table, { time, group = "" }: LayoutColumns): StudyKind {
  if (SUBJECT_NAME.test(group)) return "visits";
  const isCalendar = timeColumns({ time }).some((name) => CALENDAR_NAME.test(name) || table.typeOf(name) === "date");
  return isCalendar || ECONOMIC_UNIT.test(group) ? "panel" : "visits";
}

function suggestion(factors: Factors, proposed: LayoutColumns, clues: StudyClues): StudyKind | undefined {
  const { table } = factors;
  const { time, group, coordinates } = proposed;
  const { studies, species } = clues;
  if (studies?.effect !== undefined) return "studies";
  // Studies without an effect and its variance are not ready for a meta-analysis, and their years make no series.
  if (table.names.some((name) => STUDY_NAME.test(name)) && !SUBJECT_NAME.test(group ?? "")) return undefined;
  if (time !== undefined) return group === undefined ? "series" : followedUnits(table, proposed);
  if (species !== undefined && table.column(species).levels().names.length >= FEWEST_SPECIES) return "species";
  // By themselves, x and y are any two variables.
  const leadsTable = table.names.length > 3 && coordinates?.every((name) => table.names.indexOf(name) < 3);
  if (coordinates && (!/^x$/i.test(coordinates[0]) || leadsTable)) return "places";
  const isSampledGroup = (unit: Factor) => {
    const { name, count } = unit;
    const isLaidOut = table.typeOf(name) === "category" || /id$/i.test(name) || factors.isInRuns(unit);
    // Whatever its name, a column of many levels that each have several traits of their own names units.
    const traits = clues.groupings.find(({ column }) => column === name)?.constants ?? [];
    const hasTraits = count >= FEWEST_UNNAMED && traits.some((trait) => (factors.named(trait)?.count ?? count) < count);
    return isLaidOut && (hasTraits || [SUBJECT_NAME, BLOCK_NAME, SAMPLED_GROUP].some((pattern) => pattern.test(name)));
  };
  return clues.nesting.flatMap((name) => factors.named(name) ?? []).some(isSampledGroup) ? "nested" : undefined;
}

export function studyClues(factors: Factors, proposed: LayoutColumns): StudyClues {
  const { table } = factors;
  const group = proposed.time === undefined ? proposed.group : undefined;
  const nesting = nestingAround(factors, group);
  const clues = {
    rowCount: factors.rows.length,
    groupings: groupingsIn(factors),
    nesting,
    crossing: crossing(factors, group).filter((name) => !nesting.includes(name)),
    ...seriesClues(factors, proposed),
    startsAtZero: startsAtZero(table, proposed),
    staggered: staggeredColumns(factors, proposed),
    survey: surveyColumns(table),
    isOnGlobe: areDegrees(proposed.coordinates ?? [], (name) => table.column(name).values),
    species: table.names.find((name) => SPECIES_NAME.test(name)),
    studies: studiesIn(table),
  };
  return { suggested: suggestion(factors, proposed, clues), ...clues };
}
