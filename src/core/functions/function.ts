// What a function of the formula language says about itself, and what it may ask of its caller.
import type { FunctionDescription } from "../model/description";
import type { AitkenError } from "../problems";
import type { Levels } from "../table/table";
import type { Expression } from "../formula/expression";
import type { Basis, Value } from "./values";

/** One argument of a call. Each way of reading it refuses an argument of another kind. */
export interface Argument {
  readonly node: Expression;
  readonly label: string;
  value(): Value;
  numbers(): Float64Array;
  condition(): Float64Array;
  levels(): Levels;
  /** Since 1970, of a column of dates. */
  days(): Float64Array;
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
  /** Per row, the row that many steps earlier in its series, or -1. Infinity goes back to the table's first time. */
  rowsBefore(steps: number): Int32Array;
  /** Refuses more columns than a design may have, before they are made. */
  assertRoom(columns: number): void;
  error(message: string): AitkenError;
}

/** A call as it is being printed for R. */
export interface RCall {
  /** The function's name with its arguments in R. */
  readonly asWritten: string;
  /** R for one argument, if the call gives it. */
  code(parameter: string): string | undefined;
  condition(parameter: string): string;
  /** One level of an argument, as R's factor of it would name it, in quotes. */
  level(parameter: string, name: string): string;
  readonly number: (value: number) => string;
  /** R will evaluate the call on the very rows that it learned from. Elsewhere, it must be told what was learned. */
  readonly learnsAnew: boolean;
  learned<State>(): State;
}

export interface FormulaFunction extends FunctionDescription {
  /** R's names for the arguments, in R's order. A "?" ends an optional one, and "..." takes any number. */
  readonly parameters: readonly string[];
  /** The parameters that take a column as categories, whatever it holds. */
  readonly categorical?: readonly string[];
  /** It rounds, so a time such as 20221120 is meant by its digits. */
  readonly rounds?: boolean;
  /** It gives a category's own levels, and changes only which comes first. */
  readonly movesBaseline?: boolean;
  /** It leaves out its baseline's column itself, and names each other column for its level after "::". */
  readonly codesItself?: boolean;
  /** R would take a factor's codes in it, so a category is given as text. */
  readonly needsTextInR?: boolean;
  readonly takesDate?: boolean;

  evaluate(call: Call): Value | Basis;
  /** Where R does not take the call as it is written. */
  r?(call: RCall): string;
}
