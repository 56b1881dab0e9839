// Holds package.json against the built extension, which is activated here on a stand-in for the editor.
import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { compileFunction } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { toolsFor } from "../../scripts/tools.mjs";
import { modelJsonSchema } from "../../src/core/validation/schema";
import { SAMPLES } from "../../src/host/sample-list";

const { contributes } = manifest;

/** By default it is VS Code 1.90, whose `lm` has no tools. */
function activate(lm = { registerTool() {} }, version = "1.95.0") {
  const seen = { required: [], commands: [], editors: [], panels: [] };
  const vscode = {
    commands: { registerCommand: (name) => seen.commands.push(name) },
    lm,
    version,
    window: {
      registerUriHandler: () => ({}),
      registerCustomEditorProvider: (type) => seen.editors.push(type),
      registerWebviewPanelSerializer: (type) => seen.panels.push(type),
    },
    workspace: { onDidRenameFiles: () => ({}) },
    Disposable: { from: () => ({}) },
  };
  const require = (name) => {
    seen.required.push(name);
    return name === "vscode" ? vscode : createRequire(import.meta.url)(name);
  };
  const module = { exports: {} };
  compileFunction(readFileSync(manifest.main, "utf8"), ["require", "module"])(require, module);
  module.exports.activate({ subscriptions: [] });
  return seen;
}

test("the manifest and the code have the same commands, editors and panels", () => {
  const { commands, editors, panels } = activate();
  expect(commands.sort()).toEqual(contributes.commands.map(({ command }) => command).sort());
  expect(editors).toEqual(contributes.customEditors.map(({ viewType }) => viewType));
  expect([...panels.map((type) => `onWebviewPanel:${type}`), "onUri"]).toEqual(manifest.activationEvents);
});

test("the manifest and the code have the same tools, whose inputs are the model's own fields", () => {
  const tools = [];
  activate({ registerTool: (name) => tools.push(name) });
  expect(tools).toEqual(contributes.languageModelTools.map(({ name }) => name));
  const remedy = "After a build, run: node scripts/tools.mjs";
  expect(contributes.languageModelTools, remedy).toEqual(toolsFor(modelJsonSchema()));
});

test("on the versions whose registerTool throws, everything else is activated", () => {
  const registerTool = () => {
    throw new Error("This API is only proposed.");
  };
  expect(activate({ registerTool }, "1.93.1").commands).toEqual(activate().commands);
});

test("no tool's input has a list of types, which Gemini refuses", () => {
  expect(JSON.stringify(contributes.languageModelTools)).not.toMatch(/"type":\[/);
});

test("menus, keys and the walkthrough name only what exists", () => {
  const { commands, editors, panels } = activate();
  const { menus, keybindings, walkthroughs } = contributes;
  const named = JSON.stringify([menus, keybindings, walkthroughs]).match(/aitken\.\w+/g);
  expect([...commands, ...editors, ...panels]).toEqual(expect.arrayContaining(named));
});

test("every sample on offer exists", () => {
  const links = [...JSON.stringify(contributes.walkthroughs).matchAll(/openSample\?([^)]+)/g)];
  const linked = links.flatMap(([, query]) => JSON.parse(decodeURIComponent(query)));
  expect(linked).not.toEqual([]);
  const files = [...linked, ...SAMPLES.map(({ file }) => file)];
  expect(files.filter((file) => !existsSync(`samples/${file}`))).toEqual([]);
});

test.each(["explorer/context", "editor/context", "editor/title"])("%s offers data files, in any case", (menu) => {
  const { when } = contributes.menus[menu].find(({ command }) => command === "aitken.analyze");
  const pattern = new RegExp(...when.match(/resourceExtname =~ \/(.+?)\/(\w*)/).slice(1));
  const offered = [".csv", ".CSV", ".tsv", ".txt", ".dat", ".json", ".data"].filter((end) => pattern.test(end));
  expect(offered).toEqual([".csv", ".CSV", ".tsv", ".txt", ".dat"]);
});

test("activation loads no other bundle, and its own holds no estimator", async () => {
  expect(activate().required.filter((name) => !isBuiltin(name) && name !== "vscode")).toEqual([]);
  const options = { bundle: true, platform: "node", write: false, metafile: true };
  const { metafile } = await build({
    entryPoints: ["src/extension.ts"],
    external: ["vscode", "./model-check"],
    ...options,
  });
  const beyondHost = Object.keys(metafile.inputs).filter((path) => !/^src\/(host\/|extension|protocol)/.test(path));
  const light = /^src\/core\/((limits|phrases|problems)\.ts$|(model|formula|plan|editing)\/)|fastest-levenshtein/;
  expect(beyondHost.filter((path) => !light.test(path))).toEqual([]);
  expect(readFileSync(manifest.main, "utf8")).not.toContain("WebAssembly");
});
