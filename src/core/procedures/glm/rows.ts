// The rows' log-likelihood as a function of their linear predictors, and the regression that stands for it near one.
import type { Weights } from "../../covariance/weights";
import type { Design } from "../../design/design";
import type { Outcome } from "../../design/outcome";
import type { Working } from "../../design/working";
import { RowTerms } from "../../families/family";
import { dot, once, product, total } from "../../numeric/vectors";

/** A separated row has this share of a usual weight: enough to keep X of full rank, and too little to move a figure. */
export const IDLE = 1e-12;
/** The least working weight. Under it, a row's working residual would overflow. */
const LEAST_INFORMATION = 1e-100;

export class Rows {
  /** A separated row has one that is off the edge, so that no coefficient runs away. */
  readonly y: Float64Array;
  /** What each row's kernel is multiplied by: its trials, and its weight. */
  readonly weights: Float64Array;
  private readonly prior?: Float64Array;

  /** `known` are the model's own weights. `separated` has 1 for each row that is fitted exactly by an infinite η. */
  constructor(
    readonly outcome: Outcome,
    readonly known: Weights,
    readonly separated?: Uint8Array,
  ) {
    const { y, trials } = outcome;
    this.prior = known.inverseSds && product(known.inverseSds, known.inverseSds);
    this.y = separated ? y.map((value, i) => (separated[i] ? 0.5 : value)) : y;
    this.weights = this.prior?.slice() ?? new Float64Array(y.length).fill(1);
    for (let i = 0; (trials ?? separated) && i < y.length; i++)
      this.weights[i] *= separated?.[i] ? IDLE : (trials?.[i] ?? 1);
  }

  /** The scale of 1/theta. */
  readonly meanCount = once(() => total(this.y) / this.y.length);

  /** Less the constant. */
  logLikelihood(predictor: Float64Array, alpha: number): number {
    const { y, weights } = this;
    const { kernel } = this.outcome.link;
    const terms = new RowTerms();
    let sum = 0;
    for (let i = 0; i < y.length; i++) {
      kernel(y[i], predictor[i], alpha, terms);
      sum += weights[i] * terms.logLikelihood;
    }
    return sum;
  }

  /** Counts repeat, and their constants are slow to work out. */
  private readonly tally = once(() => {
    const tally = new Map<number, number>();
    for (let i = 0; i < this.y.length; i++)
      if (!this.separated?.[i]) tally.set(this.y[i], (tally.get(this.y[i]) ?? 0) + this.weights[i]);
    return [...tally];
  });

  constant(alpha: number): number {
    const { family, y, trials } = this.outcome;
    if (!trials) return total(this.tally().map(([value, weight]) => weight * family.constant(value, 1, alpha)));
    return total(y.map((share, i) => (this.prior?.[i] ?? 1) * family.constant(share, trials[i], alpha)));
  }

  saturated(alpha: number): number {
    const { y, weights } = this;
    const { family } = this.outcome;
    let sum = 0;
    for (let i = 0; i < y.length; i++) sum += weights[i] * family.saturated(y[i], alpha);
    return sum;
  }

  /**
   * The design with the working response z = η + (y − μ)·g′(μ), and the working weights in its layout. Its R factor is
   * left as it was, since only a search reads it.
   */
  linearised(design: Design, working: Working): { design: Design; logLikelihood: number } {
    const { y, weights, separated } = this;
    const { link, trials } = this.outcome;
    const { predictor, alpha } = working;
    const { offset } = design;
    const [response, precisions] = [new Float64Array(y.length), new Float64Array(y.length)];
    const terms = new RowTerms();
    let logLikelihood = 0;
    for (let i = 0; i < y.length; i++) {
      if (separated?.[i]) continue;
      link.kernel(y[i], predictor[i], alpha, terms);
      const information = Math.max(terms.information, LEAST_INFORMATION);
      logLikelihood += weights[i] * terms.logLikelihood;
      response[i] = predictor[i] + terms.score / information - (offset ? offset[i] : 0);
      precisions[i] = trials ? trials[i] * information : information;
    }
    const idleCount = separated && this.leftIdle(separated, precisions, design);
    const layout = design.layout.weighted(precisions, idleCount);
    return { design: { ...design, y: response, layout, working }, logLikelihood };
  }

  /** Gives the separated rows next to no weight. Returns how many observations that is, short of all that are spare. */
  private leftIdle(separated: Uint8Array, precisions: Float64Array, { x, layout }: Design): number {
    const { counts, observations } = this.known;
    const idle = IDLE * (total(precisions) / precisions.length || 1);
    for (let i = 0; i < precisions.length; i++) if (separated[i]) precisions[i] = idle;
    const spare = observations - x.length - (layout.absorbed()?.rank ?? 0) - 1;
    return Math.min(spare, counts ? dot(counts, separated) : total(separated));
  }
}
