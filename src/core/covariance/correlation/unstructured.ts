import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import { type Cholesky, choleskyOf } from "../../numeric/cholesky";
import { type Columns, dot, unit } from "../../numeric/vectors";
import { quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import { blockFactor } from "../factor";
import {
    correlationScale,
    MARGIN,
    type Parameter,
    type Parameterisation,
    plainParameterisation,
    startingAt,
} from "../parameter";
import type { CorrelationStructure } from "../structure";

/** The visits that each group has. Groups with the same pattern share one factor. */
class Visits {
  readonly names: readonly string[];
  readonly codes: Int32Array;
  readonly pairs: [number, number][] = [];
  readonly patterns: { visits: Int32Array; groups: number }[] = [];
  readonly patternOf: number[] = [];

  constructor(private readonly layout: Layout) {
    const time = layout.clock.time?.name ?? "";
    ({ names: this.names, codes: this.codes } = layout.levels(time, "time"));
    const count = this.names.length;
    if (count > LIMITS.visits) {
      const message = `${quoted(time)} has ${whole(count)} different times, and unstructured allows ${LIMITS.visits}: it estimates a correlation for every pair. Use AR(1), ARMA or continuous-time AR(1).`;
      throw new AitkenError("too-large", message, { field: "correlation", column: time });
    }
    layout.assertOrdered();
    for (let a = 0; a < count; a++) for (let b = a + 1; b < count; b++) this.pairs.push([a, b]);
    const known = new Map<number, number>();
    for (let group = 0; group < layout.groupCount; group++) {
      const visits = this.codes.subarray(layout.groupStarts[group], layout.groupStarts[group + 1]);
      const key = visits.reduce((bits, visit) => bits | (1 << visit), 0);
      const pattern = known.get(key) ?? this.patterns.push({ visits, groups: 0 }) - 1;
      known.set(key, pattern);
      this.patterns[pattern].groups++;
      this.patternOf.push(pattern);
    }
  }

  /** The parameter for two different visits. */
  index(first: number, second: number): number {
    const [a, b] = first < second ? [first, second] : [second, first];
    return (a * (2 * this.names.length - a - 1)) / 2 + b - a - 1;
  }

  factor(values: Float64Array, visits: ArrayLike<number> = this.names.map((_, visit) => visit)): Cholesky | undefined {
    return choleskyOf(visits.length, (i, j) => (i === j ? 1 : values[this.index(visits[i], visits[j])]));
  }

  /** Per parameter, the sum over columns and groups of the product of its two visits' entries. */
  products(columns: Columns): Float64Array {
    const { codes, layout } = this;
    const count = this.names.length;
    const sums = new Float64Array(count * count);
    for (const column of columns) addProducts(sums, count, column, codes, layout.groupStarts);
    return Float64Array.from(this.pairs, ([a, b]) => sums[b * count + a]);
  }
}

function addProducts(
  sums: Float64Array,
  count: number,
  column: Float64Array,
  codes: Int32Array,
  starts: Int32Array,
): void {
  for (let group = 0; group + 1 < starts.length; group++)
    for (let i = starts[group] + 1; i < starts[group + 1]; i++) {
      const row = codes[i] * count;
      for (let j = starts[group]; j < i; j++) sums[row + codes[j]] += column[i] * column[j];
    }
}

/** Searches the partial correlations given all earlier visits, which make Cholesky's factor and so a valid matrix. */
function partialParameterisation(visits: Visits, parameters: readonly Parameter[]): Parameterisation {
  const count = visits.names.length;
  return {
    axes: parameters.map(({ axis }) => axis),
    values(point) {
      const rows = visits.names.map((_, b) => {
        const row = new Float64Array(b + 1);
        let left = 1;
        for (let a = 0; a < b; a++) {
          row[a] = left * Math.tanh(point[visits.index(a, b)]);
          left /= Math.cosh(point[visits.index(a, b)]);
        }
        return row.fill(left, b);
      });
      return Float64Array.from(visits.pairs, ([a, b]) => dot(rows[a], rows[b]));
    },
    point(values) {
      const point = new Float64Array(values.length);
      const lower = visits.factor(values)?.lower;
      for (let b = 1; lower && b < count; b++) {
        const row = lower.subarray((b * (b + 1)) / 2);
        for (let a = b - 1, left = row[b]; a >= 0; left = Math.hypot(left, row[a--]))
          point[visits.index(a, b)] = Math.asinh(row[a] / left);
      }
      return point;
    },
  };
}

/** The residuals' correlations, pair by pair, shrunk until they make a valid matrix with the held ones. */
function startingValues(
  visits: Visits,
  residuals: Float64Array,
  shared: Float64Array,
  held: readonly (number | undefined)[],
): Float64Array {
  const [squares, counts] = [new Float64Array(visits.names.length), new Float64Array(visits.names.length)];
  visits.codes.forEach((visit, i) => ((squares[visit] += residuals[i] ** 2), counts[visit]++));
  const standardised = residuals.map(
    (residual, i) => residual / Math.sqrt(squares[visits.codes[i]] / counts[visits.codes[i]]) || 0,
  );
  const observed = visits.products([standardised]).map((sum, pair) => sum / shared[pair] || 0);
  const largest = Math.max(0, ...held.map((value) => value ?? 0));
  const candidates = [0.98, 0.9, 0.7, 0.4, 0].flatMap((share) =>
    [0, largest].map((target) => observed.map((value, pair) => held[pair] ?? share * value + (1 - share) * target)),
  );
  return candidates.find((values) => visits.factor(values)) ?? observed.fill(0);
}

export const unstructured: CorrelationStructure = {
  type: "unstructured",
  label: "Unstructured",
  help: "A few fixed visits per subject, with a correlation of its own for each pair. Usually with one variance per visit.",
  fields: [],
  needs: ["time", "group"],
  uses: [],
  holdsRandomIntercept: true,
  name: () => "unstructured",
  prepare(_spec, layout) {
    const visits = new Visits(layout);
    const { names, codes, patterns } = visits;
    const shared = visits.products([new Float64Array(layout.count).fill(1)]);
    const simpler = "Try exchangeable or AR(1), which need fewer subjects";
    const parameters = visits.pairs.map(([a, b], pair): Parameter => {
      const boundary = {
        meaning: `too few subjects have ${quoted(names[b])} to keep it from being an exact function of their other visits. ${simpler}`,
      };
      const undetermined =
        shared[pair] > 0
          ? undefined
          : `no subject has both ${quoted(names[a])} and ${quoted(names[b])}. The coefficients do not depend on it; to have a figure for it, fix it or use exchangeable or AR(1)`;
      return {
        name: `cor[${names[a]},${names[b]}]`,
        ...correlationScale([0]),
        boundaries: [boundary, boundary], undetermined, observations: shared[pair],
      };
    });
    return {
      parameters,
      byTime: {
        column: layout.clock.time?.name ?? "",
        names,
        codes,
        between: (values, time, other) => (time === other ? 1 : values[visits.index(time, other)]),
      },
      parameterisation(held, residuals) {
        const parameterisation = held.some((value) => value !== undefined)
          ? plainParameterisation(parameters, held)
          : partialParameterisation(visits, parameters);
        return startingAt(parameterisation, startingValues(visits, residuals(), shared, held));
      },
      factor(values) {
        const factors = patterns.flatMap((pattern) => visits.factor(values, pattern.visits) ?? []);
        return factors.length < patterns.length
          ? undefined
          : blockFactor(
              visits.patternOf.map((pattern) => factors[pattern]),
              layout.groupStarts,
            );
      },
      isSingular(values) {
        // Shrinking the diagonal lowers every eigenvalue by as much.
        const shrunk = values.map((value) => value / (1 - 1.5 * MARGIN));
        return patterns.some((pattern) => !visits.factor(shrunk, pattern.visits));
      },
      entries: (values) => (row, other) =>
        row === other
          ? 1
          : codes[row] < 0 || codes[other] < 0
            ? NaN
            : codes[row] === codes[other]
              ? 1
              : values[visits.index(codes[row], codes[other])],
      gradient(values, adjoint) {
        const gradient = visits.products(adjoint).map((sum) => -2 * sum);
        for (const pattern of patterns) {
          const factor = visits.factor(values, pattern.visits);
          pattern.visits.forEach((visit, i) => {
            const inverse = unit(pattern.visits.length, i);
            factor?.solve(inverse);
            factor?.solveTransposed(inverse);
            for (let j = 0; j < i; j++)
              gradient[visits.index(pattern.visits[j], visit)] += 2 * pattern.groups * inverse[j];
          });
        }
        return gradient;
      },
    };
  },
  inR(_spec, r) {
    const visit = r.factor(r.layout.clock.time?.name ?? "");
    return {
      nlme:
        r.values.length > 0
          ? { make: "corSymm", args: [`c(${r.values.join(", ")})`, r.form(`as.integer(${visit})`)] }
          : { lacking: "correlation of one visit" },
      definition: `visits <- diag(nlevels(data$${visit})) / 2
visits[lower.tri(visits)] <- p
(visits + t(visits))[data$${visit}[rows], data$${visit}[rows]]`,
    };
  },
};
