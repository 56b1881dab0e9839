// The check of a large table, which ranks its candidates on a sample of the groups.
import { expect, test } from "vitest";
import { designOf } from "../../src/core/analysis/design-of";
import { quickCheck } from "../../src/core/selection/check";
import { sampleOf } from "../../src/core/selection/sample";
import { inputs } from "../support/fit.mjs";
import { ar1Series, range, seeded } from "../support/simulation.mjs";

const random = seeded(1);
const [GROUPS, VISITS, RARE] = [30_000, 4, 10];
const rows = range(GROUPS).flatMap((g) =>
  ar1Series(random, VISITS, 0.5).map((error, t) => {
    const x = random.integer(100);
    return { g, t, kind: g < RARE ? "a rare one" : "common", x, y: (x + error).toFixed(3) };
  }),
);
const [table, model, files] = inputs(rows, { formula: "y ~ x + kind", group: "g", time: "t" });

test("the sample has whole groups, and all those of a rare category", () => {
  const { layout } = sampleOf(designOf(table, model)).design;
  expect(layout.count).toBe(VISITS * layout.groupCount);
  expect(Math.abs(layout.count - 50_000)).toBeLessThan(2000);
  expect([...layout.rows.subarray(0, RARE * VISITS)]).toEqual(range(RARE * VISITS));
});

test("a few long groups, or one series, are not sampled", () => {
  expect(sampleOf(designOf(table, { ...model, group: "x", time: undefined }))).toBeUndefined();
  expect(sampleOf(designOf(table, { ...model, group: undefined }))).toBeUndefined();
});

test("the check finds the true errors, says that it sampled, and fits all the rows", () => {
  const { recommended, found, summary } = quickCheck(table, model, files);
  expect(recommended.correlation).toEqual({ type: "ar1" });
  expect(summary.layout).toMatch(/on a random 12,\d{3} of the 30,000 groups/);
  expect(found.result.rows.used).toBe(rows.length);
}, 60_000);

test("many places are sampled in patches, so that most keep their nearest neighbour", () => {
  const side = 90;
  const places = range(side ** 2, (i) => ({ east: i % side, north: Math.floor(i / side), y: random.normal() }));
  const [grid, asked] = inputs(places, { formula: "y ~ 1", coordinates: ["east", "north"] });
  const sample = sampleOf(designOf(grid, asked));
  const taken = new Set(sample.rows);
  expect(sample.neighbours).toBe(30);
  expect(taken.size).toBeLessThan(places.length / 2);
  expect(sample.rows.filter((row) => taken.has(row + 1)).length).toBeGreaterThan(0.8 * taken.size);
});
