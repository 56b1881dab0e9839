// A request for adjusted means or slopes, and for the comparisons between them.
import { capitalised, levelText } from "../phrases";

export const MEAN_WEIGHTS = ["equal", "proportional"] as const;
export const CONTRASTS = ["pairwise", "control", "consecutive"] as const;
export const ADJUSTMENTS = ["tukey", "dunnett", "holm", "bonferroni", "none"] as const;

export type Contrasts = (typeof CONTRASTS)[number];
export type Adjustment = (typeof ADJUSTMENTS)[number];

export interface MeansRequest {
  /** A mean for each combination of these columns, within each combination of `by`. */
  readonly of?: readonly string[];
  readonly by?: readonly string[];
  /** Values in place of a column's mean, or some of a category's levels. */
  readonly at?: Readonly<Record<string, readonly (string | number)[]>>;
  /** How the other categories are averaged. */
  readonly weights?: (typeof MEAN_WEIGHTS)[number];
  /** On the response's scale, and averaged over the rows of the fit in place of a grid. */
  readonly over?: "rows";
  /** The derivative by this column, in place of the mean. */
  readonly slope?: string;
  readonly contrasts?: Contrasts;
  readonly adjust?: Adjustment;
}

/** The adjustments that suit each kind of comparison. The first is its default. */
export const ADJUSTMENTS_FOR: Readonly<Record<Contrasts, readonly Adjustment[]>> = {
  pairwise: ["tukey", "holm", "bonferroni", "none"],
  control: ["dunnett", "holm", "bonferroni", "none"],
  consecutive: ["holm", "bonferroni", "none"],
};

export const ADJUSTMENT_NAMES: Readonly<Record<Adjustment, string>> = {
  tukey: "Tukey",
  dunnett: "Dunnett",
  holm: "Holm",
  bonferroni: "Bonferroni",
  none: "None",
};

const MANY_PAIRS = 15;

/** Where the pairs are too many to read, the letters stand for them. */
export const hasLettersForPairs = (means: { rows: readonly { letters?: string }[]; contrasts?: readonly unknown[] }) =>
  (means.contrasts?.length ?? 0) > MANY_PAIRS && means.rows.some(({ letters }) => letters);

export function lettersInWords(by: readonly string[], adjust: Adjustment, level: number): string {
  const within = by.length > 0 ? `Within each ${by.join(" and ")}, those` : "Those";
  const method = adjust === "none" ? "unadjusted" : ADJUSTMENT_NAMES[adjust];
  return `${within} that share a letter do not differ at the ${levelText(1 - level)} level (${method}).`;
}

/** A column that a request can name. */
export interface MeansColumn {
  readonly name: string;
  /** What its means are given at unless the request says otherwise: a category's levels, or an indicator's two values. */
  readonly levels?: readonly (string | number)[];
  /** For numbers and dates: a low, a middle and a high value, rounded. */
  readonly typical?: readonly (string | number)[];
  /** For numbers and dates: it has several coefficients of its own, so that no one slope describes it. */
  readonly isCurved?: boolean;
  /** The columns that share a term with it. */
  readonly partners: readonly string[];
  /** It is the model's time. */
  readonly isTime: boolean;
}

/** A figure's values of some columns, as "treated, 4". A column at its mean would otherwise show every digit of it. */
export function cellLabel({ at }: { at: Readonly<Record<string, string | number>> }, names: readonly string[]): string {
  return names.map((name) => (typeof at[name] === "number" ? Number(at[name].toPrecision(7)) : at[name])).join(", ");
}

/** "b − a", or "(b, 2) / (a, 1)" for a ratio across several columns. */
export function contrastLabel(sides: readonly string[], of: readonly string[], isRatio: boolean): string {
  return sides.map((side) => (of.length > 1 ? `(${side})` : side)).join(isRatio ? " / " : " − ");
}

/** "Mean of y for each arm, by visit". `noun` takes the place of "mean". */
export function meansTitle(
  { of = [], by = [], slope, over }: Pick<MeansRequest, "of" | "by" | "slope" | "over">,
  response?: string,
  noun = "mean",
): string {
  const figure = slope === undefined ? capitalised(noun) : over ? "Average slope" : "Slope";
  const subject = [response && `of ${response}`, slope !== undefined && `on ${slope}`].filter(Boolean);
  const cells = [of.length > 0 && `for each ${of.join(" and ")}`, by.length > 0 && `by ${by.join(" and ")}`];
  return [figure, ...subject, cells.filter(Boolean).join(", ")].join(" ").trim();
}
