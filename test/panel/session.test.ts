import { describe, expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { CATALOGUE, catalogue } from "../../src/core/catalogue";
import { asFurtherModel } from "../../src/core/editing/pins";
import { patched } from "../../src/core/model/model";
import { readTable } from "../../src/core/table/read";
import { Recent } from "../../src/worker/recent";
import { Session } from "../../src/worker/session";
import { edited } from "../../src/core/editing/edit";
import { whatIsMissing } from "../../src/core/plan/missing";
import { freshSpec } from "../../src/core/editing/offers";
import { shownModel } from "../../webview/results/shown";

const bytes = (text) => new TextEncoder().encode(text);
const model = (fields) => ({ version: 1, data: "d.csv", formula: "y ~ x", ...fields });

function opened(text, isText = false) {
  const session = new Session();
  session.setFile("d.csv", bytes(text), isText);
  return { session, ask: (name, input, progress = () => undefined) => session.answer(name, input, progress) };
}

// By hand: the means are 2.5 and 4, Sxy = 7 and Sxx = 5, so the line is 0.5 + 1.4 x.
const FOUR = "x,y\n1,2\n2,3\n3,5\n4,6\n";
// Made up: twelve firms over five years, with a wave for noise.
const PANEL = [
  "firm,year,x,y,lon,lat",
  ...Array.from({ length: 60 }, (_, row) => {
    const [firm, x] = [Math.floor(row / 5), 2 + Math.cos(7 * row)];
    const y = 5 + x + Math.sin(firm) + Math.sin(row * row);
    return [`F${firm}`, 2000 + (row % 5), x, y, row % 8, Math.floor(row / 8)].join();
  }),
].join("\n");
const SERIES = model({ time: "year", group: "firm", correlation: { type: "ar1" } });

describe("a session", () => {
  test("fits, and follows the file when it changes", () => {
    const { session, ask } = opened(FOUR);
    const estimates = () => ask("fit", { model: model() }).coefficients.map(({ estimate }) => estimate);
    expect(estimates()).toEqual([expect.closeTo(0.5, 12), expect.closeTo(1.4, 12)]);
    expect(ask("table", { model: { data: "d.csv" } }).rowCount).toBe(4);
    session.setFile("d.csv", bytes(`${FOUR}2.5,9\n`), true);
    expect(estimates()).toEqual([expect.closeTo(1.5, 12), expect.closeTo(1.4, 12)]);
    expect(ask("table", { model: { data: "d.csv" } }).rowCount).toBe(5);
  });

  test("reads the editor's text as UTF-8, whatever the file's encoding", () => {
    const { ask } = opened("größe,y\n1,2\n2,3\n", true);
    expect(ask("table", { model: { data: "d.csv", read: { encoding: "windows-1252" } } }).columns[0].name).toBe(
      "größe",
    );
  });

  test("does not fit again for a slower part, nor lose its fit to one that fails or is cancelled", () => {
    const { ask } = opened(PANEL);
    const first = ask("fit", { model: SERIES });
    const cancel = () => {
      throw new Error("cancelled");
    };
    expect(() => ask("fit", { model: { ...SERIES, formula: "y ~ nothing" } })).toThrow(/nothing/);
    expect(() => ask("fit", { model: { ...SERIES, method: "ml" } }, cancel)).toThrow("cancelled");
    expect(ask("fit", { model: { ...shownModel(SERIES, CATALOGUE), intervals: true } }, cancel)).toBe(first);
    expect(first.comparison).toBeUndefined();
  });

  test("shows in its parts what the saved model gives in one piece", () => {
    const text = `${PANEL}\nF0,2005,2,,0,9`;
    const { ask } = opened(text);
    const asked = { ...SERIES, intervals: true, predict: true };
    ask("fit", { model: asked });
    const saved = shownModel(asked, CATALOGUE);
    const whole = analyse(readTable(bytes(text)), saved, new Map());
    expect([whole.comparison.length, whole.predictions.length]).toEqual([2, 1]);
    expect(ask("compare", { model: saved }).comparison).toEqual(whole.comparison);
    expect(ask("diagnose", { model: asked }).diagnostics).toEqual(whole.diagnostics);
    expect(ask("profile", { model: asked }).errorParameters).toEqual(whole.errorParameters);
    expect(ask("predict", { model: asked }).predictions).toEqual(whole.predictions);
  });

  test("points at stray texts, and its remedy makes the column fit", () => {
    const { ask } = opened(`${FOUR}5,7\n6,9\n7,broken\n8,12\n9,13\n10,15\n`);
    const { strays } = ask("table", { model: { data: "d.csv" } }).columns[1];
    expect(strays.lines).toEqual([8]);
    expect(ask("fit", { model: patched(model(), strays.remedies[0].patch) }).rows.used).toBe(9);
  });

  test("sets pinned fits side by side, with the reason for one that no longer fits", () => {
    const { ask } = opened(PANEL);
    const pins = [SERIES, model({ formula: "y ~ gone" }), model()].map((own, k) => asFurtherModel(own, `pin ${k}`));
    const { models, sideBySide } = ask("sideBySide", { model: model({ models: pins }) });
    expect(models.map((fit) => fit.error?.code ?? fit.formula)).toEqual(["y ~ x", "unknown-column", "y ~ x"]);
    expect(sideBySide.columns).toHaveLength(2);
  });

  test("writes the fitted data and a report with its plots", async () => {
    const rows = new TextDecoder().decode(opened(FOUR).ask("fittedData", { model: model() })).split("\n");
    expect(rows[1].split(",").slice(0, 4).map(Number)).toEqual([
      1,
      2,
      expect.closeTo(1.9, 12),
      expect.closeTo(0.1, 12),
    ]);
    const page = await opened(PANEL).ask("report", { model: shownModel(SERIES, CATALOGUE), digits: 4 });
    for (const part of ["<svg", "OLS with HC3", "Durbin-Watson"]) expect(page).toContain(part);
  });
});

describe("a structure, as it stands when just picked", () => {
  const { variances, correlations } = catalogue();
  const picks = [...variances.map((one) => ["variance", one]), ...correlations.map((one) => ["correlation", one])];
  const needNoFile = picks.filter(([, { fields }]) => fields.every(({ kind }) => kind !== "file"));

  test.each(needNoFile.map(([part, description]) => [description.type, part, description]))(
    "%s fits",
    (_, part, description) => {
      const { ask } = opened(PANEL);
      const summary = ask("table", { model: { data: "d.csv" } });
      const context = { catalogue: catalogue(), table: summary };
      const picked = edited(model(), { [part]: freshSpec(description, model(), summary) }, context);
      expect(whatIsMissing(catalogue(), picked)).toBeUndefined();
      expect(ask("fit", { model: picked }).rows.used).toBe(60);
    },
  );
});

test("what was used longest ago goes first, but never the last two", () => {
  const made = [];
  const recent = new Recent(10, (size) => size);
  for (const size of [1, 2, 3, 1, 5, 1, 3, 2, 50, 60, 50]) recent.get(size, () => made.push(size) && size);
  expect(made).toEqual([1, 2, 3, 5, 2, 50, 60]);
});
