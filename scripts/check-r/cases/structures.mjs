// Correlations between visits, seasons, a correlation per level, and products of variance functions.
import { correlation, errors, series, trial, variance, weights } from "../samples.mjs";

const BY_WEEK = variance("by-group", "week");

export const CASES = [
  trial("toeplitz, by-group", { ...correlation("toeplitz"), ...BY_WEEK }),
  trial("toeplitz, consecutive, one fixed", {
    ...correlation("toeplitz", { fixed: { lag2: 0.5 } }),
    spacing: "consecutive",
  }),
  trial("antedependence, by-group", { ...correlation("antedependence"), ...BY_WEEK }),
  trial("unstructured by arm, which lacks a visit", {
    ...correlation("unstructured", { by: "arm" }),
    filter: 'week < 12 | arm == "placebo"',
  }),
  trial("toeplitz by arm, a variance for each arm and visit", {
    ...correlation("toeplitz", { by: "arm" }),
    ...variance("by-group", "arm:week"),
  }),
  trial("ar1 by arm, cr2", { ...correlation("ar1", { by: "arm" }), ...errors("cr2") }),
  series("seasonal AR, ml", { ...correlation("arma", { p: 1, q: 0, period: 12, seasonalP: 1 }), method: "ml" }),
  series("seasonal MA alone", correlation("arma", { p: 0, q: 0, period: 12, seasonalQ: 1 })),
  trial("two by-groups, ar1", { variance: [BY_WEEK.variance, { type: "by-group", on: "arm" }], ...correlation("ar1") }),
  trial("exponential by by-group, weights, hc3", {
    variance: [
      { type: "exponential", on: "week" },
      { type: "by-group", on: "arm" },
    ],
    ...weights("week + 5", "variance"),
    ...errors("hc3"),
  }),
  trial("a held power of the fitted values by by-group", {
    variance: [
      { type: "by-group", on: "arm" },
      { type: "power", on: "(fitted)", fixed: { power: 0.5 } },
    ],
  }),
];
