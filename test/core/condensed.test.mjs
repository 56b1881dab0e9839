// The likelihood of a condensed panel, against that of all its rows as the solver whitens them.
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { condensed } from "../../src/core/fit/condensed";
import { solve } from "../../src/core/fit/fit";
import { likelihoodAround } from "../../src/core/fit/likelihood";
import { moved, slopeAlong } from "../../src/core/numeric/derivatives";
import { silent } from "../../src/core/progress";
import { inputs } from "../support/fit.mjs";
import { ar1Series, range, seeded } from "../support/simulation.mjs";

const random = seeded(1);
/** Most subjects come to all five visits. Some drop out, and a few miss a visit in between. */
const rows = range(600).flatMap((g) => {
  const level = random.normal();
  const [last, missed] = [g % 4 === 0 ? 3 : 5, g % 50 === 1 ? 2 : 0];
  return ar1Series(random, last, 0.5)
    .map((error, k) => {
      const x = random.uniform(1, 3);
      return { g, t: k + 1, arm: g % 2 ? "a" : "b", w: 1 + (k % 2), x, y: x + level + (1 + k / 5) * error };
    })
    .filter(({ t }) => t !== missed);
});
const BY_VISIT = { type: "by-group", on: "t" };
const fitOf = (fields) => fitModel(...inputs(rows, { formula: "y ~ x", group: "g", time: "t", ...fields })).fit;
const condensedOf = ({ covariance, design }) => condensed(covariance, [...design.x, design.y]);

describe.each([
  { correlation: { type: "arma", p: 2, q: 1 } },
  { correlation: { type: "exchangeable" }, method: "ml", weights: { column: "w", as: "inverse-variance" } },
  { correlation: { type: "unstructured" }, variance: BY_VISIT },
  { correlation: { type: "toeplitz", by: "arm" }, method: "ml" },
  { correlation: { type: "antedependence" }, variance: BY_VISIT },
  { correlation: { type: "ar1", by: "arm" }, variance: [BY_VISIT, { type: "by-group", on: "arm" }] },
  { correlation: { type: "car1", nugget: true }, variance: { type: "power", on: "t" } },
  { formula: "y ~ x + (t | g)" },
  { formula: "y ~ x + (1 | g)", correlation: { type: "ar1" } },
])("%j", (fields) => {
  test("has the likelihood and the slopes of all the rows", () => {
    const fit = fitOf(fields);
    const { design, covariance, method, minimum } = fit;
    expect(condensedOf(fit).covariance.layout.count).toBeLessThan(rows.length / 2);
    const parameterisation = covariance.parameterisation();
    const objective = likelihoodAround(fit, silent).on(parameterisation);
    const whole = {
      value: (point) => -solve(design, covariance, parameterisation.values(point), method).logLikelihood,
    };
    const aside = minimum.point.map((entry, axis) => entry + 0.2 * Math.cos(axis) ** 2);
    const rise = ({ value }) => value(aside) - value(moved(minimum.point, 0, 0.1));
    expect(rise(objective)).toBeCloseTo(rise(whole), 7);
    objective.gradient?.(aside).forEach((slope, axis) => expect(slope).toBeCloseTo(slopeAlong(whole, aside, axis), 2));
  });
});

test.each([
  { variance: { type: "power", on: "x" } },
  { variance: { type: "exponential", on: "(fitted)" } },
  { formula: "y ~ x + (x | g)" },
  { formula: "y ~ x + (1 | arm)" },
  { formula: "y ~ x | arm", correlation: { type: "exchangeable" } },
])("groups whose blocks differ, or are tied, stay as they are: %j", (fields) => {
  expect(condensedOf(fitOf(fields))).toBeUndefined();
});
