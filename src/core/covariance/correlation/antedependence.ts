// First-order ante-dependence: an AR(1) whose correlation is another between each visit and the next.
import type { Layout } from "../../design/layout";
import type { Columns } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import { correlationScale, type Parameter, plainParameterisation, startingAt } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { type Links, markovFactor } from "./markov";
import { noisyMarkovFactor } from "./noisy-markov";
import { entriesByVisit, fewVisits, standardised, type Visits, visitsInR } from "./visits";

/** The rows that follow a row at the visit `from`, and are themselves at the visit `to`. */
interface Span {
  readonly from: number;
  readonly to: number;
  rows: number;
}

/** The correlation of two visits, leaving out the parameter `skipped`. */
function productAcross(values: Float64Array, from: number, to: number, skipped = -1): number {
  let product = 1;
  for (let k = from; k < to; k++) if (k !== skipped) product *= values[k];
  return product;
}

class Chain {
  /** Each row's span. Span 0 holds the rows that start a group. */
  readonly kinds: Int32Array;
  readonly spans: Span[] = [{ from: 0, to: 0, rows: 0 }];

  constructor({ count, groupCount, groupStarts }: Layout, { names, codes }: Visits) {
    this.kinds = new Int32Array(count);
    const known = new Int32Array(names.length ** 2);
    for (let group = 0; group < groupCount; group++)
      for (let i = groupStarts[group] + 1; i < groupStarts[group + 1]; i++) {
        const [from, to] = [codes[i - 1], codes[i]];
        if (from < 0 || to < 0) continue;
        this.kinds[i] = known[from * names.length + to] ||= this.spans.push({ from, to, rows: 0 }) - 1;
        this.spans[this.kinds[i]].rows++;
      }
  }

  links(values: Float64Array): Links {
    const carried = Float64Array.from(this.spans, ({ from, to }) =>
      from === to ? 0 : productAcross(values, from, to),
    );
    const spreads = carried.map((correlation) => Math.sqrt((1 - correlation) * (1 + correlation)));
    const logDeterminant = this.spans.reduce((sum, { rows }, kind) => sum + 2 * rows * Math.log(spreads[kind]), 0);
    return { carried, spreads, logDeterminant };
  }

  gradient(values: Float64Array, adjoint: Columns): Float64Array {
    const { carried, spreads } = this.links(values);
    const slopes = carried.map((correlation, kind) => (-2 * this.spans[kind].rows * correlation) / spreads[kind] ** 2);
    const earlier = new Float64Array(this.kinds.length);
    for (const column of adjoint) subtractCrossings(slopes, column, this.kinds, carried, earlier);
    const gradient = new Float64Array(values.length);
    this.spans.forEach(({ from, to }, kind) => {
      for (let k = from; k < to; k++) gradient[k] += slopes[kind] * productAcross(values, from, to, k);
    });
    return gradient;
  }

  /** Each parameter starts at the residuals' correlation over the shortest span that holds it, shared out evenly. */
  startingValues(residuals: Float64Array, count: number): Float64Array {
    const sums = new Float64Array(this.spans.length);
    for (let i = 1; i < residuals.length; i++) sums[this.kinds[i]] += residuals[i - 1] * residuals[i];
    const longestFirst = this.spans
      .map((span, kind) => ({ ...span, correlation: sums[kind] / span.rows }))
      .sort((a, b) => b.to - b.from - (a.to - a.from));
    const values = new Float64Array(count);
    for (const { from, to, correlation } of longestFirst) {
      values.fill(Math.min(0.95, Math.abs(correlation)) ** (1 / (to - from)), from, to);
      if (correlation < 0 && from < to) values[from] *= -1;
    }
    return values;
  }
}

/** The slope of x'·R·x in one link is twice the decayed sum of the entries before it, times that of those after it. */
function subtractCrossings(
  slopes: Float64Array,
  x: Float64Array,
  kinds: Int32Array,
  carried: Float64Array,
  earlier: Float64Array,
): void {
  earlier[0] = x[0];
  for (let i = 1; i < x.length; i++) earlier[i] = x[i] + carried[kinds[i]] * earlier[i - 1];
  let later = 0;
  for (let i = x.length - 1; i > 0; i--) {
    later += x[i];
    slopes[kinds[i]] -= 2 * earlier[i - 1] * later;
    later *= carried[kinds[i]];
  }
}

function parameterAfter(visit: number, names: readonly string[], spans: readonly Span[]): Parameter {
  const [earlier, later] = [names[visit], names[visit + 1]];
  const boundary = {
    meaning: `too few subjects have both ${quoted(earlier)} and ${quoted(later)} to keep one from being an exact function of the other. Try AR(1) or exchangeable, which need fewer subjects`,
  };
  const isSpanned = spans.some(({ from, to }) => from <= visit && visit < to);
  return {
    name: `cor[${earlier},${later}]`,
    ...correlationScale([0]),
    boundaries: [boundary, boundary],
    undetermined: isSpanned
      ? undefined
      : `no subject has rows both before ${quoted(later)} and after ${quoted(earlier)}. The coefficients do not depend on it; to have a figure for it, fix it or use AR(1)`,
    observations: spans.find(({ from, to }) => from === visit && to === visit + 1)?.rows ?? 0,
  };
}

export const antedependence: CorrelationStructure = {
  type: "antedependence",
  label: "Ante-dependence",
  help: "A few fixed visits per subject, evenly spaced or not. Each has its own correlation with the next, and those further apart have the product.",
  fields: [],
  needs: ["time", "group"],
  uses: [],
  holdsIndependence: "inside",
  specialCaseOf: ["unstructured"],
  name: () => "ante-dependence",
  prepare(_spec, layout) {
    const visits = fewVisits(layout, "ante-dependence", "each time with the next");
    const chain = new Chain(layout, visits);
    const parameters = visits.names.slice(1).map((_, visit) => parameterAfter(visit, visits.names, chain.spans));
    const between = (values: Float64Array, time: number, other: number) =>
      productAcross(values, Math.min(time, other), Math.max(time, other));
    return {
      parameters,
      byTime: [{ ...visits, between }],
      parameterisation: (held, residuals) =>
        startingAt(
          plainParameterisation(parameters, held),
          chain.startingValues(standardised(residuals(), visits), parameters.length),
        ),
      factor: (values) => markovFactor(chain.kinds, chain.links(values)),
      plusDiagonal: (values, weight, noise) => noisyMarkovFactor(chain.kinds, chain.links(values), weight, noise),
      entries: (values) => entriesByVisit(visits, (time, other) => between(values, time, other)),
      gradient: (values, adjoint) => chain.gradient(values, adjoint),
    };
  },
  inR(_spec, r) {
    return {
      nlme: { lacking: "ante-dependence" },
      mmrm: { type: "ad" },
      definition: `visits <- as.integer(${visitsInR(r)})
across <- function(a, b) prod(p[seq(min(a, b), length.out = abs(a - b))])
outer(visits, visits, Vectorize(across))`,
    };
  },
};
