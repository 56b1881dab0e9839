// Binary responses and counts: by glm, fixest, lme4 and glmmTMB, and estimating equations against geepack.
import { correlation, errors, on, weights } from "../samples.mjs";

const data = "asthma.csv";
const VISITS = { time: "visit", group: "patient" };
const binary = on({ data, formula: "controlled ~ arm + visit + age", family: "binomial" });
const counts = on({ data, formula: "attacks ~ arm + age + offset(log(days))", family: "poisson" });
const OVERDISPERSED = { family: "negative-binomial" };
const EXCHANGEABLE = { ...VISITS, ...correlation("exchangeable") };
const TESTS = { tests: ["arminhaler = 0.5, age = 0"] };

const byGeepack = (name, r, of) => ({ [name]: { r, ours: ({ coefficients }) => coefficients.map(of) } });
const GEEPACK = {
  ...byGeepack("geepack's estimates", "coef(gee)", ({ estimate }) => estimate),
  ...byGeepack("geepack's standard errors", 'coef(summary(gee))[, "Std.err"]', ({ se }) => se),
};
const meansOf = (part, object, r, of) => ({
  [`${part}, ${r}`]: {
    r: `table <- summary(${object}, infer = TRUE, type = "response"); table[[${r}]]`,
    ours: ({ means }) => means[0][part].map(of),
  },
});
const ESTIMATE = 'attr(table, "estName")';
const BACK = {
  ...meansOf("rows", "means1", ESTIMATE, ({ back }) => back.estimate),
  ...meansOf("contrasts", "means1_contrasts", ESTIMATE, ({ back }) => back.estimate),
  ...meansOf("contrasts", "means1_contrasts", '"p.value"', ({ p }) => p),
};
const BY_ARM = { of: ["arm"], contrasts: "control", adjust: "none" };
const PREDICTED = {
  prediction: { r: "predictions$prediction", ours: ({ predictions }) => predictions.map(({ mean }) => mean.estimate) },
  se: { r: "predictions$se", ours: ({ predictions }) => predictions.map(({ mean }) => mean.se) },
};
const predicting = (each) => ({
  ...each,
  files: { "new.csv": "arm,visit,age,days\ninhaler,2,30,90\ncontrol,4,65,10\n" },
});
const NEW_ROWS = { predict: { data: "new.csv" } };

export const CASES = [
  binary("logit", TESTS),
  binary("logit, another event", { baselines: { controlled: "yes" } }),
  binary("probit of a condition, hc3", { formula: "attacks > 1 ~ arm + age", link: "probit", ...errors("hc3") }),
  binary("logit, cr2", { ...VISITS, ...TESTS }),
  binary("trials, some rows with none", {
    formula: "cbind(pmin(attacks, visit - 1), pmax(visit - 1 - attacks, 0)) ~ arm",
  }),
  binary("quasi-likelihood", { formula: "cbind(attacks, 30 - attacks) ~ arm", scale: "estimated", ...errors("model") }),
  binary("frequencies", weights("visit", "frequency")),
  binary("sampling weights", weights("age", "probability")),
  binary("separation", { formula: "attacks > 0 ~ arm + (attacks > 5)" }),
  binary("means", { means: [BY_ARM] }, BACK),
  predicting(binary("predictions", NEW_ROWS, PREDICTED)),
  binary("gee, exchangeable, cr2", { ...EXCHANGEABLE, ...TESTS }),
  binary("gee, unstructured, cr0", { ...VISITS, ...correlation("unstructured"), ...errors("cr0") }, GEEPACK),
  binary("gee, a fixed ar1, probit", { ...VISITS, ...correlation("ar1", { fixed: { rho: 0.3 } }), link: "probit" }),
  binary("a random intercept", { formula: "controlled ~ arm + visit + age + (1 | patient)", ...TESTS }),
  binary("crossed intercepts, probit", { formula: "controlled ~ arm + (1 | patient) + (1 | days)", link: "probit" }),
  binary("a random intercept, cr2", {
    formula: "controlled ~ arm + (1 | patient)",
    ...errors("cr2", { cluster: "patient" }),
  }),
  counts("poisson"),
  counts("poisson, amounts with weights", { formula: "attacks / 7 ~ arm", ...weights("days", "inverse-variance") }),
  counts("rates", { means: [BY_ARM] }, BACK),
  predicting(counts("predictions with an exposure", NEW_ROWS, PREDICTED)),
  counts("gee, ar1, cr0", { ...VISITS, ...correlation("ar1"), ...errors("cr0") }, GEEPACK),
  counts("gee, model-based", { ...EXCHANGEABLE, ...errors("model") }),
  counts("absorbed, cr1", { formula: "attacks ~ log(days) | patient + visit", ...VISITS, ...errors("cr1") }),
  counts("absorbed, hc1", { formula: "attacks ~ visit + offset(log(days)) | patient", ...errors("hc1") }),
  counts("absorbed, model-based", { formula: "attacks ~ log(days) | patient", ...errors("model") }),
  counts("absorbed, cr2", { formula: "attacks ~ log(days) | patient", ...VISITS }),
  counts("a random intercept of counts", { formula: "attacks ~ arm + offset(log(days)) + (1 | patient)" }),
  counts("negative binomial", { ...OVERDISPERSED, ...TESTS }),
  counts("negative binomial, cr2", { ...OVERDISPERSED, ...VISITS }),
  counts("negative binomial, two random terms", {
    ...OVERDISPERSED,
    formula: "attacks ~ arm + (1 | patient) + (1 | days)",
  }),
];
