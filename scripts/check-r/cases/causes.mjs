// treated(x) by fixest on the untreated rows, and survey designs from their definition.
import { errors, on, weights } from "../samples.mjs";

const panel = on({
  data: "panel.csv",
  formula: "investment ~ sales + treated(grant) | firm + year",
  time: "year",
  group: "firm",
});
const pupils = on({ data: "pupils.csv", formula: "score ~ pretest", ...weights("pretest", "probability") });

const averagesOf = (figure) => ({
  r: `na.omit(averages$${figure})`,
  ours: ({ adoption: { since, cohorts } }) => [...since, ...cohorts].flatMap((average) => average[figure] ?? []),
});
const AVERAGES = { averages: averagesOf("estimate"), "their standard errors": averagesOf("se") };
const DESIGN = errors("survey", { strata: "programme", cluster: "school" });

export const CASES = [
  panel("treated, with a regressor", { ...errors("jackknife"), tests: ["treated(grant) = 1.5"] }, AVERAGES),
  panel(
    "treated alone, weighted",
    { formula: "investment ~ treated(grant == 1) | firm + year", ...weights("sales", "probability") },
    AVERAGES,
  ),
  panel("treated, some firms never seen untreated", { filter: "year > 2017" }),
  pupils("survey", { ...DESIGN, tests: ["pretest = 0.5"] }),
  pupils("survey, a subpopulation", { ...DESIGN, filter: 'class == "D"' }),
  pupils("survey, strata alone, a logit", {
    formula: "score > 50 ~ pretest",
    family: "binomial",
    ...errors("survey", { strata: "school" }),
  }),
];
