import { LIMITS } from "../../limits";
import { evenly } from "../../numeric/vectors";
import { AitkenError } from "../../problems";
import { type InR, lagsInR, type RContext } from "../in-r";
import {
  type Boundary,
  correlationScale,
  type Held,
  MARGIN,
  type Parameter,
  type Parameterisation,
  plainParameterisation,
  RANDOM_WALK,
  searchedPartial,
} from "../parameter";
import { Parts } from "../parts";
import type { Correlation, CorrelationStructure, Parametric } from "../structure";
import { armaGradient } from "./arma-gradient";
import { armaGrowth } from "./arma-growth";
import { kalmanFactors } from "./kalman";
import { gapsOf, NO_PAIRS } from "./markov";
import { areStationary, coefficientsFromPartials, partialsFromCoefficients } from "./partials";
import { checkSeason, type Orders, ordersOf, SEASON, WITH_SEASON_IN_R, withSeason } from "./season";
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
const AR: Polynomial = { prefix: "ar", sign: 1, boundaries: [CYCLE, RANDOM_WALK] };
const MA: Polynomial = { prefix: "ma", sign: -1, boundaries: [ON_THE_CIRCLE, ON_THE_CIRCLE] };
const NO_RETURN = {
  meaning:
    "the errors repeat from season to season without dying away. Add the season to the formula, as a category, or take seasonal differences",
};
const OVER_DIFFERENCED = {
  meaning:
    "the seasonal moving average is on the edge of being invertible, as when the formula or a difference has already taken the season out. Lower a seasonal order",
};
const SEASONAL_AR: Polynomial = { prefix: "sar", sign: 1, boundaries: [NO_RETURN, NO_RETURN] };
const SEASONAL_MA: Polynomial = { prefix: "sma", sign: -1, boundaries: [OVER_DIFFERENCED, OVER_DIFFERENCED] };
/** Up to this many terms, or where no pair of roots can cancel, Newton's method by differences is quick enough. */
const FEW_TERMS = 6;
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

function familyOf(polynomial: Polynomial, order: number, undetermined?: string): Parametric & Polynomial {
  const parameters = coefficientsOf(polynomial, order, undetermined);
  return { ...polynomial, parameters, parameterisation: (held) => parameterisationOf(polynomial, parameters, held) };
}

function nameOf({ p, q, seasonalP, seasonalQ, period }: Orders): string {
  const named = (ar: number, ma: number) => (ma === 0 ? `AR(${ar})` : ar === 0 ? `MA(${ma})` : `ARMA(${ar}, ${ma})`);
  if (seasonalP + seasonalQ === 0) return named(p, q);
  const seasonal = `seasonal ${named(seasonalP, seasonalQ)} of period ${period}`;
  return p + q > 0 ? `${named(p, q)} × ${seasonal}` : seasonal;
}

function seasonalInR({ p, q, seasonalP, seasonalQ, period }: Orders, r: RContext): InR {
  const own = (before: number, count: number) => (count > 0 ? `p[${before + 1}:${before + count}]` : "NULL");
  return {
    nlme: { lacking: "seasonal ARMA" },
    arima: `order = c(${p}, 0, ${q}), seasonal = list(order = c(${seasonalP}, 0, ${seasonalQ}), period = ${period})`,
    preparation: WITH_SEASON_IN_R,
    definition: `ar <- with_season(${own(0, p)}, ${own(p + q, seasonalP)}, ${period}, 1)
ma <- with_season(${own(p, q)}, ${own(p + q + seasonalP, seasonalQ)}, ${period}, -1)
lags <- ${lagsInR(r.steps())}
matrix(ARMAacf(ar, ma, lag.max = max(lags, length(ar) + length(ma) + 1))[1 + lags], length(rows))`,
  };
}

const order = (name: string, prefix: string, label: string, help: string) =>
  ({ name, kind: "count", prefix, label, help, most: LIMITS.armaOrder, initial: 1 }) as const;

export const arma: CorrelationStructure = {
  type: "arma",
  label: "ARMA(p, q)",
  help: "A series in regular steps whose errors cycle, follow a season, or fade in a way that AR(1) does not capture.",
  fields: [
    order("p", "ar", "AR order p", "How many earlier errors each error depends on."),
    order("q", "ma", "MA order q", "How many earlier shocks each error depends on."),
    ...SEASON,
  ],
  needs: [],
  uses: ["time", "group"],
  isSerial: true,
  armaOrders: ({ p = 0, q = 0 }) => ({ p: Number(p), q: Number(q) }),
  countsSteps: true,
  name: (spec) => nameOf(ordersOf(spec)),
  prepare(spec, layout) {
    const { p, q, seasonalP, seasonalQ, period } = ordersOf(spec);
    if (p + q + seasonalP + seasonalQ === 0)
      throw new AitkenError(
        "bad-model",
        "ARMA(0, 0) is no correlation at all. Raise p or q, or choose independent errors.",
        { field: "correlation" },
      );
    const steps = layout.steps();
    const gaps = gapsOf(steps, layout.groupStarts);
    const undetermined = gaps.lengths.length === 1 ? NO_PAIRS : undefined;
    checkSeason(spec, layout, gaps);
    const [ar, ma] = [familyOf(AR, p, undetermined), familyOf(MA, q, undetermined)];
    const [seasonalAr, seasonalMa] = [familyOf(SEASONAL_AR, seasonalP), familyOf(SEASONAL_MA, seasonalQ)];
    const polynomials = [ar, ma, seasonalAr, seasonalMa];
    const parts = new Parts(polynomials);
    const isValid = (values: Float64Array) =>
      polynomials.every((each) =>
        areStationary(partialsFromCoefficients(parts.valuesOf(each, values).map((value) => each.sign * value))),
      );
    const processAt = (values: Float64Array) =>
      new StateSpace(
        withSeason(parts.valuesOf(ar, values), parts.valuesOf(seasonalAr, values), period, ar.sign),
        withSeason(parts.valuesOf(ma, values), parts.valuesOf(seasonalMa, values), period, ma.sign),
      );
    const factorFor = kalmanFactors(gaps);
    const gradient: Correlation["gradient"] = (values, adjoint) => {
      const slopes = armaGradient(processAt(values), layout.groupStarts, adjoint);
      return Float64Array.of(...slopes.ar.subarray(0, p), ...slopes.shock.subarray(1, q + 1));
    };
    const hasGaps = gaps.lengths.some((length, kind) => kind > 0 && length !== 1);
    return {
      ...(p + q > FEW_TERMS &&
        Math.min(p, q) > 1 &&
        period === 0 &&
        !hasGaps && { gradient, growth: armaGrowth(p, q) }),
      parameters: parts.parameters,
      parameterisation: (held, residuals) => parts.parameterisation(held, residuals),
      factor: (values) => (isValid(values) ? factorFor(processAt(values)) : undefined),
      entries(values) {
        const process = processAt(values);
        return (row, other) => process.autocorrelation(Math.abs(steps[row] - steps[other]));
      },
    };
  },
  inR(spec, r) {
    const orders = ordersOf(spec);
    if (orders.period > 0) return seasonalInR(orders, r);
    const { p, q } = orders;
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
