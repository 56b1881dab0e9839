import { type Cholesky, choleskyOf } from "../../numeric/cholesky";
import { picked } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import {
  correlationScale,
  type Held,
  type Parameter,
  type Parameterisation,
  plainParameterisation,
  slopesAlongAxes,
  startingAt,
} from "../parameter";
import type { CorrelationStructure } from "../structure";
import { PatternedMatrices, patternsOf } from "./patterns";
import { entriesByVisit, fewVisits, standardised, visitFactorInR, visitsInR } from "./visits";

/** The pairs of visits, in the order of their parameters. */
class Pairs {
  readonly all: [number, number][] = [];

  constructor(readonly visitCount: number) {
    for (let a = 0; a < visitCount; a++) for (let b = a + 1; b < visitCount; b++) this.all.push([a, b]);
  }

  index(earlier: number, later: number): number {
    return (earlier * (2 * this.visitCount - earlier - 1)) / 2 + later - earlier - 1;
  }

  readonly between = (values: Float64Array, visit: number, other: number): number =>
    visit === other ? 1 : values[this.index(Math.min(visit, other), Math.max(visit, other))];

  /** Of the matrix of all the visits. */
  factor(values: Float64Array): Cholesky | undefined {
    return choleskyOf(this.visitCount, (visit, other) => this.between(values, visit, other));
  }
}

/** Searches the partial correlations given all earlier visits, which make Cholesky's factor and so a valid matrix. */
function partialParameterisation(pairs: Pairs, parameters: readonly Parameter[]): Parameterisation {
  const count = pairs.visitCount;
  /** Row b of Cholesky's factor, from `b·count`. */
  const lowerAt = (point: Float64Array) => {
    const lower = new Float64Array(count * count);
    for (let b = 0; b < count; b++) {
      let left = 1;
      for (let a = 0; a < b; a++) {
        lower[b * count + a] = left * Math.tanh(point[pairs.index(a, b)]);
        left /= Math.cosh(point[pairs.index(a, b)]);
      }
      lower[b * count + b] = left;
    }
    return lower;
  };
  return {
    axes: parameters.map(({ axis }) => axis),
    values(point) {
      const lower = lowerAt(point);
      const values = new Float64Array(point.length);
      for (let a = 0, pair = 0; a < count; a++)
        for (let b = a + 1; b < count; b++, pair++)
          for (let k = 0; k <= a; k++) values[pair] += lower[a * count + k] * lower[b * count + k];
      return values;
    },
    slopesAlong(point, slopes) {
      const lower = lowerAt(point);
      const along = new Float64Array(point.length);
      for (let b = 1; b < count; b++) {
        const inEntry = (k: number) => {
          let sum = 0;
          for (let other = k; other < count; other++)
            if (other !== b) sum += pairs.between(slopes, b, other) * lower[other * count + k];
          return sum;
        };
        // An axis moves its own entry of the row, and shrinks all the later ones alike.
        let left = lower[b * count + b];
        let inLater = inEntry(b) * left;
        for (let a = b - 1; a >= 0; a--) {
          const coordinate = point[pairs.index(a, b)];
          const inOwn = inEntry(a);
          along[pairs.index(a, b)] = (inOwn * left) / Math.cosh(coordinate) - Math.tanh(coordinate) * inLater;
          inLater += inOwn * lower[b * count + a];
          left *= Math.cosh(coordinate);
        }
      }
      return along;
    },
    point(values) {
      const point = new Float64Array(values.length);
      const lower = pairs.factor(values)?.lower;
      for (let b = 1; lower && b < count; b++) {
        const row = lower.subarray((b * (b + 1)) / 2);
        let left = row[b];
        for (let a = b - 1; a >= 0; a--) {
          point[pairs.index(a, b)] = Math.asinh(row[a] / left);
          left = Math.hypot(left, row[a]);
        }
      }
      return point;
    },
  };
}

/**
 * With one pair held, its two visits go first, where their partial correlation is the plain one. Every point is then
 * still a valid matrix, so a profile can move that pair without running into a singular one.
 */
function holdingOne(pairs: Pairs, parameters: readonly Parameter[], pair: number, value: number): Parameterisation {
  const first = pairs.all[pair];
  const order = [...first, ...[...Array(pairs.visitCount).keys()].filter((visit) => !first.includes(visit))];
  const sources = Int32Array.from(pairs.all, ([a, b]) =>
    pairs.index(Math.min(order[a], order[b]), Math.max(order[a], order[b])),
  );
  const partial = partialParameterisation(pairs, parameters);
  const restored = (reordered: Float64Array) => {
    const entries = new Float64Array(sources.length);
    sources.forEach((source, k) => (entries[source] = reordered[k]));
    return entries;
  };
  const whole = (point: Float64Array) =>
    Float64Array.from(sources, (source) => (source === pair ? Math.atanh(value) : point[source - +(source > pair)]));
  const free = (reordered: Float64Array) => restored(reordered).filter((_, index) => index !== pair);
  return {
    axes: partial.axes.toSpliced(pair, 1),
    values: (point) => restored(partial.values(whole(point))).fill(value, pair, pair + 1),
    point: (values) => free(partial.point(picked(values, sources))),
    slopesAlong: (point, slopes) => free(slopesAlongAxes(partial, whole(point), picked(slopes, sources))),
  };
}

function parameterisationOf(pairs: Pairs, parameters: readonly Parameter[], held: Held): Parameterisation {
  const fixed = held.flatMap((value, pair) => (value === undefined ? [] : [{ pair, value }]));
  if (fixed.length === 0) return partialParameterisation(pairs, parameters);
  return fixed.length === 1
    ? holdingOne(pairs, parameters, fixed[0].pair, fixed[0].value)
    : plainParameterisation(parameters, held);
}

function parameterOf(earlier: string, later: string, subjects: number): Parameter {
  const boundary = {
    meaning: `too few subjects have ${quoted(later)} to keep it from being an exact function of their other visits. Try exchangeable or AR(1), which need fewer subjects`,
  };
  return {
    name: `cor[${earlier},${later}]`,
    ...correlationScale([0]),
    boundaries: [boundary, boundary],
    undetermined:
      subjects > 0
        ? undefined
        : `no subject has both ${quoted(earlier)} and ${quoted(later)}. The coefficients do not depend on it; to have a figure for it, fix it or use exchangeable or AR(1)`,
    observations: subjects,
  };
}

export const unstructured: CorrelationStructure = {
  type: "unstructured",
  label: "Unstructured",
  isUnstructured: true,
  help: "A few fixed visits per subject, with a correlation of its own for each pair. Usually with one variance per visit.",
  fields: [],
  needs: ["time", "group"],
  uses: [],
  holdsIndependence: "inside",
  holdsRandomIntercept: true,
  fitsEveryLag: true,
  name: () => "unstructured",
  prepare(_spec, layout) {
    const visits = fewVisits(layout, "unstructured", "every pair");
    const { names, codes } = visits;
    const pairs = new Pairs(names.length);
    const patterns = patternsOf(layout, (row) => codes[row]);
    const matrices = new PatternedMatrices(layout.groupStarts, patterns, pairs.all.length, (a, b) => pairs.index(a, b));
    const parameters = pairs.all.map(([a, b], pair) => parameterOf(names[a], names[b], matrices.pairCounts[pair]));
    return {
      parameters,
      ...matrices.methods(),
      byTime: [{ ...visits, between: pairs.between }],
      parameterisation(held, residuals) {
        const parameterisation = parameterisationOf(pairs, parameters, held);
        const isValid = (values: Float64Array) => pairs.factor(values) !== undefined;
        return startingAt(parameterisation, matrices.startingValues(standardised(residuals(), visits), held, isValid));
      },
      entries: (values) => entriesByVisit(visits, (visit, other) => pairs.between(values, visit, other)),
    };
  },
  inR(_spec, r) {
    const visit = visitFactorInR(r);
    return {
      nlme:
        r.values.length > 0
          ? { make: "corSymm", args: [`c(${r.values.join(", ")})`, r.form(`as.integer(${visit})`)] }
          : { lacking: "correlation of one visit" },
      mmrm: { type: "us" },
      definition: `visit <- ${visitsInR(r)}
visits <- diag(nlevels(visit)) / 2
visits[lower.tri(visits)] <- p
(visits + t(visits))[visit, visit]`,
    };
  },
};
