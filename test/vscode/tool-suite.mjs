// Part of suite.mjs: the language-model tools, called as an agent's would be, with no model behind them.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as vscode from "vscode";
import { eventually } from "./eventually.mjs";

const inFolder = (...names) => join(vscode.workspace.workspaceFolders[0].uri.fsPath, ...names);
const tabs = () => vscode.window.tabGroups.all.flatMap((group) => group.tabs.map(({ label }) => label));

async function call(tool, input, token) {
  const { content } = await vscode.lm.invokeTool(`aitken_${tool}`, { input, toolInvocationToken: undefined }, token);
  return JSON.parse(content[0].value);
}

const filesUnder = (folder) => readdirSync(folder, { recursive: true }).sort();

export const TOOL_TESTS = {
  async "an agent that runs OLS on a series is told not to believe it, and the change that it is given mends that"() {
    const { formula } = JSON.parse(readFileSync(inFolder("series.gls.json"), "utf8"));
    const before = filesUnder(inFolder());
    const { columns } = await call("describe_table", { data: "series.csv" });
    assert.ok(columns.some(({ name, type }) => name === "price" && type === "number"));
    const ols = await call("fit_model", { data: inFolder("series.csv"), formula });
    assert.match(ols.errors.verdict, /^Do not report/);
    const checked = await call("check_errors", { data: "series.csv", formula });
    assert.deepEqual(checked.errors.change, ols.errors.change);
    const better = await call("fit_model", { data: "series.csv", formula, ...ols.errors.change });
    assert.equal(better.errors, undefined);
    assert.deepEqual(better.tables[0].rows, checked.tables[0].rows);
    assert.deepEqual([filesUnder(inFolder()), tabs()], [before, []]);
  },

  async "an answer's link opens the panel"() {
    const { open } = await call("fit_model", { data: "places.gls.json" });
    await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(/\((.+)\)$/.exec(open)[1]));
    await eventually(() => assert.deepEqual(tabs(), ["Aitken: places.csv"]));
  },

  async "a tool reads nothing outside the workspace"() {
    writeFileSync(inFolder("..", "outside.csv"), "x,y\n1,2\n2,1\n3,5\n");
    symlinkSync(inFolder("..", "outside.csv"), inFolder("link.csv"));
    for (const data of ["../outside.csv", inFolder("..", "outside.csv"), "link.csv"])
      await assert.rejects(call("describe_table", { data }), /outside the workspace/);
  },

  async "a tool can be cancelled"() {
    const source = new vscode.CancellationTokenSource();
    const endless = { data: "series.gls.json", compare: [{ name: "OLS" }], simulate: { draws: 100_000 } };
    const answer = call("fit_model", endless, source.token);
    setTimeout(() => source.cancel(), 1500);
    await assert.rejects(answer, /Canceled/);
  },
};
