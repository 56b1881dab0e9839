// Correlations between visits, seasons, a correlation per level, and products of variance functions.
import { correlation, trial, variance } from "../samples.mjs";

const BY_WEEK = variance("by-group", "week");

export const CASES = [
  trial("toeplitz, by-group", { ...correlation("toeplitz"), ...BY_WEEK }),
  trial("toeplitz, consecutive, one fixed", {
    ...correlation("toeplitz", { fixed: { lag2: 0.5 } }),
    spacing: "consecutive",
  }),
  trial("antedependence, by-group", { ...correlation("antedependence"), ...BY_WEEK }),
];
