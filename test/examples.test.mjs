// The worked examples have today's figures, for the models that their clicks make.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { catalogue } from "../src/core/catalogue";
import { edited } from "../src/core/editing/edit";
import { layoutFor, withStudy } from "../src/core/editing/study/choose";
import { nextStep } from "../src/core/editing/study/next-steps";
import { suggestionFor } from "../src/core/editing/study/questions";
import { STUDIES } from "../src/core/editing/study/studies";
import { readTable } from "../src/core/table/read";
import { summarise } from "../src/worker/summary";
import { fitIn } from "./support/fit.mjs";

const SAMPLES = new URL("../samples/", import.meta.url);
const PAGE = readFileSync("docs/examples.md", "utf8").replaceAll("−", "-");

/** Takes the study that the columns suggest, if any, and then makes each edit. */
function clicked(name, formula, ...edits) {
  const data = `${name}.csv`;
  const context = {
    catalogue: catalogue(),
    table: summarise(readTable(readFileSync(new URL(data, SAMPLES))), { data }),
  };
  let model = { version: 1, data, formula };
  const kind = suggestionFor(model, context)?.kind;
  if (kind) {
    expect(PAGE).toContain(`**Choose “${STUDIES[kind].label}”**`);
    model = withStudy(model, kind, { ...layoutFor(kind, model, context), tree: "species.nwk" }, context).model;
  }
  for (const edit of edits)
    model = edited(model, edit === "next step" ? nextStep(model, context).patch : edit, context);
  return fitIn(SAMPLES, model);
}

const inWords = ({ estimate, lower, upper }) =>
  `${estimate.toPrecision(3)} (${lower.toPrecision(3)} to ${upper.toPrecision(3)})`;
const termOf = ({ coefficients }, name) => coefficients.find(({ term }) => term === name);

test.each([
  ["assay", "signal ~ concentration", "(Intercept)", []],
  ["assay", "signal ~ concentration", "(Intercept)", [{ variance: { type: "power", on: "(fitted)" } }]],
  ["panel", "investment ~ sales + grant", "treated(grant)", []],
  ["pupils", "score ~ pretest + programme", "programmenew", []],
  ["places", "carbon ~ elevation", "elevation", []],
  ["species", "log(territory) ~ log(mass)", "log(mass)", []],
  ["studies", "", "(Intercept)", []],
  ["studies", "effect ~ dose", "dose", []],
])("%s: %s", (name, formula, term, edits) => {
  expect(PAGE).toContain(inWords(termOf(clicked(name, formula, ...edits), term)));
});

test("the trial's effect at its last visit", () => {
  const means = [{ of: ["arm"], by: ["week"], at: { week: [12] }, contrasts: "control" }];
  expect(PAGE).toContain(
    inWords(clicked("trial", "score ~ baseline + arm", "next step", { means }).means[0].contrasts[0]),
  );
});

test("the page on families", () => {
  const page = readFileSync("docs/families.md", "utf8").replaceAll("−", "-");
  const model = { data: "asthma.csv", group: "patient", correlation: { type: "exchangeable" } };
  const ratioIn = (result) => {
    const [estimate, lower, upper] = ["estimate", "lower", "upper"].map((key) =>
      Math.exp(termOf(result, "arminhaler")[key]),
    );
    return inWords({ estimate, lower, upper });
  };
  const means = [{ of: ["arm"], contrasts: "control", over: "rows" }];
  const binary = fitIn(SAMPLES, { ...model, formula: "controlled ~ arm + visit", means });
  const counts = fitIn(SAMPLES, { ...model, formula: "attacks ~ arm + visit + offset(log(days))", family: "poisson" });
  for (const words of [ratioIn(binary), inWords(binary.means[0].contrasts[0]), ratioIn(counts)])
    expect(page).toContain(words);
});

test("the share that the dose explains", () => {
  const { explained } = clicked("studies", "effect ~ dose").heterogeneity;
  expect(PAGE).toContain(`explains ${Math.round(100 * explained)}% of`);
});

test("the series, and what OLS gets wrong in it", () => {
  const result = clicked("series", "demand ~ price + temperature", { compare: [{ name: "OLS" }] });
  const [ols, gls] = [result.comparison[0], result].map((analysis) => termOf(analysis, "price"));
  for (const { estimate, se } of [ols, gls])
    expect(PAGE).toContain(`the estimate ${estimate.toPrecision(4)} and the standard error ${se.toPrecision(4)}`);
  expect(PAGE).toContain(`${Math.round(100 - (100 * ols.se) / ols.trueSe)}% too small`);
  expect(PAGE).toContain(`${Math.round(100 * ols.size)}% of the time`);
});
