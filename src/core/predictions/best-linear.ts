// The best linear prediction of new rows: a forecast for a series, and kriging for places.
import type { Covariance } from "../covariance/covariance";
import type { RandomRows } from "../covariance/random/random-effects";
import type { FitSoFar, GivenNeighbours } from "../covariance/structure";
import type { Encoded } from "../design/encoder";
import { fittedValues } from "../design/fitted-values";
import type { Layout } from "../design/layout";
import { membersOf } from "../fit/classes";
import { coefficientsFrom, type Fit, residualsOf } from "../fit/fit";
import { LIMITS } from "../limits";
import type { Partition } from "../numeric/partition";
import { forwardSolveInTurn, rFactorOf } from "../numeric/qr";
import { addScaled, copies, dot, once, picked, rowOf } from "../numeric/vectors";
import { counted } from "../phrases";
import { AitkenError } from "../problems";
import type { Progress } from "../progress";

/** The fit's rows and the targets in one layout. */
class Extension {
  readonly layout: Layout;
  /** Per row of the layout, its index among the fit's rows or among the targets. */
  readonly indices: Int32Array;

  constructor(
    readonly fit: Fit,
    fitted: Layout,
    readonly targets: Encoded,
  ) {
    this.layout = fitted.extended(targets.rows);
    const byTableRow = new Int32Array(fitted.frame.table.rowCount);
    for (const rows of [fit.design.layout.rows, targets.rows]) rows.forEach((row, index) => (byTableRow[row] = index));
    this.indices = this.layout.rows.map((row) => byTableRow[row]);
  }

  covariance(): Covariance {
    const { covariance } = this.fit;
    const base = covariance.on(this.layout, this.randomRows());
    return covariance.variance && covariance.soFar ? base.following(this.soFar(covariance.soFar)) : base;
  }

  /** A column of the fit's rows and one of the targets, in the order of the layout. */
  private joined(own: ArrayLike<number>, theirs?: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.indices, (index, i) =>
      this.layout.isObserved(i) ? own[index] : (theirs?.[index] ?? NaN),
    );
  }

  private randomRows(): RandomRows[] {
    const theirs = this.targets.random();
    return (this.fit.covariance.random?.rows ?? []).map(({ z, codes }, k) => ({
      z: z.map((column, j) => this.joined(column, theirs[k].z[j])),
      codes: Int32Array.from(this.joined(codes, theirs[k].codes)),
    }));
  }

  private soFar({ fitted, residuals, counts }: FitSoFar): FitSoFar {
    const { x, offset } = this.fit.design;
    // The variance function may have followed an earlier fit than the last, such as OLS.
    const followed = () =>
      coefficientsFrom(rFactorOf([...x, offset ? addScaled(fitted().slice(), -1, offset) : fitted()]));
    return {
      fitted: once(() => this.joined(fitted(), fittedValues(this.targets, followed()))),
      residuals: once(() => this.joined(residuals())),
      counts: counts && this.joined(counts),
    };
  }
}

/** Per target: its own entry of Ω less c'Ω⁻¹c, c'Ω⁻¹r, and x − X'Ω⁻¹c. */
interface Parts {
  unexplained: number;
  carried: number;
  readonly x: Float64Array;
  isComplete?: boolean;
}

/** One pass serves one target of each block. */
export function costOfPredicting({ design: { layout, x }, covariance }: Fit, passes: number): number {
  return passes * layout.count * (x.length + 10 + covariance.rowWidth);
}

function assertAffordable(fit: Fit, passes: number): void {
  const pass = costOfPredicting(fit, 1);
  if (passes * pass <= LIMITS.predictionOperations) return;
  const most = counted(Math.floor(LIMITS.predictionOperations / pass), "row");
  const message = `One group has ${counted(passes, "row")} to predict, and beside this many correlated rows the limit is ${most}. Leave some out with a filter.`;
  throw new AitkenError("too-large", message, { field: "predict" });
}

type Entries = (row: number, other: number) => number;

/**
 * A target that is conditioned on its neighbours is a weighted sum of their responses, plus a remainder. This takes
 * that sum as known, and gives the remainder's covariances in place of the target's. Only random effects make any.
 */
function takeNeighbours(
  { fit, indices }: Extension,
  conditioned: readonly GivenNeighbours[],
  entryOf: Entries,
  shared: Entries | undefined,
  parts: Parts[],
): Entries {
  if (conditioned.length === 0) return entryOf;
  const residuals = residualsOf(fit.design, fit.coefficients);
  const sumOver = ({ neighbours, weights }: GivenNeighbours, value: (row: number) => number) =>
    neighbours.reduce((sum, row, k) => sum + weights[k] * value(row), 0);
  const remainder = (given: GivenNeighbours, other: number) =>
    shared ? shared(given.row, other) - sumOver(given, (row) => shared(row, other)) : 0;
  for (const given of conditioned) {
    const part = parts[indices[given.row]];
    part.unexplained = given.variance + remainder(given, given.row) - sumOver(given, (row) => remainder(given, row));
    part.carried = sumOver(given, (row) => residuals[indices[row]]);
    fit.design.x.forEach((column, j) => (part.x[j] -= sumOver(given, (row) => column[indices[row]])));
    part.isComplete = !shared;
  }
  const byRow = new Map(conditioned.map((given) => [given.row, given]));
  return (row, other) => {
    const given = byRow.get(row);
    return given ? remainder(given, other) : entryOf(row, other);
  };
}

/** Blocks are independent, so one pass serves one target of each. */
function addCorrelatedRows(
  extension: Extension,
  blocks: Partition,
  entryOf: Entries,
  parts: Parts[],
  progress: Progress,
): void {
  const { fit, layout, indices } = extension;
  const columns = [...copies(fit.design.x), residualsOf(fit.design, fit.coefficients)];
  const groups = membersOf(blocks)
    .map((rows) => ({
      observed: rows.filter((row) => layout.isObserved(row)),
      wanted: rows.filter((row) => !layout.isObserved(row) && !parts[indices[row]].isComplete),
    }))
    .filter(({ observed, wanted }) => observed.length > 0 && wanted.length > 0);
  const passes = groups.reduce((most, { wanted }) => Math.max(most, wanted.length), 0);
  assertAffordable(fit, passes);
  fit.factor.solve(columns);
  for (let pass = 0; pass < passes; pass++) {
    progress({ task: "Predicting", done: pass, total: passes });
    const due = groups.filter(({ wanted }) => pass < wanted.length);
    const covariances = new Float64Array(fit.design.y.length);
    for (const { observed, wanted } of due) {
      const target = wanted[pass];
      for (const row of observed) {
        const entry = entryOf(target, row);
        // A NaN would spread to other groups.
        if (Number.isFinite(entry)) covariances[indices[row]] = entry;
        else parts[indices[target]].unexplained = NaN;
      }
    }
    fit.factor.solve([covariances]);
    for (const { observed, wanted } of due) {
      const part = parts[indices[wanted[pass]]];
      const rows = observed.map((row) => indices[row]);
      const own = picked(covariances, rows);
      const products = columns.map((column) => dot(own, picked(column, rows)));
      part.unexplained -= dot(own, own);
      part.carried += products[part.x.length];
      part.x.forEach((entry, j) => (part.x[j] = entry - products[j]));
    }
  }
}

/** By each target's row of the table: the part of its variance that a repeat of it would not share. */
export function ownVariances(fit: Fit, layout: Layout, targets: Encoded): Map<number, number> {
  const extension = new Extension(fit, layout, targets);
  const covariance = extension.covariance();
  const { random, parts, weights } = covariance;
  const entryOf = covariance.entries(fit.values, covariance.scaling(fit.values, fit.scaling.centre));
  const shared = random?.entries(parts.valuesOf(random, fit.values));
  const own = (i: number) => fit.sigmaSquared * (entryOf(i, i) - (shared?.(i, i) ?? 0)) * (weights.counts?.[i] ?? 1);
  return new Map(
    [...extension.layout.rows].flatMap((row, i) => (extension.layout.isObserved(i) ? [] : [[row, own(i)]])),
  );
}

/** `layout` has the fit's rows, in the targets' table. */
export function bestLinear(
  fit: Fit,
  layout: Layout,
  targets: Encoded,
  progress: Progress,
): { estimate: number; se: number }[] {
  const extension = new Extension(fit, layout, targets);
  const covariance = extension.covariance();
  const scaling = covariance.scaling(fit.values, fit.scaling.centre);
  const entryOf = covariance.entries(fit.values, scaling);
  const parts: Parts[] = [];
  const sizes: number[] = [];
  extension.indices.forEach((target, i) => {
    if (extension.layout.isObserved(i)) return;
    // What is predicted is one observation, however many its row would stand for.
    sizes[target] = entryOf(i, i) * (covariance.weights.counts?.[i] ?? 1);
    parts[target] = {
      unexplained: sizes[target],
      carried: 0,
      x: rowOf(targets.x, target),
    };
  });
  const { random } = covariance;
  const shared = random?.entries(covariance.parts.valuesOf(random, fit.values));
  const remaining = takeNeighbours(extension, covariance.givenNeighbours(fit.values, scaling), entryOf, shared, parts);
  if (covariance.tiesRows) addCorrelatedRows(extension, covariance.blocks(), remaining, parts, progress);
  const means = fittedValues(targets, fit.coefficients);
  const directionAt = forwardSolveInTurn(fit.rFactor, parts.length, (target) => parts[target].x);
  return parts.map(({ unexplained, carried }, target) => {
    const direction = directionAt(target);
    const isValid = unexplained > -1e-9 * sizes[target] && sizes[target] > 0 && sizes[target] < Infinity;
    return {
      estimate: means[target] + (isValid || !covariance.tiesRows ? carried : NaN),
      se: isValid ? Math.sqrt(fit.sigmaSquared * (Math.max(0, unexplained) + dot(direction, direction))) : NaN,
    };
  });
}
