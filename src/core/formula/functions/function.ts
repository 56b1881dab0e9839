// What a function of the formula language says about itself, and what it may ask of its caller.
import type { AitkenError } from "../../problems";
import type { Levels } from "../../table/table";
import type { Expression } from "../expression";
import type { Basis, Value } from "../values";

/** One argument of a call. Each way of reading it refuses an argument of another kind. */
export interface Argument {
  readonly node: Expression;
  value(): Value;
  numbers(): Float64Array;
  condition(): Float64Array;
  levels(): Levels;
}

/** The rows that a transform learns from. */
export interface Sample {
  readonly rows: Int32Array;
  /** Per row of the table, its frequency weight. */
  readonly counts?: Float64Array;
}

export interface Call {
  /** The whole call, as R prints it. */
  readonly label: string;
  /** The argument for a parameter that the function requires. */
  argument(parameter: string): Argument;
  optional(parameter: string): Argument | undefined;
  /** The arguments that "..." takes. */
  readonly rest: readonly Argument[];
  /** Runs once, on the rows of the fit. For any other table, it returns what it found then. */
  learn<State>(from: (sample: Sample) => State): State;
  /** Per row, the row that many steps earlier in its series, or -1. */
  rowsBefore(steps: number): Int32Array;
  error(message: string): AitkenError;
}

export interface FormulaFunction {
  readonly name: string;
  /** R's names for the arguments, in R's order. A "?" ends an optional one, and "..." takes any number. */
  readonly parameters: readonly string[];
  /** A typical call, and what it gives. */
  readonly example: string;
  readonly help: string;
  /** The parameters that take a column as categories, whatever it holds. */
  readonly categorical?: readonly string[];
  /** It reads other rows of the series, so the rows need an order. */
  readonly isSerial?: boolean;
  evaluate(call: Call): Value | Basis;
}
