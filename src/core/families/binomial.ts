import erfc from "@stdlib/math-base-special-erfc";
import logGamma from "@stdlib/math-base-special-gammaln";
import { normalQuantile } from "../numeric/distributions";
import { type Family, type Link, xLogX } from "./family";

const logistic = (predictor: number) => 1 / (1 + Math.exp(-predictor));

const logit: Link = {
  value: "logit",
  label: "Logit",
  help: "The coefficients are logarithms of odds ratios.",
  name: { short: "Logit", long: "logistic regression" },
  scale: "log odds",
  ratio: { name: "odds ratio", of: "odds" },
  latentVariance: Math.PI ** 2 / 3,
  mean: logistic,
  slope: (predictor) => logistic(predictor) * logistic(-predictor),
  predictor: (mean) => Math.log(mean / (1 - mean)),
  kernel(y, predictor, _alpha, terms) {
    // The chance of the less likely outcome is worked out for itself, since 1 less the other's would lose its digits.
    const odds = Math.exp(-Math.abs(predictor));
    const larger = 1 / (1 + odds);
    const success = predictor > 0 ? larger : odds * larger;
    const failure = predictor > 0 ? odds * larger : larger;
    terms.logLikelihood = (predictor > 0 ? y - 1 : y) * predictor - Math.log1p(odds);
    terms.score = y * failure - (1 - y) * success;
    terms.curvature = terms.information = success * failure;
    terms.curvatureSlope = success * failure * (failure - success);
  },
};

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);
const density = (z: number) => Math.exp(-(z * z) / 2) / ROOT_TWO_PI;
const below = (z: number) => erfc(-z / Math.SQRT2) / 2;
/** Beyond this, a normal tail underflows, and its first terms stand in for it. */
const FAR = 35;

const probit: Link = {
  value: "probit",
  latentVariance: 1,
  label: "Probit",
  help: "The coefficients are in standard deviations of a normal variable that decides the outcome.",
  name: { short: "Probit", long: "probit regression" },
  scale: "probit",
  mean: below,
  slope: density,
  predictor: normalQuantile,
  kernel(y, predictor, _alpha, terms) {
    // By symmetry, z is the distance from 0, and `share` that of the likelier outcome.
    const z = Math.abs(predictor);
    const sign = predictor < 0 ? -1 : 1;
    const share = predictor < 0 ? 1 - y : y;
    const tail = below(-z);
    const ofLikely = density(z) / (1 - tail);
    const ofRare = z < FAR ? density(z) / tail : z + 1 / z - 2 / z ** 3;
    const logTail = z < FAR ? Math.log(tail) : -(z * z) / 2 - Math.log(ofRare * ROOT_TWO_PI);
    terms.logLikelihood = share * Math.log1p(-tail) + (1 - share) * logTail;
    terms.score = sign * (share * ofLikely - (1 - share) * ofRare);
    terms.curvature = share * ofLikely * (ofLikely + z) + (1 - share) * ofRare * (ofRare - z);
    terms.curvatureSlope =
      sign * share * ofLikely * (1 - (ofLikely + z) * (2 * ofLikely + z)) +
      sign * (1 - share) * ofRare * ((ofRare - z) * (2 * ofRare - z) - 1);
    terms.information = ofLikely * ofRare;
  },
};

export const binomial: Family = {
  value: "binomial",
  label: "Yes or no",
  help: "Binomial: 0 and 1, two labels, a condition, or cbind(successes, failures).",
  links: [logit, probit],
  mean: "probability",
  suits: ["two labels", "zeros and ones"],
  isUsualFor: ["two labels", "zeros and ones"],
  isOfTrials: true,
  refuses: {
    features: ["absorbed effects"],
    why: "An effect for each level would be estimated from a few yeses and noes, and that biases every slope. Use random intercepts, or a linear model of the 0 and 1.",
    instead: "gaussian",
  },
  inR: { name: "binomial", density: "dbinom(round(y * trials), trials, mu, log = TRUE)" },
  start: (y, trials) => (y * trials + 0.5) / (trials + 1),
  constant: (y, trials) =>
    trials === 1 ? 0 : logGamma(trials + 1) - logGamma(y * trials + 1) - logGamma((1 - y) * trials + 1),
  saturated: (y) => xLogX(y) + xLogX(1 - y),
  edge: (y) => (y === 1 ? 1 : y === 0 ? -1 : 0),
};
