// The table of terms beside absorbed effects is that of the model with a dummy for each level.
import { describe, expect, test } from "vitest";
import { fit } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

const random = seeded(3);
// `treated` and `size` are constant within a unit, so the effects absorb them.
const rows = range(150, () => {
  const unit = random.integer(8);
  return {
    ...{ unit: `u${unit}`, treated: unit < 4 ? "no" : "yes", size: Math.sqrt(unit + 1) },
    ...{ period: random.pick(["a", "b", "c"]), x: random.normal(2), w: random.uniform(0.5, 2), y: random.normal() },
  };
});
const weights = { column: "w", as: "variance" };

describe.each([2, 3])("type %i", (anovaType) => {
  test.each(["treated * period", "treated + period", "size * x", "size + x", "period * x"])("%s", (terms) => {
    const [, ...dummies] = fit(rows, { formula: `y ~ unit + ${terms}`, weights, anovaType }).anova;
    const { anova } = fit(rows, { formula: `y ~ ${terms} | unit`, weights, anovaType });
    expect(anova.map(({ hypothesis, df1, f }) => [hypothesis, df1, f])).toEqual(
      dummies.map(({ hypothesis, df1, f }) => [hypothesis, df1, f === null ? null : expect.closeTo(f, 8)]),
    );
    expect(anova.at(-1).f).not.toBeNull();
  });
});
