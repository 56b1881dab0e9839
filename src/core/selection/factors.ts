// The design of a table, from its values: which columns put the rows into classes, and which of those are likely to be
// units, such as litters or firms. Experimenters call any such column a factor. Names only break ties.
import { isGroupName } from "../design/layout-clues";
import { quoteName } from "../formula/expression";
import { chiSquareTail, fTail } from "../numeric/distributions";
import { crossed, isConstantWithin, type Partition, sizesOf, straddlingRows } from "../numeric/partition";
import { rFactorOf, squaresFrom } from "../numeric/qr";
import { indicesWhere, lookedUp, moments, once, picked } from "../numeric/vectors";
import { apart } from "../table/spellings";
import type { Column, Table } from "../table/table";
import { isWhole, MOST_COLUMNS, OF_A_LIFE } from "../warnings/order-clues";

/** Fewer levels than this are more likely treatments than a sample of groups, unless they are named as groups. */
export const FEWEST_GROUPS = 5;
const FEWEST_NAMED = 3;
/** A text with this many levels names things, and is no trait such as a colour or an occupation. */
const MANY_TEXTS = 15;
/** Numbers that are not whole make classes only if they are as few as doses are. */
const MOST_DOSES = 12;
/** A label with one value of a number to each level names the arms of a trial if it has no more levels than this. */
const MOST_ARMS = 7;
/** The share of the rows, and their number, that must repeat an earlier row's label. */
const [REPEATING, FEWEST_REPEATS] = [0.1, 4];
/** In this many repeats, a column is not constant within the levels by chance. */
const TELLING_REPEATS = 10;
/** The chance under which the levels' sizes are too alike, or their means too smooth, to be accidents. */
const NO_ACCIDENT = 0.002;

export interface Factor extends Partition {
  /** One, or several whose combinations are its levels. */
  readonly columns: readonly string[];
  /** As a model names a group or a cluster. */
  readonly name: string;
  /**
   * A `unit` shows by its layout that its rows were drawn or treated together. `labels` may be units, or a trait of
   * each row. The levels of a `treatment` are too few, or are in the formula, and a `measure` is a quantity.
   */
  readonly role: "unit" | "labels" | "treatment" | "measure";
}

/** What a model says of the columns. Without one, the table alone is judged. */
export interface Roles {
  /** The rows in use, in any order. A factor's codes follow that order. */
  readonly rows?: Int32Array;
  /** The response, and the like: they say nothing of the design. */
  readonly ignored?: readonly string[];
  readonly regressors?: readonly string[];
  /** The group, and the columns of the random terms, absorbed effects and clusters. */
  readonly units?: readonly string[];
  readonly times?: readonly string[];
  /** Of least squares, in the order of `rows`. */
  readonly residuals?: Float64Array;
}

export const nests = (inner: Partition, outer: Partition) =>
  inner.count >= outer.count && !straddlingRows(inner, outer.codes);

export const areAlike = (one: Partition, other: Partition) => one.count === other.count && nests(one, other);

export const mayGroup = ({ role }: Factor) => role === "unit" || role === "labels";

export function repeats({ codes, count }: Partition): boolean {
  return count > 1 && codes.length - count >= Math.max(FEWEST_REPEATS, REPEATING * codes.length);
}

/** Dates, or whole numbers that can only be years. */
export function isOfCalendar(column: Column): boolean {
  const isYear = (value: number) => Number.isNaN(value) || (Number.isInteger(value) && value >= 1800 && value <= 2100);
  if (column.type !== "number") return column.type === "date";
  return !isGroupName(column.name) && !OF_A_LIFE.test(column.name) && column.values.every(isYear);
}

function isDiscrete(column: Column): boolean {
  const seen = new Set<number>();
  return isWhole(column) || column.values.every((value) => seen.add(value).size <= MOST_DOSES);
}

/** Sizes this alike were planned. Those of a trait that is spread evenly still differ by chance. */
function isBalanced(classes: Partition): boolean {
  const mean = classes.codes.length / classes.count;
  const scatter = sizesOf(classes).reduce((sum, size) => sum + (size - mean) ** 2 / mean, 0);
  // A level has a row at least, which makes small ones more alike than the test supposes.
  const isEven = mean >= 4 || (mean >= 1.8 && scatter < 0.1 * classes.count);
  return isEven && 1 - chiSquareTail(scatter, classes.count - 1) < NO_ACCIDENT;
}

/** Whether the levels run 1, 2, 3 or A, B, C, with few left out; or are codes of many digits. */
function isNumbering(column: Column, count: number): boolean {
  const { names } = column.levels();
  if (column.type !== "number") return names.every((name) => /^[a-z]$|^\D*\d+$|^[ivx]+$/i.test(name));
  const [first, last] = [Number(names[0]), Number(names.at(-1))];
  return first >= 1000 || (first % 100 <= 1 && first >= 0 && Math.max(count, names.length) >= 0.7 * (last - first));
}

/** Whether the numbers count something, such as stays in hospital: the smallest are by far the commonest. */
function isTally(column: Column, classes: Partition): boolean {
  const sizes = sizesOf(classes);
  const sum = (some: Int32Array) => some.reduce((total, size) => total + size, 0);
  const third = Math.floor(sizes.length / 3);
  const isFalling = sum(sizes.subarray(0, third)) > 2 * sum(sizes.subarray(third));
  return isFalling && column.levels().names[0] === "0";
}

/** Whether each level of `outer` is one stretch of the numbers of `inner`, as a band of ages is. */
function isBanding(inner: Partition, outer: Partition): boolean {
  const bands = new Int32Array(inner.count);
  inner.codes.forEach((code, i) => (bands[code] = outer.codes[i]));
  return bands.filter((band, code) => band !== bands[code - 1]).length === outer.count;
}

/** Whether the residuals follow a curve in the numbers. Those of units do not, since their numbers mean nothing. */
function isSmoothIn(classes: Partition, numbers: Float64Array, residuals: Float64Array): boolean {
  const { mean, spread } = moments(numbers);
  const roots = Float64Array.from(sizesOf(classes), Math.sqrt);
  const [line, curve, means] = [roots.slice(), roots.slice(), new Float64Array(classes.count)];
  classes.codes.forEach((code, i) => {
    const scaled = (numbers[i] - mean) / spread;
    [line[code], curve[code]] = [roots[code] * scaled, roots[code] * scaled ** 2];
    means[code] += residuals[i] / roots[code];
  });
  const fitted = rFactorOf([roots, line, curve, means])[3];
  const [left, df] = [squaresFrom(fitted, 3), classes.count - 3];
  const explained = squaresFrom(fitted, 1) - left;
  return fTail(explained / 2 / (left / df), 2, df) < NO_ACCIDENT || explained > 4 * left;
}

export class Factors {
  readonly rows: Int32Array;
  /** The columns whose labels repeat, in the table's order. */
  readonly all: readonly Factor[];
  /** Columns that might have been units, but lack a label in some row. */
  readonly incomplete: string[] = [];
  /** The columns that were looked at, and those that lie too far to the right. */
  readonly seen: readonly string[];
  readonly unseen: readonly string[];
  private readonly classes = new Map<string, Partition>();

  constructor(
    readonly table: Table,
    readonly roles: Roles = {},
  ) {
    const { ignored = [], regressors = [], units = [] } = roles;
    this.rows = roles.rows ?? indicesWhere(table.rowCount, () => true);
    const isSeen = (name: string, place: number) =>
      place < MOST_COLUMNS || isGroupName(name) || [...regressors, ...units].includes(name);
    this.seen = table.names.filter((name, place) => isSeen(name, place) && !ignored.includes(name));
    this.unseen = table.names.filter((name, place) => !isSeen(name, place));
    table.load(this.seen);
    for (const name of this.seen) {
      const classes = this.classesOf(table.column(name));
      if (classes && repeats(classes)) this.classes.set(name, classes);
    }
    this.all = [...this.classes].map(([name, classes]) => ({
      ...classes,
      columns: [name],
      name,
      role: this.roleOf(name, classes),
    }));
  }

  named(column: string | undefined): Factor | undefined {
    return this.all.find(({ name }) => name === column);
  }

  /** Whether a regressor has one value in each level, as a treatment that was given to whole units has. */
  isAssigned(classes: Partition, columns: readonly string[] = []): boolean {
    const { regressors = [] } = this.roles;
    return regressors.some((name) => !columns.includes(name) && this.isConstantIn(name, classes));
  }

  /** A regressor whose levels are units, such as the blocks of a field, or firms that each have a dummy. */
  isBlock(factor: Factor): boolean {
    const { name, count, role } = factor;
    const isNamed = isGroupName(name) && count >= FEWEST_NAMED && isBalanced(factor);
    return role === "treatment" && (isNamed || (count >= MANY_TEXTS && this.isInRuns(factor)));
  }

  isConstantIn(name: string, classes: Partition): boolean {
    const own = this.classes.get(name);
    if (own || this.table.typeOf(name) === "category") return own !== undefined && nests(classes, own);
    return isConstantWithin(classes, picked(this.table.column(name).values, this.rows));
  }

  /** Whether the rows of each level stand together in the file. */
  isInRuns({ codes, count }: Partition): boolean {
    const inFile = lookedUp(codes, this.fileOrder());
    return inFile.reduce((runs, code, i) => runs + +(code !== inFile[i - 1]), 0) === count;
  }

  /** The combinations of some factors' levels, if they repeat and are finer than each. */
  combined(parts: readonly Factor[]): Factor | undefined {
    const classes = parts.reduce<Partition>(crossed, parts[0]);
    if (!repeats(classes) || parts.some(({ count }) => count === classes.count)) return undefined;
    const columns = parts.flatMap((part) => part.columns);
    // Units that are numbered anew within each treatment, or within each larger unit, come in runs.
    const isUnit = this.isInRuns(classes) && parts.some(({ name }) => !this.roles.regressors?.includes(name));
    return { ...classes, columns, name: columns.map(quoteName).join(":"), role: isUnit ? "unit" : "labels" };
  }

  /** The pairs of columns whose labels repeat together, and which no one column stands for. */
  readonly pairs = once((): Factor[] => {
    const parts = this.all.filter(({ role }) => role !== "measure");
    const isInFormula = ({ name }: Factor) => this.roles.regressors?.includes(name) === true;
    const isSerial = (factor: Factor) =>
      !isInFormula(factor) && factor.count > 2 && isNumbering(this.table.column(factor.name), factor.count);
    // A unit is split by a treatment, a time or its own numbered parts. Two traits, such as sex and race, make no units.
    const isSplitBy = (outer: Factor, inner: Factor) =>
      isSerial(inner) || (outer.role === "unit" && (inner.role === "unit" || isInFormula(inner)));
    return parts.flatMap((first, k) =>
      parts.slice(k + 1).flatMap((second) => {
        if (!isSplitBy(first, second) && !isSplitBy(second, first)) return [];
        const pair = this.combined(second.role === "unit" && first.role !== "unit" ? [second, first] : [first, second]);
        if (!pair || pair.count < FEWEST_GROUPS || this.all.some((single) => areAlike(single, pair))) return [];

        const isPlanned = [first, second].every((part) => part.role === "unit" || isInFormula(part));
        return isPlanned || pair.role === "unit" || isBalanced(pair) ? pair : [];
      }),
    );
  });

  private readonly fileOrder = once(() =>
    indicesWhere(this.rows.length, () => true).sort((a, b) => this.rows[a] - this.rows[b]),
  );

  private classesOf(column: Column): Partition | undefined {
    if (column.isIdentifier || !isDiscrete(column)) return undefined;
    const { names, codes: all } = apart(column).levels();
    const codes = lookedUp(all, this.rows);
    const present = new Int32Array(names.length);
    for (const code of codes) if (code >= 0) present[code] = 1;
    let count = 0;
    const renumbered = present.map((isPresent) => (isPresent ? count++ : -1));
    if (!codes.includes(-1)) return { codes: lookedUp(renumbered, codes), count };
    // Without a model, a few rows that lack a label are no reason to pass a column over.
    if (!this.roles.regressors && codes.filter((code) => code < 0).length <= REPEATING * codes.length)
      return { codes: codes.map((code) => renumbered[code] ?? count), count: count + 1 };
    const couldGroup = column.type === "category" || isGroupName(column.name);
    if (couldGroup && count >= FEWEST_GROUPS && repeats({ codes, count })) this.incomplete.push(column.name);
    return undefined;
  }

  private roleOf(name: string, classes: Partition): Factor["role"] {
    const { regressors = [], units = [], times = [], residuals } = this.roles;
    if (units.includes(name)) return "unit";
    const column = this.table.column(name);
    const isNumber = column.type === "number";
    // The rows of one date may share a shock, whatever trend the formula has. Those of one visit have only their mean.
    if (isOfCalendar(column) && classes.count >= FEWEST_GROUPS) return regressors.includes(name) ? "labels" : "unit";
    if (times.includes(name) && !regressors.includes(name) && classes.count >= FEWEST_GROUPS) return "unit";
    if (regressors.includes(name)) return isNumber && classes.count > MOST_DOSES ? "measure" : "treatment";
    if (!isWhole(column)) return "treatment";
    if (isNumber && classes.count >= FEWEST_GROUPS && isTally(column, classes)) return "measure";
    if (isGroupName(name) && classes.count >= FEWEST_NAMED) return "unit";
    if (classes.count < FEWEST_GROUPS) return "treatment";
    const isRecoding = (regressor: string) =>
      areAlike(classes, this.classes.get(regressor) ?? { ...classes, count: 0 }) &&
      (classes.count <= MOST_ARMS || this.table.typeOf(regressor) === "category");
    if (regressors.some(isRecoding)) return "treatment";
    const isLabelled = !isNumber || isNumbering(column, classes.count);
    const isTelling = classes.codes.length - classes.count >= (isLabelled ? TELLING_REPEATS : classes.count);
    if (isTelling && this.isAssigned(classes)) return "unit";
    if (isNumber && residuals && isSmoothIn(classes, picked(column.values, this.rows), residuals)) return "measure";
    const holdsAnother = () =>
      [...this.classes.values()].some(
        (other) => other.count < classes.count && nests(classes, other) && !(isNumber && isBanding(classes, other)),
      );
    const isUnit =
      (!isNumber && classes.count >= MANY_TEXTS) ||
      isBalanced(classes) ||
      this.isInRuns(classes) ||
      (isTelling && holdsAnother());
    return isUnit ? "unit" : isLabelled ? "labels" : "measure";
  }
}
