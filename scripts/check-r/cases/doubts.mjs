// The readings that Aitken takes by itself, and the answers to its questions: the script must read the file alike.
import { readFileSync } from "node:fs";
import { correlation, errors } from "../samples.mjs";

const rowsOf = (name) =>
  readFileSync(new URL(`../../../samples/${name}`, import.meta.url), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));

let count = 0;
const on = (formula) => (name, rows, fields, also) => {
  const data = `doubt ${++count}.csv`;
  const text = rows.map((cells) => cells.map((cell) => `"${cell}"`).join(",")).join("\n");
  return { name, files: { [data]: text }, model: { data, formula, ...fields }, also };
};
const [panel, trial, series] = ["investment ~ sales + grant", "score ~ baseline + arm", "demand ~ price"].map(on);

const [PANEL, TRIAL, SERIES] = ["panel.csv", "trial.csv", "series.csv"].map(rowsOf);
const changed = ([header, ...rows], at, change) => [
  header,
  ...rows.map((cells, row) => cells.with(at, change(cells[at], row))),
];
const coded = (code) => changed(PANEL, 3, (cell, row) => (row % 37 === 5 ? code : cell));
const sumOf = (at) => PANEL.slice(1).reduce((sum, cells) => sum + Number(cells[at]), 0);
const TOTALLED = [...PANEL, ["The Republic", "2024", sumOf(2).toFixed(2), sumOf(3).toFixed(1), "0"]];
const SPELLED = changed(TRIAL, 1, (cell, row) => (row % 7 ? cell : cell.toUpperCase()));
const STACKED = [...SERIES, ["2015", "4000", "25", "10"], ["2016", "4100", "26", "11"]].map((cells) =>
  cells.with(0, cells[0].slice(0, 7)),
);

export const CASES = [
  panel("a missing code", coded("-999")),
  panel("a code that is kept", coded("-999"), { read: { keep: ["sales"] } }),
  panel("Stata's labelled code", coded(".i: Inapplicable")),
  panel("a capped number", coded("50-"), { read: { capped: ["sales"] } }),
  panel("a total", TOTALLED),
  panel("a total that is kept", TOTALLED, { read: { keepLines: [TOTALLED.length] } }),
  panel("a further model with a reading of its own", coded("-999"), {
    models: [{ name: "Kept", formula: "investment ~ sales + grant", read: { keep: ["sales"] } }],
  }),
  panel("a lag that the file's order would carry across firms", PANEL, { formula: "investment ~ lag(sales)" }),
  series("dates that fall", [SERIES[0], ...SERIES.slice(1).reverse()], { formula: "demand ~ lag(price)" }),
  series("the file's order", [SERIES[0], ...SERIES.slice(1).reverse()], {
    formula: "demand ~ lag(price)",
    time: "(file order)",
  }),
  series("months among years", STACKED, { time: "month", read: { period: "month" }, ...correlation("ar1") }),
  trial("spellings", SPELLED, { filter: 'arm != "PLACEBO" | week > 2' }),
  trial("spellings that are kept", SPELLED, { read: { keep: ["arm"] } }),
  trial(
    "numbered labels",
    changed(TRIAL, 2, (week) => `Week ${week}`),
    { formula: "score ~ arm + week", means: [{ of: ["week"], contrasts: "consecutive" }], ...errors("model") },
    {
      contrasts: {
        r: "summary(means1_contrasts)$estimate",
        ours: ({ means }) => means[0].contrasts.map(({ estimate }) => estimate),
      },
    },
  ),
  trial("a variance for each indicator", TRIAL, { formula: "score ~ baseline + arm + ((week > 4) || patient)" }),
];
