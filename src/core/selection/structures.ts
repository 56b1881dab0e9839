// What a candidate changes in a model. Everything else stays the user's own.
import { planFor } from "../catalogue";
import { type Errors, hasRandomTerms } from "../formula/error-model";
import { type ErrorModel, type StructureSpec, varianceFunctions } from "../model/model";
import { listed } from "../phrases";
import { errorsInWords } from "../plan/words";

export interface Structures extends Pick<ErrorModel, "variance" | "correlation"> {
  /** To be added to the formula, such as "(week | subject)". */
  readonly randomTerm?: string;
}

export const INDEPENDENT: Structures = {};

/** The part that ties rows together. */
export const dependenceOf = ({ correlation, randomTerm }: Structures): Structures => ({ correlation, randomTerm });

export const isDependent = ({ correlation, randomTerm }: Structures) => (correlation ?? randomTerm) !== undefined;

export const hasRandomSlope = ({ randomTerm }: Structures) => randomTerm?.startsWith("(1 |") === false;

export const hasStructure = (structures: Structures) => isDependent(structures) || structures.variance !== undefined;

/** The same for two spellings of one model. */
export function keyOf({ variance, correlation, randomTerm }: Structures): string {
  const entries = (spec?: StructureSpec) =>
    Object.entries(spec ?? {})
      .filter(([, value]) => value !== undefined && value !== false && value !== "euclidean")
      .sort();
  return JSON.stringify([varianceFunctions({ variance }).map(entries).sort(), entries(correlation), randomTerm]);
}

/** Undefined for independent errors of equal variance. */
export function nameOf({ variance, correlation, randomTerm }: Structures, group?: string): string | undefined {
  const kind = hasRandomSlope({ randomTerm }) ? "random intercept and slope" : "nested random intercepts";
  const random = randomTerm === undefined ? [] : [`${kind} ${randomTerm}`];
  return [...random, errorsInWords(planFor({ variance, correlation }), group)].filter(Boolean).join(", ") || undefined;
}

/** What a model's errors are without any candidate's structures, where that is more than OLS supposes. */
export function givenParts({ weights, knownVariance, formula }: Errors): string | undefined {
  const parts = [
    ...(hasRandomTerms({ formula }) ? ["random terms"] : []),
    ...(knownVariance ? ["known variances"] : []),
    ...(weights ? ["weights"] : []),
  ];
  return listed(parts) || undefined;
}
