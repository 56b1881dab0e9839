import { expect, test } from "vitest";
import { twoSidedP } from "../../src/core/numeric/distributions";
import { dunnett } from "../../src/core/numeric/dunnett";
import { criticalLargestT, tukey } from "../../src/core/numeric/largest-t";
import { range } from "../support/simulation.mjs";

/** The correlations of these differences between errors that have this covariance. */
function correlationsOf(pairs, covariance) {
  const between = ([a, b], [c, d]) => covariance(a, c) - covariance(a, d) - covariance(b, c) + covariance(b, d);
  return pairs.map((one) =>
    pairs.map((other) => between(one, other) / Math.sqrt(between(one, one) * between(other, other))),
  );
}

// From R's ptukey(t * sqrt(2), means, df, lower.tail = FALSE).
test.each([
  [3, 30, 0.3, 0.95167877],
  [5, 5.5, 1.5, 0.59953552],
  [3, 2, 2.7, 0.20017243],
  [5, 30, 2.7, 0.0776612],
  [100, null, 2.7, 0.98924287],
  [20, 1000, 4.5, 0.00128959],
])("Tukey's tail for %i means on %s df at %f", (means, df, t, expected) => {
  expect(Math.abs(tukey(means).tail(t, df) - expected)).toBeLessThan(2e-6);
});

// From R's mvtnorm::pmvt, to 3e-5, for each later visit less the first of an AR(1) series, on 10 df.
test.each([
  [2, 0.9, 2.6, 0.043956],
  [3, 0.7, 1.5, 0.322439],
  [5, 0.8, 1.5, 0.402523],
])("Dunnett's tail for %i contrasts with rho %f at %f", (count, rho, t, expected) => {
  const correlations = correlationsOf(
    range(count, (k) => [k + 1, 0]),
    (i, j) => rho ** Math.abs(i - j),
  );
  expect(Math.abs(dunnett(correlations).tail(t, 10) - expected)).toBeLessThan(1e-4);
});

test("all pairs, whose correlations are singular, have Tukey's distribution", () => {
  const pairs = range(4).flatMap((later) => range(later, (earlier) => [later, earlier]));
  const largest = dunnett(correlationsOf(pairs, (i, j) => +(i === j)));
  for (const t of [1, 2, 3]) expect(Math.abs(largest.tail(t, 7) - tukey(4).tail(t, 7))).toBeLessThan(1e-4);
});

test("independent normal statistics follow Šidák's formula, far into the tail", () => {
  const largest = dunnett(range(4, (i) => range(4, (j) => +(i === j))));
  for (const z of [0.5, 2, 9])
    expect(largest.tail(z, null) / -Math.expm1(4 * Math.log1p(-twoSidedP(z, null)))).toBeCloseTo(1, 5);
});

test("the critical value has the tail that was asked for", () => {
  for (const df of [1, 4.5, 1e6, null])
    expect(tukey(5).tail(criticalLargestT(tukey(5), 0.99, df), df)).toBeCloseTo(0.01, 9);
});
