// Shares of variance after lmer, effect sizes by escalc, and calibration by predict.lm.
import { assay, on, pupils, trial } from "../samples.mjs";

const SHARES = {
  shares: {
    r: "sort(shares)",
    ours: ({ varianceShares }) =>
      varianceShares.toSorted((a, b) => a.estimate - b.estimate).map(({ estimate }) => estimate),
  },
  "R²": { r: "r_squared", ours: (result) => [result.marginalRSquared, result.conditionalRSquared] },
};
const SATTERTHWAITE = { standardErrors: { type: "satterthwaite" } };
const reported = on({ data: "studies.csv", diagnostics: true });
const ARMS = "round(patients * pmax(effect, 0) / 3), patients, round(patients * se), patients + 9";
const MEANS = "effect + 3, se * 9, patients, 3, 1.2, patients + 9";
const CHECKS = {
  common: { r: 'coef(rma(fit$yi, fit$vi, method = "EE"))', ours: ({ heterogeneity }) => heterogeneity.common.estimate },
  Egger: { r: 'regtest(fit, model = "lm")$zval', ours: ({ diagnostics }) => diagnostics.egger.statistic },
};

export const CASES = [
  pupils("shares, nested", SATTERTHWAITE, SHARES),
  trial("shares, slopes", { formula: "score ~ arm * week + (week | patient)", ...SATTERTHWAITE }, SHARES),
  ...["logOR", "logRR", "RD"].map((name) => reported(name, { formula: `${name}(${ARMS}) ~ 1` }, CHECKS)),
  ...["MD", "SMD", "logROM"].map((name) => reported(name, { formula: `${name}(${MEANS}) ~ 1` }, CHECKS)),
  reported("fisherZ", { formula: "fisherZ(effect / 2, patients) ~ dose" }),
  reported(
    "I² by level",
    {
      formula: "effect ~ 1 + (1 | dose)",
      knownVariance: { column: "se", as: "sd" },
      standardErrors: { type: "model" },
    },
    { "I²": { r: "sum(fit$sigma2) / (sum(fit$sigma2) + typical)", ours: ({ heterogeneity }) => heterogeneity.i2 } },
  ),
  assay(
    "calibration",
    { calibrate: { column: "concentration", readings: [50, 200], replicates: 2 } },
    {
      limits: {
        r: "c(t(calibration[, -1]))",
        ours: ({ calibration }) => calibration.flatMap(({ estimate, lower, upper }) => [estimate, lower, upper]),
      },
    },
  ),
  trial("letters, of square roots", {
    formula: "sqrt(score) ~ factor(week)",
    standardErrors: { type: "model" },
    means: [{ of: ["week"], contrasts: "pairwise" }],
  }),
];
