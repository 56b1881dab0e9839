// Minus the log-likelihood as a function of Ω's parameters, with β and σ at their best for each.
import type { Covariance } from "../covariance/covariance";
import { type Parameterisation, slopesAlongAxes } from "../covariance/parameter";
import type { Scaling } from "../covariance/scaling";
import type { Correlation, Reduction } from "../covariance/structure";
import type { Absorber } from "../design/absorbed/absorber";
import { REML } from "../model/procedure";
import { type Objective, type Point, slopeAlong } from "../numeric/derivatives";
import { divideByRFactor, type RFactor, rFactorOf, squaresFrom } from "../numeric/qr";
import {
  addScaled,
  areEqual,
  type Columns,
  combination,
  copies,
  indicesWhere,
  once,
  picked,
  product,
  setProduct,
} from "../numeric/vectors";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import { absorberOf } from "./absorbing";
import { condensed } from "./condensed";
import { coefficientsFrom, deviance, type Fit, soFarIn } from "./fit";
import { reductionsOf } from "./reductions";
import { searchColumns } from "./search-columns";

/** With more axes than this, the structures' own gradients are used where they have one. */
const FEW_AXES = 4;
/** Operations in one likelihood past which the first search is of a rougher one. */
const [COSTLY, COSTLY_SUM] = [5e5, 1e6];
/** The same under several random groupings, whose factor takes ten times as long as the count of its rows suggests. */
const COSTLY_GROUPINGS = 1e5;
/** The approximate likelihood of a long table sees this many runs of rows. */
const [RUNS, RUN_LENGTH] = [4, 800];

/** What takes the place of whitening all the rows by Ω's own factor. */
interface Shortcut {
  /** Stands in for R's factor. */
  readonly standIn?: Correlation["approximate"];
  readonly reduction?: Reduction;
}

export class Likelihood {
  evaluations = 0;
  /** Where the groups are alike, and the correlation has no shorter way of its own. */
  private readonly condensed = once(() =>
    this.shortcut.standIn || this.reduced() ? undefined : condensed(this.covariance, this.columns),
  );
  private readonly scratch = once(() => this.working.columns.map((column) => new Float64Array(column.length)));
  private last?: { values: Float64Array; value: number; rFactor?: RFactor };
  private lastScaling?: Scaling & { key: Float64Array };

  constructor(
    readonly covariance: Covariance,
    private readonly columns: Columns,
    private readonly isRestricted: boolean,
    private readonly progress: Progress,
    private readonly shortcut: Shortcut = {},
  ) {}

  /** The rows that are whitened for each value. */
  private get working(): { readonly covariance: Covariance; readonly columns: Columns } {
    return this.condensed() ?? { covariance: this.covariance, columns: this.columns };
  }

  /** The shortcuts of a single structure know nothing of absorbed effects. */
  private get absorbs(): boolean {
    return this.covariance.layout.absorbed() !== undefined;
  }

  private readonly reductions = once(() => reductionsOf(this.covariance, this.columns));

  reduced(): Reduction | undefined {
    return this.shortcut.reduction ?? this.reductions().exact;
  }

  /** Roughly, the operations in one value. */
  get cost(): number {
    const [width, rows] = [this.columns.length, this.working.covariance.layout.count];
    const reduced = this.reduced();
    return 2e4 + (reduced?.rows ?? rows) * width * (width + 10) + (reduced ? 0 : this.covariance.denseCost);
  }

  /** Infinity where Ω is not valid. */
  at(values: Float64Array): number {
    if (this.last && areEqual(this.last.values, values)) return this.last.value;
    this.progress({ task: "Maximising the likelihood", done: ++this.evaluations });
    const whitened = this.whitened(values);
    if (!whitened) {
      this.last = { values: values.slice(), value: Infinity };
      return Infinity;
    }
    const { columns, logDeterminant, absorber } = whitened;
    const { weights, isScaleKnown } = this.covariance;
    const rFactor = rFactorOf(columns);
    const twice = deviance(rFactor, logDeterminant, weights.observations, this.isRestricted, isScaleKnown, absorber);
    this.last = { values: values.slice(), rFactor, value: Number.isFinite(twice) ? twice / 2 : Infinity };
    return this.last.value;
  }

  /** The observations that σ is estimated from; Infinity where it is known. */
  get scaleCount(): number {
    const { weights, isScaleKnown, layout } = this.covariance;
    const coefficients = this.columns.length - 1 + (layout.absorbed()?.rank ?? 0);
    return isScaleKnown ? Infinity : weights.observations - (this.isRestricted ? coefficients : 0);
  }

  /** The part of twice the value that does not depend on the response, but for a constant. */
  logDeterminants(values: Float64Array): number {
    const squares = (this.rFactorAt(values)?.at(-1)?.at(-1) ?? NaN) ** 2;
    return 2 * this.at(values) - (this.covariance.isScaleKnown ? squares : this.scaleCount * Math.log(squares));
  }

  /** Of the whitened columns. */
  rFactorAt(values: Float64Array): RFactor | undefined {
    return Number.isFinite(this.at(values)) ? this.last?.rFactor : undefined;
  }

  /** The share of the whitened OLS residuals' squares that GLS at these values removes. */
  misfit(values: Float64Array): number {
    const residuals = this.rFactorAt(values)?.at(-1);
    return residuals ? 1 - residuals[residuals.length - 1] ** 2 / squaresFrom(residuals, 0) : 0;
  }

  /** The whitened residuals of GLS at these values, in all the rows. */
  residualsAt(values: Float64Array): Float64Array | undefined {
    const rFactor = this.rFactorAt(values);
    const factor = this.covariance.factor(values, this.covariance.scaling(values, "always"));
    if (!rFactor || !factor) return undefined;
    const residuals = combination(this.columns, [...coefficientsFrom(rFactor).map((value) => -value), 1]);
    factor.solve([residuals]);
    return residuals;
  }

  on(parameterisation: Parameterisation): Objective {
    const { variance, correlation } = this.covariance;
    const objective = { value: (point: Point) => this.at(parameterisation.values(point)) };
    const hasGradient = !this.covariance.isSum && !this.absorbs && (variance?.gradient ?? correlation?.gradient);
    if (parameterisation.axes.length <= FEW_AXES || !hasGradient) return objective;
    return {
      ...objective,
      gradient: (point) => {
        const slopes = this.slopes(parameterisation.values(point));
        return slopesAlongAxes(parameterisation, point, slopes).map((slope, axis) => {
          const found = Number.isNaN(slope) ? slopeAlong(objective, point, axis) : slope;
          return Number.isFinite(found) ? found : 0;
        });
      },
    };
  }

  /** A much cheaper likelihood with nearly the same maxima, where this one is costly. */
  approximation(): Likelihood | undefined {
    const { covariance, columns, isRestricted, progress } = this;
    const { correlation, layout, soFar } = covariance;
    const by = (shortcut: Shortcut) => new Likelihood(covariance, columns, isRestricted, progress, shortcut);
    const { rough } = this.reductions();
    if (rough && this.cost > (this.reduced() ? COSTLY_SUM : COSTLY_GROUPINGS)) return by({ reduction: rough() });
    if (covariance.isSum || this.absorbs) return undefined;
    if (correlation?.denseCost) return correlation.approximate && by({ standIn: correlation.approximate });
    if (this.cost < COSTLY || !soFar) return undefined;
    // With many rows, β hardly moves with the parameters, so the OLS residuals alone will do.
    const period = Math.max(RUN_LENGTH, layout.count / RUNS);
    const rows = indicesWhere(layout.count, (i) => i % period < RUN_LENGTH);
    const part = attempt(() => covariance.on(layout.subset(rows)).following(soFarIn(soFar, rows)));
    if (part instanceof AitkenError || part.parameters.length !== covariance.parameters.length) return undefined;
    return new Likelihood(part, [picked(columns[columns.length - 1], rows)], false, progress);
  }

  private scaled(inverseSds?: Float64Array): Columns {
    const [scratch, { columns }] = [this.scratch(), this.working];
    scratch.forEach((target, j) => (inverseSds ? setProduct(target, columns[j], inverseSds) : target.set(columns[j])));
    return scratch;
  }

  /** Takes the absorbed effects out of the whitened columns. */
  private absorbed(values: Float64Array, scaling: Scaling, columns: Columns): Absorber | undefined {
    const factor = this.covariance.factor(values, scaling);
    const absorber = factor && attempt(() => absorberOf(this.covariance, factor));
    // Near a correlation of 1 the levels cannot be told apart. That is a bad point, and no fault of the model.
    if (absorber instanceof AitkenError) {
      if (absorber.code === "bad-weights") return undefined;
      throw absorber;
    }
    if (this.isRestricted) absorber?.assertDeterminant();
    for (const column of columns) absorber?.absorb(column);
    return absorber;
  }

  private whitened(
    values: Float64Array,
  ): { columns: Columns; logDeterminant: number; absorber?: Absorber } | undefined {
    const reduced = this.reduced();
    if (reduced) return reduced.whiten(values);
    const { standIn } = this.shortcut;
    const { covariance } = this.working;
    const { correlation, parts } = covariance;
    const key = covariance.scalingKey(values);
    if (!this.lastScaling || !areEqual(this.lastScaling.key, key))
      this.lastScaling = { key, ...covariance.scaling(values, "always") };
    const factor =
      standIn && correlation
        ? standIn(parts.valuesOf(correlation, values))
        : covariance.scaledFactor(values, this.lastScaling);
    if (!factor) return undefined;
    const { inverseSds, logDeterminant } = this.lastScaling;
    const columns = this.scaled(inverseSds);
    const condensed = this.condensed();
    if (condensed) {
      const identities = inverseSds ? product(condensed.identities, inverseSds) : condensed.identities.slice();
      factor.solve([...columns, identities]);
      const lost = condensed.lostLogDeterminant(identities);
      return { columns, logDeterminant: logDeterminant + factor.logDeterminant + lost };
    }
    factor.solve(columns);
    const absorber = this.absorbs ? this.absorbed(values, this.lastScaling, columns) : undefined;
    if (this.absorbs && !absorber) return undefined;
    return { columns, logDeterminant: logDeterminant + factor.logDeterminant, absorber };
  }

  /**
   * Per parameter; NaN where its structure has no gradient. With u the whitened residuals (and for REML the columns of
   * Q), the deviance moves as log|Ω| − Σ v'·Ω·v does for the fixed v = L⁻ᵀ·u.
   */
  private slopes(values: Float64Array): Float64Array {
    const { isRestricted } = this;
    const { covariance } = this.working;
    const { variance, correlation, parts, weights } = covariance;
    const slopes = new Float64Array(values.length).fill(NaN);
    this.at(values);
    const rFactor = this.last?.rFactor;
    const factor = covariance.scaledFactor(values, this.lastScaling ?? covariance.scaling(values));
    if (!rFactor || !factor) return slopes;
    const width = rFactor.length - 1;
    const size = covariance.isScaleKnown ? rFactor[width][width] : Math.sqrt(this.scaleCount);
    const all = divideByRFactor(this.scratch(), rFactor);
    addScaled(all[width], size - 1, all[width]);
    const adjoint = isRestricted ? all : all.slice(width);
    const coloured = variance?.gradient ? copies(adjoint) : [];
    factor.multiply(coloured);
    factor.solveTransposed(adjoint);
    // The scratch columns no longer hold the whitened ones.
    this.last = undefined;
    const lost = this.condensed()?.lostRoots();
    if (correlation?.gradient) {
      const own = parts.valuesOf(correlation, values);
      const twice = correlation.gradient(own, adjoint);
      if (lost) {
        // The slope of a block's log determinant is that of Σ v'·R·v over the columns v of its L⁻ᵀ.
        const inverses = [lost.slice()];
        factor.solveTransposed(inverses);
        addScaled(addScaled(twice, -1, correlation.gradient(own, inverses)), 1, correlation.gradient(own, []));
      }
      slopes.set(
        twice.map((slope) => slope / 2),
        parts.startOf(correlation),
      );
    }
    if (variance?.gradient) {
      const byRow = weights.counts?.slice() ?? new Float64Array(covariance.layout.count).fill(1);
      if (lost) addScaled(byRow, 1, product(lost, lost));
      adjoint.forEach((column, j) => subtractProducts(byRow, column, coloured[j]));
      slopes.set(variance.gradient(parts.valuesOf(variance, values), byRow), parts.startOf(variance));
    }
    return slopes;
  }
}

function subtractProducts(from: Float64Array, x: Float64Array, y: Float64Array): void {
  for (let i = 0; i < from.length; i++) from[i] -= x[i] * y[i];
}

/** The likelihood of a fit's own rows, with any fitted values that its variance function follows held still. */
export function likelihoodAround({ design, covariance, method }: Fit, progress: Progress): Likelihood {
  return new Likelihood(covariance, searchColumns(design, covariance.isScaleKnown).columns, method === REML, progress);
}
