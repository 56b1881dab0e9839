// The designs of the coverage benchmark. Each has:
//   simulate  a seeded generator to rows, or to { rows, files }
//   model     the formula and the layout, which is all that `check` is told
//   errors    the right error model; it gets the small-sample correction unless it names its standard errors
//   term      the coefficient whose interval is counted, which is `x` unless stated. Its true value is 1.
//   least     the least coverage of the right model, where that is not 93%
//   isNamedOnly  where `check` has nothing to choose
import { ar1Series, armaSeries, normalVectors, randomTree, range } from "../test/support/simulation.mjs";

const AR1 = { correlation: { type: "ar1" } };
const SERIES = { formula: "y ~ x", time: "t" };
const TREE = { type: "tree", file: "tree.nwk", model: "pagel" };

const series = (errors, xAt) => errors.map((error, t) => ({ t, x: xAt(t), y: xAt(t) + error }));

function litters(random) {
  return range(10).flatMap((litter) => {
    const [x, shared] = [litter % 2, random.normal(0, Math.sqrt(0.3))];
    return range(4 + (litter % 5), () => ({ litter, x, y: x + shared + random.normal(0, Math.sqrt(0.7)) }));
  });
}

const VISIT_SDS = [1, 1.2, 1.5, 1.8];
const VISIT_CORRELATIONS = [
  [1, 0.6, 0.5, 0.3],
  [0.6, 1, 0.7, 0.5],
  [0.5, 0.7, 1, 0.8],
  [0.3, 0.5, 0.8, 1],
];

/** After each visit one subject in eight drops out. The term is the treatment's effect at the last visit. */
function trial(random) {
  const covariance = VISIT_CORRELATIONS.map((row, i) => row.map((entry, j) => entry * VISIT_SDS[i] * VISIT_SDS[j]));
  const draw = normalVectors(random, covariance);
  return range(20).flatMap((subject) => {
    let attended = 1;
    while (attended < 4 && random.uniform() > 1 / 8) attended++;
    const x = subject % 2;
    return draw()
      .slice(0, attended)
      .map((error, i) => ({ subject, visit: i + 1, x, y: x + error }));
  });
}

/** A share `nugget` of the variance is each place's own. The regressor is as smooth as the errors. */
function places(random) {
  const sites = range(50, () => ({ east: random.uniform(), north: random.uniform() }));
  const near = (a, b) => Math.exp(-Math.hypot(a.east - b.east, a.north - b.north) / 0.25);
  const nugget = 0.2;
  const draw = normalVectors(
    random,
    sites.map((a) => sites.map((b) => (a === b ? 1 : (1 - nugget) * near(a, b)))),
  );
  const [x, errors] = [draw(), draw()];
  return sites.map((site, i) => ({ ...site, x: x[i], y: x[i] + errors[i] }));
}

/** The regressor evolves along the tree, and the errors have a lambda of 0.7. */
function species(random) {
  const names = range(40, (i) => `s${i}`);
  const { newick, shared } = randomTree(random, names);
  const x = normalVectors(random, shared)();
  const errors = normalVectors(
    random,
    shared.map((row, i) => row.map((entry, j) => (i === j ? entry : 0.7 * entry))),
  )();
  return { rows: names.map((name, i) => ({ name, x: x[i], y: x[i] + errors[i] })), files: { "tree.nwk": newick } };
}

/** The term is the mean slope over time. */
function growth(random) {
  return range(12).flatMap((subject) => {
    const [level, slope] = [random.normal(), random.normal(1, 0.3)];
    return range(6, (x) => ({ subject, x, y: level + slope * x + random.normal() }));
  });
}

/** Half of the variance is between the studies. */
function studies(random) {
  return range(12, () => {
    const v = random.uniform(0.02, 0.18);
    return { v, y: random.normal(1, Math.sqrt(0.1 + v)) };
  });
}

/** Half of the regressor's variance is the cluster's, and so is half of the error's. */
function clusters(random) {
  return [5, 6, 8, 10, 14, 20, 28, 40, 55, 80].flatMap((size, cluster) => {
    const [level, shared] = [random.normal(), random.normal()];
    return range(size, () => {
      const x = random.normal(level);
      return { cluster, x, y: x + random.normal(shared) };
    });
  });
}

/** The regressor and the errors both have a rho of 0.6, on top of effects that the formula absorbs. */
function firms(random) {
  const years = range(8, () => random.normal());
  return range(12).flatMap((firm) => {
    const [level, x, errors] = [random.normal(), ar1Series(random, 8, 0.6), ar1Series(random, 8, 0.6)];
    return years.map((effect, year) => ({ firm, year, x: x[year], y: level + effect + x[year] + errors[year] }));
  });
}

/** The treatment x goes to whole plots, and the dose to their quarters. Whole plots vary with this standard deviation. */
function splitPlot(random, wholePlotSd) {
  return range(6).flatMap((block) => {
    const level = random.normal();
    return range(3).flatMap((x) => {
      const plot = level + random.normal(0, wholePlotSd);
      return range(4, (dose) => ({ block, x, dose, y: x + dose + plot + random.normal() }));
    });
  });
}

export const DESIGNS = [
  {
    name: "trend",
    title: "a trend, 20 rows, rho 0.7",
    simulate: (random) => series(ar1Series(random, 20, 0.7), (t) => t),
    model: SERIES,
    errors: AR1,
  },
  {
    name: "step",
    title: "a step in 30 rows, rho 0.4",
    simulate: (random) => series(ar1Series(random, 30, 0.4), (t) => +(t >= 15)),
    model: SERIES,
    errors: AR1,
  },
  {
    name: "litters",
    title: "10 litters of 4 to 8, treated by litter",
    simulate: litters,
    model: { formula: "y ~ x", group: "litter" },
    errors: { correlation: { type: "exchangeable" } },
  },
  {
    name: "visits",
    title: "20 subjects × 4 visits with drop-out, unstructured",
    simulate: trial,
    model: { formula: "y ~ x * factor(visit)", baselines: { visit: 4 }, time: "visit", group: "subject" },
    errors: { correlation: { type: "unstructured" }, variance: { type: "by-group", on: "visit" } },
    least: 0.92,
  },
  {
    name: "power",
    title: "24 rows whose spread grows as a power",
    simulate: (random) => range(24, (i) => ({ x: i + 1, y: 10 + i + 1 + random.normal(0, 0.2 * (i + 1)) })),
    model: { formula: "y ~ x" },
    errors: { variance: { type: "power", on: "x" } },
  },
  {
    name: "arma",
    title: "a trend, 60 rows, ARMA(1, 1) with 0.6 and 0.3",
    simulate: (random) => series(armaSeries(random, 60, [0.6], [0.3]), (t) => t),
    model: SERIES,
    errors: { correlation: { type: "arma", p: 1, q: 1 } },
  },
  {
    name: "space",
    title: "50 places, exponential with a nugget",
    simulate: places,
    model: { formula: "y ~ x", coordinates: ["east", "north"] },
    errors: { correlation: { type: "spatial", kernel: "exponential", nugget: true } },
  },
  {
    name: "tree",
    title: "40 species, Pagel's lambda 0.7",
    simulate: species,
    // A rival names the tree, so that the model itself has no correlation to start from.
    model: { formula: "y ~ x", label: "name", compare: [{ name: "tree", correlation: TREE }] },
    errors: { correlation: TREE },
  },
  {
    name: "unequal",
    title: "groups of 8 and 24, the smaller with twice the spread",
    simulate: (random) =>
      range(32, (i) => (i < 8 ? { arm: "b", y: random.normal(1, 2) } : { arm: "a", y: random.normal() })),
    model: { formula: "y ~ arm" },
    errors: { variance: { type: "by-group", on: "arm" } },
    term: "armb",
  },
  {
    name: "independent",
    title: "a trend, 30 rows, independent errors",
    simulate: (random) => series(ar1Series(random, 30, 0), (t) => t),
    model: SERIES,
    errors: {},
  },
  {
    name: "slopes",
    title: "12 subjects × 6 times, random slopes",
    simulate: growth,
    model: { formula: "y ~ x", time: "x", group: "subject" },
    errors: { formula: "y ~ x + (x | subject)" },
  },
  {
    name: "split-plot",
    title: "a split plot, 6 blocks × 3 whole plots × 4",
    simulate: (random) => splitPlot(random, 0.8),
    model: { formula: "y ~ x + dose" },
    errors: { formula: "y ~ x + dose + (1 | block/x)" },
  },
  {
    name: "factorial",
    title: "the same rows, where whole plots do not differ",
    simulate: (random) => splitPlot(random, 0),
    model: { formula: "y ~ x + dose" },
    errors: { formula: "y ~ x + dose + (1 | block)" },
  },
  {
    name: "meta",
    title: "a meta-analysis of 12 studies, Knapp-Hartung",
    simulate: studies,
    model: { formula: "y ~ 1", knownVariance: { column: "v", as: "variance" } },
    term: "(Intercept)",
  },
  {
    name: "nugget",
    title: "a trend, 80 rows, rho 0.8 with a nugget of 0.3",
    simulate: (random) =>
      series(
        ar1Series(random, 80, 0.8).map((error) => random.normal(Math.sqrt(0.7) * error, Math.sqrt(0.3))),
        (t) => t,
      ),
    model: SERIES,
    errors: { correlation: { type: "ar1", nugget: true } },
  },
  {
    name: "two-way",
    title: "12 firms × 8 years, both absorbed, rho 0.6",
    simulate: firms,
    model: { formula: "y ~ x | firm + year", time: "year", group: "firm" },
    errors: AR1,
  },
  ...[
    ["cr2", "CR2"],
    ["wild-bootstrap", "the wild bootstrap", { type: "wild-bootstrap" }],
  ].map(([name, label, standardErrors]) => ({
    name,
    title: `10 clusters of 5 to 80 rows, OLS with ${label}`,
    simulate: clusters,
    model: { formula: "y ~ x", group: "cluster" },
    errors: { standardErrors },
    isNamedOnly: true,
  })),
];
