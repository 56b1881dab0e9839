// One effect for each level, integrated out by Gauss-Hermite points that are centred and scaled at each level's mode.
import { RowTerms } from "../../families/family";
import { membersOf } from "../../fit/classes";
import { gaussHermite } from "../../numeric/gauss-hermite";
import type { Partition } from "../../numeric/partition";
import type { Integral, Integrated, Predictors } from "./integral";
import type { Rows } from "./rows";

const POINTS = [5, 7, 11, 15, 21, 31, 45, 65, 100, 150];
/** The log-likelihood has settled once more points move it by less than this. */
const SETTLED = 0.001;
/** In standard deviations of an effect, given its rows. */
const MODE_TOLERANCE = 1e-6;
const MOST_STEPS = 200;

export class Quadrature implements Integral {
  private fineness = 0;
  private readonly members: readonly Int32Array[];
  /** From the last call, where the next begins. */
  private readonly modes: Float64Array;
  private readonly terms = new RowTerms();
  /** Per point, per row of one level. */
  private readonly scores: Float64Array[] = [];
  private readonly largest: number;

  constructor(
    private readonly rows: Rows,
    private readonly levels: Partition,
  ) {
    this.members = membersOf(levels);
    this.modes = new Float64Array(levels.count);
    this.largest = this.members.reduce((most, { length }) => Math.max(most, length), 0);
  }

  get points(): number {
    return POINTS[this.fineness];
  }

  refine(predictors: Predictors): boolean {
    const before = this.fineness;
    const heightAt = (fineness: number) => this.integrated(predictors, POINTS[fineness]).logLikelihood;
    // The errors change sign as points are added, so two counts can agree by chance. Three seldom do.
    const heights = [before, before + 1].filter((fineness) => fineness < POINTS.length).map(heightAt);
    while (this.fineness + 2 < POINTS.length) {
      heights.push(heightAt(this.fineness + 2));
      if (Math.max(...heights) - Math.min(...heights) < SETTLED) return this.fineness > before;
      heights.shift();
      this.fineness++;
    }
    this.fineness = POINTS.length - 1;
    return this.fineness > before;
  }

  at(predictors: Predictors): Integrated {
    return this.integrated(predictors, this.points);
  }

  /** Finds a level's mode by Newton's method within a bracket, and returns the curvature there. */
  private climb(level: number, { fixed, loadings: [loading], alpha }: Predictors): number {
    const { terms, modes } = this;
    const { y, weights } = this.rows;
    const { kernel } = this.rows.outcome.link;
    const own = this.members[level];
    let effect = modes[level];
    let low = -Infinity;
    let high = Infinity;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      let slope = -effect;
      let curvature = 1;
      let reach = 0;
      for (let at = 0; at < own.length; at++) {
        const i = own[at];
        kernel(y[i], fixed[i] + loading[i] * effect, alpha, terms);
        slope += weights[i] * loading[i] * terms.score;
        curvature += weights[i] * loading[i] * loading[i] * terms.curvature;
        reach = Math.max(reach, Math.abs(loading[i]));
      }
      if (!Number.isFinite(slope + curvature)) return NaN;
      const step = slope / curvature;
      if (Math.abs(step) * Math.sqrt(curvature) < MODE_TOLERANCE) {
        modes[level] = effect + step;
        return curvature;
      }
      if (step > 0) low = effect;
      else high = effect;
      effect += step / Math.max(1, (Math.abs(step) * reach) / 3);
      if (effect <= low || effect >= high) effect = (low + high) / 2;
    }
    return NaN;
  }

  /** The log of the integrand at one value of a level's effect. Each row's score there goes to `scores`. */
  private heightAt(own: Int32Array, effect: number, predictors: Predictors, scores: Float64Array): number {
    const { terms } = this;
    const { fixed, loadings, alpha } = predictors;
    const loading = loadings[0];
    const { y, weights } = this.rows;
    const { kernel } = this.rows.outcome.link;
    let height = -(effect * effect) / 2;
    for (let at = 0; at < own.length; at++) {
      const i = own[at];
      kernel(y[i], fixed[i] + loading[i] * effect, alpha, terms);
      height += weights[i] * terms.logLikelihood;
      scores[at] = weights[i] * terms.score;
    }
    return height;
  }

  /** The slopes of the likelihood are the scores' means, given the data. */
  private integrated(predictors: Predictors, points: number): Integrated {
    const { members, modes, scores } = this;
    const { nodes, weights } = gaussHermite(points);
    while (scores.length < points) scores.push(new Float64Array(this.largest));
    const [byFixed, byLoading] = [0, 1].map(() => new Float64Array(predictors.fixed.length));
    const masses = new Float64Array(points);
    let logLikelihood = 0;
    for (let level = 0; level < members.length; level++) {
      const own = members[level];
      const sd = 1 / Math.sqrt(this.climb(level, predictors));
      let top = -Infinity;
      for (let k = 0; k < points; k++)
        top = Math.max(top, (masses[k] = this.heightAt(own, modes[level] + sd * nodes[k], predictors, scores[k])));
      let sum = 0;
      for (let k = 0; k < points; k++) sum += masses[k] = weights[k] * Math.exp(masses[k] - top);
      logLikelihood += top + Math.log((sum * sd) / Math.sqrt(2 * Math.PI));
      for (let k = 0; k < points; k++) {
        const share = masses[k] / sum;
        const effect = modes[level] + sd * nodes[k];
        const atPoint = scores[k];
        for (let at = 0; share > 0 && at < own.length; at++) {
          byFixed[own[at]] += share * atPoint[at];
          byLoading[own[at]] += share * effect * atPoint[at];
        }
      }
    }
    const found = modes.slice();
    const { fixed, loadings } = predictors;
    return {
      logLikelihood,
      predictor: () => fixed.map((value, i) => value + loadings[0][i] * found[this.levels.codes[i]]),
      slopes: () => ({ fixed: byFixed, loadings: [byLoading] }),
    };
  }
}
