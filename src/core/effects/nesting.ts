// Categories that lie within others, as sires do in breeds. A mean takes only the levels that its parents have.
import type { Fit } from "../fit/fit";
import type { MeansRequest } from "../model/means";
import { total } from "../numeric/vectors";
import type { Axis, Grid } from "./axes";
import { cellAt, countsIn } from "./cells";

export interface Nest {
  readonly child: Axis;
  readonly parents: readonly Axis[];
  /** The rows in each combination, with the child running fastest. */
  readonly counts: Float64Array;
}

/** By the formula, where the child stands only beside the parent; or by the data, where each level has one parent. */
export function nestsOf(fit: Fit, { of, by, others }: Grid): Nest[] {
  const { encoder, terms, layout } = fit.design;
  const categories = [...of, ...by, ...others].filter(({ isCategory }) => isCategory);
  const inTerms = terms.map(({ variables }) => encoder.predictors([...variables]).map(({ name }) => name));
  const goesWith = (child: Axis, parent: Axis) =>
    inTerms.every((names) => !names.includes(child.name) || names.includes(parent.name));
  const decides = (child: Axis, parent: Axis) => {
    const [own, theirs] = [child, parent].map(({ name }) => layout.frame.column(name, "means").levels());
    const parentOf = new Int32Array(own.names.length).fill(-1);
    return layout.rows.every((row) => {
      if (parentOf[own.codes[row]] < 0) parentOf[own.codes[row]] = theirs.codes[row];
      return parentOf[own.codes[row]] === theirs.codes[row];
    });
  };
  const liesIn = (child: Axis, parent: Axis) =>
    [goesWith, decides].some((holds) => holds(child, parent) && !holds(parent, child));
  return categories.flatMap((child) => {
    const parents = categories.filter((parent) => parent !== child && liesIn(child, parent));
    const counts = parents.length > 0 ? countsIn(fit, [child, ...parents]) : undefined;
    return counts?.includes(0) ? { child, parents, counts } : [];
  });
}

/** What multiplies the share that a combination would have if the categories crossed. */
export function factorOf(
  { child, parents, counts }: Nest,
  averaged: readonly Axis[],
  weights: MeansRequest["weights"],
): (placeOf: (axis: Axis) => number) => number {
  const size = child.values.length;
  const families = Array.from({ length: counts.length / size }, (_, k) => counts.subarray(k * size, (k + 1) * size));
  const siblings = families.map((family) => family.filter((count) => count > 0).length);
  const overall = child.values.map((_, place) => total(families.map((family) => family[place])));
  const isSplit = parents.some((parent) => !averaged.includes(parent));
  return (placeOf) => {
    const family = cellAt(parents, placeOf);
    const count = families[family][placeOf(child)];
    if (count === 0 || !averaged.includes(child)) return Math.sign(count);
    if (weights !== "proportional") return 1 / siblings[family];
    return isSplit ? count / overall[placeOf(child)] : 1;
  };
}
