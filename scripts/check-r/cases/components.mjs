// Random terms, known variances, nuggets and the small-sample corrections.
import { correlation, errors, panel, pupils, series, species, studies, trial, variance, weights } from "../samples.mjs";

const [KR, SATTERTHWAITE, ML] = [errors("kenward-roger"), errors("satterthwaite"), { method: "ml" }];
const [AR1, BY_WEEK] = [correlation("ar1"), variance("by-group", "week")];
const TESTS = { tests: ["sales = 0.1, grant = 1", "10*sales - grant = 0.5"] };
const withTerms = (terms) => ({ formula: `investment ~ sales + grant + ${terms}` });
const BY_FIRM = withTerms("(1 | firm)");
const slopes = (bar) => ({ formula: `score ~ baseline + arm*week + (week ${bar} patient)` });
const BY_DOSE = { formula: "effect ~ 1 + (1 | dose)" };
const tree = (model, fields) => correlation("tree", { file: "species.nwk", model, ...fields });
const SAMPLING = { knownVariance: { column: "0.01 * log(1 + mass)", as: "variance" } };

const HETEROGENEITY = {
  q: { r: "fit$QE", ours: ({ heterogeneity }) => heterogeneity.q },
  i2: { r: "fit$I2 / 100", ours: ({ heterogeneity }) => heterogeneity.i2 },
};
const ofEffects = (field) => (result) =>
  result.groupEffects.flatMap(({ levels }) => levels.map((level) => level[field]));
const PREDICTED = {
  effects: { r: "as.data.frame(ranef(fit))$condval", ours: ofEffects("estimate"), scales: ofEffects("sd") },
  sds: { r: "as.data.frame(ranef(fit))$condsd", ours: ofEffects("sd") },
};
// In a balanced design the expected and the observed information are one.
const BY_PBKRTEST = {
  se: { r: "se", ours: ({ coefficients }) => coefficients.map(({ se }) => se) },
  df: { r: "df", ours: ({ coefficients }) => coefficients.map(({ df }) => df) },
};

export const CASES = [
  trial("kenward-roger, unstructured", { ...correlation("unstructured"), ...BY_WEEK, ...KR }),
  trial("satterthwaite, unstructured, ml", { ...correlation("unstructured"), ...BY_WEEK, ...SATTERTHWAITE, ...ML }),
  trial("kenward-roger, exchangeable by week", { ...correlation("exchangeable"), ...BY_WEEK, ...KR }),
  trial("kenward-roger, ar1 by week, uneven visits", { ...AR1, ...BY_WEEK, ...KR }),
  trial("kenward-roger, ar1 by week, ranked", { ...AR1, ...BY_WEEK, ...KR, spacing: "consecutive" }),
  trial("kenward-roger, toeplitz by week", { ...correlation("toeplitz"), ...BY_WEEK, ...KR, spacing: "consecutive" }),
  trial("kenward-roger, antedependence", { ...correlation("antedependence"), ...KR }),
  trial("kenward-roger, a covariance per arm", {
    ...correlation("unstructured", { by: "arm" }),
    ...variance("by-group", "arm:week"),
    filter: 'week < 12 & patient < "P061"',
    ...KR,
  }),
  trial("kenward-roger, car1", { ...correlation("car1"), ...KR }),
  panel("kenward-roger, ar1, gaps", { ...AR1, ...KR, ...TESTS, filter: "sales %% 7 > 1.5" }),
  panel("satterthwaite, exchangeable, weights", {
    ...correlation("exchangeable"),
    ...weights("sales", "variance"),
    ...SATTERTHWAITE,
    ...TESTS,
  }),
  series("kenward-roger, one series", { ...AR1, ...KR, filter: 'month < "2018"' }),
  species("satterthwaite, which R lacks", { ...tree("pagel"), ...SATTERTHWAITE }),

  pupils("nested"),
  pupils("nested, kenward-roger", KR),
  pupils("nested, cr2", errors("cr2", { cluster: "school" })),
  pupils("nested, by-group", variance("by-group", "programme")),
  panel("balanced, kenward-roger", { formula: "investment ~ year + (1 | firm)", ...KR }, BY_PBKRTEST),
  panel("intercept, ml, weights", { ...BY_FIRM, ...ML, ...weights("sales", "variance"), ...TESTS }),
  panel("crossed", withTerms("(1 | firm) + (1 | year)")),
  panel("intercept and ar1", { ...BY_FIRM, ...AR1, ...errors("model") }),
  panel("intercept and ar1, ml, cr1", { ...BY_FIRM, ...AR1, ...ML, ...errors("cr1") }),
  panel("crossed with ar1, which R lacks", { ...withTerms("(1 | firm) + (1 | year)"), ...AR1 }),
  trial("slope", { ...slopes("|"), diagnostics: true }, PREDICTED),
  trial("slope, uncorrelated", slopes("||")),
  trial("slope and variance function, ml", { ...slopes("||"), ...variance("exponential", "week"), ...ML }),
  trial("slope, cr1", { ...slopes("|"), ...errors("cr1") }),

  studies("meta-analysis", { formula: "effect ~ 1" }, HETEROGENEITY),
  studies("meta-regression, ml", ML, HETEROGENEITY),
  studies(
    "meta-regression of log ratios",
    { logOf: "risk ratio", means: [{ of: ["dose"], at: { dose: [10, 40] } }] },
    { explained: { r: "fit$R2 / 100", ours: ({ heterogeneity }) => heterogeneity.explained } },
  ),
  studies("knapp-hartung", errors("knapp-hartung")),
  studies("three levels", BY_DOSE),
  studies("three levels, knapp-hartung", { ...BY_DOSE, ...errors("knapp-hartung") }),
  studies("three levels, cr2", { ...BY_DOSE, ...errors("cr2", { cluster: "dose" }) }),
  studies("known variances, hc3", errors("hc3")),
  species("known variances, brownian", { ...tree("brownian"), ...SAMPLING }),
  species("known variances, pagel, which R lacks", { ...tree("pagel"), ...SAMPLING }),

  trial("car1, nugget", { ...correlation("car1", { nugget: true }), filter: 'patient < "P060"' }),
  species("brownian, nugget", tree("brownian", { nugget: true })),
];
