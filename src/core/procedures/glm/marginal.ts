// Minus the log-likelihood of a generalized model with random terms, in the coordinates that it is searched in: the
// entries of each term's Cholesky factor, then theta's, then the coefficients'. The sign of a factor's column does not
// matter, so a variance of 0 is an ordinary point, and no axis has an end.
import { packed, unpacked } from "../../covariance/random/balanced";
import type { RandomEffects } from "../../covariance/random/random-effects";
import { fittedValues } from "../../design/fitted-values";
import { type Fit, solve } from "../../fit/fit";
import { ML } from "../../model/procedure";
import type { Covariance } from "../../covariance/covariance";
import { type Objective, type Point, slopeAlong } from "../../numeric/derivatives";
import type { Axis } from "../../numeric/descent";
import { backSolve, forwardSolve, type RFactor } from "../../numeric/qr";
import { addScaled, areEqual, dot, total } from "../../numeric/vectors";
import type { Progress } from "../../progress";
import type { Integral, Integrated, Predictors } from "./integral";
import type { Independent } from "./iterate";
import { Laplace } from "./laplace";
import { Quadrature } from "./quadrature";
import type { Rows } from "./rows";
import { alphaAt, coordinateOf, SIGNED_AXIS } from "./theta";

/** The random effects start with about this standard deviation in all, on the link's scale. */
const FIRST_SD = 0.7;
/** In standard errors: the search ends with a step this short. */
const LAST_STEP = 3e-4;
const OPEN_AXIS: Axis = { lower: -Infinity, upper: Infinity, grid: [0] };

export class Marginal implements Objective {
  evaluations = 0;
  readonly integral: Integral;
  readonly axes: readonly Axis[];
  readonly start: Point;
  /** The first axis of the coefficients. */
  readonly spreadCount: number;
  /** A step of 1 along any axis is about this many standard errors, so that all have a like curvature. */
  readonly stride: number;
  readonly tolerance: number;
  /** Of the working regression at the start. The coefficients' axes are its directions. */
  readonly rFactor: RFactor;
  private readonly rows: Rows;
  private readonly plain: Fit;
  /** Per entry of the factors: the size at which a level's effect is as large as its own error. */
  private readonly units: Float64Array;
  private last?: { point: Point; integrated: Integrated };

  constructor(
    { fit, rows, working }: Independent,
    covariance: Covariance,
    private readonly random: RandomEffects,
    private readonly progress: Progress,
  ) {
    [this.rows, this.plain] = [rows, fit];
    const { design } = fit;
    const { terms } = random;
    const { inverseSds = design.y } = fit.covariance.weights;
    const rowSd = Math.sqrt(design.y.length / dot(inverseSds, inverseSds));
    this.units = Float64Array.from(terms.flatMap((term) => term.parameters.map(() => rowSd / term.levelSize)));
    const effectCount = total(terms.map((term) => term.design.z.length));
    const factors = terms.flatMap(({ design: { z, levels } }) => {
      const pivot = Math.asinh((FIRST_SD / rowSd) * Math.sqrt(design.y.length / levels.names.length / effectCount));
      return z.flatMap((_, row) => Array.from({ length: row + 1 }, (_entry, column) => (row === column ? pivot : 0)));
    });
    const theta = rows.outcome.family.hasTheta ? [Math.max(0.5, coordinateOf(rows, working.alpha / 2))] : [];
    this.spreadCount = factors.length + theta.length;
    this.start = Float64Array.of(...factors, ...theta, ...fit.coefficients.map(() => 0));
    this.axes = Array.from(this.start, (_, axis) => (axis < this.spreadCount ? SIGNED_AXIS : OPEN_AXIS));
    this.stride = Math.sqrt(Math.max(...terms.map((term) => term.design.levels.names.length)));
    this.tolerance = LAST_STEP / this.stride;
    this.rFactor = solve(design, covariance.reweighted(design.layout), this.entriesAt(this.start), ML).rFactor;
    const effects = random.effects();
    this.integral = effectCount === 1 ? new Quadrature(rows, effects.first) : new Laplace(rows, effects);
  }

  entriesAt(point: Point): Float64Array {
    return this.units.map((unit, axis) => unit * Math.sinh(point[axis]));
  }

  /** The same with no negative pivot, as the covariance has them. */
  valuesAt(point: Point): Float64Array {
    const entries = this.entriesAt(point);
    const own = this.random.terms.map((term) => packed(unpacked(this.random.valuesOf(term, entries))));
    return Float64Array.from(own.flatMap((values) => [...values]));
  }

  alphaAt(point: Point): number {
    return this.spreadCount > this.units.length ? alphaAt(this.rows, point[this.units.length]) : 0;
  }

  coefficientsAt(point: Point): Float64Array {
    const { coefficients } = this.plain;
    const change = backSolve(this.rFactor, point.subarray(this.spreadCount), coefficients.length);
    return addScaled(coefficients.slice(), this.stride, change);
  }

  predictorsAt(point: Point): Predictors {
    const fixed = fittedValues(this.plain.design, this.coefficientsAt(point));
    return { fixed, loadings: this.random.allLoadings(this.entriesAt(point)), alpha: this.alphaAt(point) };
  }

  integratedAt(point: Point): Integrated {
    if (this.last && areEqual(this.last.point, point)) return this.last.integrated;
    this.progress({ task: "Maximising the likelihood", done: ++this.evaluations });
    this.last = { point: point.slice(), integrated: this.integral.at(this.predictorsAt(point)) };
    return this.last.integrated;
  }

  /** Whether the integral takes more points from here on. */
  refine(point: Point): boolean {
    const isRefined = this.integral.refine?.(this.predictorsAt(point)) ?? false;
    if (isRefined) this.last = undefined;
    return isRefined;
  }

  readonly value = (point: Point): number => {
    const value = -this.integratedAt(point).logLikelihood - this.rows.constant(this.alphaAt(point));
    return Number.isFinite(value) ? value : Infinity;
  };

  readonly gradient = (point: Point): Float64Array => {
    if (this.value(point) === Infinity) return point.map(() => NaN);
    const { fixed, loadings } = this.integratedAt(point).slopes();
    const ofEntries = this.random.slopesInValues(loadings);
    const ofCoefficients = this.plain.design.x.map((column) => dot(column, fixed));
    return Float64Array.of(
      ...this.units.map((unit, axis) => -ofEntries[axis] * unit * Math.cosh(point[axis])),
      ...(this.spreadCount > this.units.length ? [slopeAlong(this, point, this.units.length)] : []),
      ...forwardSolve(this.rFactor, ofCoefficients).map((slope) => -this.stride * slope),
    );
  };
}
