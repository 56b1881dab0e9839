import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { expectFigures } from "../support/figures.mjs";
import { expectWarning, fit, warningCodes } from "../support/fit.mjs";
import { ar1Series, mean, range, seeded } from "../support/simulation.mjs";

const AR1 = { correlation: { type: "ar1" } };
const SERIES = { formula: "y ~ x", time: "t" };

function walk(random, length, drift = 0) {
  let position = 0;
  return range(length, () => (position += random.normal(drift)));
}

function walks(seed, drift) {
  const random = seeded(seed);
  const [x, y] = [walk(random, 100, drift), walk(random, 100, drift)];
  return range(100, (t) => ({ t, x: x[t], y: y[t] }));
}

/** The regressor wanders, and the errors do not. */
function related(seed) {
  const random = seeded(seed);
  const [x, errors] = [walk(random, 100), ar1Series(random, 100, 0.6)];
  return range(100, (t) => ({ t, x: x[t], y: x[t] + errors[t] }));
}

const warns = (rows, model) => warningCodes(fit(rows, { ...SERIES, ...model })).includes("unit-root");

describe.each([
  ["OLS", {}, 200],
  ["Newey-West", { standardErrors: { type: "hac" } }, 60],
  ["REML", AR1, 60],
  ["ML", { ...AR1, method: "ml" }, 60],
  ["Prais-Winsten", { ...AR1, method: "prais-winsten" }, 60],
])("under %s", (_, model, draws) => {
  const rate = (make) => mean(range(draws, (seed) => +warns(make(seed), model)));
  test.each([0, 0.5])("independent random walks with drift %d warn in at least 90%%", (drift) =>
    expect(rate((seed) => walks(seed, drift))).toBeGreaterThanOrEqual(0.9),
  );
  test("stationary errors with rho 0.6 warn in at most 5%", () => expect(rate(related)).toBeLessThanOrEqual(0.05));
});

test("rows with no order, and a lagged response that takes up the wandering, are not warned of", () => {
  expect(warns(walks(1, 0), { time: undefined })).toBe(false);
  expect(warns(walks(1, 0), { formula: "y ~ lag(y) + x" })).toBe(false);
});

describe("its remedy", () => {
  const followed = (rows, model) => {
    const whole = { ...SERIES, ...model };
    return patched(whole, expectWarning(fit(rows, whole), "unit-root").remedies[0].patch);
  };

  test("finds no relation between walks that only drift alike, and does not warn again", () => {
    const drifting = range(100, (seed) => walks(seed, 0.5)).filter((rows) => warns(rows));
    const results = drifting.map((rows) => fit(rows, followed(rows)));
    expect(mean(results.map(({ coefficients }) => +(coefficients[1].p < 0.05)))).toBeLessThan(0.1);
    expect(results.flatMap(warningCodes)).not.toContain("unit-root");
  });

  test("differences a product, a step and an offset, keeps seasons, and leaves a trend to the intercept", () => {
    const random = seeded(3);
    const rows = walks(2, 0.5).map((row) => ({
      ...row,
      z: random.normal(),
      era: row.t < 40 ? "early" : "late",
      season: "abcd"[row.t % 4],
    }));
    const model = followed(rows, { ...AR1, formula: "y ~ t + x + x:z + era + season + offset(z)" });
    const changes = rows.slice(1).map((row, i) => ({
      y: row.y - row.z - (rows[i].y - rows[i].z),
      x: row.x - rows[i].x,
      step: +(row.t === 40),
      season: row.season,
      product: row.x * row.z - rows[i].x * rows[i].z,
    }));
    const { coefficients } = fit(changes, { formula: "y ~ x + step + season + product" });
    expectFigures(fit(rows, model), { coefficients: coefficients.map(({ estimate, se }) => ({ estimate, se })) });
  });
});

test("a rho that runs to 1 is not said to stand, and is not sent to ML and back", () => {
  const result = fit(
    walks(5, 2).map((row) => ({ ...row, y: row.y + row.t ** 2 })),
    { ...SERIES, ...AR1 },
  );
  const { message, remedies } = expectWarning(result, "boundary", "do not rely");
  expect(message).not.toMatch(/stand\b/);
  expect(remedies).toEqual(expectWarning(result, "unit-root").remedies);
});
