// Where a search ends at a boundary, `Fit.twin` is the fit a step away. A figure that differs there is withheld.
import { ARBITRARY } from "../phrases";
import type { Estimate, Figure } from "../result";
import { figure } from "./figures";
import type { Fit } from "./fit";

/** A figure stands if the step moves it by less than this share. */
const STEADY = 0.02;

/** `size` is what a change is measured against. An `other` that is undefined has nothing to say. */
export function stands(value: Figure, other: Figure | undefined, size = Math.abs(value ?? 0)): boolean {
  if (other === undefined || value === null) return true;
  return other !== null && Math.abs(value - other) <= STEADY * size;
}

type SizeOf = (value: number, index: number, all: ArrayLike<number>) => number | undefined;

/** Figures of a fit, with NaN for those that differ in its twin. By default a change is measured against the figure itself. */
export function steadyFigures<Twinned extends { readonly twin?: Twinned }>(
  fit: Twinned,
  figuresOf: (fit: Twinned) => ArrayLike<number>,
  sizeOf?: SizeOf,
): Float64Array {
  const own = new Float64Array(figuresOf(fit));
  const others = fit.twin && figuresOf(fit.twin);
  return others ? own.map((value, k) => (stands(value, others[k], sizeOf?.(value, k, own)) ? value : NaN)) : own;
}

export function steadyFigure(fit: Fit, figureOf: (fit: Fit) => number, sizeOf?: SizeOf): Figure {
  return figure(steadyFigures(fit, (each) => [figureOf(each)], sizeOf)[0]);
}

type Estimated = Pick<Estimate, "estimate" | "se"> & Partial<Estimate>;

const widthOf = ({ lower = null, upper = null }: Estimated) =>
  lower === null || upper === null ? null : upper - lower;

/** What is left of an estimate whose error differs in the twin; undefined if all of it stands. */
export function unsteadyPart(own: Estimated, other: Estimated): { estimate: Figure; reason: string } | undefined {
  const seStands = stands(own.se, other.se);
  const estimate = stands(own.estimate, other.estimate, (seStands ? own.se : null) ?? undefined) ? own.estimate : null;
  // The degrees of freedom may hang on where the search stopped, though the standard error does not.
  const isSteady = seStands && estimate !== null && stands(widthOf(own), widthOf(other));
  return isSteady ? undefined : { estimate, reason: ARBITRARY };
}
