// Replays a design: the rows of X for any table, with the levels and the transforms of the fit.
import { deparse, type Expression, partsOf } from "../formula/expression";
import type { RandomTerm } from "../formula/formula";
import { categoricalArguments, isBaseline } from "../functions/registry";
import { type Basis, levelsIn, levelsOfValue, recoded, type Value } from "../functions/values";
import { addScaled, type Columns, indicesWhere, once, onceEach, picked } from "../numeric/vectors";
import { quoted } from "../phrases";
import type { Table } from "../table/table";
import { obeys, type Relation } from "./aliasing";
import { Clock } from "./clock";
import { type Coding, columnOf, type Picked, type Reading, reader, type Recipe, type Variable } from "./coding";
import { Evaluator } from "./evaluate";
import { Frame } from "./frame";
import { Layout } from "./layout";
import { isMissing } from "./mask";
import type { Selection } from "./selection";

/** A column of the table, as some terms use it. */
export interface Predictor {
  readonly name: string;
  /** Where it is used as a category: the levels that the rows of the fit have. */
  readonly levels?: readonly string[];
}

/** Some rows of a table, as the design would have them. */
export interface Encoded {
  /** Their places in that table. */
  readonly rows: Int32Array;
  /** One column per coefficient. */
  readonly x: Columns;
  /** With the aliased columns too, as `Encoder.isEstimable` takes them. */
  readonly full: Columns;
  readonly offset?: Float64Array;
  /** Per row: why the fit says nothing of its mean, or undefined where it does. */
  readonly reasons: readonly (string | undefined)[];
  readonly isEstimable: readonly boolean[];
  /** Per random term. A group that the fit never saw has the code -1. */
  random(): { readonly z: Columns; readonly codes: Int32Array }[];
}

export interface Replay {
  /** By default, all. */
  readonly rows?: Int32Array;
  /** The rows are a grid and no series: the lag of a value is that value, and its difference is 0. */
  readonly isGrid?: boolean;
  /** That of `Encoder.layoutIn`, for the same table. By default its rows are a series of their own. */
  readonly clock?: Clock;
}

interface Fitted {
  readonly selection: Selection;
  readonly layout: Layout;
  readonly coding: Coding;
  /** Which of the coding's columns are not aliased. */
  readonly kept: readonly number[];
  readonly relations: readonly Relation[];
  readonly offsets: readonly Expression[];
  readonly random: readonly { readonly term: RandomTerm; readonly coding: Coding }[];
}

/** A table with the means to evaluate the formula on it. */
interface Source extends Picked {
  readonly frame: Frame;
  readonly valueOf: (expression: Expression) => Value | Basis;
  readonly read: (variable: Variable) => Reading;
}

export class Encoder {
  readonly variables: readonly Variable[];
  /** How each column of X is made. */
  readonly recipes: readonly Recipe[];
  /** With the aliased columns too. */
  readonly fullRecipes: readonly Recipe[];
  /** What each aliased column is made of. */
  readonly relations: readonly Relation[];
  readonly offsets: readonly Expression[];

  constructor(private readonly fitted: Fitted) {
    this.variables = fitted.coding.variables;
    this.fullRecipes = fitted.coding.recipes;
    this.recipes = fitted.kept.map((j) => this.fullRecipes[j]);
    this.relations = fitted.relations;
    this.offsets = fitted.offsets;
  }

  /** The columns that some variables use, such as one term's; by default, all that X and the offset need. */
  predictors(expressions = [...this.variables.map(({ expression }) => expression), ...this.offsets]): Predictor[] {
    const { frame, rows } = this.fitted.layout;
    const parts = expressions.flatMap((expression) => partsOf(expression));
    const namesAmong = (nodes: readonly Expression[]) =>
      new Set(nodes.flatMap((node) => (node.kind === "name" && !node.isConstant ? [node.name] : [])));
    const categories = namesAmong(parts.flatMap(categoricalArguments));
    return [...namesAmong(parts)].map((name) => {
      const column = frame.column(name, "formula");
      return column.type === "category" || categories.has(name)
        ? { name, levels: levelsIn(column.levels(), rows) }
        : { name };
    });
  }

  /** A column of numbers in the rows of the fit, as the formula sees it and as a grid must hold it: days, for dates. */
  numbers(name: string): Float64Array {
    const { frame, pick, clock } = this.fitted.layout;
    const column = frame.column(name, "formula");
    const values = frame.daysOf(column) ?? column.values;
    if (!this.isAtBaseline(name)) return pick(values);
    return pick(Float64Array.from(clock.rowsBefore(Infinity), (row) => values[row] ?? NaN));
  }

  /** Whether the regressors use this column only by its baseline. */
  isAtBaseline(name: string): boolean {
    const mentions = (parts: readonly Expression[]) =>
      parts.filter((part) => part.kind === "name" && part.name === name).length;
    const parts = this.variables.flatMap(({ expression }) => partsOf(expression));
    const inBaselines = mentions(parts.filter(isBaseline).flatMap((call) => partsOf(call)));
    return inBaselines > 0 && inBaselines === mentions(parts);
  }

  /** What a call has learned from the rows of the fit or, in the filter, from all. */
  learned(call: Expression, isInFilter: boolean): unknown {
    const { learned, learnedInFilter } = this.fitted.selection;
    return (isInFilter ? learnedInFilter : learned).stateOf(deparse(call));
  }

  /** Reads variables in the rows of the fit, in the layout's order. */
  readFitted(): (variable: Variable) => Reading {
    const { selection, layout } = this.fitted;
    return reader(({ expression }) => selection.value({ expression, field: "formula" }), layout);
  }

  /** Reads variables in a table that need only have their columns. */
  read(table: Table, replay: Replay = {}): (variable: Variable) => Reading {
    return this.sourceOf(table, replay).read;
  }

  /** Whether the fit determines this combination of the full columns, such as a mean of rows or a contrast. */
  isEstimable(full: ArrayLike<number>): boolean {
    return obeys(this.relations, (column) => full[column]);
  }

  /** The fit's rows in a table that has further rows under the data's. */
  layoutIn(stacked: Table): Layout {
    const { selection, layout } = this.fitted;
    const { clock, numbers } = selection.continuedIn(new Frame(stacked, layout.frame.model, layout.frame));
    return new Layout(clock, layout.rows.toSorted(), numbers, []);
  }

  encode(table: Table, replay: Replay = {}): Encoded {
    const { kept, relations, random, layout } = this.fitted;
    const source = this.sourceOf(table, replay);
    const { rows, read, frame } = source;
    const columnsOf = (recipes: readonly Recipe[]) => recipes.map(({ parts }) => columnOf(parts, read, rows.length));
    const full = columnsOf(this.fullRecipes);
    const reasons = this.gapsIn(source).map(
      (gap, i) =>
        gap ??
        (obeys(relations, (column) => full[column][i])
          ? undefined
          : "it has a combination of values that no fitted row has"),
    );
    return {
      rows,
      x: kept.map((j) => full[j]),
      full,
      offset: offsetOf(this.offsets, source.valueOf, source),
      reasons,
      isEstimable: reasons.map((reason) => reason === undefined),
      random: () =>
        random.map(({ term: { group }, coding }) => {
          const { codes } = recoded(
            frame.column(group.label, "formula").levels(),
            layout.levels(group.label, "formula").names,
          );
          return { z: columnsOf(coding.recipes), codes: rows.map((row) => codes[row]) };
        }),
    };
  }

  /** Per row, the first value that is missing or new to the fit. */
  private gapsIn({ rows, read, valueOf, frame }: Source): (string | undefined)[] {
    const gaps = Array<string | undefined>(rows.length).fill(undefined);
    const explain = (expression: Expression, row: number) => {
      for (const { name, levels } of predictorsOf(expression)) {
        const { names, codes } = frame.column(name, "formula").levels();
        if (codes[row] < 0) return `${quoted(name)} is missing`;
        if (levels && !levels.includes(names[codes[row]])) return unseen(names[codes[row]], quoted(name));
      }
      const value = valueOf(expression);
      if (value.kind === "basis" || isMissing(value, row)) return `${deparse(expression)} has no value`;
      const { names, codes } = levelsOf(value);
      return unseen(names[codes[row]], deparse(expression));
    };
    const predictorsOf = onceEach((expression: Expression) => this.predictors([expression]));
    const levelsOf = onceEach(levelsOfValue);
    for (const variable of this.variables) {
      const reading = read(variable);
      rows.forEach((row, i) => {
        const isKnown =
          "codes" in reading ? reading.codes[i] >= 0 : reading.columns.every((column) => Number.isFinite(column[i]));
        if (!isKnown) gaps[i] ??= explain(variable.expression, row);
      });
    }
    for (const offset of this.offsets)
      rows.forEach((row, i) => {
        if (isMissing(valueOf(offset), row)) gaps[i] ??= explain(offset, row);
      });
    return gaps;
  }

  private sourceOf(
    table: Table,
    { rows = indicesWhere(table.rowCount, () => true), isGrid, clock: given }: Replay,
  ): Source {
    const { selection, layout } = this.fitted;
    const isOwn = table === layout.frame.table && !isGrid;
    const frame = isOwn ? layout.frame : new Frame(table, layout.frame.model, layout.frame);
    const clock = once(() => given ?? new Clock(frame, new Uint8Array(table.rowCount).fill(1), true));
    const evaluator = new Evaluator({
      frame,
      field: "formula",
      learned: selection.learned,
      rowsBefore: (lag) => (isGrid ? indicesWhere(table.rowCount, () => true) : clock().rowsBefore(lag)),
    });
    const valueOf = onceEach((expression: Expression) =>
      isOwn ? selection.value({ expression, field: "formula" }) : evaluator.variable(expression),
    );
    const picks = { rows, pick: (values: Float64Array) => picked(values, rows) };
    return { ...picks, frame, valueOf, read: reader(({ expression }) => valueOf(expression), picks) };
  }
}

const unseen = (level: string, where: string) => `no fitted row has the level ${quoted(level)} of ${where}`;

/** The sum of the offsets in some rows, if there are any. */
export function offsetOf(
  offsets: readonly Expression[],
  valueOf: (expression: Expression) => Value | Basis,
  { rows, pick }: Picked,
): Float64Array | undefined {
  if (offsets.length === 0) return undefined;
  const sum = new Float64Array(rows.length);
  for (const value of offsets.map(valueOf)) if ("values" in value) addScaled(sum, 1, pick(value.values));
  return sum;
}
