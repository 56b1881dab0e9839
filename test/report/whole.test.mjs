// Every table and plot that a result has reaches the report and its own file, whole.
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { complete } from "../../src/core/analyse";
import { fitModel } from "../../src/core/analysis/analysis";
import { drawPlot, plotOffers } from "../../src/core/plots/registry";
import { silent } from "../../src/core/progress";
import { FORMATS } from "../../src/report/formats";
import { csvText } from "../../src/report/formats/csv";
import { htmlReport } from "../../src/report/html-report";
import { reportPlots } from "../../src/report/plots/standalone";
import { layOut, resultTables, TABLE_IDS } from "../../src/report/tables";
import { inputs } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

const random = seeded(1);
const levels = range(250, () => random.normal());
const ROWS = range(1000, (i) => ({
  g: `g${i >> 2}`,
  t: i % 4,
  arm: (i >> 2) % 2 ? "a" : "b",
  site: `site ${i % 45}`,
  "net pay": i === 999 ? "" : Math.exp(levels[i >> 2] + random.normal()),
  x: random.normal(),
  se: random.uniform(0.1, 0.4),
}));
const PANEL = { group: "g", time: "t" };
const MODELS = {
  mixed: {
    formula: "log(`net pay`) ~ arm + x + (1 | g)",
    means: [{ of: ["arm"], contrasts: "pairwise" }],
    tests: ["x = 0"],
    models: [{ name: "Mean", formula: "log(`net pay`) ~ 1" }],
    compare: [{ name: "OLS" }],
    simulate: { draws: 100 },
    predict: true,
    diagnostics: true,
  },
  visits: {
    formula: 'x ~ i(t, arm == "a", ref = 2)',
    ...PANEL,
    correlation: { type: "unstructured" },
    variance: { type: "by-group", on: "t" },
    diagnostics: true,
  },
  studies: {
    formula: "x ~ 1",
    filter: "t == 0 & se < 0.22",
    knownVariance: { column: "se", as: "sd" },
    logOf: "risk ratio",
  },
  correlations: { formula: "fisherZ(se, 20) ~ 1", filter: "t == 0 & se < 0.12", diagnostics: true },
  curve: { formula: "t ~ se", calibrate: { column: "se", readings: [1.5] } },
  staggered: { formula: "x ~ treated(t > 1 + (g < 'g15') + 9 * (arm == 'a')) | g + t", ...PANEL },
  weak: { formula: "x ~ 1 | se ~ t" },
  sites: { formula: "`net pay` ~ site", means: [{ of: ["site"], contrasts: "control", adjust: "none" }] },
};

const fits = Object.fromEntries(
  Object.entries(MODELS).map(([name, model]) => {
    const analysis = fitModel(...inputs(ROWS, model));
    return [name, { analysis, result: complete(analysis, silent) }];
  }),
);
const tablesOf = ({ result }) => resultTables(result, TABLE_IDS);

test("these fits have every kind of table between them", () => {
  expect(
    new Set(
      Object.values(fits)
        .flatMap(tablesOf)
        .map(({ id }) => id),
    ),
  ).toEqual(new Set(TABLE_IDS));
});

describe.each(Object.entries(fits))("%s", (_, { analysis, result }) => {
  const plots = reportPlots(analysis, result, silent);
  const { document } = parseHTML(htmlReport({ model: analysis.model, result, plots, digits: 4 }));

  test("the report has each table with all its rows, or says that it is too wide", () => {
    const isWide = result.coefficients.length > 8;
    const tables = tablesOf({ result }).filter(({ id }) => !isWide || !["vcov", "correlations"].includes(id));
    const shown = [...document.querySelectorAll(".table")];
    expect([shown.length, document.body.textContent.includes("wider than a page")]).toEqual([tables.length, isWide]);
    for (const table of tables) {
      const { title } = layOut(table, 4);
      const own = shown.filter(({ textContent }) => textContent.trim().startsWith(title));
      expect(
        own.some((each) => each.querySelectorAll("tr").length > table.rows.length),
        title,
      ).toBe(true);
      expect(title).not.toContain("`");
    }
  });

  test("the report draws each plot, or says that it does not", () => {
    const captions = [...document.querySelectorAll("figcaption")].map(({ textContent }) => textContent).join();
    for (const { title } of plotOffers(analysis)) expect(captions).toContain(title);
  });
});

test.each(Object.keys(FORMATS))("all 250 group effects are saved as %s", (format) => {
  const [table] = resultTables(fits.mixed.result, ["groups"]);
  expect(new Set(FORMATS[format].write(table, 4).match(/\bg\d+\b/g)).size).toBe(250);
});

test("a forest has every study, and a plot of effects every contrast", () => {
  const names = ({ analysis }, id) => drawPlot(analysis, id).charts.at(-1).y.names;
  expect(fits.studies.result.rows.used).toBeGreaterThan(90);
  expect(names(fits.studies, "forest").filter((name) => /^Line/.test(name))).toHaveLength(
    fits.studies.result.rows.used,
  );
  expect(names(fits.sites, "effects")).toHaveLength(44);
});

test("a short table of coefficients is one tabular", () => {
  const [table] = resultTables(fits.mixed.result, ["coefficients"]);
  expect(FORMATS.latex.write(table, 4).match(/\\begin\{tabular\}\{/g)).toHaveLength(1);
});

test("an infinite value stays a value, and a formula does not", () => {
  expect(["-Inf", "-Infinity", "-Inf+A1"].map(csvText)).toEqual(["-Inf", "-Infinity", "'-Inf+A1"]);
});
