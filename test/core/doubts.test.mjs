// Where a reading must not be taken, and where the answer to a question must touch nothing else.
import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { edited } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectRefusal, fit, warningCodes } from "../support/fit.mjs";
import { ar1Series, range, seeded, toCsv } from "../support/simulation.mjs";

const random = seeded(1);
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

describe("one series in order", () => {
  const series = ar1Series(random, 96, 0.6).map((y) => ({ y, x: random.normal() }));
  const AR1 = { formula: "y ~ x", correlation: { type: "ar1" } };
  const laidOut = (columnsAt) => series.map((row, i) => ({ ...columnsAt(i), ...row }));

  test.each([
    ["days and hours", (i) => ({ day: Math.floor(i / 24), hour: i % 24 })],
    ["years and seasons", (i) => ({ year: 1990 + (i >> 2), part: ["winter", "spring", "summer", "fall"][i % 4] })],
    ["a clock that passes midnight", (i) => ({ day: i < 80 ? 307 : 308, time: (160 + i) % 240 })],
    ["fiscal years", (i) => ({ year: 2000 + Math.floor(i / 12), month: MONTHS[(i + 3) % 12] })],
    ["dates of birth", (i) => ({ birth: `19${10 + ((i * 37) % 89)}-01-${10 + (i % 17)}` })],
    ["an event that half the rows lack", (i) => ({ operated: i % 2 ? "" : `19${10 + ((i * 37) % 89)}-01-15` })],
  ])("keeps that order beside %s", (_, columnsAt) => {
    const result = fit(laidOut(columnsAt), AR1);
    expectFigures(result.coefficients, fit(series, AR1).coefficients);
    expect(warningCodes(result)).not.toContain("file-order");
  });

  test("is asked about where its finer step has a name that says nothing, and a panel by time is not", () => {
    const bySlot = laidOut((i) => ({ day: Math.floor(i / 8), slot: i % 8 }));
    const { remedies } = expectRefusal(() => fit(bySlot, AR1), "ambiguous", "slot");
    expect(remedies.map(({ patch }) => patch)).toEqual([{ time: "(file order)" }, { time: "day", group: "slot" }]);
    const panel = edited(bySlot, ({ slot, y }) => ({ y: y + 5 * (slot % 2) }));
    expectFigures(fit(panel, AR1).coefficients, fit(panel, { ...AR1, time: "day", group: "slot" }).coefficients);
  });
});

describe("a missing code", () => {
  const rows = range(60, (i) => ({
    x: 20 + (i % 7),
    change: (i % 25) - 12,
    arm: i % 2 ? "control" : "treated",
    y: random.normal(),
  }));
  const answered = (data, model, choice) =>
    fit(data, patched(model, expectRefusal(() => fit(data, model), "ambiguous").remedies[choice].patch));
  const coded = (code) => edited(rows, ({ x }, i) => ({ x: i % 10 === 0 ? code : x }));

  test("of one column leaves the same number in another", () => {
    expect(answered(coded(-9), { formula: "y ~ x + change" }, 0).rows.used).toBe(54);
  });

  test("stays missing when a doubtful one beside it is kept", () => {
    const both = edited(coded(-1), ({ x }, i) => ({ x: i === 1 ? -999 : x }));
    expect(answered(both, { formula: "y ~ x" }, 1).rows.used).toBe(59);
  });

  test("that the formula names is asked about, and kept by the first answer", () => {
    expect(answered(coded(-999), { formula: "y ~ i(x, ref = c(20, -999))" }, 0).rows.used).toBe(60);
  });

  test("and a level's other spellings mean in a second file what they do in the data", () => {
    const second = [
      [-999, "control"],
      [21, "CONTROL"],
      [21, "control"],
    ].map(([x, arm]) => ({ x, arm }));
    const model = { formula: "y ~ x + arm", predict: { data: "new.csv" } };
    const [lacking, capitals, plain] = fit(coded(-999), model, { "new.csv": toCsv(second) }).predictions;
    expect([lacking.estimate, capitals.estimate, typeof plain.estimate]).toEqual([null, plain.estimate, "number"]);
  });
});

test("the years that are left out among months stay numbers in a second file's other columns", () => {
  const months = range(24, (i) => `${2015 + Math.floor(i / 12)}-${String(1 + (i % 12)).padStart(2, "0")}`);
  const rows = [...months, "2015", "2016"].map((when, i) => ({ when, x: 2000 + ((i * 7) % 30), y: random.normal() }));
  const model = { formula: "y ~ x", time: "when", read: { period: "month" }, predict: { data: "new.csv" } };
  const { coefficients, predictions } = fit(rows, model, { "new.csv": "when,x\n2017-01,2015\n" });
  expectFigures(predictions[0].estimate, coefficients[0].estimate + 2015 * coefficients[1].estimate);
});
