// Work inside the stated limits that is easily made slow: how each is simulated, what is asked, and how long it may take.
import { ar1Series, armaSeries, normalVectors, range, sum } from "../test/support/simulation.mjs";

const digits = (value) => Number(value.toPrecision(6));
const names = (count) => range(count, (j) => `x${j + 1}`);
const formula = (count) => `y ~ ${names(count).join(" + ")}`;

/** y, then the x's that it depends on. */
function regression(random, error, count) {
  const x = range(count, () => Number(random.normal().toFixed(3)));
  return [digits(1 + sum(x) / 2 + error), ...x];
}

function* series(random, errors, count) {
  yield ["t", "y", ...names(count)];
  for (const [t, error] of errors.entries()) yield [t + 1, ...regression(random, error, count)];
}

/** The first column is different in every row: a number, or a text. */
const identified = (idOf) =>
  function* (random, rows) {
    yield ["id", "y", ...names(2)];
    for (let i = 0; i < rows; i++) yield [idOf(i), ...regression(random, random.normal(), 2)];
  };

/** Two unrelated categories, f and g, whose spread differs by f. */
const categories = (levels) =>
  function* (random, rows) {
    const [effects, sds] = [range(levels, () => random.normal()), range(levels, () => random.uniform(0.5, 2))];
    yield ["f", "g", "y", ...names(2)];
    for (let i = 0; i < rows; i++) {
      const [f, g] = [random.integer(levels), random.integer(levels)];
      yield [`f${f}`, `g${g}`, ...regression(random, effects[f] + random.normal(0, sds[f]), 2)];
    }
  };

/** A tenth of the 30 × 30 cells have no response, and of the other rows one in ten. */
function* emptyCells(random, rows) {
  const isEmpty = range(900, () => random.uniform() < 0.1);
  yield ["f", "g", "y"];
  for (let i = 0; i < rows; i++) {
    const cell = i % 900;
    const y = isEmpty[cell] || random.uniform() < 0.1 ? "" : digits(cell / 300 + random.normal());
    yield [`f${cell % 30}`, `g${Math.floor(cell / 30)}`, y];
  }
}

const visits = (count, missing) =>
  function* (random, rows) {
    const between = (a, b) => (1 + a / count) * (1 + b / count) * (0.3 + 0.7 * 0.6 ** Math.abs(a - b));
    const covariance = range(count, (a) => range(count, (b) => between(a, b)));
    const draw = normalVectors(random, covariance);
    yield ["g", "t", "y", ...names(2)];
    for (let g = 1; g <= rows / count; g++)
      for (const [t, error] of draw().entries())
        if (random.uniform() >= missing) yield [g, t + 1, ...regression(random, error, 2)];
  };

/** 18 subjects with up to four visits, independent errors, and seven responses missing. */
function* fewSubjects(random, rows) {
  yield ["g", "t", "f", "y", ...names(2)];
  for (const [i, cell] of random.shuffled(range(72)).slice(0, rows).entries()) {
    const [y, ...x] = regression(random, random.normal(), 2);
    yield [cell >> 2, cell % 4, random.pick(["a", "b", "c"]), i < 7 ? "" : y, ...x];
  }
}

function* panel(random, rows) {
  yield ["g", "t", "y", ...names(5)];
  for (let g = 1; g <= rows / 10; g++)
    for (const [t, error] of ar1Series(random, 10, 0.6).entries()) yield [g, t + 1, ...regression(random, error, 5)];
}

/** Each gives a table's lines, as arrays of cells. */
const TABLES = {
  "number-ids": identified((i) => 10_000_000 + i),
  "text-ids": identified((i) => `ID-${String(i).padStart(8, "0")}`),
  "long-series": (random, rows) => series(random, ar1Series(random, rows, 0.6), 149),
  "arma-series": (random, rows) => series(random, armaSeries(random, rows, [0.6, -0.3], [0.4]), 2),
  "many-columns": (random, rows) => series(random, ar1Series(random, rows, 0), 15_000),
  "200-levels": categories(200),
  "500-levels": categories(500),
  "empty-cells": emptyCells,
  "15-visits": visits(15, 0.1),
  "few-subjects": fewSubjects,
  "short-panel": panel,
};

export const CLIFF_TABLES = Object.entries(TABLES).map(([name, lines]) => ({
  name,
  simulate: (random, rows) => ({ "data.csv": lines(random, rows) }),
}));

const inPanel = { group: "g", time: "t" };
const unstructured = { ...inPanel, correlation: { type: "unstructured" } };
const onFactor = (type, cluster) => ({ formula: `${formula(2)} + f`, standardErrors: { type, cluster } });

/**
 * `work` is a command of the command line, `fit` by default, or `open` for the worker's part in opening a panel.
 * `seconds` is the most that it may take, or `asQuickAs` an earlier row that it must keep up with. `megabytes` bounds
 * its peak memory. `refusal` is the code with which it must be refused.
 */
export const CLIFFS = [
  { name: "open-numbers", title: "opening, with a numeric ID", table: "number-ids", rows: 1_000_000, work: "open" },
  {
    name: "open-ids",
    title: "opening, with a unique text ID",
    table: "text-ids",
    rows: 1_000_000,
    work: "open",
    asQuickAs: "open-numbers",
  },
  { name: "open-more-ids", title: "the same, ten times as long", table: "text-ids", rows: 10_000_000, work: "open" },
  {
    name: "memory",
    title: "150 coefficients with AR(1) and HC3",
    table: "long-series",
    rows: 1_000_000,
    model: { formula: formula(149), time: "t", correlation: { type: "ar1" }, standardErrors: { type: "hc3" } },
    megabytes: 4_000,
  },
  {
    name: "cr1-own",
    title: "a 200-level factor, CR1 on that column",
    table: "200-levels",
    rows: 100_000,
    model: onFactor("cr1", "f"),
    seconds: 4,
  },
  {
    name: "cr1-other",
    title: "the same, CR1 on 200 other clusters",
    table: "200-levels",
    rows: 100_000,
    model: onFactor("cr1", "g"),
    seconds: 4,
  },
  ...[
    ["two-way", "the same, CR1 on both", onFactor("cr1", ["f", "g"])],
    ["hc3", "the same, HC3", onFactor("hc3")],
    ["cr2-own", "the same, CR2 on that column", onFactor("cr2", "f")],
    ["cr2-other", "the same, CR2 on 200 other clusters", onFactor("cr2", "g")],
    ["cr3-other", "the same, CR3 on 200 other clusters", onFactor("cr3", "g")],
  ].map(([name, title, model]) => ({ name, title, table: "200-levels", rows: 100_000, model })),
  {
    name: "profile-visits",
    title: "all profile intervals, 15 visits",
    table: "15-visits",
    rows: 3_000,
    model: { formula: formula(2), ...unstructured, variance: { type: "by-group", on: "t" }, intervals: true },
  },
  {
    name: "profile-variances",
    title: "all profile intervals, 500 variances",
    table: "500-levels",
    rows: 10_000,
    model: { formula: formula(2), variance: { type: "by-group", on: "f" }, intervals: true },
  },
  {
    name: "check",
    title: "check on a panel",
    table: "short-panel",
    rows: 10_000,
    work: "check",
    model: { formula: formula(5), ...inPanel },
    seconds: 1.5,
  },
  {
    name: "check-large",
    title: "check on a panel",
    table: "short-panel",
    rows: 1_000_000,
    work: "check",
    model: { formula: formula(5), ...inPanel },
    seconds: 20,
  },
  {
    name: "comparison",
    title: "a comparison, unstructured errors",
    table: "few-subjects",
    rows: 66,
    model: { formula: `${formula(2)} + f`, ...unstructured, compare: [{ name: "OLS" }] },
    seconds: 2,
  },
  {
    name: "predict",
    title: "predicting 30 × 30, with empty cells",
    table: "empty-cells",
    rows: 4_500,
    model: { formula: "y ~ f * g", predict: true },
    seconds: 3,
  },
  {
    name: "means",
    title: "the means of those cells",
    table: "empty-cells",
    rows: 4_500,
    model: { formula: "y ~ f * g", means: [{ of: ["f"], by: ["g"] }] },
    seconds: 3,
  },
  {
    name: "arma",
    title: "ARMA(6, 6)",
    table: "arma-series",
    rows: 500,
    model: { formula: formula(2), time: "t", correlation: { type: "arma", p: 6, q: 6 } },
    seconds: 5,
  },
  {
    name: "dot",
    title: "refusing y ~ . on 15,000 columns",
    table: "many-columns",
    rows: 100,
    model: { formula: "y ~ ." },
    refusal: "too-large",
    seconds: 1,
  },
];
