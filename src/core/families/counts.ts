// The negative binomial has the variance μ + α·μ², with α = 1/theta. Poisson's is the same with α = 0.
import logGamma from "@stdlib/math-base-special-gammaln";
import { type Family, type Link, xLogX } from "./family";

/** (y + theta)·log(1 + μ/theta), which is μ where theta is infinite. */
const normaliser = (y: number, mean: number, alpha: number) =>
  alpha === 0 ? mean : (y + 1 / alpha) * Math.log1p(alpha * mean);

const logLink = (name: Link["name"]): Link => ({
  value: "log",
  label: "Log",
  help: "The coefficients are logarithms of rate ratios.",
  name,
  scale: "log rate",
  ratio: { name: "rate ratio", of: "rate" },
  isCollapsible: true,
  mean: Math.exp,
  slope: Math.exp,
  predictor: Math.log,
  kernel(y, predictor, alpha, terms) {
    const mean = Math.exp(predictor);
    const shrinkage = 1 / (1 + alpha * mean);
    terms.logLikelihood = y * predictor - normaliser(y, mean, alpha);
    terms.score = (y - mean) * shrinkage;
    terms.information = mean * shrinkage;
    terms.curvature = (1 + alpha * y) * mean * shrinkage * shrinkage;
    terms.curvatureSlope = terms.curvature * (2 * shrinkage - 1);
  },
});

/** Past this theta, Stirling's series has more digits than the difference of two large logarithms. */
const LARGE_THETA = 1000;

/** log Γ(y + theta) − log Γ(theta) − y·log theta. */
function logRising(y: number, theta: number): number {
  if (theta < LARGE_THETA) return logGamma(y + theta) - logGamma(theta) - y * Math.log(theta);
  return (y + theta - 0.5) * Math.log1p(y / theta) - y - y / (12 * theta * (y + theta));
}

const OF_COUNTS = {
  mean: "mean",
  start: (y, _trials, overall) => 0.75 * y + 0.25 * overall,
  constant: (y, _trials, alpha) => (alpha > 0 ? logRising(y, 1 / alpha) : 0) - logGamma(y + 1),
  saturated: (y, alpha) => xLogX(y) - normaliser(y, y, alpha),
  edge: (y) => (y === 0 ? -1 : 0),
} satisfies Partial<Family>;

export const poisson: Family = {
  ...OF_COUNTS,
  value: "poisson",
  label: "A count",
  help: "Poisson: counts, or any amounts from 0 up, such as trade. The default standard errors allow for more spread.",
  links: [logLink({ short: "Poisson", long: "Poisson regression" })],
  suits: ["zeros and ones", "small counts", "counts", "amounts"],
  isUsualFor: ["small counts"],
  withTheta: "negative-binomial",
  inR: { name: "poisson", density: "log(mu^(y > 0)) * y - mu - lgamma(y + 1)" },
};

export const negativeBinomial: Family = {
  ...OF_COUNTS,
  value: "negative-binomial",
  label: "An overdispersed count",
  help: "Negative binomial: counts that spread more than Poisson's, by a parameter theta.",
  links: [logLink({ short: "Negative binomial", long: "negative binomial regression" })],
  suits: ["small counts", "counts"],
  isUsualFor: [],
  hasTheta: true,
  inR: { name: "nbinom2", density: "dnbinom(y, theta, mu = mu, log = TRUE)" },
  refuses: {
    features: ["absorbed effects", "correlation"],
    why: "Theta comes from a likelihood that has neither. Poisson's standard errors allow for more spread there.",
    instead: "poisson",
  },
};
