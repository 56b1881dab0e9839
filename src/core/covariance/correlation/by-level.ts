// Any correlation, with its parameters apart for each level of a column that is constant within groups.
import type { Field } from "../../model/description";
import type { StructureSpec } from "../../model/model";
import { type Columns, picked, putBack } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import { type Factor, factorBy, type Product } from "../factor";
import type { InR, RContext } from "../in-r";
import { Parts } from "../parts";
import type { Correlation, CorrelationStructure, TimeMatrix } from "../structure";
import { numericalGradient, startedFromResiduals } from "./level-search";
import { type Strata, strataOf } from "./strata";

const BY: Field = {
  name: "by",
  kind: "category-column",
  label: "Apart by",
  help: "Estimates the correlation apart for each level of a column that is constant within groups, such as a trial's arm.",
  optional: true,
  unset: "One for all",
  shownWith: "group",
};

/** With more parameters than this, the search cannot try their combinations, so each level is given a start. */
const FEW_PARAMETERS = 3;

/** One level's correlation, on its own rows. */
interface Level extends Correlation {
  readonly name: string;
  readonly rows: Int32Array;
}

type Whitener = Pick<Factor, "solve" | "logDeterminant">;

/** One product of each level's factor, each applied to its own rows. */
function onOwnRows<Which extends Product>(
  levels: readonly Level[],
  factors: readonly Pick<Factor, Which>[],
  product: Which,
) {
  return (columns: Columns) =>
    levels.forEach(({ rows }, k) => {
      const own = columns.map((column) => picked(column, rows));
      factors[k][product](own);
      own.forEach((column, j) => putBack(column, rows, columns[j]));
    });
}

function joinedWhitener(levels: readonly Level[], factors: readonly (Whitener | undefined)[]): Whitener | undefined {
  if (!factors.every((factor) => factor !== undefined)) return undefined;
  const logDeterminant = factors.reduce((sum, factor) => sum + factor.logDeterminant, 0);
  return { logDeterminant, solve: onOwnRows(levels, factors, "solve") };
}

function joinedFactor(levels: readonly Level[], factors: readonly (Factor | undefined)[]): Factor | undefined {
  const whitener = joinedWhitener(levels, factors);
  const valid = factors.filter((factor) => factor !== undefined);
  return whitener && factorBy(whitener.logDeterminant, (product) => onOwnRows(levels, valid, product));
}

function levelOf(name: string, rows: Int32Array, inner: Correlation, needsStart: boolean): Level {
  const parameters = inner.parameters.map((parameter) => ({
    ...parameter,
    name: `${name}:${parameter.name}`,
    undetermined: parameter.undetermined && `in ${quoted(name)}, ${parameter.undetermined}`,
  }));
  const alone = new Parts([inner]);
  const parameterisationOf = needsStart ? startedFromResiduals(inner) : alone.parameterisation.bind(alone);
  return {
    ...inner,
    name,
    rows,
    parameters,
    parameterisation: (held, residuals) => parameterisationOf(held, () => picked(residuals(), rows)),
  };
}

/** Rows of other levels have the code −1. */
function timeMatricesOf(level: Level, parts: Parts, count: number): TimeMatrix[] {
  return (level.byTime ?? []).map((matrix) => {
    const codes = new Int32Array(count).fill(-1);
    level.rows.forEach((row, i) => (codes[row] = matrix.codes[i]));
    const between: TimeMatrix["between"] = (values, time, other) =>
      matrix.between(parts.valuesOf(level, values), time, other);
    return { ...matrix, level: level.name, codes, between };
  });
}

function joined(levels: readonly Level[], { column, names, codes }: Strata): Correlation {
  const parts = new Parts(levels);
  const each = <T>(values: Float64Array, work: (level: Level, own: Float64Array) => T) =>
    levels.map((level) => work(level, parts.valuesOf(level, values)));
  const places = new Int32Array(codes.length);
  for (const { rows } of levels) rows.forEach((row, place) => (places[row] = place));
  const plusDiagonal: Correlation["plusDiagonal"] = (values, weight, noise) =>
    joinedFactor(
      levels,
      each(values, (level, own) => level.plusDiagonal?.(own, weight, picked(noise, level.rows))),
    );
  const approximate: Correlation["approximate"] = (values) =>
    joinedWhitener(
      levels,
      each(values, (level, own) => (level.approximate ? level.approximate(own) : level.factor(own))),
    );
  const warnings = new Map(
    levels.flatMap((level) => level.warnings ?? []).map((warning) => [warning.message, warning]),
  );
  const hasDenseCost = levels.some(({ denseCost }) => denseCost !== undefined);
  return {
    parameters: parts.parameters,
    parameterisation: (held, residuals) => parts.parameterisation(held, residuals),
    factor: (values) =>
      joinedFactor(
        levels,
        each(values, (level, own) => level.factor(own)),
      ),
    plusDiagonal: levels.every((level) => level.plusDiagonal) ? plusDiagonal : undefined,
    approximate: levels.some((level) => level.approximate) ? approximate : undefined,
    hasManyPeaks: levels.some(({ hasManyPeaks }) => hasManyPeaks),
    neighbours: levels.find(({ neighbours }) => neighbours)?.neighbours,
    givenNeighbours: (values, weight, noise) =>
      each(values, ({ givenNeighbours, rows }, own) =>
        (givenNeighbours?.(own, weight, noise && picked(noise, rows)) ?? []).map((given) => ({
          ...given,
          row: rows[given.row],
          neighbours: given.neighbours.map((row) => rows[row]),
        })),
      ).flat(),
    entries(values) {
      const entries = each(values, (level, own) => level.entries(own));
      // A row to be predicted may have a level that was never fitted, or another than its group's.
      return (row, other) =>
        codes[row] >= 0 && codes[row] === codes[other]
          ? entries[codes[row]](places[row], places[other])
          : row === other
            ? 1
            : NaN;
    },
    gradient(values, adjoint) {
      const slopes = each(values, (level, own) => {
        const columns = adjoint.map((vector) => picked(vector, level.rows));
        return [...(level.gradient?.(own, columns) ?? numericalGradient(level, own, columns))];
      });
      return Float64Array.from(slopes.flat());
    },
    isSingular: (values) => each(values, (level, own) => level.isSingular?.(own)).includes(true),
    hasTies: levels.some(({ hasTies }) => hasTies),
    denseCost: hasDenseCost ? levels.reduce((sum, { denseCost = 0 }) => sum + denseCost, 0) : undefined,
    warnings: [...warnings.values()],
    byTime: levels.every(({ byTime }) => byTime)
      ? levels.flatMap((level) => timeMatricesOf(level, parts, codes.length))
      : undefined,
    byLevel: { column, names, codes },
  };
}

function inR(structure: CorrelationStructure, spec: StructureSpec, r: RContext): InR {
  const strata = strataOf(spec, r.layout);
  const level = `as.integer(data$${r.factor(strata.column)})`;
  let next = 0;
  const levels = strata.rows.map((rows) => {
    const layout = r.layout.subset(rows);
    const first = next;
    next += structure.prepare(spec, layout, r.files, true).parameters.length;
    const own = structure.inR(spec, { ...r, layout, values: r.values.slice(first, next), among: `${level} == level` });
    return { ...own, places: next > first ? `${first + 1}:${next}` : "NULL" };
  });
  const definitions = levels.map(({ definition }) => definition);
  const chosen =
    new Set(definitions).size === 1 ? definitions[0] : `switch(level, {\n${definitions.join("\n}, {\n")}\n})`;
  return {
    nlme: { lacking: "correlation that differs between groups" },
    mmrm: levels[0].mmrm,
    packages: levels[0].packages,
    preparation: levels[0].preparation,
    definition: `level <- ${level}[rows[1]]\np <- p[switch(level, ${levels.map(({ places }) => places).join(", ")})]\n${chosen}`,
  };
}

/** The structure with the further field `by`. */
export function withBy(structure: CorrelationStructure): CorrelationStructure {
  const prepare: CorrelationStructure["prepare"] = (spec, layout, files, hasNoise) => {
    const strata = strataOf(spec, layout);
    const inners = strata.rows.map((rows) => structure.prepare(spec, layout.subset(rows), files, hasNoise));
    const count = inners.reduce((sum, { parameters }) => sum + parameters.length, 0);
    if (count === 0)
      throw new AitkenError(
        "bad-model",
        `This correlation has no parameter to estimate apart for each ${quoted(strata.column)}.`,
        {
          field: "correlation",
          remedies: [{ label: "Use one correlation for all", patch: { correlation: { ...spec, by: undefined } } }],
        },
      );
    const levels = inners.map((inner, k) => levelOf(strata.names[k], strata.rows[k], inner, count > FEW_PARAMETERS));
    return joined(levels, strata);
  };
  return {
    ...structure,
    fields: [...structure.fields, BY],
    name: (spec) => structure.name(spec) + (spec.by === undefined ? "" : ` by ${String(spec.by)}`),
    prepare: (spec, ...rest) => (spec.by === undefined ? structure.prepare(spec, ...rest) : prepare(spec, ...rest)),
    inR: (spec, r) => (spec.by === undefined ? structure.inR(spec, r) : inR(structure, spec, r)),
  };
}
