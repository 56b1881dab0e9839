import type { FieldValue } from "./model";

export type LayoutField = "time" | "group" | "coordinates" | "label";

export interface Choice {
  readonly value: string;
  readonly label: string;
  readonly help?: string;
}

/** One field of a structure's JSON, and one control in the panel. */
export type Field = {
  readonly name: string;
  readonly label: string;
  readonly help: string;
  /** May be left out of the JSON. */
  readonly optional?: boolean;
  /** What a picker starts at. */
  readonly initial?: FieldValue;
} & (
  | { readonly kind: "number-column" } // a column, an expression, or "(fitted)"
  | { readonly kind: "number-columns" } // a list of those, or of categories
  | { readonly kind: "category-column" }
  // An order, where it has a `prefix`: the parameters that it counts are named so, then 1, 2 ….
  | { readonly kind: "count"; readonly most: number; readonly prefix?: string }
  | { readonly kind: "switch" }
  | { readonly kind: "choice"; readonly choices: readonly Choice[] }
  | { readonly kind: "file"; readonly extensions: readonly string[] }
);

/** A structure as plain data. Pickers, prompts, validation and the JSON schema all come from it. */
export interface Description {
  readonly type: string;
  readonly label: string;
  /** One sentence: which data call for it. */
  readonly help: string;
  readonly fields: readonly Field[];
  /** Layout that it cannot do without. */
  readonly needs: readonly LayoutField[];
  /** Further layout that it uses when given. */
  readonly uses: readonly LayoutField[];
  /** Its whitening follows no time order, so it refuses `hc…` and `hac`. */
  readonly unordered?: boolean;
  /** It is estimated from residuals and not by likelihood, so `iterate` applies. */
  readonly feasible?: boolean;
  /** Methods that it allows besides REML and ML. */
  readonly methods?: readonly string[];
}

/** Everything that a user can pick. */
export interface Catalogue {
  readonly variances: readonly Description[];
  readonly correlations: readonly Description[];
  readonly weights: readonly Choice[];
  readonly methods: readonly Choice[];
  readonly standardErrors: readonly Choice[];
}
