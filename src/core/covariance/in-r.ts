// How a structure is written in R. The script around it is made in report/r.
import type { Layout } from "../design/layout";
import type { Files } from "../model/model";

/** What a structure may ask of the script. Each column is in the data frame `data`, in the fit's rows and order. */
export interface RContext {
  readonly layout: Layout;
  readonly files: Files;
  /** Per parameter, as R code: the value at which it is held, or else our estimate, rounded to be a mere start. */
  readonly values: readonly string[];
  /** Where the structure covers only the `layout`'s share of the rows: the R that says which those are. */
  readonly among?: string;
  /** None of the parameters is to be estimated. */
  readonly isHeld: boolean;
  /** The name of the column that holds a column's numbers, an expression or `(fitted)`. */
  number(source: string): string;
  /** The name of the column that holds a column as a factor. */
  factor(column: string): string;
  /** The name of the column of whole steps. */
  steps(): string;
  /** The name of the column of real times. */
  times(): string;
  /** The name of the column of each row's position in the file's table. */
  position(): string;
  /** nlme's argument `form = ~ covariate | group`. */
  form(covariate: string): string;
  /** nlme's argument `form` for a variance function of a column, an expression or `(fitted)`, divided by `unit`. */
  covariate(source: string, unit?: number): string;
  /** Text as an R string. User text goes into the script in no other way. */
  string(text: string): string;
}

/** The call that makes a structure for nlme::gls. The script adds `fixed = TRUE` to a correlation that is held. */
export interface NlmeCall {
  readonly make: string;
  readonly args: readonly string[];
  /** The call needs the structure's `preparation`. */
  readonly isPrepared?: boolean;
  /** Each row's variance, where the structure has a diagonal that nlme's correlation lacks. */
  readonly variances?: string;
  /** The factor whose levels have a ratio each. nlme may take another than the first as its reference. */
  readonly strata?: string;
  /** What nlme's estimate must be divided by, since its covariate was. */
  readonly unit?: number;
}

export interface InR {
  /** `lacking` completes "nlme has no …". */
  readonly nlme: NlmeCall | { readonly lacking: string };
  /** mmrm's name for this correlation with one variance, such as "ar1"; with `coordinates` where it takes no visits. */
  readonly mmrm?: { readonly type: string; readonly coordinates?: readonly string[] };
  /** The arguments that give `stats::arima` this correlation, where nlme lacks it. */
  readonly arima?: string;
  /** In terms of its parameters `p`: every row's standard deviation, or the correlation matrix of one group's `rows`. */
  readonly definition: string;
  /** Statements that the definition needs to be run first, and their packages. */
  readonly preparation?: string;
  readonly packages?: readonly string[];
}

/** The matrix of distances in time between a group's `rows`. */
export function lagsInR(column: string): string {
  return `abs(outer(data$${column}[rows], data$${column}[rows], "-"))`;
}

/** The first argument of a variance function in nlme: its start, or the value at which it is held. */
export function startInR({ isHeld }: RContext, value: string): string {
  return isHeld ? `fixed = ${value}` : value;
}
