import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { AitkenError, attempt } from "../../src/core/problems";
import { methodsParagraph } from "../../src/report/methods";
import { resultTables } from "../../src/report/tables";
import { anyModel, anySum } from "../support/any-model.mjs";
import { fit, notFinite } from "../support/fit.mjs";
import { range } from "../support/simulation.mjs";

/** A refusal's first remedy is followed, as a user would, so that what is drawn at random still reaches the fit. */
function outcomeOf({ rows, model: drawn, files }) {
  let model = JSON.parse(JSON.stringify(drawn));
  for (let tries = 3; ; tries--) {
    const outcome = attempt(() => fit(rows, model, files));
    const remedy = outcome instanceof AitkenError && outcome.pointers.remedies?.[0];
    if (!remedy || tries === 0) return { model, outcome };
    model = JSON.parse(JSON.stringify(patched(model, remedy.patch)));
  }
}

describe.each([
  ["model", range(60, (seed) => anyModel(seed)), 48],
  ["sum", range(30, anySum), 27],
])("any %s on awkward data", (_kind, cases, fewestFitted) => {
  let fits;
  const fitted = () => (fits ??= cases.map(outcomeOf).filter(({ outcome }) => !(outcome instanceof AitkenError)));

  test("is fitted but for a few, with figures that are finite or have a reason", () => {
    expect(fitted().length).toBeGreaterThanOrEqual(fewestFitted);
    for (const { outcome } of fitted()) {
      expect(notFinite(outcome)).toEqual([]);
      const figures = [...outcome.coefficients, ...outcome.predictions, ...outcome.errorParameters];
      expect(figures.filter(({ estimate, se, reason }) => (estimate === null || se === null) && !reason)).toEqual([]);
    }
  }, 600_000);

  test("has intervals that hold 0 just where its tests do not reject", () => {
    const rows = fitted().flatMap(({ outcome }) => outcome.coefficients);
    const tested = rows.filter(({ p, lower, upper }) => p !== null && lower !== null && upper !== null);
    expect(tested.length).toBeGreaterThan(rows.length / 2);
    expect(tested.filter(({ p, lower, upper }) => p < 0.05 !== (lower > 0 || upper < 0))).toEqual([]);
  }, 600_000);

  test("has a methods paragraph that names the statistic in its table of terms", () => {
    const withInteraction = fitted().filter(({ model }) => model.formula.includes("*"));
    expect(withInteraction.length).toBeGreaterThan(3);
    for (const { model, outcome } of withInteraction) {
      const [{ columns }] = resultTables(outcome, ["terms"]);
      const sentence = /Terms were assessed with [^.]*/.exec(methodsParagraph(model, outcome))[0];
      expect(sentence.includes("χ²"), sentence).toBe(columns[1].heading === "χ²");
    }
  }, 600_000);
});
