// What the estimators of a cause add to a fit.
import type { Test } from "./answers";
import type { Coefficient, Figure } from "./fit";

export interface Average extends Omit<Coefficient, "term"> {
  readonly name: string;
}

/** Of treated(x). */
export interface AdoptionFigures {
  readonly term: string;
  readonly time: string;
  readonly treatedRows: number;
  readonly treatedClusters: number;
  /** Some groups are never treated. */
  readonly hasControls: boolean;
  /** By the steps since adoption, from "0". */
  readonly since: readonly Average[];
  /** By the time of adoption. */
  readonly cohorts: readonly Average[];
  /** On the untreated rows alone. Each of the `steps`, such as "-1", is against earlier ones and the never treated. */
  readonly before: Test & { readonly steps: readonly Average[] };
}

/** Of one endogenous column. With several, `f` is Sanderson and Windmeijer's. */
export interface FirstStage extends Pick<Test, "f" | "df1" | "df2" | "p" | "reason"> {
  readonly term: string;
  /** Those of the instruments. */
  readonly coefficients: readonly Coefficient[];
  readonly isWeak: boolean;
  /** Where it is the only one. */
  readonly andersonRubin?: { readonly lower: Figure; readonly upper: Figure; readonly reason?: string };
}
