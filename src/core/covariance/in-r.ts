// How a structure is written in R. The script around it is made in report/r.
import type { Layout } from "../design/layout";
import type { Files } from "../model/model";

/** What a structure may ask of the script. Each column is in the data frame `data`, in the fit's rows and order. */
export interface RContext {
  readonly layout: Layout;
  readonly files: Files;
  /** Per parameter, as R code: the value at which it is fixed, or else our estimate, rounded to be a mere start. */
  readonly values: readonly string[];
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
  /** Text as an R string. User text goes into the script in no other way. */
  string(text: string): string;
}

export interface InR {
  /** The call that makes it for nlme::gls, `isStarted` if from our estimates; or what completes "nlme has no …". */
  readonly nlme:
    | { readonly make: string; readonly args: readonly string[]; readonly isStarted?: true }
    | { readonly lacking: string };
  /** In terms of its parameters `p`: a variance function's standard deviations, or a correlation's matrix over all rows. */
  readonly definition: string;
  /** Statements that the definition needs to be run first, and their packages. */
  readonly preparation?: string;
  readonly packages?: readonly string[];
  /** Per parameter, the ends of its range, where a positive definite matrix does not ensure it. */
  readonly ranges?: readonly (readonly [number, number])[];
}

/** The matrix of distances in time between all rows. */
export function lagsInR(column: string): string {
  return `abs(outer(data$${column}, data$${column}, "-"))`;
}

/** Names as they are matched: a space equals an underscore. */
export function labelsInR(names: string): string {
  return `gsub(" ", "_", trimws(${names}))`;
}
