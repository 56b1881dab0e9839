// The coverage benchmark's binary responses and counts, in the form of coverage-designs.mjs. A slope within a group is not
// the one over the population, which `check` would estimate, so the mixed logits are only fitted as named.
import { ar1Series, binomial, logistic, negativeBinomial, poisson, range } from "../test/support/simulation.mjs";

const EXCHANGEABLE = { correlation: { type: "exchangeable" } };
const LOGIT = { formula: "y ~ x", family: "binomial" };
const POISSON = { formula: "y ~ x", family: "poisson" };

/** A factor with the mean 1. */
const logNormal = (normal, sd) => Math.exp(sd * normal - (sd * sd) / 2);

/** Each row copies its cluster's draw with this chance, which leaves every row's own chance as it is. */
function sharing(random, share) {
  const common = random.uniform();
  return (chance) => +((random.uniform() < share ? common : random.uniform()) < chance);
}

const clusterTrial = (clusters, size, intercept, share) => (random) =>
  range(clusters).flatMap((clinic) => {
    const [x, draw] = [clinic % 2, sharing(random, share)];
    return range(size + 2 * (clinic % 5), () => ({ clinic, x, y: draw(logistic(intercept + x)) }));
  });

const mixedTrial = (clusters, size, sd) => (random) =>
  range(clusters).flatMap((clinic) => {
    const [x, own] = [clinic % 2, random.normal(-0.5, sd)];
    return range(size, () => ({ clinic, x, y: binomial(random, logistic(own + x)) }));
  });

const repeatedCounts = (subjects, count) => (random) =>
  range(subjects).flatMap((subject) => {
    const [x, own] = [subject % 2, logNormal(random.normal(), 0.6)];
    return range(4, (visit) => ({ subject, visit, x, y: count(random, 2 * own * Math.exp(x)) }));
  });

function crossed(random) {
  const items = range(16, () => random.normal(-0.5, 0.6));
  return range(24).flatMap((subject) => {
    const own = random.normal(0, 0.8);
    return items.map((ofItem, item) => {
      const x = item % 2;
      return { subject, item, x, y: binomial(random, logistic(own + ofItem + x)) };
    });
  });
}

function trade(random) {
  const sizes = range(18, () => random.normal(0, 0.7));
  return range(18).flatMap((origin) =>
    range(18, (destination) => {
      const x = random.normal(0, 0.5);
      const mean = Math.exp(sizes[origin] + sizes[destination] + x);
      return { origin, destination, x, y: random.uniform() < 0.2 ? 0 : mean * logNormal(random.normal(), 0.7) };
    }),
  );
}

export const DESIGNS = [
  {
    name: "rare",
    title: "400 independent rows with about 20 events, logit",
    simulate: (random) => range(400, (i) => ({ x: i % 2, y: binomial(random, logistic(-3.55 + (i % 2))) })),
    model: LOGIT,
  },
  {
    name: "binary-trial",
    title: "12 clinics of 16 to 24, treated by clinic, logit GEE",
    simulate: clusterTrial(12, 16, -0.5, 0.3),
    model: { ...LOGIT, group: "clinic" },
    errors: EXCHANGEABLE,
  },
  {
    name: "rare-trial",
    title: "30 clinics of 20 to 28 with about 45 events, logit GEE",
    simulate: clusterTrial(30, 20, -3.3, 0.15),
    model: { ...LOGIT, group: "clinic" },
    errors: EXCHANGEABLE,
  },
  {
    name: "shares",
    title: "24 overdispersed batches of 30 trials, logit",
    simulate: (random) =>
      range(24, (batch) => {
        const [x, draw] = [batch % 2, sharing(random, 0.3)];
        const y = range(30, () => draw(logistic(x - 0.5))).filter(Boolean).length;
        return { x, y, n: 30 };
      }),
    model: { ...LOGIT, formula: "cbind(y, n - y) ~ x" },
  },
  {
    name: "repeated-counts",
    title: "20 subjects × 4 counts, Poisson GEE",
    simulate: repeatedCounts(20, poisson),
    model: { ...POISSON, group: "subject" },
    errors: EXCHANGEABLE,
  },
  {
    name: "count-series",
    title: "a step in a series of 48 counts, Poisson with AR(1)",
    simulate: (random) =>
      ar1Series(random, 48, 0.6).map((level, t) => {
        const x = +(t >= 24);
        return { t, x, y: poisson(random, 5 * Math.exp(x) * logNormal(level, 0.3)) };
      }),
    model: { ...POISSON, time: "t" },
    errors: { correlation: { type: "ar1" } },
  },
  {
    name: "overdispersed",
    title: "60 independent counts with theta 2, negative binomial",
    simulate: (random) =>
      range(60, () => random.normal(0, 0.5)).map((x) => ({ x, y: negativeBinomial(random, 4 * Math.exp(x), 2) })),
    model: { formula: "y ~ x", family: "negative-binomial" },
  },
  {
    name: "trade",
    title: "18 × 18 flows with zeros, Poisson with both absorbed",
    simulate: trade,
    model: { ...POISSON, formula: "y ~ x | origin + destination" },
  },
  {
    name: "mixed-trial",
    title: "12 clinics of 20, mixed logit",
    simulate: mixedTrial(12, 20, 0.7),
    model: { ...LOGIT, formula: "y ~ x + (1 | clinic)" },
    isNamedOnly: true,
  },
  {
    name: "mixed-triples",
    title: "120 subjects × 3 yeses or noes, SD 2, mixed logit",
    simulate: mixedTrial(120, 3, 2),
    model: { ...LOGIT, formula: "y ~ x + (1 | clinic)" },
    isNamedOnly: true,
  },
  {
    name: "mixed-crossed",
    title: "24 subjects × 16 items, treated by item, mixed logit",
    simulate: crossed,
    model: { ...LOGIT, formula: "y ~ x + (1 | subject) + (1 | item)" },
    isNamedOnly: true,
  },
  {
    name: "mixed-counts",
    title: "16 subjects × 4 counts with theta 3, mixed negative binomial",
    simulate: repeatedCounts(16, (random, mean) => negativeBinomial(random, mean, 3)),
    model: { formula: "y ~ x + (1 | subject)", family: "negative-binomial" },
  },
];
