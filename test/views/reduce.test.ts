import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sortedRows } from "../../src/core/plots/order";
import { spread } from "../../src/core/plots/reduce";
import { MOST_OUTLIERS, MOST_POINTS, scatter } from "../../src/core/plots/scatter";

describe("sorting rows", () => {
  it("agrees with a stable comparison sort, with rows that have no key last either way", () => {
    const key = fc.oneof(fc.constantFrom(NaN, 0, -0, 1, Infinity, -Infinity), fc.double());
    fc.assert(
      fc.property(fc.array(key, { maxLength: 60 }), fc.boolean(), (keys, descending) => {
        const rows = [...keys.keys()];
        const keyed = rows.filter((row) => !Number.isNaN(keys[row]));
        keyed.sort((a, b) => (descending ? -1 : 1) * (Number(keys[a] > keys[b]) - Number(keys[a] < keys[b])));
        const expected = [...keyed, ...rows.filter((row) => Number.isNaN(keys[row]))];
        expect([...sortedRows(Float64Array.from(keys), descending)]).toEqual(expected);
      }),
      { seed: 6, numRuns: 300 },
    );
  });
});

describe("thinning", () => {
  it("spreads evenly from the first to the last", () => {
    expect(spread(101, 5)).toEqual([0, 25, 50, 75, 100]);
    expect(spread(3, 5)).toEqual([0, 1, 2]);
    expect(spread(0, 5)).toEqual([]);
  });
});

describe("a scatter", () => {
  const origins = (count) => ({
    rows: Array.from({ length: count }, (_, i) => count - 1 - i),
    lineOf: (row) => row + 2,
  });

  it("draws few rows one by one, each with its row and line, and passes over those with no figure", () => {
    const { layers, notes } = scatter([1, 2, 3], [10, NaN, 30], origins(3));
    expect(layers).toMatchObject([{ mark: "points", x: [1, 3], y: [10, 30], rows: [2, 0], lines: [4, 2] }]);
    expect(notes).toEqual([]);
  });

  it("bins many rows, says so, loses none, and keeps an outlier as a point", () => {
    const count = 20 * MOST_POINTS;
    const x = Float64Array.from({ length: count }, (_, i) => Math.sin(i) * Math.sin(1.7 * i));
    const y = x.map((value, i) => value + Math.cos(2.3 * i) ** 3);
    y[123] = 9;
    const { layers, notes } = scatter(x, y, origins(count));
    const [cells, points] = layers;
    expect(cells.counts.reduce((sum, each) => sum + each) + points.x.length).toBe(count);
    expect(points.x.length).toBeLessThanOrEqual(MOST_OUTLIERS);
    expect(points.rows[points.y.indexOf(9)]).toBe(count - 1 - 123);
    expect(notes[0]).toContain("Past 2,000 rows they are binned");

    const at = cells.counts.indexOf(Math.max(...cells.counts));
    const within = (i) =>
      Math.abs(x[i] - cells.x[at]) < cells.width / 2 && Math.abs(y[i] - cells.y[at]) < cells.height / 2;
    expect([...x.keys()].filter(within).length).toBe(cells.counts[at]);
  });

  it("gives cells a size when every row has the same x", () => {
    const y = Float64Array.from({ length: 3 * MOST_POINTS }, (_, i) => i);
    const [cells] = scatter(
      y.map(() => 5),
      y,
      origins(y.length),
    ).layers;
    expect(cells.width).toBeGreaterThan(0);
    expect(Math.abs(cells.x[0] - 5)).toBeLessThanOrEqual(cells.width);
  });
});
