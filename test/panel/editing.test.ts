import { describe, expect, test } from "vitest";
import { CATALOGUE, planFor } from "../../src/core/catalogue";
import { patched } from "../../src/core/model/model";
import { condition, narrowed } from "../../webview/model/filter";
import { rolePatch, rolesOf } from "../../src/core/editing/roles";
import { readTerms, withoutTerm, withResponse, withTerms, writeTerms } from "../../src/core/formula/terms";
import { responseTransforms, termTransforms } from "../../webview/model/transforms";
import { overriding } from "../../webview/reading/overrides";
import { equation, inserted } from "../../webview/results/equation";
import { unusedName } from "../../src/core/editing/pins";
import { rivalsOf, shownModel } from "../../webview/results/shown";
import { matching } from "../../webview/ui/search";

const NAMES = ["y", "x", "z", "J-D", "firm"];
const read = (formula) => readTerms(formula, NAMES);
const model = (fields) => ({ version: 1, data: "d.csv", formula: "y ~ x", ...fields });

describe("the pickers and the formula", () => {
  test("regressors can be ticked before there is a response", () => {
    const ticked = writeTerms(withTerms(read(""), "x"));
    expect(ticked).toBe("~ x");
    expect(writeTerms(withResponse(read(ticked), "J-D"))).toBe("`J-D` ~ x");
    expect(writeTerms(withoutTerm(read(ticked), "x"))).toBe("");
  });

  test("a column that becomes the response stops being a regressor", () => {
    expect(writeTerms(withResponse(read("y ~ x*z"), "x"))).toBe("x ~ z");
  });

  test("an unticked term takes its interactions along, but an interaction leaves its terms", () => {
    expect(writeTerms(withoutTerm(read("y ~ 0 + x*z + firm"), "z"))).toBe("y ~ 0 + x + firm");
    expect(writeTerms(withoutTerm(read("y ~ x*z"), "x:z"))).toBe("y ~ x + z");
  });

  test("unfinished text is not taken for an empty formula", () => {
    expect(read("y ~ x +")).toBeUndefined();
  });

  const chosen = (groups, label) =>
    writeTerms(groups.flat().find((transform) => transform.label.includes(label)).terms);

  test.each([
    ["y ~ x*z", "x", "Take the logarithm", "y ~ log(x) + z + log(x):z"],
    ["y ~ log(x)", "log(x)", "Go back", "y ~ x"],
    ["y ~ `J-D`", "`J-D`", "its square", "y ~ `J-D` + I(`J-D`^2)"],
    ["y ~ x + lag(x)", "x", "lag", "y ~ x + lag(x) + lag(x, 2)"],
    ["y ~ x*z + (1 | g) | f", "x", "spline", "y ~ ns(x, df = 4) + z + ns(x, df = 4):z + (1 | g) | f"],
    ["y ~ x*z", "x", "offset", "y ~ z + offset(x)"],
    ["y ~ x + z", "x", "category", "y ~ factor(x) + z"],
    ["y ~ x*z + firm", "x:z", "interaction with firm", "y ~ x + z + firm + x:z + x:z:firm"],
  ])("in %s, the menu of %s offers %s", (formula, term, label, expected) => {
    expect(chosen(termTransforms(read(formula), term, "number"), label)).toBe(expected);
  });

  test("a category is offered no arithmetic, and the response its own lag", () => {
    const labels = termTransforms(read("y ~ firm + x"), "firm", "category").flatMap((group) =>
      group.map(({ label }) => label),
    );
    expect(labels).toEqual(["Add its interaction with x"]);
    expect(chosen(responseTransforms(read("log(y) ~ x")), "lag")).toBe("log(y) ~ x + lag(log(y))");
  });
});

describe("roles", () => {
  const assigned = (from, column, role) => patched(from, rolePatch(from, read(from.formula), column, role));

  test("are read from every part of the model", () => {
    const roles = rolesOf(model({ formula: "log(y) ~ x + x:z", time: "x", group: "firm" }), NAMES);
    expect(Object.fromEntries(roles)).toEqual({
      y: ["response"],
      x: ["regressor", "time"],
      z: ["regressor"],
      firm: ["group"],
    });
  });

  test.each(["regressor", "time", "group", "weights", "coordinate", "label"])(
    "%s is given, then taken away",
    (role) => {
      const given = assigned(model(), "z", role);
      expect(rolesOf(given, NAMES).get("z")).toEqual([role]);
      expect(assigned(given, "z", role)).toEqual(model());
    },
  );

  test("none takes a column out of all of them", () => {
    const busy = model({
      formula: "y ~ x + log(z)",
      time: "z",
      coordinates: ["x", "z"],
      weights: { column: "z", as: "sd" },
    });
    expect(assigned(busy, "z", "none")).toEqual(model({ coordinates: ["x"] }));
  });
});

test("a condition quotes what is not a number, and narrows an either-or as a whole", () => {
  expect(condition("J-D", ">=", " -0.5", true)).toBe("`J-D` >= -0.5");
  expect(condition("code", "==", "007", false)).toBe('code == "007"');
  expect(condition("name", "!=", 'a"b', false)).toBe('name != "a\\"b"');
  expect(narrowed(undefined, "x > 1")).toBe("x > 1");
  expect(narrowed("a == 1 | a == 2", "x > 1")).toBe("(a == 1 | a == 2) & x > 1");
});

test("an override that is cleared leaves no trace in the model", () => {
  expect(overriding({ separator: ";" }, { headerLine: 0 })).toEqual({ read: { separator: ";", headerLine: 0 } });
  expect(overriding({ missing: ["x"], decimal: "," }, { missing: [], decimal: undefined })).toEqual({ read: null });
});

test("picked coefficients make a hypothesis", () => {
  const first = inserted("", 0, "armB");
  const second = inserted(first.text, first.caret, "armB:visit4");
  expect(equation(second.text)).toBe("armB + `armB:visit4` = 0");
  expect(inserted("2* = 1", 2, "x").text).toBe("2*x = 1");
  expect(equation("`I(x >= 1)`")).toBe("`I(x >= 1)` = 0");
});

describe("what is shown unasked", () => {
  const names = (fields) => rivalsOf(planFor(model(fields))).map(({ name }) => name);

  test("GLS is held against OLS, OLS is not held against itself, and removed rivals stay removed", () => {
    expect(names({ correlation: { type: "ar1" } })).toEqual(["OLS", "OLS with HC3"]);
    expect(names({ compare: shownModel(model({ correlation: { type: "ar1" } }), CATALOGUE).compare })).toEqual([]);
    expect(names({ correlation: { type: "ar1" }, compare: [] })).toEqual([]);
  });

  test("a name that is taken gets a number", () => {
    expect(unusedName("OLS", [{ name: "OLS" }, { name: "OLS (2)" }])).toBe("OLS (3)");
  });
});

test("a search ignores case, accents and the order of its words", () => {
  expect(matching(["Année de début", "Âge", "Annual fee"], "DEBUT annee", String)).toEqual(["Année de début"]);
});
