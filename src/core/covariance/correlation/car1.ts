import { evenly } from "../../numeric/vectors";
import { lagsInR } from "../in-r";
import { logit, MARGIN, NO_CORRELATION, type Parameter } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { gapsOf, markovCorrelation, NO_PAIRS, smallestGap, usualGap } from "./markov";

export const car1: CorrelationStructure = {
  type: "car1",
  label: "Continuous-time AR(1)",
  help: "A series at irregular times, where the correlation fades with the time between two rows.",
  fields: [],
  needs: ["time"],
  uses: ["group"],
  isSerial: true,
  name: () => "continuous-time AR(1)",
  prepare(_spec, layout) {
    const times = layout.times();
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
        {
          meaning: "the errors wander like a random walk and never return to a level",
          isArbitrary: MARGIN / (usual || spacing) > 1e-3,
          isUnitRoot: true,
        },
      ],
      undetermined: usual === undefined ? NO_PAIRS : undefined,
    };
    return markovCorrelation(times, gaps, rho, (rate) => [1, -rate]);
  },
  inR: (_spec, r) => ({
    nlme: { make: "corCAR1", args: [...r.values, r.form(r.times())] },
    definition: `p[1]^${lagsInR(r.times())}`,
  }),
};
