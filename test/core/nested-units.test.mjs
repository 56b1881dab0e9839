// Which nested random intercepts the check proposes, and where it proposes none.
import { expect, test } from "vitest";
import { quickCheck } from "../../src/core/selection/check";
import { nestedUnits } from "../../src/core/selection/nested-units";
import { withProposedLayout } from "../../src/core/selection/proposed-layout";
import { silent } from "../../src/core/progress";
import { inputs } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

const random = seeded(1);
const splitPlot = range(6).flatMap((block) => {
  const level = random.normal(0, 2);
  return ["early", "late", "usual"].flatMap((sowing) => {
    const plot = level + random.normal(0, 2);
    return range(4, (dose) => ({ block: `b${block}`, sowing, dose, y: dose + plot + random.normal() }));
  });
});
const pupils = range(240, (i) => ({
  ...{ school: `s${Math.floor(i / 30)}`, class: `c${Math.floor(i / 10)}`, arm: Math.floor(i / 5) % 2 ? "a" : "b" },
  ...{ x: random.normal(), y: random.normal() },
}));

function proposed(rows, formula) {
  const [table, model] = inputs(rows, { formula });
  return nestedUnits(withProposedLayout(table, model, silent).design).map(({ randomTerm }) => randomTerm);
}

test("a split plot gets its whole plots in any order of the rows, and the classical degrees of freedom", () => {
  for (const rows of [splitPlot, random.shuffled(splitPlot)]) {
    const { recommended, found } = quickCheck(...inputs(rows, { formula: "y ~ sowing + dose" }));
    expect(recommended.formula).toBe("y ~ sowing + dose + (1 | block/sowing)");
    expect(found.result.coefficients[1].df).toBeCloseTo((6 - 1) * (3 - 1), 2);
  }
});

test("blocks that are in the formula get no variance, and their whole plots do", () => {
  expect(proposed(splitPlot, "y ~ block + sowing + dose")[0]).toBe("(1 | block:sowing)");
});

test("classes in schools are nested by their names", () => {
  expect(proposed(pupils, "y ~ x")).toEqual(["(1 | school/class)"]);
});

test("there is none for one treatment in blocks, for arms within schools, or beside the model's own random terms", () => {
  const oneDose = splitPlot.filter(({ dose }) => dose === 0);
  const withoutClasses = pupils.map(({ school, arm, x, y }) => ({ school, arm, x, y }));
  expect(proposed(oneDose, "y ~ sowing")).toEqual([]);
  expect(proposed(withoutClasses, "y ~ arm + x")).toEqual([]);
  expect(proposed(splitPlot, "y ~ sowing + dose + (1 | block)")).toEqual([]);
});
