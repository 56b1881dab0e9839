// A row's line in these files is its index plus 2.
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/core/limits";
import { edited, simulated } from "../support/datasets.mjs";
import { expectRefusal, fit } from "../support/fit.mjs";
import { matrixToCsv, range } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1" } };
const SPACE = { coordinates: ["east", "north"], correlation: { type: "spatial", kernel: "exponential" } };
const IV = { instruments: { endogenous: ["x1"], using: ["v"] } };
const { rows } = simulated(1, { groups: 5, visits: 6 });
const withCell = (index, cells) => edited(rows, (_, i) => (i === index ? cells : {}));
const refuses = (data, model, ...expected) => expectRefusal(() => fit(data, model), ...expected);

describe("the model itself", () => {
  // prettier-ignore
  test.each([
    ["a misspelt field", { corelation: { type: "ar1" } }, "corelation"],
    ["a misspelt field of a structure", { ...SPACE, correlation: { ...SPACE.correlation, nuget: true } }, "nuget"],
    ["a layout field in a rival", { compare: [{ name: "other", group: "g" }] }, "group"],
    ["another version", { version: 2 }, "version"],
    ["an unknown structure", { correlation: { type: "ar2" } }, "ar2"],
    ["a level of 95", { level: 95 }, "level"],
    ["an unknown parameter", { correlation: { type: "ar1", fixed: { phi: 0.5 } } }, "phi", "rho"],
    ["a rho of 1", { correlation: { type: "ar1", fixed: { rho: 1 } } }, "rho"],
    ["a negative continuous rho", { ...PANEL, correlation: { type: "car1", fixed: { rho: -0.5 } } }, "rho"],
    ["an exchangeable rho below −1/(m − 1)", { group: "g", correlation: { type: "exchangeable", fixed: { rho: -0.3 } } }, "rho"],
    ["an explosive autoregression", { correlation: { type: "arma", p: 2, q: 0, fixed: { ar1: 0.8, ar2: 0.5 } } }, /stationary/],
    ["a negative range", { ...SPACE, correlation: { ...SPACE.correlation, fixed: { range: -1 } } }, "range"],
    ["continuous AR(1) without a time", { correlation: { type: "car1" } }, /time/i],
    ["exchangeable errors without a group", { correlation: { type: "exchangeable" } }, /group/i],
    ["unstructured errors without a time", { group: "g", correlation: { type: "unstructured" } }, /time/i],
    ["a kernel without coordinates", { correlation: SPACE.correlation }, /coordinates/i],
    ["Prais-Winsten without AR(1)", { method: "prais-winsten" }, /AR\(1\)|ar1/],
    ["frequency weights with a correlation", { ...AR1, weights: { column: "t", as: "frequency" } }, /frequenc/i],
    ["clusters without a column", { standardErrors: { type: "cr1" } }, /cluster/i],
    ["clusters that split a correlated group", { ...AR1, standardErrors: { type: "cr1", cluster: "k" } }, /cluster/i],
    ["HC3 on exchangeable errors", { group: "g", correlation: { type: "exchangeable" }, standardErrors: { type: "hc3" } }, /hc3/i],
    ["Newey-West on places", { ...SPACE, standardErrors: { type: "hac" } }, /hac|Newey/i],
    ["instruments with a correlation", { ...IV, ...AR1 }, /correlation/],
    ["instruments with a variance function", { ...IV, variance: { type: "power", on: "v" } }, /variance/],
    ["instruments with a comparison", { ...IV, compare: [{ name: "OLS" }] }, /compar/],
    ["instruments with predictions", { ...IV, predict: true }, /predict/],
    ["fewer instruments than endogenous terms", { instruments: { endogenous: ["x1", "x2"], using: ["v"] } }, /instrument/],
    ["an endogenous term that is no regressor", { instruments: { endogenous: ["w"], using: ["v"] } }, /\bw\b/],
    ["a baseline that is no level", { formula: "y ~ k", baselines: { k: "zebra" } }, "zebra"],
  ])("%s is bad-model", (_, model, ...mentions) => void refuses(rows, model, "bad-model", ...mentions));

  test.each([
    "",
    "y",
    "~ x1",
    "y ~",
    "y ~ x1 +",
    "y ~ (x1",
    "y ~ x1 x2",
    "y ~ `x1",
    "y ~ spline(x1, 2)",
    "y ~ I(process.exit(0))",
    "y ~ lag(x1, 0.5)",
  ])("the formula '%s' is bad-formula", (formula) => void refuses(rows, { formula }, "bad-formula"));

  test.each([
    { formula: "y ~ nort" },
    { time: "nort" },
    { group: "nort" },
    { filter: "nort > 0" },
    { weights: { column: "nort", as: "sd" } },
    { variance: { type: "power", on: "nort" } },
    { standardErrors: { type: "cr1", cluster: "nort" } },
    { ...SPACE, coordinates: ["east", "nort"] },
  ])("%j offers the nearest column", (model) => void refuses(rows, model, "unknown-column", /\bnort\b/, "north"));

  test("an error in the formula points at its place", () => {
    expect(refuses(rows, { formula: "y ~ x1 + nort" }, "unknown-column")).toMatchObject({
      field: "formula",
      span: [9, 13],
    });
  });
});

describe("the data", () => {
  const weights = (as) => ({ weights: { column: "w", as } });

  // prettier-ignore
  test.each([
    ["a stray text among numbers", withCell(11, { x2: "l2" }), {}, "not-numeric", "x2", "l2", 13],
    ["a category as the response", rows, { formula: "k ~ x1" }, "not-numeric", /\bk\b/],
    ["the log of a category", rows, { formula: "y ~ log(k)" }, "not-numeric", /\bk\b/],
    ["a category as weights", rows, { weights: { column: "k", as: "sd" } }, "not-numeric", /\bk\b/],
    ["as many rows as coefficients", rows.slice(0, 3), {}, "too-few-rows", 3],
    ["a filter that keeps nothing", rows, { filter: "t > 100" }, "too-few-rows", /filter/],
    ["a negative weight", withCell(6, { w: -1 }), weights("inverse-variance"), "bad-weights", /\bw\b/, 8],
    ["a negative frequency", edited(rows, (_, i) => ({ w: i === 6 ? -1 : 2 })), weights("frequency"), "bad-weights", 8],
    ["a variance of 0", withCell(6, { w: 0 }), weights("variance"), "bad-weights", 8],
    ["an sd of 0", withCell(6, { w: 0 }), weights("sd"), "bad-weights", 8],
    ["a power of 0", withCell(6, { v: 0 }), { variance: { type: "power", on: "v" } }, "bad-weights", 8],
    ["a fitted variance below 0", edited(rows, (_, i) => ({ v: i, y: i < 27 ? 0 : 100 * (-1) ** i })), { variance: { type: "squared-residuals", on: ["v"] } }, "bad-weights"],
    ["a chained comparison", rows, { filter: "1 < t < 3" }, "bad-formula", "&"],
    ["a word that may mean zero", withCell(6, { x1: "ND" }), {}, "not-numeric", "ND", 8],
    ["a variance for each row", rows, { variance: { type: "by-group", on: "name" } }, "too-few-rows", "name", 30],
    ["a time twice in a group", withCell(9, { t: 2 }), AR1, "duplicate-time", /\bt\b/, 9, 11],
    ["a panel without its group", rows, { ...AR1, group: undefined }, "duplicate-time", /group/i],
    ["a continuous time twice", withCell(9, { t: 2 }), { ...PANEL, correlation: { type: "car1" } }, "duplicate-time", 9, 11],
    ["a visit twice", withCell(9, { t: 2 }), { ...PANEL, correlation: { type: "unstructured" } }, "duplicate-time", 9, 11],
    ["times that are not whole steps", rows, { ...AR1, time: "moment" }, "irregular-time", "moment", /continuous/i],
    ["a place twice with no nugget", withCell(9, { east: rows[2].east, north: rows[2].north }), SPACE, "duplicate-location", 4, 11, /nugget/],
    ["days that could be months", edited(rows, ({ t }) => ({ t: `0${t}/0${7 - t}/2020` })), AR1, "ambiguous-date", /dateOrder|day first/i],
  ])("%s", (_, data, model, code, ...mentions) => void refuses(data, model, code, ...mentions));

  test("a place twice is fine with a nugget, and a time twice where no lag is counted", () => {
    const twice = withCell(9, { east: rows[2].east, north: rows[2].north, t: 2 });
    expect(fit(twice, { ...SPACE, correlation: { ...SPACE.correlation, nugget: true } }).rows.used).toBe(30);
    expect(fit(twice, { ...PANEL, correlation: { type: "exchangeable" } }).rows.used).toBe(30);
  });
});

describe("a given matrix", () => {
  const names = rows.map(({ name }) => name);
  const identity = (size, change = () => undefined) =>
    range(size, (i) => range(size, (j) => change(i, j) ?? Number(i === j)));
  const correlation = { type: "matrix", file: "omega.csv" };

  // prettier-ignore
  test.each([
    ["is not symmetric", matrixToCsv(identity(30, (i, j) => (i === 4 && j === 6 ? 0.3 : undefined))), {}, "not-positive-definite", 5, 7],
    ["is indefinite", matrixToCsv(identity(30, (i, j) => (i * j === 24 && i + j === 10 ? 1.5 : undefined))), {}, "not-positive-definite", 7],
    ["is singular", matrixToCsv(identity(30, (i, j) => (i * j === 24 && i + j === 10 ? 1 : undefined))), {}, "not-positive-definite", 7],
    ["is a row short", matrixToCsv(identity(29)), {}, "matrix-mismatch", 29, 30],
    ["lacks a row's name", matrixToCsv(identity(30), names.with(3, "stranger")), { label: "name" }, "matrix-mismatch", "row3"],
  ])("that %s is refused", (_, text, layout, code, ...mentions) => {
    expectRefusal(() => fit(rows, { correlation, ...layout }, { "omega.csv": text }), code, ...mentions);
  });
});

describe("a tree", () => {
  const species = (...names) => names.map((name, i) => ({ ...rows[i], name }));
  const ALL = species("Ardea", "Bubo", "Corvus", "Dacelo", "Egretta");
  const NEWICK = "((Ardea:1,Bubo:1):1,(Corvus:1.5,(Dacelo:1,Egretta:1):0.5):0.5);";
  const model = { label: "name", correlation: { type: "tree", file: "tree.nwk", model: "brownian" } };

  // prettier-ignore
  test.each([
    ["that lacks a name offers the nearest", ALL.with(2, { ...ALL[2], name: "Corvis" }), NEWICK, "label-mismatch", "Corvis", "Corvus"],
    ["with several rows for one tip", [...ALL, { ...rows[5], name: "Bubo" }], NEWICK, "label-mismatch", "Bubo", 3, 7],
    ["without branch lengths", ALL, NEWICK.replace(/:[\d.]+/g, ""), "bad-file", /branch length/],
    ["with sister tips at distance zero", ALL, NEWICK.replace("Ardea:1,Bubo:1", "Ardea:0,Bubo:0"), "not-positive-definite", "Ardea", "Bubo"],
    ["with a negative branch", ALL, NEWICK.replace("Bubo:1", "Bubo:-1"), "bad-file", /negative/],
    ["with a bracket left open", ALL, `(${NEWICK}`, "bad-file", "tree.nwk"],
  ])("%s", (_, data, newick, code, ...mentions) => {
    expectRefusal(() => fit(data, model, { "tree.nwk": newick }), code, ...mentions);
  });
});

describe("past a limit", () => {
  const long = (count) =>
    range(count, (i) => ({
      id: `unit${i}`,
      g: i % 2,
      t: i >> 1,
      y: Math.sin(i),
      x1: i % 7,
      x2: i % 11,
      east: i,
      north: i % 13,
    }));
  const deep = (text) => `${"(".repeat(1000)}${text}${")".repeat(1000)}`;

  // prettier-ignore
  test.each([
    ["an identifier as a category", long(3 * LIMITS.coefficients), { formula: "y ~ x1 + id" }, "id", /absorb/i],
    ["an interaction of many categories", long(400), { formula: "y ~ id*factor(t)*factor(x2)" }, /coefficients/],
    ["places with all others as neighbours", long(LIMITS.denseRows + 1), { ...SPACE, correlation: { ...SPACE.correlation, neighbours: LIMITS.denseRows } }, /5,001 places/],
    ["visits", long(2 * LIMITS.visits + 2), { ...PANEL, correlation: { type: "unstructured" } }, LIMITS.visits],
    ["variances by group", long(2 * LIMITS.varianceGroups + 2), { variance: { type: "by-group", on: "t" } }, LIMITS.varianceGroups],
    ["an ARMA order", rows, { ...PANEL, correlation: { type: "arma", p: LIMITS.armaOrder + 1, q: 0 } }, LIMITS.armaOrder],
    ["draws", rows, { compare: [{ name: "OLS" }], simulate: { draws: LIMITS.draws + 1 } }, /100,?000/],
    ["a formula's nesting", rows, { formula: `y ~ ${deep("x1")}` }, LIMITS.formulaNesting],
    ["a formula's length", rows, { formula: `y ~ ${"x1 + ".repeat(100_000)}x2` }, /too long/],
    ["a filter's nesting", rows, { filter: deep("x1 > 0") }, LIMITS.formulaNesting],
  ])("%s: too-large", (_, data, model, ...mentions) => void refuses(data, model, "too-large", ...mentions));
});
