// Predictions from their definition, and the likelihood-ratio tests between a model and its further models.
import { readFileSync } from "node:fs";
import {
  correlation,
  errors,
  panel,
  places,
  pupils,
  series,
  species,
  studies,
  trial,
  variance,
  weights,
  assay,
} from "../samples.mjs";

const withIntervals = ({ predictions }) => predictions.filter(({ se }) => se !== null);
const column = (name, of) => ({
  r: `predictions$${name}`,
  ours: (result) => withIntervals(result).map(of),
  scales: (result) => withIntervals(result).map((row) => Math.abs(row.estimate) + row.se),
});
const PREDICTED = {
  prediction: column("prediction", ({ estimate }) => estimate),
  se: column("se", ({ se }) => se),
  upper: column("upper", ({ upper }) => upper),
  mean: column("mean", ({ mean }) => mean.estimate),
  "se of the mean": column("mean_se", ({ mean }) => mean.se),
};
const TESTED = {
  "chi-square": {
    r: 'model_tests[, "chi_square"]',
    ours: ({ modelTests }) => modelTests.map(({ chiSquare }) => chiSquare),
  },
  "log p": { r: 'log(model_tests[, "p"])', ours: ({ modelTests }) => modelTests.map(({ p }) => Math.log(p)) },
};

const second = (on, name, lines, fields) => ({
  ...on(name, { ...fields, ...errors("model"), predict: { data: "new.csv" } }, PREDICTED),
  files: { "new.csv": lines.join("\n") },
});
/** A sample's first row, as a new one. */
const firstOf = (name) => readFileSync(new URL(`../../../samples/${name}`, import.meta.url), "utf8").split("\n", 2);
const pins = (...models) => ({ models: models.map((model, k) => ({ name: `Pin ${k + 1}`, ...model })) });

export const CASES = [
  series("x'b of the rows without a response", { predict: true, ...errors("hc3") }, PREDICTED),
  series("a forecast", { predict: true, ...correlation("ar1"), ...errors("model") }, PREDICTED),
  series("a forecast by default", { predict: true, ...correlation("ar1") }, { prediction: PREDICTED.prediction }),
  series(
    "a forecast with ARMA errors, seasons, a lag and what transforms have learned",
    {
      formula: "log(demand) ~ lag(price) + poly(temperature, 2) + I((price - mean(price))^2) + factor(quarter(month))",
      predict: true,
      method: "ml",
      ...correlation("arma", { p: 1, q: 1 }),
      ...errors("model"),
    },
    PREDICTED,
  ),
  second(
    places,
    "kriging, from a file of another dialect",
    ["north;east;elevation", "640,5;1400,25;210", "8;1,5;", "300;900;180"],
    {
      ...correlation("spatial", { kernel: "exponential", nugget: true }),
      formula: "carbon ~ ns(elevation, df = 2) + offset(east / 10)",
      filter: "carbon > 0",
    },
  ),
  second(
    panel,
    "a new firm, and an old one",
    ["firm,year,sales,grant", "F001,2025,150,0", "F001,2027,160,1", "F999,2020,100,0"],
    correlation("ar1"),
  ),
  second(trial, "a patient who is not named", ["baseline,arm,week", "30,placebo,4"], {
    ...correlation("unstructured"),
    ...variance("by-group", "week"),
  }),
  second(pupils, "a pupil of a known class", firstOf("pupils.csv"), { method: "ml" }),
  second(pupils, "uncorrelated effects of a category", firstOf("pupils.csv"), {
    formula: "score ~ pretest + (class || school)",
  }),
  second(studies, "a new study", firstOf("studies.csv")),
  second(assay, "weights", firstOf("assay.csv"), weights("concentration", "sd")),
  second(
    species,
    "a species again",
    firstOf("species.csv"),
    correlation("tree", { file: "species.nwk", model: "pagel", nugget: true }),
  ),
  series(
    "tests of a regressor and of a correlation",
    {
      ...correlation("ar1"),
      ...pins(
        { formula: "demand ~ price", time: "month", ...correlation("ar1") },
        { formula: "demand ~ price + temperature" },
      ),
    },
    TESTED,
  ),
  pupils("a test on a boundary", pins({ formula: "score ~ pretest + programme + (1 | school)" }), TESTED),
  panel(
    "a test beside absorbed effects",
    {
      formula: "investment ~ sales + grant | firm",
      ...pins({ formula: "investment ~ sales | firm", ...errors("cr1", { cluster: "firm" }) }),
    },
    TESTED,
  ),
  studies("a test of a moderator", pins({ formula: "effect ~ 1", knownVariance: { column: "se", as: "sd" } }), TESTED),
];
