import { expect, test } from "vitest";
import { catalogue } from "../../src/core/catalogue";
import { parseModel } from "../../src/core/validation/schema";
import { fieldQuestion } from "../../src/host/questions/fields";
import { errorQuestions } from "../../src/host/questions/model";
import { named } from "../../src/host/questions/question";
import { scriptOf } from "../../src/host/questions/script";
import { StudyInterview } from "../../src/host/questions/study";

const types = { y: "number", "dose (mg)": "number", east: "number", year: "number", firm: "category" };
const table = {
  columns: Object.entries(types).map(([name, type]) => ({ name, type })),
  proposed: { time: "year", group: "firm" },
};
const EMPTY = { version: 1, data: "a.csv", formula: "" };

/** Gives the answers that are named, and otherwise takes what is proposed, or the first option. */
function interview(start, given = {}, summary = table) {
  const answers = { Ready: "all", ...given };
  const { questions, apply } = scriptOf(new StudyInterview(start).questions, summary, catalogue(), start);
  const titles = [];
  let model = start;
  for (let question; (question = questions(model)[titles.length]);) {
    const { title, chosen, options, several, extensions, allows } = question;
    const unlisted = extensions ? ["given.txt"] : allows ? ["5"] : [];
    const offered = [...options.map(({ value }) => value), ...unlisted];
    const proposed = chosen.filter((value) => offered.includes(value));
    const values = [
      answers[title] ?? (proposed.length > 0 ? proposed : offered.slice(0, several?.atLeast ?? 1)),
    ].flat();
    expect(offered).toEqual(expect.arrayContaining(values));
    ({ model } = apply(model, question.answer(values)));
    titles.push(title);
  }
  return { model, titles };
}

test("plain OLS takes few questions, and leaves defaults unsaid", () => {
  const { model, titles } = interview(EMPTY, { Regressors: ["`dose (mg)`", "firm"], Ready: "fit" });
  expect(model).toEqual({ ...EMPTY, formula: "y ~ `dose (mg)` + firm" });
  expect(titles).toEqual(["Response", "Regressors", "Rows", "Ready"]);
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
  const required = fields.filter(({ optional }) => !optional).map(({ name }) => name);
  expect(Object.keys(model[title.toLowerCase()])).toEqual(expect.arrayContaining(["type", ...required]));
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
  const { options } = errorQuestions(model, table, catalogue()).at(-1);
  const offered = options.map(({ value }) => value);
  expect(offered).toEqual(expect.arrayContaining(["cr0", "cr1", "cr2", "cr3", "model"]));
  expect(offered.filter((type) => /^(hc|hac)/.test(type))).toEqual([]);
});

test("a time is proposed until it has been turned down", () => {
  const exchangeable = interview(EMPTY, { Correlation: "exchangeable" }).model;
  expect(interview(exchangeable, { Correlation: "ar1" }).model).toMatchObject({ time: "year", group: "firm" });
  const inFileOrder = interview(EMPTY, { Correlation: "ar1", Time: "", "Standard errors": "hac" }).model;
  expect(inFileOrder.time).toBeUndefined();
  expect(interview(inFileOrder, { Correlation: "arma" }).model.time).toBeUndefined();
});

test.each([{}, { time: "y", group: "y", label: "y" }])("no question defaults to the response, given %o", (proposed) => {
  const choices = [
    ...correlations.map(({ type }) => ({ Correlation: type })),
    ...variances.map(({ type }) => ({ Variance: type })),
    { "Standard errors": "cr1" },
  ];
  for (const answers of choices)
    expect(JSON.stringify(interview(EMPTY, answers, { ...table, proposed }).model)).not.toContain('"y"');
});

test("an answer drops what it makes invalid, as in the panel", () => {
  const known = { ...EMPTY, formula: "y ~ east", weights: { column: "year", as: "sd" }, scale: "known" };
  expect(interview(known, { Weights: "" }).model).toEqual({ ...EMPTY, formula: "y ~ east" });
});

test("a field that has no list is typed, and an optional one can be left out again", () => {
  const model = { ...EMPTY, standardErrors: { type: "new", cutoff: 2 } };
  const field = { name: "cutoff", label: "Cutoff", help: "", kind: "number", optional: true };
  const { allows, answer } = fieldQuestion(model, table, "standardErrors", field);
  expect(["0.5", "far", ""].map(allows)).toEqual([true, false, false]);
  expect(answer(["0.5"])).toEqual({ standardErrors: { type: "new", cutoff: 0.5 } });
  expect(answer([""])).toEqual({ standardErrors: { type: "new" } });
});

test.each([
  ["x", ["x"]],
  ["X", ["X"]],
  ["sp", ["speed"]],
  ["dose (mg)", ["dose (mg)"]],
  ["x1 + dose (mg), speed", ["x1", "dose (mg)", "speed"]],
  ["x1 speed", ["x1", "speed"]],
  ["e", undefined],
  ["speed, height", undefined],
])("typing %s names %o", (text, expected) => {
  const options = ["x1", "x", "X", "speed", "dose (mg)"].map((label) => ({ label }));
  expect(named(text, options)?.map(({ label }) => label)).toEqual(expected);
});

test("model-based errors stand when they are chosen, and the default goes unsaid", () => {
  const corrected = interview(EMPTY, { Correlation: "ar1" }).model;
  expect(corrected.standardErrors).toBeUndefined();
  const plain = interview(corrected, { "Standard errors": "model" }).model;
  expect(plain.standardErrors).toEqual({ type: "model" });
  expect(interview(plain, { "Standard errors": "" }).model.standardErrors).toBeUndefined();
});
