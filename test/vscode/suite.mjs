// Runs inside the extension host, on copies of the samples, with the built worker.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import * as vscode from "vscode";
import { InputFiles } from "../../src/host/input-files";
import { SavedModel } from "../../src/host/saved-model";
import { eventually } from "./eventually.mjs";
import { TOOL_TESTS } from "./tool-suite.mjs";

const { commands, window, workspace } = vscode;
const extension = () => vscode.extensions.getExtension("aitken.aitken");
const inFolder = (name) => vscode.Uri.joinPath(workspace.workspaceFolders[0].uri, name);
const tabs = () =>
  window.tabGroups.all.flatMap((group) => group.tabs.map(({ label }) => `${group.viewColumn} ${label}`));
const tabsBecome = (...expected) => eventually(() => assert.deepEqual(tabs(), expected));
const disposables = [];

/** By symmetry, the slope of y on x is `slope` exactly. */
const line = (slope) => `x,y\n-1,${1 - slope}\n0,-2\n1,${1 + slope}\n`;

function written(name, contents) {
  writeFileSync(inFolder(name).fsPath, contents);
  return inFolder(name);
}

function reading(uri, data = uri.path.split("/").at(-1)) {
  const files = new InputFiles(() => uri);
  const worker = files.startWorker({
    asAbsolutePath: (path) => vscode.Uri.joinPath(extension().extensionUri, path).fsPath,
  });
  disposables.push(files, worker);
  const model = { version: 1, data, formula: "y ~ x" };
  let changes = 0;
  files.onDidChange(() => changes++);
  return {
    query: (name, options) => worker.query(name, { model }, options),
    async hasSlope(slope) {
      const { estimate } = (await this.query("fit")).coefficients[1];
      assert.ok(Math.abs(estimate - slope) < 1e-9, `${estimate} is not ${slope}`);
    },
    /** Without a query, which would notice the change by itself. */
    async notices(change) {
      const before = changes;
      await change();
      await eventually(() => assert.ok(changes > before, "no change was announced"));
    },
  };
}

async function replaceText(document, text) {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), text);
  assert.ok(await workspace.applyEdit(edit));
}

const TESTS = {
  async "the extension sleeps until it is asked for, then opens one panel per file beside the editor"() {
    await window.showTextDocument(inFolder("assay.csv"), { preview: false });
    assert.equal(extension().isActive, false);
    await commands.executeCommand("aitken.analyze");
    await tabsBecome("1 assay.csv", "2 Aitken: assay.csv");
    const again = ["series.csv", "series.csv", "assay.csv"];
    await Promise.all(again.map((name) => commands.executeCommand("aitken.analyze", inFolder(name))));
    await tabsBecome("1 assay.csv", "2 Aitken: assay.csv", "2 Aitken: series.csv");
  },

  async "unsaved edits count, until they are reverted"() {
    const uri = written("edited.csv", line(2));
    const data = reading(uri);
    await data.hasSlope(2);
    const { document } = await window.showTextDocument(uri);
    await data.notices(() => replaceText(document, line(5)));
    await data.hasSlope(5);
    await data.notices(() => commands.executeCommand("workbench.action.files.revert"));
    await data.hasSlope(2);
  },

  async "a change on disk, a deletion and a return are noticed, whatever the file is called"() {
    const uri = written("odd [1] {a,b} #é.csv", line(2));
    const data = reading(uri);
    await data.hasSlope(2);
    await data.notices(() => workspace.fs.writeFile(uri, Buffer.from(line(3))));
    await data.hasSlope(3);
    await data.notices(() => rmSync(uri.fsPath));
    await assert.rejects(data.query("fit"), /#é.csv" is not in/);
    await data.notices(() => writeFileSync(uri.fsPath, line(4)));
    await data.hasSlope(4);
  },

  async "a legacy encoding is read from the bytes, although the editor has the file open"() {
    const uri = written("legacy.csv", Buffer.from("année,température\n1,2\n3,4\n", "latin1"));
    await window.showTextDocument(uri);
    const { columns } = await reading(uri).query("table");
    assert.deepEqual([columns[0].name, columns[1].name], ["année", "température"]);
  },

  async "an untitled table is read"() {
    const document = await workspace.openTextDocument({ content: line(7) });
    await window.showTextDocument(document);
    await reading(document.uri).hasSlope(7);
  },

  async "a file on a virtual file system is read and followed, and its bytes are left alone"() {
    const uri = vscode.Uri.parse("aitken-test://store/data/virtual.csv");
    const events = new vscode.EventEmitter();
    let bytes = new TextEncoder().encode(line(2) + "0,0\n".repeat(2_000_000));
    const provider = {
      onDidChangeFile: events.event,
      watch: () => new vscode.Disposable(() => undefined),
      stat: () => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: 0 }),
      readFile: () => bytes,
      ...Object.fromEntries(
        ["readDirectory", "createDirectory", "writeFile", "delete", "rename"].map((name) => [name, assert.fail]),
      ),
    };
    disposables.push(workspace.registerFileSystemProvider(uri.scheme, provider));
    const data = reading(uri);
    await data.hasSlope(2);
    assert.ok(bytes.length > 0);
    bytes = new TextEncoder().encode(line(3));
    await data.notices(() => events.fire([{ type: vscode.FileChangeType.Changed, uri }]));
    await data.hasSlope(3);
  },

  async "a file over 50 MB opens from its tab, and is read whole, with progress"() {
    const uri = written("large.csv", `x,y\n${`1.${"0".repeat(12)},2.${"0".repeat(12)}\n`.repeat(1_800_000)}`);
    const tasks = [];
    const { rowCount } = await reading(uri).query("table", { progress: ({ task }) => tasks.push(task) });
    assert.deepEqual([rowCount, tasks[0]], [1_800_000, "Reading 54 MB"]);
    await commands.executeCommand("vscode.open", uri, { preview: false });
    await tabsBecome("1 large.csv");
    await commands.executeCommand("aitken.analyze");
    await tabsBecome("1 large.csv", "2 Aitken: large.csv");
  },

  async "a saved model's edits keep its indent and line ends, and each is one step to undo"() {
    const first = { version: 1, data: "assay.csv", formula: "signal ~ 1" };
    const asText = (model) => `${JSON.stringify(model, null, "\t")}\n`.replaceAll("\n", "\r\n");
    const document = await workspace.openTextDocument(written("own.gls.json", asText(first)));
    await commands.executeCommand("vscode.openWith", document.uri, "aitken.model");
    const saved = await SavedModel.open(document);
    disposables.push(saved);
    const [second, third] = [
      { ...first, correlation: { type: "tree" } },
      { ...first, formula: "signal ~ run" },
    ];
    await Promise.all([saved.edit(second), saved.edit(third)]);
    assert.equal(document.getText(), asText(third));
    await eventually(() => assert.ok(window.tabGroups.activeTabGroup.activeTab.isDirty));
    await saved.step(-1);
    await eventually(() => assert.deepEqual(saved.reading, { model: second }));

    await replaceText(document, "{ half typed");
    assert.match(saved.reading.problem.message, /not valid JSON/);
    await assert.rejects(saved.edit(third));
    assert.equal(document.getText(), "{ half typed");
  },

  async "as text, a model has validation and completion"() {
    const uri = written(
      "typo.gls.json",
      '{"version": 1, "data": "a.csv", "formula": "y ~ x", "metod": "ml", "method": ""}',
    );
    const { document } = await window.showTextDocument(await workspace.openTextDocument(uri));
    await eventually(() =>
      assert.match(
        vscode.languages
          .getDiagnostics(uri)
          .map(({ message }) => message)
          .join(),
        /metod/,
      ),
    );
    const inQuotes = document.positionAt(document.getText().length - 2);
    const { items } = await commands.executeCommand("vscode.executeCompletionItemProvider", uri, inQuotes);
    assert.match(JSON.stringify(items.map(({ label }) => label)), /prais-winsten/);
  },

  async "renaming a tree or the data carries the panel and the saved model along"() {
    const document = await workspace.openTextDocument(inFolder("species.gls.json"));
    await commands.executeCommand("aitken.analyze", document.uri);
    await commands.executeCommand("aitken.analyze", inFolder("species.csv"));
    const renames = new vscode.WorkspaceEdit();
    renames.renameFile(inFolder("species.csv"), inFolder("raw/mammals.csv"));
    renames.renameFile(inFolder("species.nwk"), inFolder("mammals.nwk"));
    await workspace.applyEdit(renames);
    await tabsBecome("1 species.gls.json", "1 Aitken: mammals.csv");
    await eventually(() => {
      const { data, correlation } = JSON.parse(document.getText());
      assert.deepEqual([data, correlation.file], ["raw/mammals.csv", "mammals.nwk"]);
    });
  },

  async "Source Control shows a model's changes as text, and a staged model reads the staged data"() {
    const folder = inFolder("tracked");
    mkdirSync(folder.fsPath);
    const git = (...words) => execFileSync("git", words, { cwd: folder.fsPath, stdio: "pipe" });
    const asText = (formula) => JSON.stringify({ version: 1, data: "d.csv", formula });
    const model = written("tracked/d.gls.json", asText("y ~ x"));
    written("tracked/d.csv", line(2));
    git("init");
    git("add", ".");
    written("tracked/d.gls.json", asText("y ~ 1"));
    written("tracked/d.csv", line(3));
    const api = (await vscode.extensions.getExtension("vscode.git").activate()).getAPI(1);
    const repository = await api.openRepository(folder);
    await repository.status();
    await commands.executeCommand("git.openChange", model);
    await eventually(() => assert.equal(tabs().length, 1));
    await eventually(() =>
      assert.ok(window.tabGroups.activeTabGroup.activeTab.input instanceof vscode.TabInputTextDiff),
    );
    await reading(api.toGitUri(model, ""), "d.csv").hasSlope(2);
  },

  async "a sample opens as a copy"() {
    await commands.executeCommand("aitken.openSample", "series.gls.json");
    await tabsBecome("1 series.gls.json");
    const { uri, viewType } = window.tabGroups.activeTabGroup.activeTab.input;
    assert.equal(viewType, "aitken.model");
    assert.match(uri.path, /globalStorage/);
    await workspace.fs.stat(vscode.Uri.joinPath(uri, "..", "series.csv"));
  },
};

async function closeEverything() {
  vscode.Disposable.from(...disposables.splice(0)).dispose();
  await eventually(async () => {
    await commands.executeCommand("workbench.action.revertAndCloseActiveEditor");
    assert.deepEqual(tabs(), []);
  });
}

export async function run() {
  const failures = [];
  for (const [name, test] of Object.entries({ ...TESTS, ...TOOL_TESTS })) {
    await closeEverything();
    try {
      await test();
      console.log(`passed: ${name}`);
    } catch (error) {
      failures.push(`FAILED: ${name}\n${error.stack}`);
    }
  }
  await closeEverything();
  if (failures.length > 0) throw new Error(failures.join("\n\n"));
}
