import { expect, test } from "vitest";
import { AitkenError, attempt } from "../../src/core/problems";
import { anyModel } from "../support/any-model.mjs";
import { fit, notFinite } from "../support/fit.mjs";
import { range } from "../support/simulation.mjs";

test("any model on awkward data gives a coded error, or figures that are finite or have a reason", () => {
  const results = range(60, anyModel)
    .map(({ rows, model, files }) => attempt(() => fit(rows, JSON.parse(JSON.stringify(model)), files)))
    .filter((outcome) => !(outcome instanceof AitkenError));
  expect(results.length).toBeGreaterThan(30);
  for (const result of results) {
    expect(notFinite(result)).toEqual([]);
    const figures = [...result.coefficients, ...result.predictions, ...result.errorParameters];
    expect(figures.filter(({ estimate, se, reason }) => (estimate === null || se === null) && !reason)).toEqual([]);
  }
});
