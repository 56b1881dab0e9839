// What a family must say of itself. It knows one row's likelihood, and nothing of the solver.
import type { FamilyDescription, LinkDescription } from "../model/family";

/** One trial's or one count's log-likelihood, less its constant, as a function of the linear predictor η. */
export class RowTerms {
  logLikelihood = NaN;
  /** Its slope. */
  score = NaN;
  /** Minus its second derivative, and minus its third. */
  curvature = NaN;
  curvatureSlope = NaN;
  /** The curvature's expectation, 1/(g′(μ)²·V(μ)), which is the working weight. */
  information = NaN;
}

/** Fills `terms`. `y` is a count, or the share of the trials that succeeded. `alpha` is 1/theta, and otherwise 0. */
export type Kernel = (y: number, predictor: number, alpha: number, terms: RowTerms) => void;

export interface Link extends LinkDescription {
  /** From η to μ, its slope, and the way back. */
  mean(predictor: number): number;
  slope(predictor: number): number;
  predictor(mean: number): number;
  readonly kernel: Kernel;
  /** Where the response is whether a latent variable passes a threshold: the variance of that variable's error. */
  readonly latentVariance?: number;
}

export interface Family extends FamilyDescription<Link> {
  /** Its function in R, and one row's log-likelihood there, in `y`, `mu`, `trials` and `theta`. */
  readonly inR: { readonly name: string; readonly density: string };
  /** A mean near a row's response, and off the edge of its range. */
  start(y: number, trials: number, overall: number): number;
  /** The part of a whole row's log-likelihood that does not depend on η. */
  constant(y: number, trials: number, alpha: number): number;
  /** The kernel's log-likelihood where the mean is the response itself. */
  saturated(y: number, alpha: number): number;
  /** 1 or −1 for a response that is fitted best by an infinite η of that sign, and otherwise 0. */
  edge(y: number): number;
}

export const xLogX = (x: number) => (x > 0 ? x * Math.log(x) : 0);
