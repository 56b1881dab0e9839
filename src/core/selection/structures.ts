// What a candidate changes in a model. Everything else stays the user's own.
import { planFor } from "../catalogue";
import { correlationOf } from "../covariance/registry";
import { type Errors, hasRandomTerms } from "../formula/error-model";
import { type RandomEffects, randomTermOf } from "../formula/random-terms";
import { type ErrorModel, type StructureSpec, varianceFunctions } from "../model/model";
import { listed } from "../phrases";
import { errorsInWords } from "../plan/words";

export interface Structures extends Pick<ErrorModel, "variance" | "correlation"> {
  /** To be added to the formula's own. */
  readonly random?: readonly RandomEffects[];
}

export const INDEPENDENT: Structures = {};

/** The part that ties rows together. */
export const dependenceOf = ({ correlation, random }: Structures): Structures => ({ correlation, random });

export const isDependent = ({ correlation, random = [] }: Structures) => correlation !== undefined || random.length > 0;

/** Of places, species or a given matrix, whose every likelihood takes a full matrix. */
export function isDense({ correlation }: Structures): boolean {
  const structure = correlation && correlationOf(correlation);
  return structure?.unordered === true && !structure.isExchangeable;
}

/** As people write it: "(week | subject)". */
export const termOf = (effects: RandomEffects) => randomTermOf(effects).replace("(1 + ", "(");

export const hasRandomSlope = ({ random = [] }: Structures) => random.some(({ slopes }) => slopes.length > 0);

/** A grouping that has effects already gains the slopes. */
export function withEffects(all: readonly RandomEffects[] = [], added: RandomEffects): RandomEffects[] {
  const own = all.find(({ columns }) => String(columns.toSorted()) === String(added.columns.toSorted()));
  if (!own) return [...all, added];
  const slopes = [...new Set([...own.slopes, ...added.slopes])];
  return all.map((each) => (each === own ? { ...own, intercept: own.intercept || added.intercept, slopes } : each));
}

export const hasStructure = (structures: Structures) => isDependent(structures) || structures.variance !== undefined;

/** The same for two spellings of one model. */
export function keyOf({ variance, correlation, random = [] }: Structures): string {
  const entries = (spec?: StructureSpec) =>
    Object.entries(spec ?? {})
      .filter(([, value]) => value !== undefined && value !== false && value !== "euclidean")
      .sort();
  return JSON.stringify([
    varianceFunctions({ variance }).map(entries).sort(),
    entries(correlation),
    random.map(randomTermOf).sort(),
  ]);
}

/** Undefined for independent errors of equal variance. */
export function nameOf({ variance, correlation, random = [] }: Structures, group?: string): string | undefined {
  const kind = hasRandomSlope({ random }) ? "effects" : random.length > 1 ? "intercepts" : "intercept";
  const terms = random.length > 0 && `random ${kind} ${random.map(termOf).join(" + ")}`;
  return [terms, errorsInWords(planFor({ variance, correlation }), group)].filter(Boolean).join(", ") || undefined;
}

/** What a model's errors are without any candidate's structures, where that is more than OLS supposes. */
export function givenParts({ weights, knownVariance, formula }: Errors): string | undefined {
  const parts = [
    ...(hasRandomTerms({ formula }) ? ["random terms"] : []),
    ...(knownVariance ? ["known variances plus τ²"] : []),
    ...(weights ? ["weights"] : []),
  ];
  return listed(parts) || undefined;
}
