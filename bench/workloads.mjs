// The benchmark's workloads: how each is simulated, what Aitken fits, and what it is held against.
import { ar1Series, armaSeries, normalVectors, range, sum } from "../test/support/simulation.mjs";

const regressors = (count) => range(count, (j) => `x${j + 1}`);
const formula = (count) => `y ~ ${regressors(count).join(" + ")}`;
const digits = (value) => Number(value.toPrecision(6));

/** One row: its layout columns, then y = 1 + Σ (j/10)·xⱼ + error, then the x's. `error` may depend on the x's. */
function row(random, layout, error, count = 5) {
  const x = range(count, (j) => digits(j === 0 ? random.uniform(1, 5) : random.normal()));
  const y = 1 + sum(x.map((value, j) => ((j + 1) / 10) * value)) + (typeof error === "function" ? error(x) : error);
  return [...layout, Number.isNaN(y) ? "" : digits(y), ...x];
}
const header = (layout, count = 5) => [...layout, "y", ...regressors(count)];

function* clustered(random, rows) {
  const effects = range(rows / 100, () => random.normal());
  yield header(["g"], 10);
  for (let i = 0; i < rows; i++) {
    const g = random.integer(effects.length);
    yield row(random, [g + 1], effects[g] + random.normal(), 10);
  }
}

function* series(random, errors) {
  yield header(["t"]);
  for (const [t, error] of errors.entries()) yield row(random, [t + 1], error);
}

function* panel(random, rows, power) {
  yield header(["g", "t"]);
  for (let g = 1; g <= rows / 10; g++) {
    for (const [t, error] of ar1Series(random, 10, 0.6).entries()) {
      yield row(random, [g, t + 1], ([x1]) => x1 ** power * error);
    }
  }
}

function* visits(random, rows, count) {
  const between = (a, b) => (1 + a / 5) * (1 + b / 5) * (0.3 + 0.7 * 0.6 ** Math.abs(a - b));
  const covariance = range(count, (a) => range(count, (b) => between(a, b)));
  const draw = normalVectors(random, covariance);
  yield header(["g", "t"]);
  for (let g = 1; g <= rows / count; g++) {
    for (const [t, error] of draw().entries()) yield row(random, [g, t + 1], random.uniform() < 0.15 ? NaN : error);
  }
}

function* places(random, rows) {
  const sites = range(rows, () => range(2, () => digits(random.uniform(0, 100))));
  const between = (a, b) => (a === b ? 1 : 0.8 * Math.exp(-Math.hypot(a[0] - b[0], a[1] - b[1]) / 10));
  const covariance = sites.map((a) => sites.map((b) => between(a, b)));
  const errors = normalVectors(random, covariance)();
  yield header(["east", "north"]);
  for (const [i, site] of sites.entries()) yield row(random, site, errors[i]);
}

/** The same field without its matrix: a sum of waves whose frequencies are drawn from the exponential kernel's spectrum. */
function* manyPlaces(random, rows) {
  const waves = range(1000, () => {
    const scale = 1 / (10 * Math.abs(random.normal()));
    return { east: scale * random.normal(), north: scale * random.normal(), phase: random.uniform(0, 2 * Math.PI) };
  });
  yield header(["east", "north"]);
  for (let i = 0; i < rows; i++) {
    const site = range(2, () => digits(random.uniform(0, 100)));
    let field = 0;
    for (const { east, north, phase } of waves) field += Math.cos(east * site[0] + north * site[1] + phase);
    yield row(random, site, Math.sqrt((2 * 0.8) / waves.length) * field + random.normal(0, Math.sqrt(0.2)));
  }
}

function* randomSlopes(random, rows) {
  yield header(["g"]);
  for (let g = 1; g <= rows / 10; g++) {
    const intercept = random.normal();
    const slope = 0.15 * intercept + random.normal(0, 0.4);
    for (let i = 0; i < 10; i++) yield row(random, [g], (x) => intercept + slope * x[1] + random.normal());
  }
}

/** Each row has a level of both factors, drawn independently. */
function* twoFactors(random, rows, levelCounts) {
  const [first, second] = levelCounts.map((count, k) => range(Math.round(count), () => random.normal(0, 1 - 0.3 * k)));
  yield header(["a", "b"]);
  for (let i = 0; i < rows; i++) {
    const [a, b] = [random.integer(first.length), random.integer(second.length)];
    yield row(random, [a + 1, b + 1], first[a] + second[b] + random.normal());
  }
}

/** A shared part, a part that fades with distance in the file and an own part, times unequal sds: no cell is zero. */
function givenMatrix(random, rows) {
  const sds = range(rows, () => random.uniform(0.5, 2));
  const [shared, fading] = [random.normal(), ar1Series(random, rows, 0.995)];
  const error = (i) =>
    sds[i] * (Math.sqrt(0.1) * shared + Math.sqrt(0.6) * fading[i] + random.normal(0, Math.sqrt(0.3)));
  const cell = (i, j) => digits(sds[i] * sds[j] * (i === j ? 1 : 0.1 + 0.6 * 0.995 ** Math.abs(i - j)));
  return {
    "data.csv": [header([]), ...range(rows, (i) => row(random, [], error(i)))],
    "matrix.csv": range(rows, (i) => range(rows, (j) => cell(i, j))),
  };
}

const inPanel = { formula: formula(5), group: "g", time: "t", correlation: { type: "ar1" } };
const inVisits = { ...inPanel, correlation: { type: "unstructured" }, variance: { type: "by-group", on: "t" } };
const inSpace = {
  formula: formula(5),
  coordinates: ["east", "north"],
  correlation: { type: "spatial", kernel: "exponential", nugget: true },
};

/**
 * `simulate` returns each file's lines, as arrays of cells. `target` is how many times as fast as the peer Aitken must
 * be. `tolerance` bounds the differences from the peer's estimates and standard errors, in standard errors: arima's
 * come from a numerical Hessian at a loosely converged optimum. A `dense` workload is cubic in its rows.
 * A peer that cannot take the rows is timed `on` another workload, and its figures are not compared.
 */
export const WORKLOADS = [
  {
    name: "ols",
    title: "OLS, 10 regressors, CR1 on clusters of 100",
    rows: 1_000_000,
    simulate: (random, rows) => ({ "data.csv": clustered(random, rows) }),
    model: { formula: formula(10), standardErrors: { type: "cr1", cluster: "g" } },
    peer: { name: "fixest", runtime: "R", tolerance: 1e-6 },
    target: 1.2,
    megabytes: 500,
  },
  {
    name: "ar1",
    title: "AR(1) by ML, one series",
    rows: 300_000,
    simulate: (random, rows) => ({ "data.csv": series(random, ar1Series(random, rows, 0.7)) }),
    model: { formula: formula(5), time: "t", correlation: { type: "ar1" }, method: "ml" },
    peer: { name: "arima", runtime: "R", tolerance: 0.05 },
    target: 12,
    megabytes: 400,
  },
  {
    name: "arma",
    title: "ARMA(2, 1) by ML",
    rows: 50_000,
    simulate: (random, rows) => ({ "data.csv": series(random, armaSeries(random, rows, [0.6, -0.3], [0.4])) }),
    model: { formula: formula(5), time: "t", correlation: { type: "arma", p: 2, q: 1 }, method: "ml" },
    peer: { name: "arima", runtime: "R", tolerance: 0.05 },
    target: 5,
    megabytes: 400,
  },
  {
    name: "panel",
    title: "AR(1) by REML, groups of 10",
    rows: 200_000,
    simulate: (random, rows) => ({ "data.csv": panel(random, rows, 0) }),
    model: inPanel,
    peer: { name: "nlme", runtime: "R", tolerance: 1e-3 },
    target: 10,
    megabytes: 400,
  },
  {
    name: "power",
    title: "the same with a power variance function",
    rows: 200_000,
    simulate: (random, rows) => ({ "data.csv": panel(random, rows, 0.7) }),
    model: { ...inPanel, variance: { type: "power", on: "x1" } },
    peer: { name: "nlme", runtime: "R", tolerance: 1e-3 },
    target: 8,
    megabytes: 400,
  },
  {
    name: "unstructured",
    title: "unstructured, 6 visits, 15% missing",
    rows: 12_000,
    simulate: (random, rows) => ({ "data.csv": visits(random, rows, 6) }),
    model: inVisits,
    peer: { name: "mmrm", runtime: "R", tolerance: 0.01 },
    target: 6,
    megabytes: 400,
  },
  {
    name: "spatial",
    title: "spatial exponential with a nugget, REML",
    rows: 1_000,
    dense: true,
    simulate: (random, rows) => ({ "data.csv": places(random, rows) }),
    model: inSpace,
    peer: { name: "nlme", runtime: "R", tolerance: 1e-3 },
    target: 8,
    megabytes: 400,
  },
  {
    name: "matrix",
    title: "a given matrix, read from CSV",
    rows: 2_000,
    dense: true,
    simulate: givenMatrix,
    model: { formula: formula(5), correlation: { type: "matrix", file: "matrix.csv" } },
    peer: { name: "statsmodels", runtime: "Python", tolerance: 1e-6 },
    target: 1,
    megabytes: 400,
  },
  {
    name: "kenward-roger",
    title: "unstructured, Kenward-Roger, 10 visits",
    rows: 10_000,
    simulate: (random, rows) => ({ "data.csv": visits(random, rows, 10) }),
    model: { ...inVisits, standardErrors: { type: "kenward-roger" } },
    peer: { name: "mmrm", runtime: "R", tolerance: 0.01 },
    target: 10,
    megabytes: 400,
  },
  {
    name: "slopes",
    title: "a random intercept and slope, groups of 10",
    rows: 200_000,
    simulate: (random, rows) => ({ "data.csv": randomSlopes(random, rows) }),
    model: { formula: `${formula(5)} + (x2 | g)` },
    peer: { name: "lme4", runtime: "R", tolerance: 1e-3 },
    target: 6,
    megabytes: 400,
  },
  {
    name: "crossed",
    title: "crossed intercepts, 3,000 × 1,000 levels",
    rows: 75_000,
    simulate: (random, rows) => ({ "data.csv": twoFactors(random, rows, [rows / 25, 1000]) }),
    model: { formula: `${formula(5)} + (1 | a) + (1 | b)` },
    peer: { name: "lme4", runtime: "R", tolerance: 1e-3 },
    target: 1.5,
    megabytes: 400,
  },
  {
    name: "absorbed",
    title: "50,000 and 1,000 absorbed levels, CR1",
    rows: 1_000_000,
    simulate: (random, rows) => ({ "data.csv": twoFactors(random, rows, [rows / 20, 1000]) }),
    model: { formula: `${formula(5)} | a + b`, standardErrors: { type: "cr1", cluster: "a" } },
    peer: { name: "fixest", runtime: "R", tolerance: 1e-3 },
    target: 1,
    megabytes: 600,
  },
  {
    name: "places",
    title: "spatial as above, by 30 neighbours",
    rows: 100_000,
    simulate: (random, rows) => ({ "data.csv": manyPlaces(random, rows) }),
    model: inSpace,
    peer: { name: "nlme, 1,000", runtime: "R", on: "spatial" },
    target: 1,
    megabytes: 600,
  },
];
