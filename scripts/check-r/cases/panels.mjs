// Standard errors for panels and places, also held against fixest's and plm's own.
import { correlation, errors, panel, places, runoff, weights } from "../samples.mjs";

const AR1 = correlation("ar1");
const GAPS = { filter: "sales %% 7 > 1.5" };
const TESTS = { tests: ["sales = 0.1, grant = 1", "10*sales - grant = 0.5"] };
const TWO_WAY = { cluster: ["firm", "year"] };
const FEW_FIRMS = { filter: 'firm < "F009"' };

const peer = (r) => ({ peer: { r, ours: ({ coefficients }) => coefficients.map(({ se }) => se) } });
const POOLED = 'plm::plm(investment ~ sales + grant, data, index = c("firm", "year"), model = "pooling")';

export const CASES = [
  panel("two-way cr0", errors("cr0", TWO_WAY)),
  panel(
    "two-way cr1",
    { ...errors("cr1", TWO_WAY), ...TESTS },
    peer("fixest::se(fixest::feols(investment ~ sales + grant, data, cluster = ~ firm + year))"),
  ),
  panel("two-way cr1, weights", { ...errors("cr1", TWO_WAY), ...weights("sales", "variance") }),
  panel("two-way cr1, negative eigenvalues", {
    formula: "investment ~ sales + factor(year)",
    ...errors("cr1", TWO_WAY),
  }),
  panel("driscoll-kraay", errors("driscoll-kraay"), peer(`sqrt(diag(plm::vcovSCC(${POOLED})))`)),
  panel("driscoll-kraay, ar1, gaps", { ...errors("driscoll-kraay", { lag: 3 }), ...AR1, ...GAPS, ...TESTS }),
  runoff("driscoll-kraay, two stages", errors("driscoll-kraay")),
  panel(
    "panel-corrected, gaps",
    { ...errors("panel-corrected"), ...GAPS },
    peer(`sqrt(diag(plm::vcovBK(${POOLED}, cluster = "time")))`),
  ),
  panel("panel-corrected, weights", { ...errors("panel-corrected"), ...weights("sales", "variance") }),
  panel("panel-corrected, prais-winsten", { ...errors("panel-corrected"), ...AR1, method: "prais-winsten" }),
  panel("panel-corrected, cochrane-orcutt", { ...errors("panel-corrected"), ...AR1, method: "cochrane-orcutt" }),
  places("conley", errors("conley", { cutoff: 100 })),
  places("conley, weights", { ...errors("conley", { cutoff: 100 }), ...weights("elevation", "variance") }),
  panel("wild-bootstrap", { ...errors("wild-bootstrap"), ...FEW_FIRMS, ...TESTS }),
  panel("wild-bootstrap, ar1, weights", {
    ...errors("wild-bootstrap"),
    ...FEW_FIRMS,
    ...AR1,
    ...weights("sales", "variance"),
  }),
];
