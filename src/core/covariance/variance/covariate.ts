// What the variance functions share.
import type { Layout } from "../../design/layout";
import { byLevel } from "../../functions/values";
import { LIMITS } from "../../limits";
import { FITTED, type StructureSpec } from "../../model/model";
import { moments } from "../../numeric/vectors";
import { quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import type { Levels } from "../../table/table";
import type { Field } from "../../model/description";
import { NO_VARIANCE_FUNCTION, type Parameter } from "../parameter";
import type { FitSoFar, Variance } from "../structure";

export const COVARIATE: Field = {
  name: "on",
  kind: "number-column",
  label: "Changes with",
  help: "The column, or the fitted values, that the spread of the errors follows.",
  initial: FITTED,
};

export function covariateOf(source: string, layout: Layout, soFar: FitSoFar): Float64Array {
  return source === FITTED ? soFar.fitted() : layout.numbers(source, "variance");
}

/** One column for each level but the first. */
export function indicatorsOf(column: string, layout: Layout): Float64Array[] {
  const levels = varianceLevels(column, layout);
  return levels.names.slice(1).map((_, k) => byLevel(levels, (_name, code) => +(code === k + 1)));
}

export function varianceLevels(column: string, layout: Layout): Levels {
  const levels = layout.levels(column, "variance");
  if (levels.names.length <= LIMITS.varianceGroups) return levels;
  const message = `${quoted(column)} has ${whole(levels.names.length)} levels, and at most ${LIMITS.varianceGroups} can have a variance each. Use a power or exponential function, or robust standard errors.`;
  throw new AitkenError("too-large", message, { field: "variance", column });
}

/** The one or several things that a function is `on`. */
export const sourcesOf = ({ on }: StructureSpec) => [on].flat().map(String);

export function covariateName(spec: StructureSpec): string {
  const names = sourcesOf(spec).map((source) => (source === FITTED ? "fitted" : source));
  return names.join(", ");
}

/** Log standard deviations from which an absolute function's level is searched, and how far that may go. */
const [LEVELS, FURTHEST_LEVEL] = [[2, 5, 10, 20], 40];

/**
 * The slope of the log standard deviation on `covariate`, searched in units of the covariate's own spread. Where it
 * `isAbsolute` the slope also sets the level, so the unit is the covariate's size.
 */
export function slopeParameter(
  name: string,
  covariate: Float64Array,
  spec: StructureSpec,
  isAbsolute: boolean,
  grid = [-0.6, 0, 0.6],
): Parameter {
  const { mean, spread } = moments(covariate);
  const size = isAbsolute ? Math.hypot(mean, spread) : spread;
  const isConstant = !(size > 1e-12 * Math.abs(mean));
  const unit = isConstant ? 1 : size;
  const reach = 10 + (isAbsolute ? (FURTHEST_LEVEL * Math.abs(mean)) / unit : 0);
  const levels = isAbsolute ? LEVELS.filter((level) => level < reach).flatMap((level) => [-level, level]) : [];
  const boundary = {
    meaning:
      "a few rows at one end are fitted exactly and take all the weight. Try a simpler variance function, or robust standard errors",
    isArbitrary: true,
    isDegenerate: true,
    instead: NO_VARIANCE_FUNCTION,
  };
  return {
    name,
    axis: { lower: -reach, upper: reach, grid: [...new Set([...grid, ...levels])].sort((a, b) => a - b) },
    toValue: (coordinate) => coordinate / unit,
    toCoordinate: (value) => value * unit,
    boundaries: [boundary, boundary],
    range: { lower: -Infinity, upper: Infinity },
    undetermined: isConstant
      ? `${quoted(covariateName(spec))} has the same size in every row. Choose another column`
      : undefined,
  };
}

/** Standard deviations exp(slope·covariate). */
export function logLinear(name: string, covariate: Float64Array, spec: StructureSpec, isAbsolute: boolean): Variance {
  return {
    parameters: [slopeParameter(name, covariate, spec, isAbsolute)],
    followsFit: spec.on === FITTED,
    logDeviations([slope]) {
      const logs = new Float64Array(covariate.length);
      for (let i = 0; i < logs.length; i++) logs[i] = slope * covariate[i];
      return logs;
    },
  };
}

export function logMagnitudes(values: Float64Array): Float64Array {
  const logs = new Float64Array(values.length);
  for (let i = 0; i < logs.length; i++) logs[i] = Math.log(Math.abs(values[i]));
  return logs;
}
