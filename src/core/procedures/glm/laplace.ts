// Laplace's approximation: the integrand at the effects' mode, over the root of its observed curvature H there.
import type { Effects, Precision } from "../../covariance/random/precision";
import { RowTerms } from "../../families/family";
import { addScaled, dot, largestSize, picked, product } from "../../numeric/vectors";
import type { Integral, Integrated, Predictors } from "./integral";
import type { Rows } from "./rows";

/** log|H| changes with the mode at first order, so the mode must be found closely. */
const MODE_TOLERANCE = 1e-8;
/** Within this of the mode, the last factor of H serves for the next step. */
const NEAR = 0.02;
const MOST_STEPS = 100;

/** The rows at one value of the effects. */
interface State {
  readonly effects: Float64Array;
  readonly predictor: Float64Array;
  /** The log of the integrand. */
  readonly height: number;
  readonly scores: Float64Array;
  readonly curvatures: Float64Array;
  readonly curvatureSlopes: Float64Array;
}

const NOWHERE: Integrated = {
  logLikelihood: NaN,
  predictor: () => new Float64Array(0),
  slopes: () => ({ fixed: new Float64Array(0), loadings: [] }),
};

export class Laplace implements Integral {
  readonly points = 1;
  /** From the last call, where the next begins. */
  private mode: Float64Array;

  constructor(
    private readonly rows: Rows,
    private readonly effects: Effects,
  ) {
    this.mode = new Float64Array(effects.count);
  }

  private stateAt(effects: Float64Array, { fixed, loadings, alpha }: Predictors): State {
    const { y, weights } = this.rows;
    const { kernel } = this.rows.outcome.link;
    const predictor = this.effects.expanded(loadings, effects, fixed.slice());
    const [scores, curvatures, curvatureSlopes] = [0, 1, 2].map(() => new Float64Array(y.length));
    const terms = new RowTerms();
    let height = -dot(effects, effects) / 2;
    for (let i = 0; i < y.length; i++) {
      kernel(y[i], predictor[i], alpha, terms);
      height += weights[i] * terms.logLikelihood;
      scores[i] = weights[i] * terms.score;
      curvatures[i] = weights[i] * terms.curvature;
      curvatureSlopes[i] = weights[i] * terms.curvatureSlope;
    }
    return { effects, predictor, height, scores, curvatures, curvatureSlopes };
  }

  at(predictors: Predictors): Integrated {
    const { effects } = this;
    const { loadings } = predictors;
    let state = this.stateAt(this.mode, predictors);
    let precision: Precision | undefined;
    for (let steps = 0, last = Infinity; steps < MOST_STEPS && Number.isFinite(state.height); steps++) {
      const isFresh = !precision;
      precision ??= effects.precision(loadings, state.curvatures);
      if (!precision) break;
      const step = precision.solved(addScaled(effects.projected(loadings, state.scores), -1, state.effects));
      const length = largestSize(step);
      if (length < MODE_TOLERANCE) {
        precision = isFresh ? precision : effects.precision(loadings, state.curvatures);
        if (!precision) break;
        this.mode = state.effects;
        return this.integrated(predictors, state, precision);
      }
      state = this.climbed(state, step, predictors);
      if (length > NEAR || length > last / 5) precision = undefined;
      last = length;
    }
    return NOWHERE;
  }

  /** The step, halved until it loses no height. */
  private climbed(from: State, step: Float64Array, predictors: Predictors): State {
    const least = from.height - 1e-11 * Math.abs(from.height);
    for (let share = 1; ; share /= 2) {
      const next = this.stateAt(addScaled(from.effects.slice(), share, step), predictors);
      if (next.height >= least || share < 1e-9) return next;
    }
  }

  /** A change moves log|H| directly, through the rows' curvatures, and again through the mode that those are taken at. */
  private integrated({ loadings }: Predictors, state: State, precision: Precision): Integrated {
    const { effects } = this;
    const { scores, curvatures, curvatureSlopes } = state;
    const slopes = () => {
      const covariances = precision.ownCovariances();
      const variances = loadings.reduce(
        (sum: Float64Array, loading, k) => addScaled(sum, 0.5, product(loading, covariances[k])),
        new Float64Array(scores.length),
      );
      const pulls = product(variances, curvatureSlopes);
      const shifts = precision.solved(effects.projected(loadings, pulls));
      const fixed = effects.expanded(loadings, shifts, new Float64Array(scores.length));
      for (let i = 0; i < fixed.length; i++) fixed[i] = scores[i] - pulls[i] + curvatures[i] * fixed[i];
      const byLoading = effects.places.map((places, k) => {
        const own = picked(state.effects, places);
        for (let i = 0; i < own.length; i++)
          own[i] = fixed[i] * own[i] - curvatures[i] * covariances[k][i] - scores[i] * shifts[places[i]];
        return own;
      });
      return { fixed, loadings: byLoading };
    };
    return { logLikelihood: state.height - precision.logDeterminant / 2, predictor: () => state.predictor, slopes };
  }
}
