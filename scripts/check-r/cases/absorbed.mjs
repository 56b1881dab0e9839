// Absorbed effects: by fixest where its conventions are Aitken's, and by dummies elsewhere.
import { correlation, errors, on, weights } from "../samples.mjs";

const panel = on({
  data: "panel.csv",
  formula: "investment ~ sales + grant | firm + year",
  time: "year",
  group: "firm",
  filter: 'firm < "F025" & sales %% 7 > 1',
});
const AR1 = correlation("ar1");
const TESTS = { tests: ["sales = 0.1, grant = 1", "10*sales - grant = 0.5"] };
const formula = (right) => ({ formula: `investment ~ ${right}` });

export const CASES = [
  panel("model-based", TESTS),
  panel("hc1, weights", { ...errors("hc1"), ...weights("sales", "variance") }),
  panel("cr0", errors("cr0")),
  panel("cr1", { ...errors("cr1"), ...TESTS }),
  panel("two-way cr1", errors("cr1", { cluster: ["firm", "year"] })),
  panel("driscoll-kraay", errors("driscoll-kraay", { lag: 2 })),
  panel("event study", { ...formula("sales + i(year, firm < 'F012', ref = 2017) | firm + year"), ...errors("cr1") }),
  panel("a regressor that the effects explain", formula("year + sales + grant | firm + year")),
  panel("singletons", { filter: "sales %% 7 > 4.5", ...errors("cr1") }),
  panel("effects of two columns", formula("sales | firm + year:grant")),
  panel("cr2", { ...errors("cr2"), ...TESTS }),
  panel("hc3, one regressor", { ...formula("sales | firm"), ...errors("hc3") }),
  panel("panel-corrected", errors("panel-corrected")),
  panel("wild-bootstrap", { ...errors("wild-bootstrap"), filter: 'firm < "F009"', ...TESTS }),
  panel("ar1", AR1),
  panel("ar1, cr1", { ...AR1, ...errors("cr1") }),
  panel("prais-winsten", { ...AR1, method: "prais-winsten" }),
  panel("two stages, two-way cr1", {
    instruments: { endogenous: ["sales"], using: ["log(sales)"] },
    ...errors("cr1", { cluster: ["firm", "year"] }),
  }),
];
