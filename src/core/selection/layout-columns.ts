// Which columns are the time, the group, the place or the rows' names. A name alone is never enough for a time.
import { isGroupName, tellsApart, TIME_NAME, timeInParts } from "../design/layout-clues";
import { joinedTime, timeParts } from "../design/time-parts";
import { sumsBy } from "../fit/classes";
import { FILE_ORDER, type Model } from "../model/model";
import { dot, lookedUp, median, once, picked } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import type { Column } from "../table/table";
import { type Factor, type Factors, FEWEST_GROUPS, isOfCalendar } from "./factors";
import { layoutByNeighbours } from "./neighbours";

const OTHER_TIME_NAME = /^avisitn$|(^|[ _.])(hour|occasion)s?($|[ _.])/i;
/** These order the rows of one subject, but say nothing of rows that are each another subject. */
const VISIT_NAME = /^(age|index|session)$/i;
/** Where such a column names every row apart, a year is one of the row's traits. */
const INDIVIDUAL_NAME = /trial|study|author|subj|patient|person|participant|species/i;
/** Longitude comes first, as great-circle distance wants it. */
const DEGREE_NAMES = [/^(lon|long|lng|longitude)$/i, /^(lat|latitude)$/i];
const MAP_NAMES = [/^(east|easting|x[ _.]?coord)$/i, /^(north|northing|y[ _.]?coord)$/i];
const FIELD_NAMES = [/^(col|column|range)$/i, /^row$/i];
const AXIS_NAMES = [/^x$/i, /^y$/i];

/** About three standard errors of the residuals' scatter between groups. */
const HEAD_START = 4;

export type LayoutColumns = Pick<Model, "time" | "group" | "coordinates" | "label">;
type Settled = Pick<Model, "time" | "group">;

const isTimeName = (name: string) => (TIME_NAME.test(name) || OTHER_TIME_NAME.test(name)) && !VISIT_NAME.test(name);

export function timeColumnOf({ table, seen }: Factors, time: NonNullable<Model["time"]>): Column | undefined {
  const columns = [time].flat().flatMap((name) => (seen.includes(name) ? [table.column(name)] : []));
  if (columns.length < 2) return columns.at(0);
  const parts = unlessRefused(() => timeParts(columns));
  return parts && joinedTime("", parts);
}

class Columns {
  private readonly inFile = once(() => this.factors.rows.toSorted());

  constructor(
    private readonly factors: Factors,
    private readonly settled: Settled,
  ) {}

  private typeOf(name: string): Column["type"] {
    return this.factors.table.typeOf(name);
  }

  /** An identifier has a level for each of its cells, which spares finding them. */
  private levelCount(column: Column): number {
    const { rows } = this.factors;
    return column.isIdentifier ? rows.length : new Set(lookedUp(column.levels().codes, rows)).size;
  }

  private namesRowsApart(name: string): boolean {
    return this.levelCount(this.factors.table.column(name)) === this.factors.rows.length;
  }

  /** The likeliest first, each as a model would name it. */
  *times(): Generator<NonNullable<Model["time"]>> {
    const { table, seen } = this.factors;
    const { time, group } = this.settled;
    if (time !== undefined) return yield time;
    const parts = timeInParts(table);
    if (parts?.every((name) => seen.includes(name) && name !== group)) yield parts;
    const names = [
      ...seen.filter((name) => this.typeOf(name) === "date"),
      ...seen.filter(isTimeName),
      ...seen.filter((name) => VISIT_NAME.test(name)),
      ...seen.filter((name) => isOfCalendar(table.column(name))),
    ];
    yield* [...new Set(names)].filter((name) => name !== group).slice(0, 3);
  }

  /** Those that are named like a group come first, then the other units, then the texts. */
  groups(): Factor[] {
    const isTime = (name: string) => this.typeOf(name) === "date" || isTimeName(name) || name === this.settled.time;
    const likeness = ({ name, role }: Factor) =>
      isGroupName(name) ? 0 : (role === "unit" ? 1 : 3) + +(this.typeOf(name) !== "category");
    return this.factors.all
      .filter(({ name, role }) => role !== "measure" && !isTime(name))
      .sort((a, b) => likeness(a) - likeness(b));
  }

  /** Whether it falls back just where another time moves on, as the hour does at midnight. */
  startsAnew({ name, values }: Column): boolean {
    const rows = this.inFile();
    const falls = [...rows.keys()].filter((i) => values[rows[i]] < values[rows[i - 1]]);
    const movesOnThere = (other: Float64Array) =>
      falls.every((i) => other[rows[i]] > other[rows[i - 1]]) &&
      rows.every((row, i) => !(other[row] < other[rows[i - 1]]));
    const others = this.factors.all.filter((other) => other.name !== name && isTimeName(other.name));
    return falls.length > 0 && others.some((other) => movesOnThere(this.factors.table.column(other.name).values));
  }

  /** One series: a row at nearly every step, or else rows that were written down in the order of their times. */
  isSeries(time: Column): boolean {
    if (time.type === "category" || VISIT_NAME.test(time.name) || !tellsApart(this.inFile(), time.levels()))
      return false;
    const values = picked(time.values, this.inFile()).filter((value) => !Number.isNaN(value));
    const sorted = values.toSorted();
    const gaps = sorted.subarray(1).map((value, i) => value - sorted[i]);
    const step = median(gaps);
    const regular = gaps.reduce((count, gap) => count + +(Math.abs(gap - step) < 0.11 * step), 0);
    if (regular >= 0.75 * gaps.length) return true;
    const isInOrder = [sorted, sorted.toReversed()].some((order) => order.every((value, i) => value === values[i]));
    return isInOrder && !this.factors.seen.some((name) => INDIVIDUAL_NAME.test(name) && this.namesRowsApart(name));
  }

  /** Many series. A group that is neither given nor named like one must also share its times with the other groups. */
  isPanel(time: Column, group: Factor): boolean {
    const { factors } = this;
    const { rows } = factors;
    if (rows.length < 1.5 * group.count) return false;
    const times = { ...time.levels(), codes: lookedUp(time.levels().codes, rows) };
    const everyRow = rows.map((_, i) => i);
    if (!tellsApart(everyRow, times, { names: [], codes: group.codes })) return false;
    if (group.name === this.settled.group || isGroupName(group.name)) return true;
    const count = this.levelCount(time);
    return rows.length >= 1.5 * count && rows.length >= (factors.isInRuns(group) ? 0.3 : 0.6) * count * group.count;
  }

  /** Groups without a time: the units that the residuals follow most. Those that a regressor was assigned to have a start. */
  cluster(): Factor | undefined {
    const { residuals, regressors = [], units = [] } = this.factors.roles;
    const ones = residuals?.map(() => 1);
    const scatter = (group: Factor) => {
      if (!residuals || !ones) return 0;
      const sums = sumsBy(group, residuals, ones);
      return (dot(sums, sums) / dot(residuals, residuals) - 1) * Math.sqrt(group.count);
    };
    const claim = (group: Factor) => scatter(group) + (this.factors.isAssigned(group) ? HEAD_START : 0);
    return this.groups()
      .filter(({ role, count }) => role === "unit" && count >= FEWEST_GROUPS)
      .filter(({ name }) => ![...regressors, ...units].includes(name))
      .sort((a, b) => claim(b) - claim(a))
      .at(0);
  }

  coordinates(): string[] | undefined {
    const { seen, roles } = this.factors;
    const pair = (patterns: RegExp[]) =>
      patterns.flatMap((pattern) => seen.find((name) => pattern.test(name) && this.typeOf(name) === "number") ?? []);
    // As regressors, x and y are any two variables.
    const axes = pair(AXIS_NAMES).filter((name) => !roles.regressors?.includes(name));
    return [pair(DEGREE_NAMES), pair(MAP_NAMES), pair(FIELD_NAMES), axes].find((found) => found.length === 2);
  }

  label(): string | undefined {
    return this.factors.seen.find((name) => this.typeOf(name) === "category" && this.namesRowsApart(name));
  }
}

function namedTime(factors: Factors, columns: Columns, settled: Settled): Settled | undefined {
  const given = factors.named(settled.group);
  for (const time of columns.times()) {
    const column = timeColumnOf(factors, time);
    if (!column || column.isIdentifier) continue;
    if (!given && columns.isSeries(column))
      return { time: settled.time ?? (columns.startsAnew(column) ? FILE_ORDER : time) };
    const isPanel = (group: Factor) => ![time].flat().includes(group.name) && columns.isPanel(column, group);
    const isUnit = ({ role }: Factor) => role === "unit";
    const group = given
      ? [given].find(isPanel)
      : (columns.groups().find(isPanel) ?? factors.pairs().filter(isUnit).find(isPanel));
    if (group) return { time, group: group.name };
  }
  return undefined;
}

export function proposeLayout(factors: Factors, settled: Settled = {}): LayoutColumns {
  const columns = new Columns(factors, settled);
  const named = { coordinates: columns.coordinates(), label: columns.label() };
  const inTime = namedTime(factors, columns, settled);
  if (inTime) return { ...inTime, ...named };
  const { time, group, coordinates } = (settled.time ?? named.coordinates) ? {} : layoutByNeighbours(factors);
  if (time !== undefined && (settled.group ?? group) === group) return { ...named, time, group };
  return coordinates ? { ...named, coordinates } : { ...named, group: columns.cluster()?.name };
}

/** Whether these coordinates are named as a longitude and a latitude, and have their range. */
export function areDegrees(coordinates: readonly string[], valuesOf: (name: string) => Float64Array): boolean {
  const areNamed = coordinates.length === 2 && DEGREE_NAMES.every((pattern, k) => pattern.test(coordinates[k]));
  return areNamed && [360, 90].every((most, k) => !valuesOf(coordinates[k]).some((at) => Math.abs(at) > most));
}
