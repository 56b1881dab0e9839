import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import { counted, quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import { lagsInR } from "../in-r";
import {
  correlationScale,
  type Held,
  type Parameter,
  type Parameterisation,
  plainParameterisation,
  searchedPartial,
  startingAt,
} from "../parameter";
import type { CorrelationStructure, TimeMatrix } from "../structure";
import { areStationary, correlationsFromPartials, partialsFromCorrelations } from "./partials";
import { PatternedMatrices, type Patterns, patternsOf } from "./patterns";
import { standardised, type Visits, visitsOf } from "./visits";

const MOST_LAGS = LIMITS.visits - 1;

/** The lags, in steps, that some group has between two of its rows. The data say nothing of any other. */
function lagsOf(layout: Layout): { patterns: Patterns; lags: number[] } {
  const steps = layout.steps();
  const patterns = patternsOf(layout, (row, first) => steps[row] - steps[first]);
  const lags = new Set<number>();
  for (const { times } of patterns.distinct)
    for (let i = 1; i < times.length && lags.size <= MOST_LAGS; i++)
      for (let j = 0; j < i; j++) lags.add(times[i] - times[j]);
  if (lags.size <= MOST_LAGS) return { patterns, lags: [...lags].sort((a, b) => a - b) };
  const column = layout.clock.time?.name ?? "";
  const message = `In steps of ${layout.clock.steps().label}, ${quoted(column)} has more than ${MOST_LAGS} different lags, and Toeplitz estimates a correlation for each. Use AR(1) or ARMA, or count planned visits as 1, 2, 3 … (spacing: consecutive).`;
  throw new AitkenError("too-large", message, { field: "correlation", column });
}

function parameterAt(lag: number, pairs: number): Parameter {
  const boundary = {
    meaning: `too few subjects have rows ${counted(lag, "step")} apart to keep the later from being an exact function of their other rows. Try AR(1) or exchangeable, which need fewer subjects`,
  };
  return { name: `lag${lag}`, ...correlationScale([0]), boundaries: [boundary, boundary], observations: pairs };
}

/** Searches the partial autocorrelations, which always give a valid matrix. */
function partialParameterisation(parameters: readonly Parameter[]): Parameterisation {
  return {
    axes: parameters.map(({ axis }) => axis),
    values: (point) => correlationsFromPartials(point.map(Math.tanh)),
    point: (values) => partialsFromCorrelations(values).map(searchedPartial),
  };
}

function matrixByTime(
  layout: Layout,
  visits: Visits,
  atLag: (values: Float64Array, lag: number) => number,
): TimeMatrix {
  const { ticks, size } = layout.clock.steps();
  const places = new Float64Array(visits.names.length);
  visits.codes.forEach((visit, row) => (places[visit] = ticks[layout.rows[row]] / size));
  return {
    ...visits,
    between: (values, time, other) => atLag(values, Math.round(Math.abs(places[time] - places[other]))),
  };
}

export const toeplitz: CorrelationStructure = {
  type: "toeplitz",
  label: "Toeplitz",
  help: "A few evenly spaced visits per subject, with a correlation of its own for each distance between two visits.",
  fields: [],
  needs: ["time", "group"],
  uses: [],
  holdsIndependence: "inside",
  specialCaseOf: ["unstructured"],
  isSerial: true,
  countsSteps: true,
  holdsRandomIntercept: true,
  fitsEveryLag: true,
  name: () => "Toeplitz",
  prepare(_spec, layout) {
    const steps = layout.steps();
    const { patterns, lags } = lagsOf(layout);
    const places = new Map(lags.map((lag, index) => [lag, index]));
    const atLag = (values: Float64Array, lag: number) => (lag === 0 ? 1 : (values[places.get(lag) ?? -1] ?? NaN));
    const matrices = new PatternedMatrices(
      layout.groupStarts,
      patterns,
      lags.length,
      (earlier, later) => places.get(later - earlier) ?? -1,
    );
    const parameters = lags.map((lag, index) => parameterAt(lag, matrices.pairCounts[index]));
    const visits = visitsOf(layout);
    const isByVisit = visits.names.length <= LIMITS.visits;
    const hasEveryLag = lags.every((lag, index) => lag === index + 1);
    const startFrom = (residuals: Float64Array, held: Held, isValid: (values: Float64Array) => boolean) => {
      const pooled = { names: [""], codes: new Int32Array(layout.count) };
      return matrices.startingValues(standardised(residuals, isByVisit ? visits : pooled), held, isValid);
    };
    return {
      parameters,
      ...matrices.methods(),
      byTime: isByVisit ? [matrixByTime(layout, visits, atLag)] : undefined,
      parameterisation(held, residuals) {
        if (hasEveryLag && held.every((value) => value === undefined)) {
          const start = startFrom(residuals(), held, (values) => areStationary(partialsFromCorrelations(values)));
          return startingAt(partialParameterisation(parameters), start);
        }
        const start = startFrom(residuals(), held, (values) => matrices.isValid(values));
        return startingAt(plainParameterisation(parameters, held), start);
      },
      entries: (values) => (row, other) => atLag(values, Math.abs(steps[row] - steps[other])),
    };
  },
  inR(_spec, r) {
    const { lags } = lagsOf(r.layout);
    return {
      nlme: { lacking: "Toeplitz correlation" },
      mmrm: { type: "toep" },
      definition: `lags <- ${lagsInR(r.steps())}\nmatrix(c(1, p)[match(lags, c(${[0, ...lags].join(", ")}))], length(rows))`,
    };
  },
};
