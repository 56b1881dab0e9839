import type { Layout } from "../design/layout";
import type { Description } from "../model/description";
import type { Files, StructureSpec } from "../model/model";
import type { Columns } from "../numeric/vectors";
import type { Problem } from "../problems";
import type { Levels } from "../table/table";
import type { Factor } from "./factor";
import type { InR, RContext } from "./in-r";
import type { Held, Parameter, Parameterisation } from "./parameter";

/** Covariances that differ by the values of some parameters. */
export interface Parametric {
  readonly parameters: readonly Parameter[];
  /** Where it computes with other values than its parameters, which would lose digits: those. What is held is a parameter. */
  figures?(values: Float64Array): Float64Array;
  /** Where parameters constrain each other, or residuals suggest a start. By default each has its own axis. */
  parameterisation?(held: Held, residuals: () => Float64Array): Parameterisation;
}

/** A row's error is Σ weight·(a neighbour's error), plus an error with this variance that no observed row shares. */
export interface GivenNeighbours {
  readonly row: number;
  readonly neighbours: Int32Array;
  readonly weights: Float64Array;
  readonly variance: number;
}

/** Columns summed up once in fewer `rows`. Whitened, those have the same products as all the rows would. */
export interface Reduction {
  readonly rows: number;
  /** Undefined where these values give no positive definite matrix. The columns last until the next call. */
  whiten(values: Float64Array): { columns: Columns; logDeterminant: number } | undefined;
}

/** The R of Ω = D·R·D, for one layout. */
export interface Correlation extends Parametric {
  /** Undefined where these values give no positive definite matrix. */
  factor(values: Float64Array): Factor | undefined;
  /** The factor of weight·R + diag(noise), where the structure has a quicker way than a full matrix. */
  plusDiagonal?(values: Float64Array, weight: number, noise: Float64Array): Factor | undefined;
  /** Some rows share a time, so that their order is arbitrary. */
  readonly hasTies?: boolean;
  /** Under Vecchia's approximation: how many rows each one is conditioned on. */
  readonly neighbours?: number;
  /** The likelihood has many peaks of nearly one height, so an approximation may end on another than the exact fit. */
  readonly hasManyPeaks?: boolean;
  /** Under that approximation, the rows to predict under weight·R + diag(noise). `entries` has the matrix that is approximated, so it cannot serve. */
  givenNeighbours?(values: Float64Array, weight: number, noise?: Float64Array): GivenNeighbours[];
  /** The entry for two rows of one group; quickest when the first is kept while the second varies. */
  entries(values: Float64Array): (row: number, other: number) => number;
  /** Reduces rows that are whitened alike, once. The result gives a few rows with the whitened columns' products. */
  reduce?(columns: Columns): ((values: Float64Array) => { columns: Columns; logDeterminant: number }) | undefined;
  /** Of log|R| − Σ v'·R·v over the `adjoint` columns v. Worth having only with many parameters. */
  gradient?(values: Float64Array, adjoint: Columns): Float64Array;
  /** Where the likelihood has too many maxima for a grid: the stages by which to reach it from simpler structures. */
  readonly growth?: readonly Growth[];
  /** For a structure whose likelihood can grow without end as its matrix nears a singular one. */
  isSingular?(values: Float64Array): boolean;
  /** A much cheaper factor whose likelihood has nearly the same maxima. */
  readonly approximate?: (values: Float64Array) => Pick<Factor, "solve" | "logDeterminant"> | undefined;
  /** Operations in one factor, where those are far more than in whitening by it. */
  readonly denseCost?: number;
  readonly warnings?: readonly Problem[];
  /** Where the groups share a matrix over a few times, which is then worth showing: one, or one for each level. */
  readonly byTime?: readonly TimeMatrix[];
  /** Where the levels of a column have parameters of their own. */
  readonly byLevel?: Levels & { readonly column: string };
}

export interface Growth {
  /** The parameters that are still 0 in this stage, by their index. Each has an axis that is 0 with it. */
  readonly idle: readonly number[];
  /** From the values that the stage before ended at, lines of values to look along for starts. */
  readonly scans: (values: Float64Array) => Float64Array[][];
}

/** The correlations between the times of a column. Rows that it does not cover have the code −1. */
export interface TimeMatrix extends Levels {
  readonly column: string;
  /** Of the correlation's `by` column. */
  readonly level?: string;
  between(values: Float64Array, time: number, other: number): number;
}

/** The variance function's part of D, for one layout. */
export interface Variance extends Parametric {
  /** A new array of each row's log standard deviation. */
  logDeviations(values: Float64Array): Float64Array;
  /** Where each level of a column has its own standard deviation: those, over σ. */
  readonly byLevel?: {
    readonly column: string;
    readonly names: readonly string[];
    ratios(values: Float64Array): number[];
  };
  /** Where it is a product: the functions that are multiplied. */
  readonly factors?: readonly Variance[];
  /** It is a function of the fitted values, so it is made anew as they change. */
  readonly followsFit?: boolean;
  /** Of Σ slopes[row]·logDeviation[row], or NaN for a parameter without one. Worth having only with many parameters. */
  gradient?(values: Float64Array, slopes: Float64Array): Float64Array;
}

/** The fit so far, for variance functions that follow it. A row that is to be predicted has the residual NaN. */
export interface FitSoFar {
  fitted(): Float64Array;
  /** Divided by the standard deviations that the weights give. */
  residuals(): Float64Array;
  /** Frequency weights. */
  readonly counts?: Float64Array;
}

export interface CorrelationStructure extends Description {
  /** Its lags run along a time. */
  readonly isSerial?: boolean;
  /** It has a parameter of its own for every lag, so it learns from whole groups and leaves no autocorrelation to test. */
  readonly fitsEveryLag?: boolean;
  /** Where in its parameters' range it is independence, if none of them is left undetermined there. */
  readonly holdsIndependence?: "inside" | "at an edge";
  /** In its place, where that depends on the fields and on whether all rows have one variance. */
  holdsIndependenceIf?(spec: StructureSpec, hasEqualVariances: boolean): "at an edge" | undefined;
  /** Where it is an ARMA process. */
  armaOrders?(spec: StructureSpec): { p: number; q: number };
  /** The types that it is a special case of, along one time. */
  readonly specialCaseOf?: readonly string[];
  /** A short name for people: "ARMA(2, 1)". */
  name(spec: StructureSpec): string;
  /** With `hasNoise`, each row has an error of its own besides, so rows may share a time, a place or a tip. */
  prepare(spec: StructureSpec, layout: Layout, files: Files, hasNoise: boolean): Correlation;
  inR(spec: StructureSpec, r: RContext): InR;
}

export interface VarianceStructure extends Description {
  /** It is constant at one value inside its parameters' range, with none of them left undetermined there. */
  readonly holdsEqualVariances?: boolean;
  name(spec: StructureSpec): string;
  /** With `isAbsolute`, no σ multiplies it, so its level matters as well as its shape. */
  prepare(spec: StructureSpec, layout: Layout, soFar: FitSoFar, isAbsolute: boolean): Variance;
  /** A feasible function's definition is in terms of the `residual`s of the fit so far. */
  inR(spec: StructureSpec, r: RContext): InR;
}
