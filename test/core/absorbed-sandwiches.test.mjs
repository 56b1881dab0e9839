// Beside absorbed effects, every sandwich must give what it gives with a dummy for each level.
import { expect, test } from "vitest";
import { edited, simulated } from "../support/datasets.mjs";
import { expectRefusal, expectWarning, fit, warningCodes } from "../support/fit.mjs";
import { range } from "../support/simulation.mjs";

const LAYOUT = { group: "g", time: "t" };
const AR1 = { correlation: { type: "ar1", fixed: { rho: 0.5 } } };
const { rows } = simulated(3, { groups: 9, visits: 8, gaps: 0.12 }, LAYOUT);
const errors = (type, fields) => ({ standardErrors: { type, ...fields } });
const close = (actual, expected) => expect(actual / expected).toBeCloseTo(1, 6);
const termOf = ({ coefficients }, name) => coefficients.find(({ term }) => term === name);
const both = (fields, data = rows, regressors = "x1 + x2") =>
  ["| g + t", "+ g + factor(t)"].map((effects) =>
    fit(data, { ...LAYOUT, formula: `y ~ ${regressors} ${effects}`, ...fields }),
  );

test.each([
  ["by group", errors("wild-bootstrap")],
  ["by period", errors("wild-bootstrap", { cluster: "t" })],
  ["with AR(1) and weights", { ...errors("wild-bootstrap"), ...AR1, weights: { column: "w", as: "sd" } }],
])("the bootstrap %s", (_name, fields) => {
  const [absorbed, dummies] = both({ ...fields, tests: ["x1 = 0.5, x2 = -0.5"] });
  for (const row of absorbed.coefficients)
    for (const key of ["p", "lower", "upper"]) close(row[key], termOf(dummies, row.term)[key]);
  close(absorbed.tests[0].p, dummies.tests[0].p);
});

test.each([
  ["Driscoll-Kraay", errors("driscoll-kraay")],
  ["Driscoll-Kraay with AR(1)", { ...errors("driscoll-kraay"), ...AR1 }],
  ["panel-corrected", errors("panel-corrected"), simulated(4, { groups: 9, visits: 8 }).rows],
])("%s", (_name, fields, data = rows) => {
  const [absorbed, dummies] = both(fields, data);
  for (const row of absorbed.coefficients)
    for (const key of ["se", "df"]) close(row[key], termOf(dummies, row.term)[key]);
});

/** What the groups and periods leave of a column, by taking out their means in turn. */
function within(name) {
  const values = rows.map((row) => row[name]);
  for (let pass = 0; pass < 60; pass++)
    for (const effect of ["g", "t"])
      for (const level of new Set(rows.map((row) => row[effect]))) {
        const members = [...rows.keys()].filter((i) => rows[i][effect] === level);
        const mean = members.reduce((sum, i) => sum + values[i], 0) / members.length;
        for (const i of members) values[i] -= mean;
      }
  return values;
}

// With dummies these have negative eigenvalues, whose removal moves every figure. So the regression within is the oracle.
test.each([
  ["two-way", errors("cr0", { cluster: ["g", "t"] })],
  ["Conley", { ...errors("conley", { cutoff: 1 }), coordinates: ["east", "north"] }],
  ["panel-corrected with gaps", errors("panel-corrected")],
])("%s", (_name, fields) => {
  const [y, x1] = ["y", "x1"].map(within);
  const demeaned = edited(rows, (_, i) => ({ y: y[i], x1: x1[i] }));
  const absorbed = fit(rows, { ...LAYOUT, formula: "y ~ x1 | g + t", ...fields });
  close(absorbed.coefficients[0].se, fit(demeaned, { ...LAYOUT, formula: "y ~ 0 + x1", ...fields }).coefficients[0].se);
});

test.each(["cr1", "cr2", "wild-bootstrap"])("a single treated group is noticed under %s", (type) => {
  const treating = (count) => {
    const treated = [...new Set(rows.map(({ g }) => g))].slice(0, count);
    return edited(rows, ({ g, t }) => ({ treated: +(treated.includes(g) && t > 4) }));
  };
  expectWarning(both(errors(type), treating(1), "treated")[0], "unit-leverage", "treated");
  expect(warningCodes(both(errors(type), treating(4), "treated")[0])).not.toContain("unit-leverage");
});

test("a regressor for a single row has no HC3 standard error", () => {
  const data = edited(rows, (_, i) => ({ odd: +(i === 5) }));
  for (const result of both(errors("hc3"), data, "x1 + odd")) expect(termOf(result, "odd").se).toBeNull();
});

test("the bootstrap's rejection rate as a rival", () => {
  const [ours, theirs] = both(
    { level: 0.9, compare: [{ name: "Bootstrap", ...errors("wild-bootstrap", { draws: 20 }) }] },
    simulated(4, { groups: 7, visits: 4 }).rows,
    "x1",
  ).map(({ comparison }) => termOf(comparison[0], "x1").size);
  expect(Math.abs(ours - theirs)).toBeLessThan(0.015);
});

test("the bootstrap refuses too many levels across its clusters", () => {
  const data = range(6000, (i) => ({ g: i >> 1, t: i % 7, x: Math.sin(i), y: Math.cos(3 * i) }));
  const model = { formula: "y ~ x | g", ...errors("wild-bootstrap", { cluster: "t" }) };
  expectRefusal(() => fit(data, model), "too-large", "cut across the clusters", "CR1");
});
