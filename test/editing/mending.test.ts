import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FLAGS } from "../../src/cli/flags";
import { edited } from "../../src/core/editing/edit";
import { valueToFix } from "../../src/core/editing/fixed-value";
import { withColumnRenamed } from "../../src/core/editing/rename";
import { inFlagWords, inPanelWords } from "../../src/core/model/controls";
import { FIELDS } from "../../src/core/model/fields";
import { fitHeading } from "../../src/report/tables";
import { Session } from "../../src/worker/session";
import { columnBlocks } from "../../webview/results/column-blocks";
import { CONTEXT, model } from "./support";

describe("a column that takes another's place", () => {
  const renamed = (fields, from, to, levels = []) =>
    edited(
      model(fields),
      withColumnRenamed(model(fields), { from, to, levels, catalogue: CONTEXT.catalogue }),
      CONTEXT,
    );

  test("keeps its reading, its place in the regression table, and the hypotheses on its levels", () => {
    const naming = (column, spelled) => {
      const read = { columns: { [column]: "category" }, keep: [column], unpivot: { from: column, to: "z" } };
      return {
        formula: `y ~ ${spelled}*x + armour`,
        read,
        tests: [`${spelled}2 = ${spelled}High dose:x + armour`, `factor(${spelled})2 = 0`],
        intervals: [`sd((Intercept)|${spelled})`],
        regressionTable: { hide: [spelled, "armour"], order: [`${spelled}2`], labels: { [`${spelled}2`]: "arm" } },
        models: [{ name: "arm", read, formula: `y ~ ${spelled}` }],
      };
    };
    const levels = ["1", "2", "High dose"];
    expect(renamed(naming("arm", "arm"), "arm", "the arm", levels)).toEqual(model(naming("the arm", "`the arm`")));
    expect(renamed(naming("the arm", "`the arm`"), "the arm", "arm", levels)).toEqual(model(naming("arm", "arm")));
  });

  test("does so wherever it is named, in rivals and pins too, and the rest stays as typed", () => {
    const naming = (column, spelled) => ({
      formula: `y~log(${spelled})  + log + (1|g)`,
      filter: `${spelled} > 0 & g != "x"`,
      time: column,
      group: `g:${column}`,
      baselines: { [column]: "x" },
      correlation: { type: "car1", fixed: { rho: 0.5 } },
      tests: [`2*${spelled} = xx`],
      compare: [{ name: "x", variance: { type: "power", on: column }, weights: { column, as: "sd" } }],
      models: [{ name: "x", formula: `y ~ ${spelled}` }],
    });
    expect(renamed(naming("x", "x"), "x", "dose mg")).toEqual(model(naming("dose mg", "`dose mg`")));
  });

  test("also before there is a response, and a function of the same name stays", () => {
    expect(renamed({ formula: "~ log(log)" }, "log", "size").formula).toBe("~ log(size)");
  });
});

test.each([
  [0.678, false, 0.68],
  [0.9962, false, 0.9962],
  [0.99999, true, 0.99],
  [-1, true, -0.99],
  [-1 / 3, true, -0.32],
  // An exchangeable correlation in groups of seven lies above −1/6.
  [-0.166, false, -0.16],
  [0, true, 0.1],
  [null, true, 0.1],
  [1234, false, 1200],
])("an estimate of %d (at a boundary: %s) is offered for fixing as %d", (estimate, atBoundary, expected) => {
  expect(valueToFix({ estimate, atBoundary })).toBe(expected);
});

describe("a message's settings", () => {
  const message = '"a Group" holds text (in standardErrors). Choose a Group, or set its type in read.columns.';

  test("are controls in the panel and flags on the command line, and the user's own text stays", () => {
    expect(inPanelWords(message)).toBe(
      `"a Group" holds text (in Standard errors). Choose a Group, or set its type in "Columns" under the file's name.`,
    );
    expect(inFlagWords(message)).toBe('"a Group" holds text (in --se). Choose a --group, or set its type in --column.');
    expect(inFlagWords('AR(1) needs a Time column ("time").')).toBe("AR(1) needs a --time column.");
    expect(inPanelWords(inPanelWords(message))).toBe(inPanelWords(message));
  });

  test("each have a flag, and a label in the panel", () => {
    const panel = readdirSync("webview", { recursive: true, encoding: "utf8" })
      .filter((name) => /\.tsx?$/.test(name))
      .map((name) => readFileSync(`webview/${name}`, "utf8"))
      .concat(JSON.stringify(CONTEXT.catalogue))
      .join("");
    for (const { flags, label } of Object.values(FIELDS).filter(({ label }) => label)) {
      expect([...FLAGS.keys()]).toContain(Object.keys(flags)[0]);
      expect(new RegExp(`["\`>]${label}\\b`).test(panel), label).toBe(true);
    }
  });
});

describe("in the panel's worker", () => {
  // Made up: the arms' means are 2, 5 and 9.
  const session = new Session();
  session.setFile("d.csv", new TextEncoder().encode("arm,y,sd\na,1,1\na,3,1\nb,4,1\nb,6,1\nc,8,1\nc,10,1\n"), false);
  const fit = (fields) => session.answer("fit", { model: model({ formula: "y ~ arm", ...fields }) }, () => undefined);

  test("a hypothesis that a new baseline makes invalid is marked, alone", () => {
    const { tests, warnings } = fit({ baselines: { arm: "b" }, tests: ["armb = 0", "armc = 1"] });
    expect(tests).toMatchObject([{ hypothesis: "armc = 1", estimate: expect.closeTo(9 - 5 - 1, 10) }]);
    expect(warnings).toMatchObject([{ field: "tests", remedies: [{ patch: { tests: ["armc = 1"] } }] }]);
  });

  test("the heading names whatever changes the figures", () => {
    expect(fitHeading(fit({}))).toBe("y ~ arm · independent errors of equal variance · OLS · 6 of 6 rows");
    expect(fitHeading(fit({ scale: "known" }))).toContain("OLS · known scale");
    expect(fitHeading(fit({ standardErrors: { type: "hac", lag: 1 }, level: 0.9, baselines: { arm: "b" } }))).toContain(
      "in the file's order · Newey-West to lag 1 · baseline arm = b · 90% level",
    );
  });
});

test("a table that is too wide is split beside its names, and no column is left alone", () => {
  expect(columnBlocks([100, 50, 50, 50], 250)).toEqual([[1, 2, 3]]);
  expect(columnBlocks([100, 50, 50, 50, 50, 50], 300)).toEqual([
    [1, 2, 3],
    [4, 5],
  ]);
  expect(columnBlocks([100, 300, 50], 200)).toEqual([[1], [2]]);
});
