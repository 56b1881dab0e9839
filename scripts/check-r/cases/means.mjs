// Adjusted means, slopes and contrasts by emmeans, and functions of the coefficients by R's own derivatives.
import { correlation, errors, panel, pupils, series, trial, variance } from "../samples.mjs";

const known = (values) => values.filter((value) => value !== null).sort((a, b) => a - b);

/** emmeans lists pairs in another order, so each column is sorted. */
function figures(part, object, columns) {
  return Object.entries(columns).map(([ours, theirs]) => [
    `${part}, ${ours}`,
    {
      r: `table <- summary(${object}, infer = TRUE, type = "link"); sort(table[[${theirs}]])`,
      ours: ({ means }) => known(means[0][part].map((row) => row[ours])),
    },
  ]);
}

const ESTIMATES = { estimate: 'attr(table, "estName")', se: '"SE"' };
const WITH_INTERVALS = { ...ESTIMATES, lower: '"lower.CL"', upper: '"upper.CL"' };
const TESTED = { ...WITH_INTERVALS, p: '"p.value"' };

const held = (rows, contrasts) =>
  Object.fromEntries([...figures("rows", "means1", rows), ...figures("contrasts", "means1_contrasts", contrasts)]);
const ALL = held(WITH_INTERVALS, TESTED);

const asking = (request, fields) => ({ means: [request], ...fields });
const BY_WEEK = { of: ["arm"], by: ["week"], contrasts: "control", adjust: "none" };
const WEEKS = { of: ["week"], contrasts: "consecutive" };

export const CASES = [
  trial(
    "means, Kenward-Roger",
    asking(BY_WEEK, { ...correlation("unstructured"), ...variance("by-group", "week"), ...errors("kenward-roger") }),
    held(WITH_INTERVALS, ESTIMATES),
  ),
  trial(
    "means, CR2, proportional",
    asking({ ...WEEKS, weights: "proportional", at: { baseline: [20, 30] } }, errors("cr2")),
    ALL,
  ),
  trial("means, another baseline", asking({ ...BY_WEEK, of: ["week"], by: ["arm"] }, { baselines: { week: 8 } }), ALL),
  trial(
    "means, Tukey on logarithms",
    asking(
      { of: ["week"], contrasts: "pairwise" },
      {
        formula: "log(baseline) ~ poly(score, 2) + arm*factor(week)",
        ...correlation("ar1", { fixed: { rho: 0.3 } }),
        ...variance("by-group", "arm"),
      },
    ),
    ALL,
  ),
  trial(
    "means, an empty cell",
    asking({ ...WEEKS, adjust: "bonferroni", by: ["arm"] }, { filter: 'arm == "placebo" | week < 12' }),
    ALL,
  ),
  trial(
    "slopes by arm",
    asking(
      { of: ["arm"], slope: "baseline", contrasts: "pairwise" },
      { formula: "score ~ arm*log(baseline)", ...correlation("exchangeable") },
    ),
    held(WITH_INTERVALS, ESTIMATES),
  ),
  pupils("means, random terms", asking({ of: ["programme"], contrasts: "pairwise" }), held(WITH_INTERVALS, ESTIMATES)),
  panel(
    "means, a lag and an offset",
    asking(
      { of: ["grant"], by: ["sales"], at: { sales: [100, 200] }, contrasts: "consecutive" },
      { formula: "investment ~ lag(sales) + grant + offset(sales/10)" },
    ),
    ALL,
  ),
  series("delta method", {
    formula: "demand ~ price + lag(demand)",
    tests: ["price/(1 - lag(demand)) = -1", "exp(price)^2 = 1"],
  }),
];
