// A correlation plus noise of each row's own: a nugget, or known sampling variances.
import type { Layout } from "../../design/layout";
import type { Field } from "../../model/description";
import type { StructureSpec } from "../../model/model";
import type { Factor } from "../factor";
import { NO_CORRELATION, type Parameter, shareScale } from "../parameter";
import { Parts } from "../parts";
import type { Correlation } from "../structure";
import { denseFactor } from "./dense";

export const NUGGET: Field = {
  name: "nugget",
  kind: "switch",
  label: "Nugget",
  help: "Allow for noise that is each row's own. Several rows may then share a time or a tip.",
  optional: true,
};

export function nuggetParameter(spec: StructureSpec, grid: readonly number[], meaningOfAll: string): Parameter {
  const instead = { label: "Remove the nugget", patch: { correlation: { ...spec, nugget: false } } };
  return {
    name: "nugget",
    about: "nugget is the share of the error variance that is each row's own.",
    ...shareScale(grid, false),
    boundaries: [
      { meaning: "no nugget is needed", isClosed: true, instead },
      { meaning: meaningOfAll, instead: NO_CORRELATION },
    ],
  };
}

/** The factor of weight·R + diag(noise): the structure's own if it has one, or else by a full matrix for each group. */
export function noisyFactor(
  correlation: Correlation,
  layout: Layout,
  values: Float64Array,
  weight: number,
  noise: Float64Array,
): Factor | undefined {
  if (correlation.plusDiagonal) return correlation.plusDiagonal(values, weight, noise);
  const entry = correlation.entries(values);
  const factor = denseFactor(layout, (row, first, lower, offset) => {
    for (let other = first; other <= row; other++) lower[offset + other - first] = weight * entry(row, other);
    lower[offset + row - first] += noise[row];
  });
  return typeof factor === "number" ? undefined : factor;
}

/** (1 − nugget)·R + nugget·I, if the spec asks for it. */
export function withNugget(inner: Correlation, spec: StructureSpec, layout: Layout): Correlation {
  if (!spec.nugget) return inner;
  const meaning = "no two rows share any of their errors, so independent errors fit as well";
  const parts = new Parts([inner, { parameters: [nuggetParameter(spec, [0.03, 0.3, 0.7], meaning)] }]);
  const none = new Float64Array(layout.count);
  const plusDiagonal = (values: Float64Array, weight: number, noise: Float64Array) => {
    const nugget = values[values.length - 1];
    const own = noise.map((variance) => variance + weight * nugget);
    return noisyFactor(inner, layout, parts.valuesOf(inner, values), weight * (1 - nugget), own);
  };
  return {
    parameters: parts.parameters,
    parameterisation: (held, residuals) => parts.parameterisation(held, residuals),
    factor: (values) => plusDiagonal(values, 1, none),
    plusDiagonal,
    entries(values) {
      const nugget = values[values.length - 1];
      const entry = inner.entries(parts.valuesOf(inner, values));
      return (row, other) => (1 - nugget) * entry(row, other) + (row === other ? nugget : 0);
    },
    denseCost: inner.denseCost,
    hasTies: inner.hasTies,
  };
}

export const nuggetInName = ({ nugget }: StructureSpec) => (nugget ? " with nugget" : "");

/** In R: the matrix of one group's `rows` with the nugget, which is the last of the parameters `p`. */
export function nuggetInR({ nugget }: StructureSpec, definition: string): string {
  return nugget ? `tail(p, 1) * diag(length(rows)) + (1 - tail(p, 1)) * (${definition})` : definition;
}
