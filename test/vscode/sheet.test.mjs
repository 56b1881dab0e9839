import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import { button, chooseInMenu, formulaBox, header, pick, picker, sheet, showTab, tick, typeFormula } from "./panel.mjs";

const cell = (panel, name) => sheet(panel).getByRole("gridcell", { name, exact: true });
const status = (panel) => panel.locator(".sheet-status");
const expectLine = (window, line) => expectText(window.page.locator("#status\\.editor\\.selection"), `Ln ${line},`);

test("the sheet gives roles, sorts, copies, jumps to a line, and holds the fit's figures", async ({ window }) => {
  const { keyboard } = window.page;
  const panel = await window.analyze("series.csv");
  await chooseInMenu(panel, header(panel, "demand").locator(".sheet-menu"), "Response");
  await chooseInMenu(panel, header(panel, "price").locator(".sheet-menu"), "Regressor");
  await tick(panel, "temperature");
  await pick(panel, "Correlation", "AR(1)");
  await panel.getByRole("checkbox", { name: /^Predict/ }).click();
  const result = fitFile(window.path("series.gls.json"));
  await expectShown(panel, result);

  await header(panel, "Prediction").waitFor();
  await cell(panel, "366.9").click();
  await keyboard.press("ControlOrMeta+ArrowDown");
  await expectText(status(panel), /Line 125[^]*"demand" is missing/);
  await cell(panel, result.predictions.at(-1).estimate.toFixed(1)).waitFor();

  const rows = readFileSync(window.path("series.csv"), "utf8").trim().split("\n").slice(1);
  const cheapest = rows
    .map((row, at) => ({ price: row.split(",")[2], line: at + 2 }))
    .sort((a, b) => a.price - b.price);
  await header(panel, "price").getByText("price").click();
  await keyboard.press("ArrowDown");
  await expectText(status(panel), `Line ${cheapest[0].line}`);
  await keyboard.press("Shift+ArrowDown");
  await keyboard.press("ControlOrMeta+c");
  await expect
    .poll(async () => (await window.clipboard()).trim().split("\n"))
    .toEqual([cheapest[0].price, cheapest[1].price]);

  await button(panel, "Whitened").click();
  await sheet(panel)
    .getByRole("columnheader", { name: /Intercept.*whitened/ })
    .waitFor();
  await button(panel, `Line ${cheapest[1].line}`).click();
  await expectLine(window, cheapest[1].line);
});

test("a click on a plot's point rings it, and selects its row", async ({ window }) => {
  writeFileSync(window.path("peak.csv"), "x,y\n1,1\n2,3\n3,2\n4,20\n5,4\n6,7\n");
  const panel = await window.analyze("peak.csv");
  await typeFormula(panel, "y ~ x");
  await showTab(panel, "Plots");
  const plot = panel.getByRole("figure", { name: "Data and fit" });
  const points = plot.getByRole("application").locator("circle");
  await expect.poll(() => points.count()).toBe(6);
  const centre = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
  const centres = await Promise.all((await points.all()).map(async (point) => centre(await point.boundingBox())));
  const [highest] = centres.sort((a, b) => a[1] - b[1]);
  await window.page.mouse.click(...highest);
  await expectText(status(panel), /Line 5\b/);
  const ring = centre(await plot.locator(".plot-ring").first().boundingBox());
  expect(ring).toEqual(highest.map((at) => expect.closeTo(at, -1)));
});

test("the sheet reaches the far corner of a large table, and draws only what is in view", async ({ window }) => {
  const names = Array.from({ length: 60 }, (_, column) => `c${column}`);
  const row = (at) => names.map((_, column) => (column === 59 ? at : column)).join();
  writeFileSync(window.path("big.csv"), [names, ...Array.from({ length: 20_000 }, (_, at) => row(at))].join("\n"));
  const panel = await window.analyze("big.csv");
  await cell(panel, "0").first().click();
  await window.page.keyboard.press("ControlOrMeta+End");
  await cell(panel, "19999").click();
  await expectText(status(panel), /Line 20001\s+c59: 19999/);
  expect(await sheet(panel).getByRole("gridcell").count()).toBeLessThan(1000);
});

test("a stray text is pointed at and taken as missing, and the reader's choices can be overridden", async ({
  window,
}) => {
  const rows = Array.from({ length: 30 }, (_, at) => `${1 + (at % 3)};${at},5;${at === 7 ? "broken" : (at * 7) % 11}`);
  writeFileSync(window.path("field.csv"), ["Field notes", "", "plot;dose;yield", ...rows].join("\n"));
  const panel = await window.analyze("field.csv");
  await typeFormula(panel, "yield ~ dose + plot");
  await expectText(panel.getByRole("alert").first(), /"broken"/);
  await button(panel, "line 11").click();
  await expectLine(window, 11);
  await panel.getByRole("button", { name: /as missing/ }).click();
  const model = { formula: "yield ~ dose + plot", read: { missing: ["broken"] } };
  await expectShown(panel, fitOf(window, "field.csv", model));

  await panel.getByRole("button", { name: /^field.csv.*left out.*decimal comma/ }).click();
  await expectText(panel.getByRole("table", { name: "Lines left out" }), /Field notes/);
  await pick(panel, "Type of plot", "category");
  const read = { ...model.read, columns: { plot: "category" } };
  await expectShown(panel, fitOf(window, "field.csv", { ...model, read }));
});

test("a wide table is made long in one click, and wide again by one undo", async ({ window }) => {
  const years = [2001, 2002, 2003, 2004, 2005, 2006];
  const row = (name, at) => [name, ...years.map((year) => (year % 100) + ((year * at * 7 + at) % 5))].join();
  writeFileSync(window.path("wide.csv"), [["country", ...years], ...[..."ABCDEFGH"].map(row)].join("\n"));
  const panel = await window.analyze("wide.csv");
  await button(panel, "Make it long").click();
  await expectText(picker(panel, "Group"), "country");
  await button(panel, "Undo").click();
  await header(panel, "2001").waitFor();
  expect(await formulaBox(panel).inputValue()).toBe("");
  await button(panel, "Redo").click();
  await tick(panel, "year");
  const read = { unpivot: { from: "2001", to: "2006", names: "year", values: "value" } };
  await expectShown(panel, fitOf(window, "wide.csv", { formula: "value ~ year", read, group: "country" }));
});

test("a doubtful code stops the fit until a button answers it, and a Group then clusters the default", async ({
  window,
}) => {
  const lines = readFileSync(window.path("panel.csv"), "utf8").split("\n");
  const coded = lines.map((line, at) => (at % 41 === 1 ? line.split(",").with(3, "-9").join() : line));
  writeFileSync(window.path("coded.csv"), coded.join("\n"));
  const panel = await window.analyze("coded.csv");
  await typeFormula(panel, "investment ~ sales");
  await button(panel, 'Treat "-9" as missing').click();
  await pick(panel, "Group", "firm");
  await expectText(picker(panel, "Standard errors"), "CR2 (default)");
  const standardErrors = { type: "cr2", cluster: "firm" };
  const model = { formula: "investment ~ sales", filter: "sales > 0", read: { keep: ["sales"] }, standardErrors };
  await expectShown(panel, fitOf(window, "coded.csv", model));
});
