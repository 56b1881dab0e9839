import { evenly } from "../../numeric/vectors";
import { lagsInR } from "../in-r";
import { logit, MARGIN, NO_CORRELATION, type Parameter, RANDOM_WALK } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { gapsOf, markovCorrelation, NO_PAIRS, smallestGap, usualGap } from "./markov";
import { NUGGET, nuggetInName, nuggetInR, withNugget } from "./nugget";

export const car1: CorrelationStructure = {
  type: "car1",
  label: "Continuous-time AR(1)",
  help: "A series at irregular times, where the correlation fades with the time between two rows.",
  fields: [NUGGET],
  needs: ["time"],
  uses: ["group"],
  holdsIndependence: "at an edge",
  specialCaseOf: ["antedependence", "unstructured"],
  isSerial: true,
  isContinuous: true,
  name: (spec) => `continuous-time AR(1)${nuggetInName(spec)}`,
  prepare(spec, layout, _files, hasNoise) {
    const times = hasNoise ? layout.timesWithTies() : layout.times();
    const gaps = gapsOf(times, layout.groupStarts);
    const usual = usualGap(gaps);
    // The coordinate is the logit of the correlation across the smallest gap. It ends where that is all but 0, and
    // where the correlation across the usual gap is all but 1.
    const spacing = smallestGap(gaps) ?? 1;
    const beyond = Math.log(Math.max(1, (usual ?? 1) / spacing));
    const [lower, upper] = [logit(MARGIN), logit(1 - MARGIN) + beyond];
    const grid = [lower, -8, ...evenly(-5, 5 + beyond, 11 + Math.round(beyond)), 8 + beyond, upper];
    // Its value is the rate −log rho: with times in seconds, rho itself is too near 1 to keep its digits.
    const rho: Parameter = {
      name: "rho",
      axis: { lower, upper, grid },
      toValue: (coordinate) => Math.log1p(Math.exp(-coordinate)) / spacing,
      toCoordinate: (rate) => -Math.log(Math.expm1(rate * spacing)),
      shown: { from: (rate) => Math.exp(-rate), to: (figure) => -Math.log(figure) },
      range: { lower: 0, upper: 1 },
      boundaries: [
        {
          meaning: "neighbouring errors are not positively correlated, so independent errors fit as well",
          isArbitrary: MARGIN ** (1 / spacing) > 1e-3,
          instead: NO_CORRELATION,
        },
        { ...RANDOM_WALK, isArbitrary: MARGIN / (usual || spacing) > 1e-3 },
      ],
      undetermined: usual === undefined ? NO_PAIRS : undefined,
    };
    const series = markovCorrelation(times, gaps, rho, (rate) => [1, -rate]);
    return withNugget(series, spec, layout);
  },
  inR: (spec, r) => ({
    nlme: spec.nugget
      ? { lacking: "continuous-time AR(1) with a nugget" }
      : { make: "corCAR1", args: [...r.values, r.form(r.times())] },
    mmrm: spec.nugget ? undefined : { type: "sp_exp", coordinates: [r.times()] },
    definition: nuggetInR(spec, `p[1]^${lagsInR(r.times())}`),
  }),
};
