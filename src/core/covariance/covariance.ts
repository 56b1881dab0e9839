import type { Design } from "../design/design";
import type { Layout } from "../design/layout";
import { type CovarianceSpec, type Files, type StructureSpec, varianceFunctions } from "../model/model";
import { type Partition, runsOfRows, singleRows } from "../numeric/partition";
import { areEqual, median, once, total } from "../numeric/vectors";
import { denseCost } from "./correlation/dense";
import { noisyFactor } from "./correlation/nugget";
import { chained, diagonalFactor, type Factor, IDENTITY } from "./factor";
import type { Held, Parameterisation } from "./parameter";
import { type OwnedParameter, type Owner, Parts, withFixed } from "./parts";
import { RandomEffects, type RandomRows } from "./random/random-effects";
import { checkRandomTerms } from "./random/refusals";
import { correlationOf, varianceOf } from "./registry";
import { knownVariancesOf, searchedScale } from "./scale";
import { type Centring, plusKnown, type Scaling, scalingOf } from "./scaling";
import type { Correlation, Parametric, FitSoFar, GivenNeighbours, Variance } from "./structure";
import { productOf } from "./variance/product";
import { type Weights, weightsOf } from "./weights";

/** What a covariance is made of. */
abstract class Composition {
  declare readonly errors: CovarianceSpec;
  declare readonly layout: Layout;
  declare readonly files: Files;
  /** Ω is the covariance itself, and no σ² outside it is estimated. */
  declare readonly isScaleKnown: boolean;
  declare readonly weights: Weights;
  declare readonly variance?: Variance;
  declare readonly correlation?: Correlation;
  declare readonly random?: RandomEffects;
  /** σ, where it is a parameter inside Ω. */
  declare readonly scale?: Parametric;
  declare readonly knownVariances?: Float64Array;
  declare readonly soFar?: FitSoFar;
}

/** The geometric mean of the standard deviations that the weights give. */
const typicalSd = ({ logDeterminant, observations }: Weights) => Math.exp(logDeterminant / (2 * observations));

/** What working weights make of that. A few rows may have next to none, so this is by their plain mean. */
const workingSd = ({ precisions }: Layout) => (precisions ? Math.sqrt(precisions.length / total(precisions)) : 1);

/**
 * Ω = D·R·D + Z·G·Z' of one error model on one layout, for any values of its parts' parameters. With known variances
 * V, it is σ²·D·R·D + Z·G·Z' + V.
 */
export class Covariance extends Composition {
  readonly parts: Parts;
  readonly parameters: readonly OwnedParameter[];
  readonly held: Held;
  /** The parameters that are estimated, by their index. */
  readonly free: readonly number[];
  private last?: { own: Float64Array; factor: Factor | undefined };

  private constructor(private readonly composition: Composition) {
    super();
    Object.assign(this, composition);
    const owned: [Owner, Parametric | undefined][] = [
      ["variance", this.variance],
      ["correlation", this.correlation],
      ["random", this.random],
      ["scale", this.scale],
    ];
    this.parts = new Parts(owned.flatMap(([, member]) => member ?? []));
    this.parameters = owned.flatMap(([owner, member]) => member?.parameters.map((own) => ({ ...own, owner })) ?? []);
    this.held = this.parameters.map(({ fixedAt, shown }) =>
      fixedAt === undefined ? undefined : (shown?.to(fixedAt) ?? fixedAt),
    );
    this.free = this.held.flatMap((value, index) => (value === undefined ? [index] : []));
  }

  /** Without random terms, and without the variance function, which may need a first fit: see `following`. */
  static of(errors: CovarianceSpec, layout: Layout, files: Files, isScaleKnown = false): Covariance {
    const weights = weightsOf(errors, layout);
    const knownVariances = knownVariancesOf(errors, layout);
    const spec = errors.correlation;
    const hasNoise = Boolean(knownVariances ?? spec?.nugget);
    const correlation =
      spec && withFixed(correlationOf(spec).prepare(spec, layout, files, hasNoise), spec, "correlation");
    const scale = knownVariances && searchedScale(Math.sqrt(median(knownVariances)) / typicalSd(weights));
    return new Covariance({
      ...{ errors, layout, files, weights, correlation, scale, knownVariances },
      isScaleKnown: isScaleKnown || scale !== undefined,
    });
  }

  /** With the design's random terms too, if it has any. */
  static withRandomTerms(errors: CovarianceSpec, design: Design, files: Files, isScaleKnown = false): Covariance {
    if (design.random.length === 0)
      return Covariance.of({ ...errors, random: undefined }, design.layout, files, isScaleKnown);
    checkRandomTerms(design, errors);
    const own = Covariance.of({ ...errors, random: true }, design.layout, files, isScaleKnown);
    const sd = own.knownVariances
      ? Math.sqrt(median(own.knownVariances))
      : typicalSd(own.weights) * workingSd(own.layout);
    return new Covariance({ ...own.composition, random: RandomEffects.of(design.random, sd, own.blocks) });
  }

  /** The same error model on other rows, before its variance function has seen a fit. */
  on(layout: Layout, randomRows: readonly RandomRows[] = this.random?.rows ?? []): Covariance {
    const own = Covariance.of(this.errors, layout, this.files, this.isScaleKnown);
    return new Covariance({ ...own.composition, random: this.random?.on(randomRows, own.blocks) });
  }

  /** On the same rows with other working weights. */
  reweighted(layout: Layout): Covariance {
    return new Covariance({ ...this.composition, layout, weights: weightsOf(this.errors, layout) });
  }

  following(soFar: FitSoFar): Covariance {
    const variance = productOf(varianceFunctions(this.errors), (spec) =>
      varianceOf(spec).prepare(spec, this.layout, soFar, this.isScaleKnown && !this.scale),
    );
    return new Covariance({ ...this.composition, variance, soFar });
  }

  /** The same parameters, with the correlation computed another way. */
  withCorrelation(spec: StructureSpec): Covariance {
    const errors = { ...this.errors, correlation: spec };
    const { correlation } = Covariance.of(errors, this.layout, this.files);
    return new Covariance({ ...this.composition, errors, correlation });
  }

  /** With its weights alone. */
  plain(): Covariance {
    const { errors, layout, files, isScaleKnown, weights } = this;
    return new Covariance({ errors: { weights: errors.weights }, layout, files, isScaleKnown, weights });
  }

  /** With σ, now about `sigma`, as its last parameter. Random effects' parameters are then in the response's units. */
  withScaleInside(sigma: number): Covariance {
    const random = this.random?.rescaled(sigma);
    return new Covariance({ ...this.composition, random, scale: searchedScale(sigma / 100), isScaleKnown: true });
  }

  /** Whether it is more than D·R·D, so that the shortcuts of a single structure do not apply. */
  get isSum(): boolean {
    return this.random !== undefined || this.scale !== undefined;
  }

  /** Whether some rows are correlated with others. */
  get tiesRows(): boolean {
    return this.correlation !== undefined || this.random !== undefined;
  }

  /** Whether each whitened row stands for one row, in an order that is not arbitrary. */
  get isOrdered(): boolean {
    const spec = this.errors.correlation;
    return !this.random && !this.correlation?.hasTies && !(spec && correlationOf(spec).unordered);
  }

  /** Operations in one factor, where those are far more than in whitening by it. */
  get denseCost(): number {
    return (this.correlation?.denseCost ?? this.denseCostOfNoise()) + (this.random?.denseCost ?? 0);
  }

  /** Roughly, the entries in one row of the correlation's factor, where they are more than a few. */
  get rowWidth(): number {
    const { correlation, layout } = this;
    return correlation?.neighbours ?? (correlation?.denseCost ? layout.largestGroup() / 2 : 0);
  }

  private readonly denseCostOfNoise = once(() => {
    if (!this.knownVariances || !this.correlation || this.correlation.plusDiagonal) return 0;
    return denseCost(
      this.layout,
      "This correlation with known variances",
      "Use AR(1) or a random term, which have no such limit.",
    );
  });

  /** Rows of different blocks are independent. */
  readonly blocks = once(
    (): Partition =>
      this.random?.blocks() ?? (this.correlation ? runsOfRows(this.layout.groupStarts) : singleRows(this.layout.count)),
  );

  /** Whether any parameter of this part of the model is estimated. */
  estimates(owner: Owner): boolean {
    return this.free.some((index) => this.parameters[index].owner === owner);
  }

  parameterisation(held: Held = this.held): Parameterisation {
    const residuals = once(() => this.soFar?.residuals() ?? new Float64Array(this.layout.count));
    return this.parts.parameterisation(held, residuals);
  }

  /** σ and V belong to the diagonal, unless they must be added to a correlation. */
  private get isScaleOnDiagonal(): boolean {
    return this.scale !== undefined && !(this.correlation && this.knownVariances);
  }

  /** The same for two sets of values that give one scaling. */
  scalingKey(values: Float64Array): Float64Array {
    return values.map((value, k) => (["variance", "scale"].includes(this.parameters[k].owner) ? value : 0));
  }

  /** A sum's other parts are relative to a typical row, so its variance function is always centred. */
  scaling(values: Float64Array, centring: Centring = this.isSum ? "always" : "large"): Scaling {
    const { weights, variance, scale, isScaleKnown } = this;
    const logs = variance?.logDeviations(this.parts.valuesOf(variance, values));
    const own = logs
      ? scalingOf(weights, logs, isScaleKnown && !scale ? 0 : centring)
      : { inverseSds: weights.inverseSds, logDeterminant: weights.logDeterminant, centre: 0 };
    const scaling = { ...own, shift: scale ? 0 : own.centre };
    return this.isScaleOnDiagonal
      ? plusKnown(scaling, this.layout.count, this.sigmaIn(values), this.knownVariances)
      : scaling;
  }

  private sigmaIn(values: Float64Array): number {
    return this.scale ? values[this.parts.startOf(this.scale)] : 1;
  }

  /** V over D², where that must be added to σ²·R. */
  private noise({ inverseSds }: Scaling): Float64Array | undefined {
    if (this.isScaleOnDiagonal) return undefined;
    return inverseSds ? this.knownVariances?.map((variance, i) => variance * inverseSds[i] ** 2) : this.knownVariances;
  }

  private correlationFactor(values: Float64Array, scaling: Scaling): Factor | undefined {
    const { correlation, layout } = this;
    if (!correlation) return IDENTITY;
    const own = this.parts.valuesOf(correlation, values);
    const noise = this.noise(scaling);
    if (noise) return noisyFactor(correlation, layout, own, this.sigmaIn(values) ** 2, noise);
    // The last one is kept, since a dense one is most of the work.
    if (!this.last || !areEqual(this.last.own, own)) this.last = { own, factor: correlation.factor(own) };
    return this.last.factor;
  }

  /** The factor of what is left of Ω once its rows are scaled: R's, for D·R·D. */
  scaledFactor(values: Float64Array, scaling: Scaling): Factor | undefined {
    const { random, parts } = this;
    const factor = this.correlationFactor(values, scaling);
    return factor && random ? random.addedTo(factor, parts.valuesOf(random, values), scaling.inverseSds) : factor;
  }

  /** Undefined where these values give no positive definite matrix. */
  factor(values: Float64Array, scaling: Scaling): Factor | undefined {
    const { inverseSds, logDeterminant } = scaling;
    const scaled = this.scaledFactor(values, scaling);
    if (!scaled || !Number.isFinite(logDeterminant)) return undefined;
    return chained(inverseSds ? diagonalFactor(inverseSds, logDeterminant) : IDENTITY, scaled);
  }

  isSingular(values: Float64Array): boolean {
    const { correlation, parts } = this;
    if (!correlation?.isSingular || !this.estimates("correlation")) return false;
    return correlation.isSingular(parts.valuesOf(correlation, values));
  }

  /** The entries of the matrix that `scaledFactor` factors; quickest when the first row is kept while the second varies. */
  correlations(values: Float64Array, scaling?: Scaling): (row: number, other: number) => number {
    const { correlation, random, parts } = this;
    const own = correlation?.entries(parts.valuesOf(correlation, values)) ?? ((row, other) => +(row === other));
    if (!this.isSum) return own;
    const scaled = scaling ?? this.scaling(values);
    const noise = this.noise(scaled);
    const weight = noise ? this.sigmaIn(values) ** 2 : 1;
    const groups = runsOfRows(this.layout.groupStarts).codes;
    const shared = random?.entries(parts.valuesOf(random, values));
    const inverseSd = (row: number) => scaled.inverseSds?.[row] ?? 1;
    return (row, other) =>
      (groups[row] === groups[other] ? weight * own(row, other) : 0) +
      (noise && row === other ? noise[row] : 0) +
      (shared ? shared(row, other) * inverseSd(row) * inverseSd(other) : 0);
  }

  /** The own errors, without random effects, of those rows to predict that the correlation conditions on neighbours. */
  givenNeighbours(values: Float64Array, scaling: Scaling): GivenNeighbours[] {
    const { correlation, parts } = this;
    if (!correlation?.givenNeighbours) return [];
    const noise = this.noise(scaling);
    const inverseSd = (row: number) => scaling.inverseSds?.[row] ?? 1;
    return correlation
      .givenNeighbours(parts.valuesOf(correlation, values), noise ? this.sigmaIn(values) ** 2 : 1, noise)
      .map(({ row, neighbours, weights, variance }) => ({
        ...{ row, neighbours },
        weights: weights.map((weight, k) => (weight * inverseSd(neighbours[k])) / inverseSd(row)),
        variance: variance / inverseSd(row) ** 2,
      }));
  }

  /** Ω's entry for two rows of one block. */
  entries(values: Float64Array, scaling: Scaling): (row: number, other: number) => number {
    const { inverseSds } = scaling;
    const scaled = this.correlations(values, scaling);
    return inverseSds ? (row, other) => scaled(row, other) / (inverseSds[row] * inverseSds[other]) : scaled;
  }
}
