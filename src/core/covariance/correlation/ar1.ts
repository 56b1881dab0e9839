import { lagsInR } from "../in-r";
import { ATANH_LIMIT, correlationScale, type Parameter } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { gapsOf, markovCorrelation, NO_PAIRS, usualGap } from "./markov";

/** Correlations to try, at the usual distance between rows. */
const GUESSES = [0.2, 0.45, 0.65, 0.8, 0.9, 0.96, 0.99, 0.999];

export const ar1: CorrelationStructure = {
  type: "ar1",
  label: "AR(1)",
  help: "A series in regular steps, where each error carries over a share, rho, of the one before.",
  fields: [],
  needs: [],
  uses: ["time", "group"],
  methods: ["prais-winsten", "cochrane-orcutt"],
  isSerial: true,
  name: () => "AR(1)",
  prepare(_spec, layout) {
    const steps = layout.steps();
    const gaps = gapsOf(steps, layout.groupStarts);
    const usual = usualGap(gaps);
    const positive = [
      ...GUESSES.map((guess) => Math.min(ATANH_LIMIT, Math.atanh(guess ** (1 / (usual ?? 1))))),
      ATANH_LIMIT,
    ];
    const rho: Parameter = {
      name: "rho",
      ...correlationScale([...positive.map((coordinate) => -coordinate).reverse(), 0, ...positive]),
      boundaries: [
        {
          meaning:
            "the errors alternate in sign without dying away. Look for a pattern with a period of two steps, or a series that was differenced once too often",
        },
        { meaning: "the errors wander like a random walk and never return to a level", isUnitRoot: true },
      ],
      undetermined: usual === undefined ? NO_PAIRS : undefined,
    };
    return markovCorrelation(steps, gaps, rho, (value) => [Math.sign(value), Math.log(Math.abs(value))]);
  },
  inR: (_spec, r) => ({
    nlme: { make: "corAR1", args: [...r.values, r.form(r.steps())] },
    definition: `p[1]^${lagsInR(r.steps())}`,
  }),
};
