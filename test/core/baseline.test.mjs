// baseline(y), held against the same model with the baseline copied into a column by hand.
import { expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { readTable } from "../../src/core/table/read";

const valueAt = (patient, week) =>
  Number((10 + week + 3 * Math.sin(patient) + Math.sin(patient * week + week)).toFixed(3));
// Patient 0 missed the first visit, and the rows are in no order.
const ROWS = Array.from({ length: 48 }, (_, at) => (at * 11) % 48)
  .map((at) => ({ patient: Math.floor(at / 4), week: [0, 1, 3, 7.5][at % 4] }))
  .filter(({ patient, week }) => patient > 0 || week > 0)
  .map(({ patient, week }) => [
    patient,
    week,
    "ab"[patient % 2],
    valueAt(patient, week),
    patient ? valueAt(patient, 0) : "",
  ]);

function fitted(covariate, rows = ROWS, fields = {}) {
  const table = readTable(new TextEncoder().encode(["patient,week,arm,y,before", ...rows].join("\n")));
  const layout = { time: "week", group: "patient", filter: "week > 0", means: [{ of: ["arm"] }], ...fields };
  return analyse(table, { version: 1, data: "d.csv", formula: `y ~ arm + ${covariate}`, ...layout }, new Map());
}

test.each([
  ["baseline(y)", "before"],
  ["baseline(log(y))", "log(before)"],
])("%s is the first visit's value, and the means are taken at its mean", (own, byHand) => {
  const [ours, expected] = [fitted(own), fitted(byHand)];
  expect(ours.rows.used).toBe(33);
  const figures = ({ coefficients, means }) => [...coefficients, ...means[0].rows].map(({ estimate }) => estimate);
  expect(figures(ours)).toEqual(figures(expected).map((value) => expect.closeTo(value, 9)));
  expect(ours.means[0].basis).toEqual([expect.stringMatching(/^Held at baseline y = /)]);
});

test("two first rows of one patient are refused", () => {
  expect(() => fitted("baseline(y)", [...ROWS, [3, 0, "b", 1, 1]])).toThrow(/"patient" is "3"/);
});

test("visits with a variance each and no mean are told so, and the remedy ends the misfit", () => {
  const rising = ROWS.map(([patient, week, arm, y]) => [
    patient,
    week,
    arm,
    y * (0.01 + 5 * week) + 60 * Math.sqrt(week),
    "",
  ]);
  const errors = { filter: undefined, variance: { type: "by-group", on: "week" } };
  const misfitIn = (fields) =>
    fitted("1", rising, { ...errors, ...fields }).warnings.find(({ code }) => code === "misfit");
  expect(misfitIn().message).toMatch(/^The formula has no term for "week"/);
  expect(misfitIn(misfitIn().remedies[1].patch)).toBeUndefined();
});
