// How the family follows the response, and a study's starting point the family.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue } from "../../src/core/catalogue";
import { edited } from "../../src/core/editing/edit";
import { layoutFor, withStudy } from "../../src/core/editing/study/choose";
import { readTable } from "../../src/core/table/read";
import { summarise } from "../../src/worker/summary";
import { model } from "./support";

const table = summarise(readTable(readFileSync(new URL("../../samples/asthma.csv", import.meta.url))), {
  data: "d.csv",
});
const context = { catalogue: catalogue(), table };
const familyAfter = (before, formula) => edited(model(before), { formula }, context).family;
const started = (kind, fields) =>
  withStudy(model(fields), kind, layoutFor(kind, model(fields), context), context).model;

test("two labels are binomial unasked, and a family stays only for a response that it suits", () => {
  expect(familyAfter({ formula: "age ~ arm" }, "controlled ~ arm")).toBe("binomial");
  expect(familyAfter({ formula: "controlled ~ arm", family: "binomial" }, "age ~ arm")).toBeUndefined();
  expect(familyAfter({ formula: "attacks ~ arm", family: "poisson" }, "days ~ arm")).toBe("poisson");
});

test("counts in groups start with theta, and lose it beside a correlation", () => {
  expect(started("nested", { formula: "attacks ~ arm", family: "poisson" }).family).toBe("negative-binomial");
  const visits = started("visits", { formula: "attacks ~ arm", family: "negative-binomial" });
  expect([visits.family, visits.variance, visits.group]).toEqual(["poisson", undefined, "patient"]);
});
