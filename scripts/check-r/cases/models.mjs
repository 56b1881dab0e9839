// Models on the simulated samples: every structure, method and standard error, alone and combined.
import {
  assay,
  correlation,
  errors,
  panel,
  places,
  readings,
  runoff,
  series,
  species,
  trial,
  variance,
  weights,
} from "../samples.mjs";

const spatial = (kernel, fields) => correlation("spatial", { kernel, nugget: true, ...fields });
const tree = (model, fixed) => correlation("tree", { file: "species.nwk", model, fixed });

const [ML, KNOWN, AR1] = [{ method: "ml" }, { scale: "known" }, correlation("ar1")];
const MATRIX = correlation("matrix", { file: "laboratories-covariance.csv" });
const GAPS = { filter: "sales %% 7 > 1.5" };
const TESTS = { tests: ["sales = 0.1, grant = 1", "10*sales - grant = 0.5"] };
const ROBUST = ["hc0", "hc1", "hc2", "hc3", "hc4", "hac", "cr0", "cr1", "cr2", "cr3"];

const LEAST_SQUARES = [
  assay("ols", {}, { rSquared: { r: "summary(fit)$r.squared", ours: (result) => result.rSquared } }),
  assay("ols, ml, 90%", { ...ML, level: 0.9 }),
  ...["inverse-variance", "variance", "sd"].map((as) => assay(`weights as ${as}`, weights("sd", as))),
  assay("frequency weights, some zero", weights("run %% 3", "frequency")),
  assay("frequency weights, hc3", { ...weights("run", "frequency"), ...errors("hc3") }),
  assay("frequency weights, cr2", { ...weights("run", "frequency"), ...errors("cr2", { cluster: "run" }) }),
  assay("frequency weights, power", { ...weights("run", "frequency"), ...variance("power", "concentration") }),
  assay("known scale", { ...weights("sd", "sd"), ...KNOWN, tests: ["concentration = 4.2"] }),
  assay("known scale, ml, hc1", { ...weights("sd", "sd"), ...KNOWN, ...ML, ...errors("hc1") }),
];

const VARIANCES = [
  ...["power", "exponential", "constant-plus-power"].flatMap((type) => [
    assay(type, variance(type, "concentration")),
    assay(`${type} of the fitted values`, variance(type, "(fitted)")),
  ]),
  assay("power, ml, with weights", { ...variance("power", "concentration + 1"), ...weights("run", "variance"), ...ML }),
  assay("power, fixed", variance("power", "concentration", { power: 1 })),
  assay("power of the fitted values, fixed", variance("power", "(fitted)", { power: 1 })),
  assay("power of the fitted values, hc3", { ...variance("power", "(fitted)"), ...errors("hc3") }),
  assay("power of the fitted values, known scale", { ...variance("power", "(fitted)"), ...KNOWN }),
  assay("exponential, large units", variance("exponential", "1000 * concentration")),
  assay("exponential, fixed", variance("exponential", "concentration", { exponent: 0.02 })),
  assay("constant-plus-power, a covariate with zeros", variance("constant-plus-power", "concentration - 1")),
  assay("constant-plus-power, one fixed", variance("constant-plus-power", "concentration", { constant: 1 })),
  assay("constant-plus-power, fixed", variance("constant-plus-power", "concentration", { constant: 1, power: 1 })),
  trial("by-group", variance("by-group", "week")),
  trial("by-group, second level first", { ...variance("by-group", "arm"), filter: 'patient != "P001"' }),
  trial("by-group, fixed", variance("by-group", "arm", { "sd[treated]": 2 })),
  trial("by-group, one fixed", variance("by-group", "week", { "sd[8]": 1.5 })),
  ...["abs-residuals", "squared-residuals", "log-squared-residuals"].flatMap((type) => [
    panel(type, variance(type, ["sales", "grant"])),
    panel(`${type}, iterated`, { ...variance(type, ["(fitted)"]), iterate: true }),
  ]),
  panel("abs-residuals, weights, ar1", {
    ...variance("abs-residuals", ["sales"]),
    ...weights("sales", "variance"),
    ...AR1,
  }),
];

const IN_TIME = [
  series("ar1", AR1),
  series("ar1, ml", { ...AR1, ...ML }),
  series("ar1, rows as time", { ...AR1, time: undefined, filter: "price > 22" }),
  series("ar1, consecutive times", { ...AR1, spacing: "consecutive" }),
  series("ar1, negative, gaps", {
    ...AR1,
    formula: "diff(demand) ~ diff(price) + diff(temperature)",
    filter: "price %% 1 > 0.1",
  }),
  series("ar1 at its edge", { ...AR1, formula: "I(month^2 / 1e6) ~ price" }),
  panel("ar1, groups, gaps", { ...AR1, ...GAPS }),
  panel("ar1, fixed", correlation("ar1", { fixed: { rho: 0.5 } })),
  panel("ar1, known scale", { ...AR1, ...KNOWN, ...weights("sales / 20", "variance") }),
  panel("ar1, power, weights", { ...AR1, ...variance("power", "sales"), ...weights("1 + grant", "sd") }),
  panel("ar1, power of the fitted values", { ...AR1, ...variance("power", "(fitted)") }),
  ...["prais-winsten", "cochrane-orcutt"].flatMap((method) => [
    series(method, { ...AR1, method }),
    series(`${method}, one step`, { ...AR1, method, iterate: false }),
    series(`${method}, fixed`, { ...correlation("ar1", { fixed: { rho: 0.5 } }), method }),
    panel(`${method}, gaps, weights, cr1`, {
      ...AR1,
      method,
      ...GAPS,
      ...weights("sales", "variance"),
      ...errors("cr1"),
    }),
    panel(`${method}, abs-residuals, hac`, {
      ...AR1,
      method,
      ...variance("abs-residuals", ["sales"]),
      ...errors("hac"),
    }),
  ]),
  ...["2 0", "0 2", "1 1", "2 1"].map((order) => {
    const [p, q] = order.split(" ").map(Number);
    return series(`arma(${p}, ${q})`, correlation("arma", { p, q }));
  }),
  series("arma, a coefficient beyond 1", { ...correlation("arma", { p: 2, q: 0 }), formula: "temperature ~ price" }),
  panel("arma, gaps, hc1", { ...correlation("arma", { p: 1, q: 1 }), ...GAPS, ...errors("hc1") }),
  panel("arma, one fixed", correlation("arma", { p: 1, q: 1, fixed: { ma1: 0.2 } })),
  panel("arma, fixed", correlation("arma", { p: 1, q: 1, fixed: { ar1: 0.5, ma1: 0.2 } })),
  series("car1 in days", correlation("car1")),
  trial("car1, cr0", { ...correlation("car1"), ...errors("cr0") }),
  panel("exchangeable", correlation("exchangeable")),
  panel("exchangeable, gaps, cr2", { ...correlation("exchangeable"), ...GAPS, ...errors("cr2"), ...TESTS }),
  trial("unstructured, by-group", { ...correlation("unstructured"), ...variance("by-group", "week") }),
  trial("unstructured, by-group, ml", { ...correlation("unstructured"), ...variance("by-group", "week"), ...ML }),
  trial("unstructured, ml, cr3", { ...correlation("unstructured"), ...ML, ...errors("cr3") }),
  trial("unstructured, one fixed", correlation("unstructured", { fixed: { "cor[2,8]": 0.5 } })),
];

const UNORDERED = [
  ...["exponential", "gaussian", "spherical", "rational", "matern32", "matern52"].map((kernel) =>
    places(`spatial ${kernel}`, spatial(kernel)),
  ),
  places("spatial, no nugget, ml", { ...spatial("exponential", { nugget: false }), ...ML }),
  panel("hac, fixed-b", { standardErrors: { type: "hac", lag: 3, adjust: true } }),
  places("spatial, separable", spatial("exponential", { distance: "separable" })),
  places("spatial, one fixed", spatial("exponential", { fixed: { nugget: 0.3 } })),
  places("spatial, fixed", spatial("spherical", { fixed: { range: 500, nugget: 0.3 } })),
  places("spatial, 5 neighbours", spatial("exponential", { neighbours: 5 })),
  places("spatial, great circles", {
    ...spatial("exponential", { distance: "great-circle" }),
    coordinates: ["east / 50", "north / 50"],
  }),
  places("spatial, rows at one place", {
    ...spatial("exponential"),
    coordinates: ["floor(east / 150)", "floor(north / 150)"],
  }),
  panel("spatial within groups, cr1", { ...spatial("gaussian"), coordinates: ["year", "grant"], ...errors("cr1") }),
  ...["brownian", "pagel", "ou"].flatMap((model) => [
    species(`tree ${model}`, tree(model)),
    species(`tree ${model}, pruned, ml, weights`, {
      ...tree(model),
      ...ML,
      filter: "mass > 2",
      ...weights("1 + mass / 50", "sd"),
    }),
    species(`tree ${model}, known scale`, { ...tree(model), ...KNOWN }),
  ]),
  species("tree pagel, fixed", tree("pagel", { lambda: 0.5 })),
  species("tree pagel at its edge", { ...tree("pagel"), formula: "sin(991 * mass) ~ log(mass)" }),
  readings("matrix by label, known scale", { ...MATRIX, label: "reading", ...KNOWN }),
  readings("matrix by position, cr1", { ...MATRIX, group: "laboratory", filter: "temperature > 10", ...errors("cr1") }),
];

const STANDARD_ERRORS = [
  ...ROBUST.flatMap((type) => [
    panel(`${type}`, { ...errors(type), ...TESTS }),
    panel(`${type}, weights`, { ...errors(type), ...weights("sales", "variance") }),
    panel(`${type}, ar1, gaps`, { ...errors(type), ...AR1, ...GAPS, ...TESTS }),
  ]),
  series("hac, one series", errors("hac", { lag: 7 })),
  series("hac, one series with gaps", { ...errors("hac"), filter: "price > 22" }),
  panel("cr2, a dummy per cluster", {
    ...errors("cr2", { cluster: "year" }),
    formula: "investment ~ sales + grant + factor(year)",
  }),
  panel("cr3, a dummy per cluster", { ...errors("cr3"), formula: "investment ~ sales + grant + firm" }),
  ...["hc2", "hc3", "hc4"].map((type) =>
    assay(`${type}, a row of leverage 1`, {
      ...errors(type),
      ...weights("run", "sd"),
      formula: "signal ~ concentration + (signal == 5.88)",
    }),
  ),
  ...["cr1", "cr2", "hac"].map((type) => panel(`${type}, known scale`, { ...errors(type), ...KNOWN, ...TESTS })),
  runoff("instruments"),
  runoff("instruments, known scale", KNOWN),
  ...["hc1", "hc3", "hac"].map((type) => runoff(`instruments, ${type}`, errors(type))),
  ...["model", "hc0", "hc2", "cr1", "cr2", "cr3"].map((type) =>
    panel(`instruments, weights, ${type}`, {
      instruments: { endogenous: ["sales"], using: ["lag(sales)", "lag(sales, 2)"] },
      ...weights("sales", "variance"),
      ...errors(type),
      ...TESTS,
    }),
  ),
];

const FORMULAS = [
  panel("lags past the filter", {
    formula: "diff(investment) ~ lag(sales, 2) + diff(log(sales))",
    filter: "year >= 2018",
  }),
  panel("lags without a time", { formula: "investment ~ lag(investment) + sales", time: undefined, ...GAPS }),
  panel("a lag in the filter", { filter: "sales > lag(sales) | is.na(lag(sales))" }),
  panel("conditions as terms", { formula: "investment ~ I(sales > 150) * grant + (year %in% c(2016, 2017))" }),
  panel("a dot", { formula: "investment ~ . - firm" }),
  panel("aliased columns", { formula: "investment ~ sales + I(2 * sales) + grant", ...AR1, ...TESTS }),
  trial("a category with one level left", { filter: 'arm == "treated"' }),
  trial("baselines", { baselines: { arm: "treated", week: 8 }, tests: ["armplacebo = 0, `factor(week)2` = 1"] }),
  trial("no intercept, nested terms", { formula: "score ~ 0 + arm/baseline + factor(week):arm" }),
  series("dates in the formula and the filter", {
    formula: "demand ~ month + sin(2*pi*month/365.25)",
    filter: 'month >= "2016-03"',
  }),
  panel("rows of a rival's weights", {
    compare: [{ name: "weighted", ...weights("grant", "inverse-variance") }],
    formula: "investment ~ sales",
  }),
];

export const CASES = [...LEAST_SQUARES, ...VARIANCES, ...IN_TIME, ...UNORDERED, ...STANDARD_ERRORS, ...FORMULAS];
