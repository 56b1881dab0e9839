// "How do the rows relate?", on the samples and on small tables that are made up here.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { catalogue } from "../../src/core/catalogue";
import { applyEdit, edited } from "../../src/core/editing/edit";
import { lackingFor, layoutFor, withStudy } from "../../src/core/editing/study/choose";
import { nextStep } from "../../src/core/editing/study/next-steps";
import { suggestionFor } from "../../src/core/editing/study/questions";
import { studyInWords } from "../../src/core/editing/study/sentence";
import { OFFERED_STUDIES, studyOf } from "../../src/core/editing/study/studies";
import { readTable } from "../../src/core/table/read";
import { checkConsistency } from "../../src/core/validation/consistency";
import { parseModel } from "../../src/core/validation/schema";
import { scriptOf } from "../../src/host/questions/script";
import { StudyInterview } from "../../src/host/questions/study";
import { summarise } from "../../src/worker/summary";

const CATALOGUE = catalogue();
const sample = (name) => readFileSync(new URL(`../../samples/${name}`, import.meta.url));

function contextOf(bytes) {
  const read = readTable(bytes);
  return { read, catalogue: CATALOGUE, table: summarise(read, { data: "d.csv" }) };
}

/** A table with a row for each pair of an outer and an inner count. */
function madeUp(header, outer, inner, row) {
  const rows = Array.from({ length: outer * inner }, (_, at) => [
    ...row(Math.floor(at / inner), at % inner),
    Math.sin(at * at).toFixed(3),
  ]);
  return contextOf(new TextEncoder().encode([`${header},y`, ...rows].join("\n")));
}

const model = (formula, fields = {}) => ({ version: 1, data: "d.csv", formula, ...fields });
const choose = (before, kind, context, given = {}) =>
  withStudy(before, kind, { ...layoutFor(kind, before, context), ...given }, context);

const visitsOf = (subjects, visits) =>
  madeUp("subject,week,arm", subjects, visits, (s, v) => [`S${s}`, v, "ab"[s % 2]]);
const firms = (count) =>
  madeUp("firm,year,x,listed,rate", count, 6, (f, t) => [`F${f}`, 2000 + t, Math.cos(f * t + t), f % 2, t ** 1.5]);
const splitPlot = () => madeUp("block,variety,dose", 5, 12, (b, p) => [`B${b}`, "abc"[Math.floor(p / 4)], p % 4]);

describe("the samples", () => {
  const KINDS = [
    ["series", "series", "demand ~ price", { time: "month", correlation: { type: "ar1" } }],
    [
      "trial",
      "visits",
      "score ~ arm * factor(week)",
      {
        time: "week",
        group: "patient",
        variance: { type: "by-group", on: "week" },
        correlation: { type: "unstructured" },
      },
    ],
    [
      "panel",
      "panel",
      "investment ~ sales",
      { formula: "investment ~ sales | firm + year", time: "year", group: "firm" },
    ],
    ["pupils", "nested", "score ~ pretest", { formula: "score ~ pretest + (1 | school) + (1 | school:class)" }],
    [
      "places",
      "places",
      "carbon ~ elevation",
      { coordinates: ["east", "north"], correlation: { type: "spatial", kernel: "exponential", nugget: true } },
    ],
    [
      "species",
      "species",
      "territory ~ mass",
      { label: "species", correlation: { type: "tree", file: "species.nwk", model: "pagel" } },
    ],
    ["studies", "studies", "effect ~ 1", { label: "study", knownVariance: { column: "se", as: "sd" } }],
  ];

  test.each(KINDS)("%s suggests %s, whose starting point fits", (name, kind, formula, fields) => {
    const context = contextOf(sample(`${name}.csv`));
    expect(suggestionFor(model(formula), context)?.kind).toBe(kind);
    const started = choose(model(formula), kind, context, { tree: "species.nwk" });
    expect(started).toEqual({ model: model(formula, fields), notes: [] });
    expect(suggestionFor(started.model, context)).toBeUndefined();
    const { coefficients } = analyse(context.read, started.model, new Map([["species.nwk", sample("species.nwk")]]));
    expect(coefficients.every(({ se }) => se > 0)).toBe(true);
  });

  test.each([
    ...KINDS.map(([name, kind]) => [name, kind]),
    ["assay", "independent"],
    ["laboratories", "matrix"],
    ["noisy-regressor", "series"],
  ])("the saved model of %s is of the kind %s", (name, kind) => {
    expect(studyOf(JSON.parse(sample(`${name}.gls.json`)), { catalogue: CATALOGUE })).toBe(kind);
  });

  test.each([
    ["trial", /^Each patient .* unstructured correlation, and a variance for each visit \(MMRM\)\.$/],
    ["pupils", /a random level for each school, and a random level for each class within school/],
    ["noisy-regressor", /Newey-West standard errors \(two-stage least squares\)/],
  ])("the saved model of %s is described in a sentence", (name, words) => {
    expect(studyInWords(JSON.parse(sample(`${name}.gls.json`)), { catalogue: CATALOGUE })).toMatch(words);
  });
});

describe("starting points", () => {
  test("too few subjects get a simpler structure and a sandwich, and are told why", () => {
    const few = choose(model("y ~ arm"), "visits", visitsOf(12, 6));
    expect(few.model).toMatchObject({ correlation: { type: "car1" }, standardErrors: { type: "cr2" } });
    expect(few.notes[0]).toMatch(/12 subjects at 6 visits are too few/);
    expect(choose(model("y ~ arm"), "visits", visitsOf(6, 6)).model.variance).toBeUndefined();
    expect(choose(model("y ~ arm"), "visits", visitsOf(21, 6)).model.correlation.type).toBe("unstructured");
  });

  test("a panel is clustered by the default, and by name where it has too few firms for that", () => {
    expect(choose(model("y ~ x"), "panel", firms(8)).model.standardErrors).toBeUndefined();
    expect(choose(model("y ~ x"), "panel", firms(7)).model.standardErrors).toEqual({ type: "cr2" });
  });

  test("a treatment that few of many firms have is warned of, and its remedy ends that", () => {
    const warningFor = (treated, patch = { standardErrors: { type: "cr1" } }) => {
      const context = madeUp("firm,year,law", 60, 6, (f, t) => [`F${f}`, 2000 + t, +(f < treated && t > 2)]);
      const started = { ...choose(model("y ~ law"), "panel", context).model, ...patch };
      return analyse(context.read, started, new Map()).warnings.find(({ code }) => code === "few-clusters");
    };
    expect(warningFor(4).message).toMatch(/law occurs in only 4 of the 60 clusters/);
    expect(warningFor(4, warningFor(4).remedies[0].patch)).toBeUndefined();
    expect(warningFor(20)).toBeUndefined();
  });

  test.each([
    ["y ~ listed + x", "y ~ listed + x | year", /firm is not absorbed.* listed\./],
    ["y ~ log(rate + 1)", "y ~ log(rate + 1) | firm", /year is not absorbed/],
    ["y ~ listed:rate", "y ~ listed:rate | firm + year", /^$/],
  ])("a panel leaves something of each regressor in %s", (formula, expected, note) => {
    const context = firms(8);
    const started = choose(model(formula), "panel", context);
    expect(started.model.formula).toBe(expected);
    expect(started.notes.join()).toMatch(note);
    expect(studyOf(started.model, context)).toBe("panel");
    expect(analyse(context.read, started.model, new Map()).warnings.map(({ code }) => code)).not.toContain("aliased");
  });

  test("a regressor that is ticked later, and that the effects explain, is offered a way back", () => {
    const context = firms(8);
    const started = choose(model("y ~ x"), "panel", context).model;
    expect(nextStep(started, context)).toBeUndefined();
    expect(nextStep({ ...started, formula: "y ~ x + listed | firm + year" }, context)).toEqual({
      label: "Stop absorbing firm, to estimate listed",
      patch: { formula: "y ~ x + listed | year" },
    });
  });

  test("a split plot's whole plots are found, and its factors are offered crossed", () => {
    const context = splitPlot();
    const started = choose(model("y ~ variety + dose"), "nested", context).model;
    const crossed = edited(started, nextStep(started, context).patch, context);
    expect(crossed.formula).toBe(
      "y ~ variety + factor(dose) + variety:factor(dose) + (1 | block) + (1 | block:variety)",
    );
    expect(nextStep(crossed, context)).toBeUndefined();
  });

  test("a trial is offered each visit's mean, and then its arm's effect at each", () => {
    const context = visitsOf(20, 3);
    const offered = (formula) => nextStep(choose(model(formula), "visits", context).model, context)?.patch.formula;
    expect(offered("y ~ 1")).toBe("y ~ factor(week)");
    expect(offered("y ~ week + arm")).toBe("y ~ factor(week) + arm + arm:factor(week)");
    expect(offered("y ~ week * arm")).toBeUndefined();
    expect(offered("y ~ factor(week) * arm")).toMatch(/baseline\(y\) .* factor\(week\):baseline\(y\)$/);
  });

  test("uneven times, degrees, individuals of a species and several effects of a study are each allowed for", () => {
    const uneven = madeUp("time", 30, 1, (at) => [(at + Math.sin(at) / 3).toFixed(4)]);
    expect(choose(model("y ~ 1"), "series", uneven).model.correlation.type).toBe("car1");
    const globe = madeUp("lat,lon", 30, 1, (at) => [50 + Math.sin(at), at]);
    expect(choose(model("y ~ 1"), "places", globe).model).toMatchObject({
      coordinates: ["lon", "lat"],
      correlation: { distance: "great-circle" },
    });
    const individuals = madeUp("species", 20, 3, (at) => [`s${at}`]);
    expect(choose(model("y ~ 1"), "species", individuals, { tree: "t.nwk" }).model.correlation.nugget).toBe(true);
    const effects = madeUp("study,yi,vi", 10, 3, (s, e) => [`s${s}`, Math.cos(s + e), 0.1]);
    expect(choose(model(""), "studies", effects).model).toMatchObject({
      formula: "yi ~ (1 | study)",
      standardErrors: { type: "cr2", cluster: "study" },
    });
  });

  test("sampling weights are kept, and groups become a survey's clusters, whichever is chosen first", () => {
    const weights = { column: "dose", as: "probability" };
    const survey = model("y ~ variety", { weights, standardErrors: { type: "survey", cluster: "block" } });
    expect(choose(model("y ~ variety", { weights }), "nested", splitPlot()).model).toEqual(survey);
    expect(edited(choose(model("y ~ variety"), "nested", splitPlot()).model, { weights }, splitPlot())).toEqual(survey);
  });

  test("a panel compares a staggered treatment with untreated rows, until it is asked not to", () => {
    const context = contextOf(sample("panel.csv"));
    const started = choose(model("investment ~ grant"), "panel", context).model;
    expect(started.formula).toBe("investment ~ treated(grant) | firm + year");
    const empty = choose(model("investment ~ 1"), "panel", context).model;
    const twoWay = { formula: "investment ~ grant | firm + year" };
    expect(edited(empty, twoWay, context)).toEqual(started);
    expect(edited(started, twoWay, context)).toMatchObject(twoWay);
    expect(choose(started, "independent", context).model).toEqual(model("investment ~ grant"));
  });

  test("a lag keeps its time and group", () => {
    const context = firms(8);
    const panel = choose(model("y ~ lag(x)"), "panel", context).model;
    expect(choose(panel, "independent", context).model).toEqual(
      model("y ~ lag(x)", { time: "year", group: "firm", standardErrors: { type: "model" } }),
    );
  });

  test("a starting point follows its time, and a model that was changed since does not", () => {
    const context = madeUp("subject,week,visit", 20, 3, (s, v) => [`S${s}`, 2 * v, `V${v}`]);
    const started = choose(model("y ~ 1"), "visits", context).model;
    expect(applyEdit(started, { time: "visit" }, context).model.variance.on).toBe("visit");
    const changed = { ...started, method: "ml", standardErrors: { type: "cr2" } };
    expect(applyEdit(changed, { time: "visit" }, context).model).toEqual({ ...changed, time: "visit" });
  });
});

test.each([
  ["a factorial experiment", () => madeUp("dose,supplement", 6, 5, (cell) => [cell % 3, "ab"[cell % 2]])],
  ["a survey's regions", () => madeUp("region,x", 6, 10, (region, at) => [`R${region}`, at / 7])],
  ["two variables called x and y", () => madeUp("x", 40, 1, (at) => [Math.cos(at)])],
  ["three species as a factor", () => madeUp("species", 3, 20, (at) => ["abc"[at]])],
  ["trials' counts, with their years", () => madeUp("study,year", 12, 1, (at) => [`s${at}`, 1990 + at])],
])("nothing is suggested for %s", (_, context) => {
  expect(context().table.clues.suggested).toBeUndefined();
});

test("any run of answers ends where the last alone would, in a valid model of that kind", () => {
  const context = madeUp("firm,year,x,east,north,species,vi,w", 20, 4, (f, t) => [
    ...[`F${f}`, 2000 + t, Math.cos(f * t + t)],
    ...[f + t / 9, t + f / 7, `s${f}-${t}`, 0.5, 1 + t],
  ]);
  const starts = fc.constantFrom(
    model("y ~ x"),
    model("log(y + 2) ~ x + I(x^2)", { filter: "x > -1", level: 0.9, compare: [{ name: "OLS" }] }),
    model("y ~ x", { weights: { column: "w", as: "sd" } }),
  );
  const answer = (before, kind) => {
    expect(lackingFor(kind, { tree: "t.nwk", ...layoutFor(kind, before, context) })).toEqual([]);
    return choose(before, kind, context, { tree: "t.nwk" }).model;
  };
  fc.assert(
    fc.property(
      starts,
      fc.array(fc.constantFrom(...OFFERED_STUDIES), { minLength: 1, maxLength: 5 }),
      (start, kinds) => {
        const end = kinds.reduce(answer, start);
        expect(end).toEqual(answer(start, kinds.at(-1)));
        expect(studyOf(end, context)).toBe(kinds.at(-1));
        expect(answer(end, "independent")).toEqual(start);
        checkConsistency(parseModel(end));
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

test("the palette reaches the panel's model by Enter alone, and keeps it the next time", () => {
  const context = contextOf(sample("trial.csv"));
  const interview = (start, answers) => {
    const { questions, apply } = scriptOf(new StudyInterview(start).questions, context.table, CATALOGUE, start);
    const titles = [];
    let now = start;
    for (let question; (question = questions(now)[titles.length]); titles.push(question.title))
      now = apply(now, question.answer(answers[question.title] ?? question.chosen)).model;
    return { titles, model: now };
  };
  const first = interview(model(""), { Response: ["score"], Regressors: ["arm"] });
  expect(first.titles).toEqual(["Response", "Regressors", "Rows", "Whose", "When", "Ready"]);
  expect(first.model).toEqual(choose(model("score ~ arm"), "visits", context).model);
  const changed = { ...first.model, correlation: { type: "toeplitz" } };
  expect(interview(changed, {}).model).toEqual(changed);
});
