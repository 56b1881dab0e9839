// ARMA with many terms: its slopes, and the search that grows it by pairs of roots.
import { expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { likelihoodAround } from "../../src/core/fit/likelihood";
import { slopeAlong } from "../../src/core/numeric/derivatives";
import { search } from "../../src/core/numeric/search";
import { silent } from "../../src/core/progress";
import { inputs } from "../support/fit.mjs";
import { armaSeries, seeded } from "../support/simulation.mjs";

function fitted(seed, lengths, p, q, method) {
  const random = seeded(seed);
  const rows = lengths.flatMap((length, g) =>
    armaSeries(random, length, [0.6, -0.3], [0.4]).map((y, t) => ({ g, t, y, x: random.normal() })),
  );
  const model = { formula: "y ~ x", group: "g", time: "t", correlation: { type: "arma", p, q }, method };
  const { fit } = fitModel(...inputs(rows, model));
  const parameterisation = fit.covariance.parameterisation();
  return { fit, axes: parameterisation.axes, objective: likelihoodAround(fit, silent).on(parameterisation) };
}

test.each([
  [5, 2, "reml"],
  [2, 5, "ml"],
])("ARMA(%i, %i) by %s has the slopes of its likelihood, also in series shorter than its state", (p, q, method) => {
  const { axes, objective } = fitted(1, [40, 40, 17, 3, 1], p, q, method);
  const point = Float64Array.from(axes, (_, axis) => 0.7 * Math.cos(2 * axis));
  objective.gradient(point).forEach((slope, axis) => expect(slope).toBeCloseTo(slopeAlong(objective, point, axis), 3));
});

test.each([1, 2])("growing ARMA(4, 4) reaches as high as descents from a grid do: seed %i", (seed) => {
  const { fit, axes, objective } = fitted(seed, [120], 4, 4, "reml");
  expect(fit.minimum.value).toBeLessThan(search(objective, objective, axes, 4000).best.value + 1e-3);
});
