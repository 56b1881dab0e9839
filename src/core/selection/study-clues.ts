// Which kind of study a table's columns look like. A suggestion is advice, so there is none where they leave doubt.
import { Clock } from "../design/clock";
import { Frame } from "../design/frame";
import { seasonOf } from "../design/seasons";
import { timeColumns } from "../model/model";
import { CONTROL_NAME, type Grouping, type StudyClues, type StudyKind } from "../model/study";
import { AitkenError, attempt } from "../problems";
import type { Column, Table } from "../table/table";
import { isWhole, MOST_COLUMNS } from "../warnings/order-clues";
import {
  areDegrees,
  FEWEST_GROUPS,
  isConstantWithin,
  isGroupName,
  isInRuns,
  type LayoutColumns,
  levelCount,
} from "./layout-columns";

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
/** Past this many rows, only the columns that are named like groups are searched for levels. */
const MOST_ROWS_SEARCHED = 100_000;
const MOST_DOSES = 12;
/** Fewer species than this are more likely a factor than the tips of a tree. */
const FEWEST_SPECIES = 15;

/** As `isConstantWithin`, but a measured column is not sorted into levels first. */
function hasOneValueIn(column: Column, group: Column): boolean {
  if (column.type === "category") return !column.isIdentifier && isConstantWithin(column, group);
  const { codes, names } = group.levels();
  const seen = new Float64Array(names.length).fill(NaN);
  return column.values.every((value, row) => {
    if (codes[row] < 0 || Number.isNaN(value)) return true;
    if (Number.isNaN(seen[codes[row]])) seen[codes[row]] = value;
    return seen[codes[row]] === value;
  });
}

/** Whole numbers and texts, or a few doses such as 0.2 and 0.4. */
function isDiscrete(column: Column): boolean {
  const seen = new Set<number>();
  return isWhole(column) || column.values.every((value) => seen.add(value).size <= MOST_DOSES);
}

function groupingsIn(table: Table, proposed: LayoutColumns): Grouping[] {
  const names = table.names.slice(0, MOST_COLUMNS);
  const isProposed = (name: string) => name === proposed.group || name === proposed.time;
  const mayGroup = (name: string) =>
    isProposed(name) || ((table.rowCount <= MOST_ROWS_SEARCHED || isGroupName(name)) && isDiscrete(table.column(name)));
  return names.filter(mayGroup).flatMap((name) => {
    const column = table.column(name);
    const levels = levelCount(column);
    if (levels < 2 || levels > table.rowCount / 1.2) return [];
    const constants = table.names.filter((other) => other !== name && hasOneValueIn(table.column(other), column));
    const control = column.levels().names.find((level, place) => place > 0 && CONTROL_NAME.test(level));
    return [{ column: name, levels, constants, control }];
  });
}

/** The rows of each pair of levels, if they stand together in the file. */
function runLengths(outer: Column, inner: Column): number[] | undefined {
  const [first, second] = [outer.levels(), inner.levels()];
  const lengths = new Map<number, number>();
  let last = NaN;
  for (const [row, code] of first.codes.entries()) {
    const cell = code * (second.names.length + 1) + second.codes[row];
    if (cell !== last && lengths.has(cell)) return undefined;
    lengths.set(cell, (lengths.get(cell) ?? 0) + 1);
    last = cell;
  }
  return [...lengths.values()];
}

/** Groups within the outer ones: named like groups, or the whole plots of a split plot, whose rows stand together. */
function innerGroup(table: Table, outer: Grouping, groupings: readonly Grouping[]): string | undefined {
  return groupings.find(({ column, constants }) => {
    if (column === outer.column || outer.constants.includes(column)) return false;
    if (isGroupName(column) && constants.includes(outer.column)) return true;
    if (!isGroupName(column) && !BLOCK_NAME.test(outer.column)) return false;
    const lengths = runLengths(table.column(outer.column), table.column(column));
    if (!lengths || lengths.length > table.rowCount / 2) return false;
    return isGroupName(column) || lengths.every((length) => length === lengths[0]);
  })?.column;
}

function nestingAround(table: Table, group: string | undefined, groupings: readonly Grouping[]): string[] {
  const middle =
    groupings.find(({ column }) => column === group) ??
    groupings.find(
      ({ column, levels }) => BLOCK_NAME.test(column) && levels >= FEWEST_GROUPS && table.rowCount % levels === 0,
    );
  if (!middle) return [];
  const outer = groupings.find(
    ({ column, levels }) =>
      middle.constants.includes(column) &&
      isGroupName(column) &&
      levels >= FEWEST_GROUPS &&
      levels < middle.levels &&
      (table.typeOf(column) === "category" || isInRuns(table.column(column))),
  );
  return [outer?.column, middle.column, innerGroup(table, middle, groupings)].filter((name) => name !== undefined);
}

/** The columns whose units lie around and within a group's, outermost first, with the group's own. */
export function nestingIn(table: Table, group: string): string[] {
  return nestingAround(table, group, groupingsIn(table, { group }));
}

function studiesIn(table: Table): StudyClues["studies"] {
  const numbers = table.names.filter((name) => table.typeOf(name) === "number");
  const variance = numbers.find(
    (name) => VARIANCE_NAME.test(name) && table.column(name).values.every((value) => !(value < 0)),
  );
  if (variance === undefined) return undefined;
  const names = table.names.filter((name) => STUDY_NAME.test(name));
  return {
    variance,
    effect: numbers.find((name) => EFFECT_NAME.test(name)),
    name: names.find((name) => table.typeOf(name) === "category") ?? names.at(0),
  };
}

function seriesClues(table: Table, { time, group }: LayoutColumns): Pick<StudyClues, "isTimeUneven" | "season"> {
  if (time === undefined || group !== undefined) return {};
  const frame = new Frame(table, { version: 1, data: "", formula: "", time });
  const clock = attempt(() => new Clock(frame, new Uint8Array(table.rowCount).fill(1), false));
  if (clock instanceof AitkenError) return {};
  const steps = attempt(clock.steps);
  const isTimeUneven = steps instanceof AitkenError && steps.code === "irregular-time";
  return { isTimeUneven, season: seasonOf(clock, table.rowCount) };
}

function startsAtZero(table: Table, { time }: LayoutColumns): boolean {
  if (typeof time !== "string" || table.typeOf(time) !== "number") return false;
  const { values } = table.column(time);
  return values.includes(0) && !values.some((value) => value < 0);
}

/** Subjects are followed from the day on which each begins, and firms and countries by the calendar. */
function followedUnits(table: Table, { time, group = "" }: LayoutColumns): StudyKind {
  if (SUBJECT_NAME.test(group)) return "visits";
  const isCalendar = timeColumns({ time }).some((name) => CALENDAR_NAME.test(name) || table.typeOf(name) === "date");
  return isCalendar || ECONOMIC_UNIT.test(group) ? "panel" : "visits";
}

function suggestion(table: Table, proposed: LayoutColumns, clues: StudyClues): StudyKind | undefined {
  const { time, group, coordinates } = proposed;
  const { studies, species } = clues;
  if (studies?.effect !== undefined) return "studies";
  // Studies without an effect and its variance are not ready for a meta-analysis, and their years make no series.
  if (table.names.some((name) => STUDY_NAME.test(name)) && !SUBJECT_NAME.test(group ?? "")) return undefined;
  if (time !== undefined) return group === undefined ? "series" : followedUnits(table, proposed);
  if (species !== undefined && levelCount(table.column(species)) >= FEWEST_SPECIES) return "species";
  // By themselves, x and y are any two variables.
  const leadsTable = table.names.length > 3 && coordinates?.every((name) => table.names.indexOf(name) < 3);
  if (coordinates && (!/^x$/i.test(coordinates[0]) || leadsTable)) return "places";
  const isSampledGroup = (name: string) =>
    [SUBJECT_NAME, BLOCK_NAME, SAMPLED_GROUP].some((pattern) => pattern.test(name)) &&
    (table.typeOf(name) === "category" || /id$/i.test(name) || isInRuns(table.column(name)));
  return clues.nesting.some(isSampledGroup) ? "nested" : undefined;
}

export function studyClues(table: Table, proposed: LayoutColumns): StudyClues {
  const groupings = groupingsIn(table, proposed);
  const clues = {
    groupings,
    nesting: proposed.time === undefined ? nestingAround(table, proposed.group, groupings) : [],
    ...seriesClues(table, proposed),
    startsAtZero: startsAtZero(table, proposed),
    isOnGlobe: areDegrees(proposed.coordinates ?? [], (name) => table.column(name).values),
    species: table.names.find((name) => SPECIES_NAME.test(name)),
    studies: studiesIn(table),
  };
  return { suggested: suggestion(table, proposed, clues), ...clues };
}
