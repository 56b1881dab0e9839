import { expect, test } from "vitest";
import { edited } from "../../src/core/editing/edit";
import {
  randomEffectsInWords,
  randomEffectsOf,
  withAbsorbed,
  withRandomIntercept,
  withSlopesFollowing,
} from "../../src/core/formula/random-terms";
import { rolePatch, rolesOf } from "../../src/core/editing/roles";
import { readTerms, withoutTerm, withVariable, writeTerms } from "../../src/core/formula/terms";
import { CONTEXT, model } from "./support";

const read = (formula) => readTerms(formula, []);

test("random terms are put into words, one for each covariance", () => {
  expect(randomEffectsOf(read("y ~ x + (x | g) + (1 | a/b) + (0 + z || h)")).map(randomEffectsInWords)).toEqual([
    "Each g has its own level and slope of x",
    "Each a has its own level",
    "Each b within a has its own level",
    "Each h has its own slope of z",
  ]);
});

test("a grouping's levels are regressors, random or absorbed, and never two of these", () => {
  expect(writeTerms(withRandomIntercept(read("y ~ x + g + x:g"), ["g"]))).toBe("y ~ x + x:g + (1 | g)");
  expect(writeTerms(withRandomIntercept(read("y ~ b + (1 | a)"), ["a", "b"]))).toBe("y ~ b + (1 | a) + (1 | a:b)");
  expect(writeTerms(withAbsorbed(read("y ~ x + factor(g) + (1 | g)"), ["g"]))).toBe("y ~ x | g");
  expect(writeTerms(withRandomIntercept(read("y ~ x | g + t"), ["g"]))).toBe("y ~ x + (1 | g) | t");
});

test("a random slope follows its regressor", () => {
  const before = read("y ~ x + z + (x | g)");
  const after = (terms) => writeTerms(withSlopesFollowing(before, terms));
  expect(after(withVariable(before, "x", "log(x)"))).toBe("y ~ log(x) + z + (1 + log(x) | g)");
  expect(after(withoutTerm(before, "x"))).toBe("y ~ z + (1 | g)");
  expect(after(withoutTerm(before, "z"))).toBe("y ~ x + (x | g)");
});

test.each(["random", "absorbed"])("the role %s is given, and taken away", (role) => {
  const assigned = (from, role) => edited(from, rolePatch(from, read(from.formula), "firm", role), CONTEXT);
  const given = assigned(model(), role);
  expect(rolesOf(given, []).get("firm")).toEqual([role]);
  expect([assigned(given, role), assigned(given, "none")]).toEqual([model(), model()]);
});

test("a first random term ends standard errors that need an order, and a slip in the formula changes none", () => {
  const mixed = edited(model({ standardErrors: { type: "hc3" } }), { formula: "y ~ x + (1 | firm)" }, CONTEXT);
  expect(mixed.standardErrors).toBeUndefined();
  const corrected = { ...mixed, standardErrors: { type: "kenward-roger" } };
  expect(edited(corrected, { formula: "y ~ x + (1 | firm) +" }, CONTEXT).standardErrors).toEqual(
    corrected.standardErrors,
  );
});
