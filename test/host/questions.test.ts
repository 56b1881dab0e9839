import { expect, test } from "vitest";
import { catalogue } from "../../src/core/catalogue";
import { parseModel } from "../../src/core/validation/schema";
import { modelQuestions } from "../../src/host/questions";

const types = { y: "number", "dose (mg)": "number", east: "number", year: "number", firm: "category" };
const table = {
  columns: Object.entries(types).map(([name, type]) => ({ name, type })),
  proposed: { time: "year", group: "firm" },
};
const EMPTY = { version: 1, data: "a.csv", formula: "" };

/** Gives the answers that are named, and otherwise takes what is proposed, or the first option. */
function interview(start, answers = {}) {
  const titles = [];
  let model = start;
  for (let question; (question = modelQuestions(model, table, catalogue(), start)[titles.length]);) {
    const { title, chosen, options, atLeast = 1, extensions } = question;
    const offered = extensions ? [...chosen, "given.txt"] : options.map(({ value }) => value);
    const proposed = chosen.filter((value) => offered.includes(value));
    const values = [answers[title] ?? (proposed.length > 0 ? proposed : offered)].flat();
    expect(offered).toEqual(expect.arrayContaining(values));
    model = question.answer(
      title in answers || (proposed.length > 0 && !extensions) ? values : values.slice(0, atLeast),
    );
    titles.push(title);
  }
  return { model, titles };
}

test("plain OLS takes few questions, and leaves defaults unsaid", () => {
  const { model, titles } = interview(EMPTY, { Regressors: ["`dose (mg)`", "firm"] });
  expect(model).toEqual({ ...EMPTY, formula: "y ~ `dose (mg)` + firm" });
  expect(titles).toEqual(["Response", "Regressors", "Correlation", "Variance", "Weights", "Standard errors"]);
});

test("AR(1) proposes the time and the group, and offers its own methods", () => {
  const { model } = interview(EMPTY, { Regressors: ["east"], Correlation: "ar1", Method: "prais-winsten" });
  const errors = { correlation: { type: "ar1" }, method: "prais-winsten" };
  expect(model).toEqual({ ...EMPTY, formula: "y ~ east", time: "year", group: "firm", ...errors });
  expect(interview(model, { Correlation: "exchangeable" }).model.method).toBeUndefined();
});

const { correlations, variances } = catalogue();
test.each(
  [...correlations.map((each) => ["Correlation", each]), ...variances.map((each) => ["Variance", each])].map(
    ([title, description]) => ({ title, ...description }),
  ),
)("$title $type ends in a valid model that has all it needs, and is remembered", ({ title, type, needs, fields }) => {
  const { model } = interview(EMPTY, { Regressors: ["east"], [title]: type });
  expect(parseModel(model)).toEqual(model);
  expect(Object.keys(model)).toEqual(expect.arrayContaining([...needs]));
  expect(Object.keys(model[title.toLowerCase()])).toEqual(["type", ...fields.map(({ name }) => name)]);
  expect(interview(model).model).toEqual(model);
});

test("pressing Enter throughout keeps what was typed in the panel", () => {
  const typed = {
    ...EMPTY,
    formula: "log(y) ~ 0 + east * firm",
    filter: "year > 2000",
    correlation: { type: "arma", p: 1, q: 1, fixed: { ma1: 0.2 } },
    weights: { column: "east", as: "sd" },
    standardErrors: { type: "hac", lag: 3 },
  };
  expect(interview(typed).model).toEqual(typed);
});

test("a structure with no order is offered no standard errors that need one", () => {
  const model = { ...EMPTY, formula: "y ~ east", group: "firm", correlation: { type: "exchangeable" } };
  const { options } = modelQuestions(model, table, catalogue(), model).at(-1);
  expect(options.map(({ value }) => value).sort()).toEqual(["cr0", "cr1", "cr2", "cr3", "model"]);
});
