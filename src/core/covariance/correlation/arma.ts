import { LIMITS } from "../../limits";
import { evenly } from "../../numeric/vectors";
import { AitkenError } from "../../problems";
import { lagsInR } from "../in-r";
import {
  searchedPartial,
  type Boundary,
  correlationScale,
  type Held,
  joinedParameterisation,
  MARGIN,
  type Parameter,
  type Parameterisation,
  plainParameterisation,
} from "../parameter";
import type { CorrelationStructure } from "../structure";
import { kalmanFactors } from "./kalman";
import { gapsOf, NO_PAIRS } from "./markov";
import { areStationary, coefficientsFromPartials, partialsFromCoefficients } from "./partials";
import { StateSpace } from "./state-space";

/** The autoregressive part has `sign` 1. The moving average is invertible where its negative is stationary. */
interface Polynomial {
  readonly prefix: string;
  readonly sign: number;
  readonly boundaries: readonly [Boundary, Boundary];
}

const CYCLE = { meaning: "the errors cycle without dying away. Add seasonal terms to the formula, or lower p" };
const ON_THE_CIRCLE = {
  meaning:
    "the moving average is on the edge of being invertible, as when a series was differenced once too often or has more terms than it needs. Lower q or p",
};
const AR: Polynomial = {
  prefix: "ar",
  sign: 1,
  boundaries: [
    CYCLE,
    { meaning: "the errors wander like a random walk and never return to a level", isUnitRoot: true },
  ],
};
const MA: Polynomial = { prefix: "ma", sign: -1, boundaries: [ON_THE_CIRCLE, ON_THE_CIRCLE] };
const GUESSES = [-2.6, -1.3, -0.5, 0, 0.5, 1.3, 2.6];

const binomial = (n: number, k: number): number => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);

function coefficientsOf({ prefix, boundaries }: Polynomial, order: number, undetermined?: string): Parameter[] {
  return Array.from({ length: order }, (_, index) => {
    const most = binomial(order, index + 1);
    const limit = most * (1 - MARGIN);
    const same = (value: number) => value;
    // Beside a large coefficient that is held, only values close to an end are valid.
    const shares = [-0.9999, -0.99, ...evenly(-0.95, 0.95, 15), 0.99, 0.9999];
    const axis = { lower: -limit, upper: limit, grid: shares.map((share) => share * most) };
    return {
      name: `${prefix}${index + 1}`,
      axis,
      toValue: same,
      toCoordinate: same,
      range: { lower: -most, upper: most },
      boundaries,
      undetermined,
    };
  });
}

/** By partial autocorrelations, unless a coefficient is held: then the others are searched as they are. */
function parameterisationOf({ sign }: Polynomial, parameters: readonly Parameter[], held: Held): Parameterisation {
  if (held.some((value) => value !== undefined)) return plainParameterisation(parameters, held);
  const signed = (values: Float64Array) => values.map((value) => sign * value);
  return {
    axes: parameters.map(() => correlationScale(GUESSES).axis),
    values: (point) => signed(coefficientsFromPartials(signed(point.map(Math.tanh)))),
    point: (values) => signed(partialsFromCoefficients(signed(values))).map(searchedPartial),
  };
}

const order = (name: string, prefix: string, label: string, help: string) =>
  ({ name, kind: "count", prefix, label, help, most: LIMITS.armaOrder, initial: 1 }) as const;

export const arma: CorrelationStructure = {
  type: "arma",
  label: "ARMA(p, q)",
  help: "A series in regular steps whose errors cycle, or fade in a way that AR(1) does not capture.",
  fields: [
    order("p", "ar", "AR order p", "How many earlier errors each error depends on."),
    order("q", "ma", "MA order q", "How many earlier shocks each error depends on."),
  ],
  needs: [],
  uses: ["time", "group"],
  isSerial: true,
  countsSteps: true,
  name: ({ p, q }) =>
    q === 0 ? `AR(${Number(p)})` : p === 0 ? `MA(${Number(q)})` : `ARMA(${Number(p)}, ${Number(q)})`,
  prepare(spec, layout) {
    const [p, q] = [Number(spec.p), Number(spec.q)];
    if (p + q === 0)
      throw new AitkenError(
        "bad-model",
        "ARMA(0, 0) is no correlation at all. Raise p or q, or choose independent errors.",
        { field: "correlation" },
      );
    const steps = layout.steps();
    const gaps = gapsOf(steps, layout.groupStarts);
    const undetermined = gaps.lengths.length === 1 ? NO_PAIRS : undefined;
    const [ar, ma] = [coefficientsOf(AR, p, undetermined), coefficientsOf(MA, q, undetermined)];
    const isStationary = (coefficients: Float64Array) => areStationary(partialsFromCoefficients(coefficients));
    const factorFor = kalmanFactors(gaps);
    const processAt = (values: Float64Array) => new StateSpace(values.slice(0, p), values.slice(p));
    return {
      parameters: [...ar, ...ma],
      parameterisation: (held) =>
        joinedParameterisation(
          parameterisationOf(AR, ar, held.slice(0, p)),
          p,
          parameterisationOf(MA, ma, held.slice(p)),
        ),
      factor: (values) =>
        isStationary(values.slice(0, p)) && isStationary(values.slice(p).map((value) => -value))
          ? factorFor(processAt(values))
          : undefined,
      entries(values) {
        const process = processAt(values);
        return (row, other) => process.autocorrelation(Math.abs(steps[row] - steps[other]));
      },
    };
  },
  inR(spec, r) {
    const [p, q] = [Number(spec.p), Number(spec.q)];
    const correlations = `ARMAacf(head(p, ${p}), tail(p, ${q}), lag.max = max(lags, ${p + q + 1}))`;
    const args = [`c(${r.values.join(", ")})`, r.form(r.steps()), `p = ${p}`, `q = ${q}`];
    return {
      nlme: r.values.every((value) => Math.abs(Number(value)) < 1)
        ? { make: "corARMA", args }
        : { lacking: "way to be given an ARMA coefficient beyond 1" },
      definition: `lags <- ${lagsInR(r.steps())}\nmatrix(${correlations}[1 + lags], length(rows))`,
    };
  },
};
