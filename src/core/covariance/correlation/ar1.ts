import type { Axis } from "../../numeric/descent";
import { lagsInR } from "../in-r";
import { correlationScale, MARGIN, type Parameter, RANDOM_WALK } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { gapsOf, markovCorrelation, NO_PAIRS, smallestGap, usualGap } from "./markov";
import { NUGGET, nuggetInName, nuggetInR, withNugget } from "./nugget";

/** Correlations to try, at the usual distance between rows. */
const GUESSES = [0.2, 0.45, 0.65, 0.8, 0.9, 0.96, 0.99, 0.999];
/** Any nearer to 1, rho keeps too few digits to be searched. */
const NEAREST_TO_ONE = 1 - 1e-13;

/** The coordinate at which rows so many steps apart have this correlation. */
const coordinateFor = (correlation: number, gap: number) =>
  Math.atanh(Math.min(NEAREST_TO_ONE, correlation ** (1 / gap)));

function axisFor(smallest: number, usual: number): Axis {
  const [lower, upper] = [-coordinateFor(1 - MARGIN, smallest), coordinateFor(1 - MARGIN, usual)];
  // Close repeats may be correlated when rows at the usual distance are not.
  const closer: number[] = [];
  for (let gap = usual / 3; gap >= smallest; gap /= 3) closer.unshift(coordinateFor(GUESSES[0], gap));
  const positive = [...closer, ...GUESSES.map((guess) => coordinateFor(guess, usual))];
  const negative = positive.map((coordinate) => Math.max(lower, -coordinate)).reverse();
  return { lower, upper, grid: [lower, ...negative, 0, ...positive, upper] };
}

export const ar1: CorrelationStructure = {
  type: "ar1",
  label: "AR(1)",
  help: "A series in regular steps, where each error carries over a share, rho, of the one before.",
  fields: [NUGGET],
  needs: [],
  uses: ["time", "group"],
  holdsIndependence: "inside",
  specialCaseOf: ["toeplitz", "antedependence", "unstructured"],
  isFirstOrder: true,
  armaOrders: () => ({ p: 1, q: 0 }),
  isSerial: true,
  countsSteps: true,
  name: (spec) => `AR(1)${nuggetInName(spec)}`,
  prepare(spec, layout, _files, hasNoise) {
    const steps = hasNoise ? layout.stepsWithTies() : layout.steps();
    const gaps = gapsOf(steps, layout.groupStarts);
    const usual = usualGap(gaps);
    const rho: Parameter = {
      name: "rho",
      ...correlationScale([]),
      axis: axisFor(smallestGap(gaps) ?? 1, usual || 1),
      boundaries: [
        {
          meaning:
            "the errors alternate in sign without dying away. Look for a pattern with a period of two steps, or a series that was differenced once too often",
        },
        RANDOM_WALK,
      ],
      undetermined: usual === undefined ? NO_PAIRS : undefined,
    };
    const series = markovCorrelation(steps, gaps, rho, (value) => [Math.sign(value), Math.log(Math.abs(value))]);
    return withNugget(series, spec, layout);
  },
  inR: (spec, r) => ({
    nlme: spec.nugget ? { lacking: "AR(1) with a nugget" } : { make: "corAR1", args: [...r.values, r.form(r.steps())] },
    mmrm: spec.nugget ? undefined : { type: "ar1" },
    definition: nuggetInR(spec, `p[1]^${lagsInR(r.steps())}`),
  }),
};
