// The coverage benchmark's staggered treatments, instruments and surveys, in the form of coverage-designs.mjs.
import { ar1Series, binomial, logistic, mean, range } from "../test/support/simulation.mjs";

/** The effect grows with the years since adoption, and averages 1 over the treated rows. */
const staggered = (states, starts) => (random) => {
  const rows = range(states).flatMap((state) => {
    const [start, level] = [starts[state % starts.length], random.normal()];
    return ar1Series(random, 10, 0.6).map((error, t) => ({
      state,
      year: 2000 + t,
      since: t - start,
      rest: level + t / 4 + error,
    }));
  });
  const usual = mean(rows.filter(({ since }) => since >= 0).map(({ since }) => 1 + since));
  return rows.map(({ state, year, since, rest }) => ({
    state,
    year,
    x: +(since >= 0),
    y: rest + Math.max(0, 1 + since) / usual,
  }));
};
const TWO_WAY = { formula: "y ~ x | state + year" };
const IMPUTED = { formula: "y ~ treated(x) | state + year", group: "state", time: "year" };

const instrumented = (strength) => (random) =>
  range(300, () => {
    const [z, w, shared] = [random.normal(), random.normal(), random.normal()];
    const x = strength * (z + w) + shared;
    return { z, w, x, y: x + (0.8 * shared + random.normal(0, 0.6)) * (0.5 + Math.abs(z) / 2) };
  });
const TWO_STAGE = { formula: "y ~ 1 | x ~ z + w", standardErrors: { type: "hc3" } };

/** The strata differ in level, the clusters in level and slope, and the weights go with the regressor. */
const sampled = (respond) => (random) =>
  range(15).flatMap((stratum) =>
    range(2).flatMap((psu) => {
      const centre = random.normal(0, 0.5);
      const slope = random.normal(0, 0.15);
      return range(20, () => {
        const x = random.normal(centre);
        return {
          stratum,
          psu,
          x,
          weight: 1 + 2 * (x > 0) + (stratum % 3),
          y: respond(random, x, slope * x + Math.sin(stratum) / 4),
        };
      });
    }),
  );
const SURVEY = {
  formula: "y ~ x",
  weights: { column: "weight", as: "probability" },
  standardErrors: { type: "survey", strata: "stratum", cluster: "psu" },
};

export const DESIGNS = [
  {
    name: "staggered",
    title: "40 states × 10 years in 3 cohorts, 10 never treated",
    simulate: staggered(40, [2, 4, 7, 99]),
    model: TWO_WAY,
    errors: IMPUTED,
  },
  {
    name: "lone-cohorts",
    title: "14 states, 7 of them each a cohort",
    simulate: staggered(14, [2, 3, 4, 5, 6, 7, 8, ...range(7, () => 99)]),
    model: TWO_WAY,
    errors: IMPUTED,
  },
  {
    name: "weak",
    title: "300 rows, two instruments with F near 3",
    simulate: instrumented(0.08),
    model: TWO_STAGE,
    isNamedOnly: true,
  },
  {
    name: "strong",
    title: "the same with F near 40",
    simulate: instrumented(0.36),
    model: TWO_STAGE,
    isNamedOnly: true,
  },
  {
    name: "survey",
    title: "a survey of 15 strata × 2 clusters × 20",
    simulate: sampled((random, x, error) => x + error + random.normal()),
    model: SURVEY,
    isNamedOnly: true,
  },
  {
    name: "survey-logit",
    title: "the same with a yes or no",
    simulate: sampled((random, x, error) => binomial(random, logistic(x + error))),
    model: { ...SURVEY, family: "binomial" },
    isNamedOnly: true,
  },
];
