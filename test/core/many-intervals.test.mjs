// Profile intervals where the error parameters are many. An end is right if a fit with it fixed is χ²/2 lower.
import { describe, expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { resultTables } from "../../src/report/tables";
import { expectRefusal, fit, inputs } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

/** Half of χ²(1)'s 95% point. */
const DROP = 1.920729410347062;

function subjects(seed, count, visits) {
  const random = seeded(seed);
  return range(count).flatMap((g) => {
    const own = random.normal();
    return range(visits, (t) => ({ g, t, x: random.normal(), y: own + random.normal(0, 1 + t / 5) }));
  });
}

const VISITS = {
  formula: "y ~ x",
  ...{ group: "g", time: "t" },
  correlation: { type: "unstructured" },
  variance: { type: "by-group", on: "t" },
};

function expectEnds(rows, result) {
  for (const { name, of, lower, upper } of result.errorParameters.filter(({ lower }) => lower !== undefined))
    for (const end of [lower, upper]) {
      const held = fit(rows, { ...VISITS, [of]: { ...VISITS[of], fixed: { [name]: end } } });
      expect(result.logLik - held.logLik, name).toBeCloseTo(DROP, 4);
    }
}

describe("20 parameters", () => {
  const rows = subjects(1, 16, 6);
  const intervals = ["sd[3]", "cor[1,3]", "cor[4,5]"];
  const result = fit(rows, { ...VISITS, intervals });

  test("those that are named have their intervals, and the others blank cells", () => {
    const given = result.errorParameters.filter(({ lower }) => lower !== undefined);
    expect(given.map(({ name }) => name).sort()).toEqual(intervals.toSorted());
    expectEnds(rows, result);
    const table = resultTables(result).find(({ id }) => id === "errors");
    expect(table.rows.find(({ cells }) => cells[0] === "cor[0,1]").cells.slice(2)).toEqual(["", ""]);
  });

  test("each is reported before the next is sought", () => {
    const reports = new Map();
    const all = analyse(...inputs(rows, { ...VISITS, intervals: true }), (step) => {
      if (step.intervals) reports.set(step.done, step.intervals);
    });
    expect([...reports.keys()]).toEqual(range(20));
    expect(reports.get(7)).toEqual(all.errorParameters.slice(0, 7));
  });

  test("a name that the model lacks is refused, with those that it has", () => {
    expectRefusal(() => fit(rows, { ...VISITS, intervals: ["rho"] }), "bad-model", '"rho"', '"sd[1]"');
  });
});

test("a correlation's whole profile has the same ends, also near a singular matrix", () => {
  const rows = subjects(2, 8, 5);
  expectEnds(rows, fit(rows, { ...VISITS, intervals: ["cor[0,1]", "cor[1,3]", "cor[2,4]"] }));
});
