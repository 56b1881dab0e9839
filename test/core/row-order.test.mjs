// What puts the rows in order. Each awkward file must give the figures of the same rows in a plain one.
import { describe, expect, test } from "vitest";
import { Factors } from "../../src/core/selection/factors";
import { proposeLayout } from "../../src/core/selection/layout-columns";
import { expectRefusal, expectWarning, fit, inputs, warningCodes } from "../support/fit.mjs";

const AR1 = { formula: "y ~ x", correlation: { type: "ar1" } };
const LAG = { formula: "y ~ lag(x)" };
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const iso = (hours) => new Date(Date.UTC(2022, 10, 20, hours)).toISOString().slice(0, 16).replace("T", " ");
const day = (i) => iso(24 * i).slice(0, 10);

/** Made-up values with smooth errors, beside the columns that `layout` gives. */
const rowsOf = (count, layout) =>
  Array.from({ length: count }, (_, i) => {
    const x = Math.sin(i * i);
    return { ...layout(i), x, y: x + Math.sin(i / 2) + Math.cos(i ** 3) };
  });
const withoutColumn = (rows, column) => rows.map((row) => ({ ...row, [column]: 0 }));
const scrambled = (rows) => rows.toSorted((a, b) => a.x - b.x);

function expectSameFit(result, expected) {
  expect(result.rows.used).toBe(expected.rows.used);
  for (const [j, { estimate, se }] of expected.coefficients.entries()) {
    expect(result.coefficients[j].estimate / estimate).toBeCloseTo(1, 5);
    expect(result.coefficients[j].se / se).toBeCloseTo(1, 5);
  }
}

const remedied = (rows, model, code) =>
  fit(rows, { ...model, ...expectWarning(fit(rows, model), code).remedies[0].patch });

describe("file-order", () => {
  const series = rowsOf(40, (i) => ({ date: day(i) }));
  const panel = rowsOf(40, (i) => ({ firm: `f${i >> 3}`, year: 2000 + (i % 8) }));
  const models = [LAG, AR1, { formula: "y ~ x", standardErrors: { type: "hac", lag: 2 } }];

  const taken = (rows, model) => {
    const result = fit(rows, model);
    expectWarning(result, "file-order");
    return result;
  };

  test.each(models)("takes the order that the columns show: %j", (model) => {
    for (const rows of [series.toReversed(), scrambled(series)]) expectSameFit(taken(rows, model), fit(series, model));
    for (const rows of [panel, scrambled(panel), panel.toSorted((a, b) => a.year - b.year)])
      expectSameFit(taken(rows, model), fit(panel, { ...model, group: "firm" }));
  });

  test.each(models)("its remedy follows the file's order, and says no more: %j", (model) => {
    const result = remedied(scrambled(series), model, "file-order");
    expectSameFit(result, fit(withoutColumn(scrambled(series), "date"), model));
    expect(warningCodes(result)).not.toContain("file-order");
  });

  test("a later remedy holds the time that was taken, so that it can be applied", () => {
    const weekdays = series.filter((_, i) => i % 7 > 1).toReversed();
    const { patch } = expectWarning(fit(weekdays, LAG), "time-gaps").remedies[0];
    expectSameFit(fit(weekdays, { ...LAG, ...patch }), fit(withoutColumn(weekdays.toReversed(), "date"), LAG));
  });

  test("asks where the dates fall and no column orders the rows", () => {
    const twice = rowsOf(40, (i) => ({ date: day(20 - (i >> 1)) }));
    const { remedies } = expectRefusal(() => fit(twice, LAG), "ambiguous", '"date"');
    expect(fit(twice, { ...LAG, ...remedies[0].patch }).rows.used).toBe(39);
  });

  test("years and months, newest first", () => {
    const rows = rowsOf(40, (i) => ({ year: 2000 + Math.floor(i / 12), month: MONTHS[i % 12] }));
    expectSameFit(taken(rows.toReversed(), LAG), fit(rows, LAG));
  });

  test("a counter of rows does not excuse falling dates", () => {
    const rows = series.toReversed().map((row, index) => ({ index, ...row }));
    expectWarning(fit(rows, LAG), "file-order", '"date"', 4);
  });

  test("units with no time", () => {
    const rows = withoutColumn(panel, "year");
    expectSameFit(taken(rows, LAG), fit(rows, { ...LAG, group: "firm" }));
  });

  test.each([
    ["rising dates", series, LAG],
    ["no lag", scrambled(series), { formula: "y ~ x" }],
    ["a panel with its group", panel, { ...AR1, group: "firm" }],
    ["a cycle of months", rowsOf(40, (i) => ({ month: 1 + (i % 12) })), AR1],
    ["weeks within years", rowsOf(40, (i) => ({ year: 2000 + Math.floor(i / 10), week: 1 + (i % 10) })), AR1],
    ["a regime within one series", rowsOf(40, (i) => ({ date: day(i), state: i < 20 ? "a" : "b" })), AR1],
  ])("is quiet for %s", (_, rows, model) => {
    expect(warningCodes(fit(rows, model))).not.toContain("file-order");
  });
});

describe("repeated-times", () => {
  const model = { formula: "y ~ x", time: "week", group: "animal", correlation: { type: "exchangeable" } };
  const animals = (number) => rowsOf(48, (i) => ({ animal: number(i >> 2), arm: i < 24 ? "a" : "b", week: i % 4 }));

  test("identifiers that start again in each arm", () => {
    const distinct = fit(animals(Number), model);
    expect(warningCodes(distinct)).not.toContain("repeated-times");
    const restarted = animals((count) => count % 6);
    expectSameFit(remedied(restarted, model, "repeated-times"), distinct);
  });

  test("a row entered twice has no remedy", () => {
    const rows = animals(Number);
    expect(expectWarning(fit([...rows, rows[0]], model), "repeated-times", 2, 50).remedies).toBeUndefined();
  });
});

describe("the step", () => {
  const readings = rowsOf(40, (i) => ({ stamp: iso(i) }));
  const event = { stamp: "2022-11-20 03:17", x: "", y: "" };
  const hac = { formula: "y ~ x", standardErrors: { type: "hac", lag: 3 } };

  test.each([LAG, AR1, hac])("ignores a row with no values: %j", (model) => {
    expectSameFit(fit([...readings, event], { ...model, time: "stamp" }), fit(readings, model));
  });

  test("still places empty rows that are to be predicted", () => {
    const future = [40, 42].map((i) => ({ stamp: iso(i), x: "", y: "" }));
    const model = { ...AR1, formula: "y ~ 1", time: "stamp", predict: true };
    const { predictions, coefficients, errorParameters } = fit([...readings, ...future], model);
    const [mean, rho] = [coefficients[0].estimate, errorParameters[0].estimate];
    for (const [at, ahead] of [1, 3].entries())
      expect(predictions[at].estimate).toBeCloseTo(mean + rho ** ahead * (readings[39].y - mean), 8);
    expectRefusal(() => fit([...readings, event], model), "irregular-time", 42);
  });

  test("a lag that spans no pair of rows is said", () => {
    const model = { ...hac, time: "stamp" };
    expectWarning(fit([...readings, { ...event, x: 1, y: 1 }], model), "empty-lag", "1 minute", "no pair");
    expect(warningCodes(fit(readings, model))).not.toContain("empty-lag");
  });
});

describe("a time in several columns", () => {
  const hourly = (i) => {
    const [year, month, day, hour] = iso(240 + i)
      .split(/\D/)
      .map(Number);
    return { year, month, day, hour };
  };

  test.each([
    ["hours", hourly],
    ["named months", (i) => ({ year: 2000 + Math.floor(i / 12), month: MONTHS[i % 12] })],
    ["numbered quarters", (i) => ({ year: 2000 + (i >> 2), quarter: 1 + (i % 4) })],
    ["named quarters", (i) => ({ year: 2000 + (i >> 2), period: `Q${1 + (i % 4)}` })],
    ["a date and a clock", (i) => ({ date: iso(i).slice(0, 10), clock: iso(i).slice(11) })],
    ["hours 1 to 24", (i) => ({ date: day(Math.floor(i / 24)), hour: 1 + (i % 24) })],
  ])("%s", (_, layout) => {
    const rows = rowsOf(60, (i) => ({ ...layout(i), t: i })).filter(({ t }) => t % 7 !== 3);
    expectSameFit(fit(scrambled(rows), { ...AR1, time: Object.keys(layout(0)) }), fit(rows, { ...AR1, time: "t" }));
  });

  test("years by months, made long, are proposed as one series", () => {
    const rows = rowsOf(48, (t) => ({ t }));
    const years = [0, 1, 2, 3].map((year) => [2000 + year, ...rows.slice(12 * year, 12 * year + 12).map(({ y }) => y)]);
    const wide = [["Year", ...MONTHS], ...years].join("\n");
    const model = {
      ...AR1,
      formula: "y ~ 1",
      read: { unpivot: { from: "Jan", to: "Dec", names: "month", values: "y" } },
    };
    const { time, group } = proposeLayout(new Factors(inputs(wide, model)[0]));
    expect([time, group]).toEqual([["Year", "month"], undefined]);
    expectSameFit(fit(wide, { ...model, time }), fit(rows, { ...AR1, formula: "y ~ 1" }));
  });

  test("columns in the wrong order, and weeks, are refused", () => {
    const rows = rowsOf(12, (i) => ({ ...hourly(i), week: 1 + i }));
    expectRefusal(() => fit(rows, { ...AR1, time: ["month", "year"] }), "not-numeric", '"month" as the year');
    expectRefusal(() => fit(rows, { ...AR1, time: ["year", "week"] }), "bad-model", '"week"');
  });
});

describe("a category as the time", () => {
  const WEEKS = [-1, 2, 4, 10, 11];
  const visits = (label) => rowsOf(50, (i) => ({ id: Math.floor(i / 5), t: WEEKS[i % 5], visit: label(WEEKS[i % 5]) }));
  const model = { ...AR1, group: "id", time: "visit" };

  test.each(["ar1", "car1"])("its number is the time under %s", (type) => {
    const rows = visits((week) => `Week ${week}`);
    const correlation = { type };
    expectSameFit(fit(scrambled(rows), { ...model, correlation }), fit(rows, { ...model, correlation, time: "t" }));
  });

  test("other labels are one step apart, in the order of `levels`", () => {
    const rows = visits((week) => ["start", "early", "middle", "late", "end"][WEEKS.indexOf(week)]);
    const { remedies } = expectRefusal(() => fit(rows, model), "not-numeric", "start");
    expectSameFit(fit(scrambled(rows), { ...model, ...remedies[0].patch }), fit(rows, { ...AR1, group: "id" }));
  });

  test("labels of two kinds have no order, unless a filter leaves one kind", () => {
    const rows = visits((week) => (week < 0 ? "Screening" : `V-${week}`));
    expectRefusal(() => fit(rows, model), "not-numeric", "Screening", "order");
    const filter = "t > 0";
    expectSameFit(fit(rows, { ...model, filter }), fit(rows, { ...model, filter, time: "t" }));
  });
});
