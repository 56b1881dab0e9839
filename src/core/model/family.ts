// The plain data in which a family and its links describe themselves.
import type { Remedy } from "../problems";
import type { Choice } from "./description";
import type { Feature } from "./procedure";

/** The family of a model that names none: least squares on the response as it stands. */
export const GAUSSIAN = {
  value: "gaussian",
  label: "A measurement",
  help: "Any number. The coefficients are differences, in its own units.",
} as const satisfies Choice;

export const switchingTo = (family: string): Remedy => ({
  label: family === GAUSSIAN.value ? "Fit a linear model" : `Use the ${family} family`,
  patch: { family, link: null },
});

export interface LinkDescription extends Choice {
  /** Of the regression: "Logit", "logistic regression". */
  readonly name: { readonly short: string; readonly long: string };
  /** What the coefficients add up to: "log odds". */
  readonly scale: string;
  /** What e to the power of a coefficient is, and what it is a ratio of, where it has a name. */
  readonly ratio?: { readonly name: string; readonly of: string };
  /** Slopes are the same within a group as over the population, unless they are random themselves. */
  readonly isCollapsible?: boolean;
}

/** What a column holds, as far as it decides the family. */
export type ResponseKind = "two labels" | "zeros and ones" | "small counts" | "counts" | "amounts";

export interface FamilyDescription<Link extends LinkDescription = LinkDescription> extends Choice {
  /** The first is its default. */
  readonly links: readonly Link[];
  /** What its mean is called. */
  readonly mean: string;
  /** The columns that can be its response. */
  readonly suits: readonly ResponseKind[];
  /** Those that call for it. It is taken unasked for two labels, which no other family fits. */
  readonly isUsualFor: readonly ResponseKind[];
  /** Its rows are trials, which succeed or fail. Otherwise they are counts, which may have an exposure. */
  readonly isOfTrials?: boolean;
  /** It has `theta`, and so allows for more spread than its mean implies. */
  readonly hasTheta?: boolean;
  /** What it cannot be fitted with, why, and the family that can. */
  readonly refuses?: { readonly features: readonly Feature[]; readonly why: string; readonly instead: string };
  /** The family that is like it, and has `theta`. */
  readonly withTheta?: string;
}
