// A model beside its rivals, and beside further models of the same data.
import type { RegressionTableStyle } from "../model/model";
import type { Problem } from "../problems";
import type { Figure, LikelihoodFigures } from "./fit";

export interface ComparedCoefficient {
  readonly term: string;
  readonly estimate: Figure;
  readonly se: Figure;
  readonly trueSe: Figure;
  readonly efficiency: Figure;
  /** With the analysis's error parameters held at their estimates. */
  readonly size: Figure;
  /** For the model itself: with them estimated anew in seeded draws, good to 0.01. Absent where that takes too long. */
  readonly sizeRefitted?: Figure;
  /** With `simulate`: with them estimated anew in every draw. */
  readonly simulated?: { readonly sd: Figure; readonly size: Figure };
  readonly reason?: string;
}

export interface Compared extends LikelihoodFigures {
  readonly name: string;
  /** The analysis could not be fitted; `coefficients` is then empty. */
  readonly error?: Problem;
  /** The likelihood is REML's. */
  readonly isRestricted?: boolean;
  readonly coefficients: readonly ComparedCoefficient[];
  /** `simulated` is seeded, and good to 0.01. */
  readonly sizeMethod: "exact" | "simulated" | "none";
  readonly varianceRatio: Figure;
  readonly scaleRatio: Figure;
  /** With `simulate`: the draws that could be fitted. */
  readonly draws?: number;
  readonly notes: readonly string[];
}

/** A likelihood-ratio test by ML. */
export interface ModelTest {
  /** The names of the simpler model and the larger. */
  readonly a: string;
  readonly b: string;
  readonly chiSquare: Figure;
  readonly df: number;
  readonly p: Figure;
  readonly isOnBoundary?: true;
  /** One parameter is, so p is from an equal mixture of two χ² distributions. */
  readonly isMixture?: true;
  /** One of the two has robust standard errors, and so does not trust the likelihood that the test rests on. */
  readonly isDistrusted?: boolean;
  /** What qualifies p. */
  readonly note?: string;
  readonly reason?: string;
}

/** One model in the regression table, with a likelihood that can be read against the others'. */
export interface ModelColumn extends LikelihoodFigures {
  readonly name: string;
  /** The likelihood is REML's. */
  readonly isRestricted?: true;
  /** Its place in `models`; absent for the model itself. */
  readonly index?: number;
  readonly response: string;
  readonly terms: readonly { readonly label: string; readonly coefficients: readonly string[] }[];
  readonly absorbed: readonly string[];
  readonly random: readonly { readonly group: string; readonly effect: string }[];
  readonly groups?: number;
  /** "CR2 by firm". */
  readonly standardErrors: string;
}

export interface SideBySide {
  /** The further models that could be fitted, and then the model itself unless it is one of them. */
  readonly columns: readonly ModelColumn[];
  readonly haveSameRows: boolean;
  /** About the likelihoods. */
  readonly notes: readonly string[];
  readonly style: RegressionTableStyle;
}
