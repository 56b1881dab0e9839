// Which columns look like a time, a group, a place or the rows' names. A name alone is never enough for a time.
import { tellsApart, TIME_NAME, timeInParts, UNIT_NAME } from "../design/layout-clues";
import { joinedTime, timeParts } from "../design/time-parts";
import type { Model } from "../model/model";
import { indicesWhere, median, once } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import type { Column, Table } from "../table/table";
import { isWhole, MOST_COLUMNS } from "../warnings/order-clues";

const OTHER_TIME_NAME = /^avisitn$|(^|[ _.])(hour|occasion)s?($|[ _.])/i;
/** These order the rows of one subject, but say nothing of rows that are each another subject. */
const VISIT_NAME = /^(age|index|session)$/i;
const CLUSTER_NAME =
  /participant|county|district|village|hospital|clinic|litter|family|household|herd|batch|block|(^|[ _.])(group|class|cent(er|re)|plot|cage|tank|lab)($|[ _.])/i;
/** Where such a column names every row apart, a year is one of the row's traits. */
const INDIVIDUAL_NAME = /trial|study|author|subj|patient|person|participant|species/i;
/** Longitude comes first, as great-circle distance wants it. */
const DEGREE_NAMES = [/^(lon|long|lng|longitude)$/i, /^(lat|latitude)$/i];
const MAP_NAMES = [/^(east|easting|x[ _.]?coord)$/i, /^(north|northing|y[ _.]?coord)$/i];
const AXIS_NAMES = [/^x$/i, /^y$/i];
/** Fewer levels than this are more likely treatments than a sample of groups. */
export const FEWEST_GROUPS = 5;

export type LayoutColumns = Pick<Model, "time" | "group" | "coordinates" | "label">;

/** What is settled already. Without it, the columns alone are judged. */
export interface Settled extends Pick<Model, "time" | "group"> {
  readonly response?: readonly string[];
  readonly regressors?: readonly string[];
}

const isTimeName = (name: string) => (TIME_NAME.test(name) || OTHER_TIME_NAME.test(name)) && !VISIT_NAME.test(name);
export const isGroupName = (name: string) => UNIT_NAME.test(name) || CLUSTER_NAME.test(name);
/** An identifier has a level for each of its cells, which spares finding them. */
export const levelCount = (column: Column) =>
  column.isIdentifier
    ? column.missing.reduce((cells, { count }) => cells - count, column.values.length)
    : column.levels().names.length;

/** Whether the rows of each level stand together in the file. */
export function isInRuns(column: Column): boolean {
  const { codes, names } = column.levels();
  return codes.reduce((runs, code, row) => runs + +(code >= 0 && code !== codes[row - 1]), 0) === names.length;
}

export function isConstantWithin(column: Column, group: Column): boolean {
  const { codes, names } = group.levels();
  const values = column.levels().codes;
  const seen = new Int32Array(names.length).fill(-1);
  return codes.every((code, row) => {
    if (code < 0 || values[row] < 0) return true;
    if (seen[code] < 0) seen[code] = values[row];
    return seen[code] === values[row];
  });
}

class Columns {
  private readonly names: readonly string[];
  private readonly rows = once(() => indicesWhere(this.table.rowCount, () => true));

  constructor(
    private readonly table: Table,
    private readonly settled: Settled,
  ) {
    this.names = table.names.slice(0, MOST_COLUMNS).filter((name) => !settled.response?.includes(name));
  }

  private where(holds: (name: string) => boolean): Column[] {
    return this.names.filter(holds).map((name) => this.table.column(name));
  }

  private isTime(name: string): boolean {
    return this.table.typeOf(name) === "date" || isTimeName(name);
  }

  /** The likeliest first, each as a model would name it. */
  *times(): Generator<NonNullable<Model["time"]>> {
    const { table, settled } = this;
    if (settled.time !== undefined) return yield settled.time;
    const parts = timeInParts(table);
    if (parts?.every((name) => this.names.includes(name) && name !== settled.group)) yield parts;
    const names = [
      ...this.names.filter((name) => table.typeOf(name) === "date"),
      ...this.names.filter((name) => table.typeOf(name) !== "date" && isTimeName(name)),
      ...this.names.filter((name) => VISIT_NAME.test(name)),
    ];
    yield* names.filter((name) => name !== settled.group).slice(0, 3);
  }

  timeColumn(time: NonNullable<Model["time"]>): Column | undefined {
    const columns = [time].flat().flatMap((wanted) => this.where((name) => name === wanted));
    if (columns.length < 2) return columns.at(0);
    const parts = unlessRefused(() => timeParts(columns));
    return parts && joinedTime("", parts);
  }

  /** Columns whose levels repeat: those named like a group, then texts, then whole numbers. */
  *groups(): Generator<Column> {
    const { table, settled } = this;
    const likeness = (name: string) => (isGroupName(name) ? 0 : table.typeOf(name) === "category" ? 1 : 2);
    const names = this.names.filter((name) => !this.isTime(name) && name !== settled.time);
    for (const name of names.sort((a, b) => likeness(a) - likeness(b))) {
      const column = table.column(name);
      if (isWhole(column) && levelCount(column) >= 2 && levelCount(column) <= table.rowCount / 1.5) yield column;
    }
  }

  /** One series: a row at nearly every step, or else rows that were written down in the order of their times. */
  isSeries(time: Column): boolean {
    if (time.type === "category" || VISIT_NAME.test(time.name) || !tellsApart(this.rows(), time.levels())) return false;
    const values = time.values.filter((value) => !Number.isNaN(value));
    const sorted = values.toSorted();
    const gaps = sorted.subarray(1).map((value, i) => value - sorted[i]);
    const step = median(gaps);
    const regular = gaps.reduce((count, gap) => count + +(Math.abs(gap - step) < 0.11 * step), 0);
    if (regular >= 0.75 * gaps.length) return true;
    const isInOrder = [sorted, sorted.toReversed()].some((order) => order.every((value, i) => value === values[i]));
    const individuals = this.where((name) => INDIVIDUAL_NAME.test(name));
    return isInOrder && !individuals.some((column) => levelCount(column) === this.table.rowCount);
  }

  /** Many series. A group that is neither given nor named like one must also share its times with the other groups. */
  isPanel(time: Column, group: Column): boolean {
    const filled = this.table.rowCount / (levelCount(time) * levelCount(group));
    const isNamed = group.name === this.settled.group || isGroupName(group.name);
    const sharesTimes = this.table.rowCount >= 1.5 * levelCount(time) && filled >= (isInRuns(group) ? 0.3 : 0.6);
    return (isNamed || sharesTimes) && tellsApart(this.rows(), time.levels(), group.levels());
  }

  /** Groups without a time: named like one, or texts in runs, or texts by which a regressor was assigned. */
  cluster(): Column | undefined {
    const { regressors = [] } = this.settled;
    const assigned = this.where((name) => regressors.includes(name));
    for (const column of this.groups()) {
      if (regressors.includes(column.name) || levelCount(column) < FEWEST_GROUPS) continue;
      if (isGroupName(column.name)) return column;
      if (column.type !== "category") continue;
      if (isInRuns(column) || assigned.some((regressor) => isConstantWithin(regressor, column))) return column;
    }
    return undefined;
  }

  coordinates(): string[] | undefined {
    const pair = (patterns: RegExp[]) =>
      patterns.flatMap(
        (pattern) => this.names.find((name) => pattern.test(name) && this.table.typeOf(name) === "number") ?? [],
      );
    // As regressors, x and y are any two variables.
    const axes = pair(AXIS_NAMES).filter((name) => !this.settled.regressors?.includes(name));
    return [pair(DEGREE_NAMES), pair(MAP_NAMES), axes].find((found) => found.length === 2);
  }

  label(): string | undefined {
    const { table } = this;
    return this.names.find(
      (name) => table.typeOf(name) === "category" && levelCount(table.column(name)) === table.rowCount,
    );
  }
}

function timeAndGroup(table: Table, columns: Columns, settled: Settled): Pick<Model, "time" | "group"> {
  const given = settled.group !== undefined && table.names.includes(settled.group) && table.column(settled.group);
  for (const time of columns.times()) {
    const column = columns.timeColumn(time);
    if (!column || column.isIdentifier) continue;
    if (!given && columns.isSeries(column)) return { time };
    for (const group of given ? [given] : columns.groups())
      if (columns.isPanel(column, group)) return { time, group: group.name };
  }
  return { group: columns.cluster()?.name };
}

export function proposeLayout(table: Table, settled: Settled = {}): LayoutColumns {
  const columns = new Columns(table, settled);
  return { ...timeAndGroup(table, columns, settled), coordinates: columns.coordinates(), label: columns.label() };
}

/** Whether these coordinates are named as a longitude and a latitude, and have their range. */
export function areDegrees(coordinates: readonly string[], valuesOf: (name: string) => Float64Array): boolean {
  const areNamed = coordinates.length === 2 && DEGREE_NAMES.every((pattern, k) => pattern.test(coordinates[k]));
  return areNamed && [360, 90].every((most, k) => !valuesOf(coordinates[k]).some((at) => Math.abs(at) > most));
}
