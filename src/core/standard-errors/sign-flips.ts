// The wild cluster bootstrap's draws, from the clusters' sums alone.
//
// Under a null that the estimates miss by m along orthonormal contrasts C, the restricted residuals are r + Q·C·m.
// Cluster g's score is then s_g = Q_g'r_g + A_g·m, with A_g = Q_g'Q_g·C. Signs v move the coordinates by
// b = Σ v_g·s_g, and leave that cluster with the score v_g·C's_g − A_g'b along the contrasts.
// Q includes the absorbed effects that cut across the clusters, since signs move their estimates too.
import { sumsBy } from "../fit/classes";
import { choleskyOf } from "../numeric/cholesky";
import type { Partition } from "../numeric/partition";
import { Random } from "../numeric/random";
import { addScaled, type Columns, combination, dot, setProduct } from "../numeric/vectors";
import type { OwnTest } from "./estimator";

/** A statistic within this share of the observed one ties with it. */
const TIE = 1e-9;
/** An interval that is still open this many standard errors out has no end. */
const FARTHEST = 2 ** 20;

/** Per cluster, 1 or −1 in each draw. The first draw is the data themselves, so no p is 0. */
export class Signs {
  readonly isComplete: boolean;
  /** A pattern and its opposite give one statistic, so only half of all patterns are visited. */
  readonly count: number;

  constructor(
    private readonly clusters: number,
    draws: number,
    private readonly seed: number,
  ) {
    this.isComplete = 2 ** clusters <= draws;
    this.count = this.isComplete ? 2 ** (clusters - 1) : draws;
  }

  forEach(visit: (signs: Float64Array, draw: number) => void): void {
    const random = new Random(this.seed);
    const signs = new Float64Array(this.clusters);
    for (let draw = 0; draw < this.count; draw++) {
      for (let from = 0; from < signs.length; from += 32) {
        const bits = this.isComplete || draw === 0 ? draw : Math.floor(random.uniform() * 2 ** 32);
        const to = Math.min(signs.length, from + 32);
        for (let g = from; g < to; g++) signs[g] = 1 - 2 * ((bits >>> (g - from)) & 1);
      }
      visit(signs, draw);
    }
  }
}

/** By coordinate of Q, a sum for each cluster. */
type Sums = Columns;

/** Writes the clusters' scores along one contrast after a draw. `own` is C's_g, and `moved` is b. */
function rescore(
  into: Float64Array,
  signs: Float64Array,
  own: Float64Array,
  leverage: Sums,
  moved: Float64Array,
): void {
  setProduct(into, signs, own);
  for (let k = 0; k < moved.length; k++) addScaled(into, -moved[k], leverage[k]);
}

function move(into: Float64Array, signs: Float64Array, scores: Sums): void {
  for (let k = 0; k < into.length; k++) into[k] = dot(scores[k], signs);
}

/** The largest multiple of `unit`, going out from 0, that `isKept` holds for. */
function edge(isKept: (miss: number) => boolean, unit: number): number {
  let inside = 0;
  let outside = 1;
  while (isKept(outside * unit)) {
    if (outside > FARTHEST) return Infinity;
    inside = outside;
    outside *= outside < 8 ? 1.25 : 2;
  }
  while (outside - inside > 1e-10 * Math.max(1, outside)) {
    const middle = (inside + outside) / 2;
    if (isKept(middle * unit)) inside = middle;
    else outside = middle;
  }
  return inside * Math.abs(unit);
}

export class SignFlips {
  private readonly scores: Sums;

  constructor(
    private readonly basis: Columns,
    residuals: Float64Array,
    private readonly clusters: Partition,
    private readonly signs: Signs,
  ) {
    this.scores = basis.map((column) => sumsBy(clusters, column, residuals));
  }

  /** CR0's spread. */
  spread(direction: Float64Array): Float64Array {
    return combination(this.scores, this.padded(direction));
  }

  /** A direction among the regressors has no part in the absorbed effects. */
  private padded(direction: Float64Array): Float64Array {
    const whole = new Float64Array(this.basis.length);
    whole.set(direction);
    return whole;
  }

  /** The share of draws whose F is at least the observed one. `misses` are along the orthonormal `tested`. */
  jointP(tested: Columns, misses: Float64Array): number {
    const contrasts = tested.map((contrast) => this.padded(contrast));
    if (contrasts.length === 1) return this.along(contrasts[0]).p(misses[0]);
    const leverages = contrasts.map((contrast) => this.leverage(contrast));
    const restricted = this.scores.map((sums, k) =>
      combination(
        leverages.map((leverage) => leverage[k]),
        misses,
        sums.slice(),
      ),
    );
    const own = contrasts.map((contrast) => combination(restricted, contrast));
    const observed = wald(
      misses.slice(),
      contrasts.map((contrast) => this.spread(contrast)),
    );
    const moved = new Float64Array(this.basis.length);
    const spreads = contrasts.map(() => new Float64Array(this.clusters.count));
    let reached = 0;
    this.signs.forEach((signs) => {
      move(moved, signs, restricted);
      spreads.forEach((spread, j) => rescore(spread, signs, own[j], leverages[j], moved));
      const drawn = Float64Array.from(contrasts, (contrast) => dot(contrast, moved));
      if (wald(drawn, spreads) >= observed * (1 - TIE)) reached++;
    });
    return reached / this.signs.count;
  }

  /** A draw's estimate is linear in the miss and its variance quadratic, so one pass serves every null. */
  along(tested: Float64Array): OwnTest {
    const direction = this.padded(tested);
    const leverage = this.leverage(direction);
    // The restricted residuals move by Q·d/d'd for each unit of the miss.
    const perMiss = leverage.map((sums) => sums.map((sum) => sum / dot(direction, direction)));
    const [constant, slope] = [this.scores, perMiss].map((scores) => ({
      scores,
      own: combination(scores, direction),
      moved: new Float64Array(direction.length),
      spread: new Float64Array(this.clusters.count),
    }));
    const { count } = this.signs;
    const [estimates, estimateSlopes, squares, crosses, slopeSquares] = Array.from(
      { length: 5 },
      () => new Float64Array(count),
    );
    this.signs.forEach((signs, draw) => {
      for (const { scores, own, moved, spread } of [constant, slope]) {
        move(moved, signs, scores);
        rescore(spread, signs, own, leverage, moved);
      }
      estimates[draw] = dot(direction, constant.moved);
      estimateSlopes[draw] = dot(direction, slope.moved);
      squares[draw] = dot(constant.spread, constant.spread);
      crosses[draw] = dot(constant.spread, slope.spread);
      slopeSquares[draw] = dot(slope.spread, slope.spread);
    });
    const variance = dot(constant.own, constant.own);
    const p = (miss: number) => {
      const observed = ((1 - TIE) * miss) ** 2 / variance;
      let reached = 0;
      for (let draw = 0; draw < count; draw++) {
        const estimate = estimates[draw] + miss * estimateSlopes[draw];
        if (estimate * estimate >= observed * (squares[draw] + miss * (2 * crosses[draw] + miss * slopeSquares[draw])))
          reached++;
      }
      return reached / count;
    };
    return {
      p,
      reach(level) {
        const isKept = (miss: number) => !rejects(p(miss), level);
        return { below: edge(isKept, Math.sqrt(variance)), above: edge(isKept, -Math.sqrt(variance)) };
      },
    };
  }

  /** A_g for one direction. */
  private leverage(direction: Float64Array): Sums {
    const loading = combination(this.basis, direction);
    return this.basis.map((column) => sumsBy(this.clusters, column, loading));
  }
}

export const rejects = (p: number, level: number) => p <= 1 - level + 1e-12;

/** Wald's χ², which overwrites the misses. It is infinite where the spreads are dependent. */
function wald(misses: Float64Array, spreads: Columns): number {
  const factor = choleskyOf(spreads.length, (i, j) => dot(spreads[i], spreads[j]));
  if (!factor) return Infinity;
  factor.solve(misses);
  return dot(misses, misses);
}
