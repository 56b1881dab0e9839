// A study is how the rows relate. It is no field of a model: it is read from one, and choosing one edits it.
import type { Model } from "./model";

export type StudyKind =
  "independent" | "series" | "visits" | "panel" | "nested" | "places" | "species" | "studies" | "matrix";

/** A cycle of the calendar, by the name of the function that reads it from a date. */
export type Season = "quarter" | "month" | "weekday" | "hour";

/** The columns, and the file, that a study is laid out by. */
export interface StudyLayout extends Pick<Model, "time" | "group" | "coordinates" | "label"> {
  /** The column of sampling variances, or of standard errors. */
  readonly knownVariance?: string;
  readonly tree?: string;
}

export const CONTROL_NAME = /^(control|ctrl|placebo|pbo|vehicle|sham|untreated)$/i;

/** A column whose levels repeat. */
export interface Grouping {
  readonly column: string;
  readonly levels: number;
  /** The other columns that have one value in each of its levels. */
  readonly constants: readonly string[];
  /** Its level that is named like a placebo, unless that comes first anyway. */
  readonly control?: string;
}

/** What a table's columns say of its study, beyond its likely time, group, coordinates and rows' names. */
export interface StudyClues {
  /** Of those that pass the filter, which all the clues are about. */
  readonly rowCount: number;
  /** Absent where the columns leave doubt. */
  readonly suggested?: StudyKind;
  readonly groupings: readonly Grouping[];
  /** Groups within groups, outermost first. */
  readonly nesting: readonly string[];
  /** Units that cross those, as items do subjects. */
  readonly crossing?: readonly string[];
  /** The likely time does not move in whole steps. */
  readonly isTimeUneven?: boolean;
  /** The likely time starts at 0, as it does where the first visit comes before any treatment. */
  readonly startsAtZero?: boolean;
  /** The columns that turn on at several of the likely times, and then stay on within the likely group. */
  readonly staggered?: readonly string[];
  /** A survey's columns, by their names. */
  readonly survey?: { readonly strata?: string; readonly cluster?: string };
  /** The cycle that the likely time runs through. */
  readonly season?: Season;
  /** The likely coordinates are a longitude and a latitude. */
  readonly isOnGlobe?: boolean;
  readonly species?: string;
  readonly studies?: { readonly variance: string; readonly effect?: string; readonly name?: string };
}
