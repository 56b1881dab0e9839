import { expect, test } from "vitest";
import { AitkenError, attempt } from "../../src/core/problems";
import { anyModel, anySum } from "../support/any-model.mjs";
import { fit, notFinite } from "../support/fit.mjs";
import { range } from "../support/simulation.mjs";

test.each([
  ["model", range(60, anyModel), 30],
  ["sum", range(30, anySum), 8],
])(
  "any %s on awkward data gives a coded error, or figures that are finite or have a reason",
  (_kind, cases, fitted) => {
    const results = cases
      .map(({ rows, model, files }) => attempt(() => fit(rows, JSON.parse(JSON.stringify(model)), files)))
      .filter((outcome) => !(outcome instanceof AitkenError));
    expect(results.length).toBeGreaterThan(fitted);
    for (const result of results) {
      expect(notFinite(result)).toEqual([]);
      const figures = [...result.coefficients, ...result.predictions, ...result.errorParameters];
      expect(figures.filter(({ estimate, se, reason }) => (estimate === null || se === null) && !reason)).toEqual([]);
    }
  },
  600_000,
);
