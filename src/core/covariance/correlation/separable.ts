// A product of one kernel along each coordinate. With the exponential kernel, that is a field trial's AR1 × AR1.
import type { Layout } from "../../design/layout";
import type { StructureSpec } from "../../model/model";
import type { Partition } from "../../numeric/partition";
import { type EigenPair, symmetricEigen } from "../../numeric/symmetric-eigen";
import { evenly, total } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import { type Parameter, positiveScale } from "../parameter";
import type { Correlation } from "../structure";
import { denseCost, denseFactor } from "./dense";
import { type Decay, spacingOf } from "./distances";
import { gridFactor, isFullGrid } from "./full-grid";

export const SEPARABLE = {
  value: "separable",
  label: "Separable",
  help: "A range for each coordinate, as for the rows and the columns of a field.",
};

export const isSeparable = ({ distance }: StructureSpec) => distance === SEPARABLE.value;

/** A coordinate's distinct values, and which of them each row has. */
interface Side extends Partition {
  readonly places: Float64Array;
}

function sideOf(axis: Float64Array): Side {
  const places = Float64Array.from(new Set(axis)).sort();
  const codeOf = new Map(Array.from(places, (place, code) => [place, code]));
  return { places, count: places.length, codes: Int32Array.from(axis, (place) => codeOf.get(place) ?? 0) };
}

/** A search moves one range at a time, so each side keeps the eigenvectors of its last few. */
function eigenAlong({ places }: Side, kernel: Decay): (range: number) => EigenPair[] {
  let recent: { range: number; pairs: EigenPair[] }[] = [];
  return (range) => {
    const entry = (i: number, j: number) => kernel(Math.abs(places[i] - places[j]) / range);
    const found = recent.find((each) => each.range === range) ?? { range, pairs: symmetricEigen(places.length, entry) };
    recent = [found, ...recent.filter((each) => each !== found).slice(0, 2)];
    return found.pairs;
  };
}

function onFullGrid(sides: readonly Side[], kernel: Decay): Pick<Correlation, "denseCost" | "factor"> {
  const eigens = sides.map((side) => eigenAlong(side, kernel));
  return {
    denseCost: total(sides.map(({ count }) => 10 * count ** 3 + 10 * count * sides[0].codes.length)),
    factor: (values) =>
      gridFactor(
        sides,
        eigens.map((at, k) => at(values[k])),
        values.at(sides.length) ?? 0,
      ),
  };
}

/** A field has few rows and columns, so the kernel is worked out once for each pair of them. */
function fromTables(sides: readonly Side[], kernel: Decay, values: Float64Array) {
  const tables = sides.map(({ places }, k) =>
    Array.from(places, (from) => places.map((to) => kernel(Math.abs(from - to) / values[k]))),
  );
  return productOf(values, sides.length, (k, row, other) => tables[k][sides[k].codes[row]][sides[k].codes[other]]);
}

function productOf(values: Float64Array, count: number, along: (k: number, row: number, other: number) => number) {
  const share = 1 - (values.at(count) ?? 0);
  return (row: number, other: number) => {
    if (row === other) return 1;
    let entry = share;
    for (let k = 0; k < count; k++) entry *= along(k, row, other);
    // Products of negligible entries would underflow, which processors do slowly.
    return entry < 1e-30 ? 0 : entry;
  };
}

function rangeAlong(name: string, { places }: Side): Parameter {
  const gaps = places.subarray(1).map((place, i) => place - places[i]);
  const { least, usual, most, hasPairs } = spacingOf(gaps, places[places.length - 1] - places[0]);
  return {
    name: `range[${name}]`,
    about: `range[${name}] sets how far the correlation reaches along ${name}, in its units.`,
    ...positiveScale(least / 1000, 1e4 * most, evenly(Math.log(usual / 2), Math.log(most), 3)),
    boundaries: [
      { meaning: `the errors show no correlation along ${quoted(name)}`, isArbitrary: true },
      {
        meaning: `rows that differ only in ${quoted(name)} share all that is smooth in their errors`,
        isArbitrary: true,
      },
    ],
    undetermined: hasPairs ? undefined : `${quoted(name)} has one value. Check the coordinates`,
  };
}

/** Its values are the ranges, and then the nugget if there is one. */
export function separable(spec: StructureSpec, kernel: Decay, layout: Layout): Correlation {
  if (spec.neighbours !== undefined) {
    const remedies = [{ label: "Fit it exactly", patch: { correlation: { ...spec, neighbours: undefined } } }];
    const message = "A separable kernel has no one distance by which to find the neighbours.";
    throw new AitkenError("bad-model", message, { field: "correlation", remedies });
  }
  const names = layout.frame.model.coordinates ?? [];
  const axes = names.map((name) => layout.numbers(name, "coordinates"));
  const entries = (values: Float64Array) =>
    productOf(values, axes.length, (k, row, other) => kernel(Math.abs(axes[k][row] - axes[k][other]) / values[k]));
  const all = axes.map(sideOf);
  const sides = all.every(({ places }) => 2 * places.length <= layout.count) ? all : undefined;
  const parameters = names.map((name, k) => rangeAlong(name, all[k]));
  if (sides && layout.groupCount === 1 && isFullGrid(sides))
    return { parameters, entries, ...onFullGrid(sides, kernel) };
  return {
    parameters,
    denseCost: denseCost(layout, "A separable kernel", "Use Euclidean distance, or give each field its own Group."),
    entries,
    factor(values) {
      const entry = sides ? fromTables(sides, kernel, values) : entries(values);
      const factor = denseFactor(layout, (row, first, lower, offset) => {
        for (let other = first; other <= row; other++) lower[offset + other - first] = entry(row, other);
      });
      return typeof factor === "number" ? undefined : factor;
    },
  };
}

/** The matrix in R, from the kernel's formula in `u`. */
export function separableInR(formula: string, axes: readonly string[]): string {
  const along = axes.map((axis, k) => `kernel(as.matrix(dist(data$${axis}[rows])) / p[${k + 1}])`);
  return `local({\n  kernel <- function(u) ${formula}\n  ${along.join(" * ")}\n})`;
}
