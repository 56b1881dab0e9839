// Which files a tool may read, and what its links do to the user's own model.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import Ajv from "ajv";
import { afterAll, beforeEach, describe, expect, test, vi } from "vitest";
import { linkTo, openLink } from "../../src/host/assistant/links";
import manifest from "../../package.json";
import { answerText } from "../../src/host/assistant/answer-text";
import { requestOf, unusualFiles } from "../../src/host/assistant/request";
import { Uri, window, workspace } from "./editor-stand-in";

vi.mock("vscode", () => import("./editor-stand-in"));

const root = realpathSync(mkdtempSync(join(tmpdir(), "aitken-")));
afterAll(() => rmSync(root, { recursive: true }));
const saved = (fields) => JSON.stringify({ version: 1, formula: "y ~ x", ...fields });
const tree = (file) => ({ correlation: { type: "tree", model: "brownian", file } });
for (const [path, text = ""] of [
  ...["a/d.csv", "a/sub/100% #1.csv", "a/sub/t.nwk", "b/d.csv", "b/only.csv", "a-private/d.csv"].map((path) => [path]),
  ["a/.env", "KEY=1"],
  ["a/sub/m.gls.json", saved({ data: "../d.csv", ...tree("t.nwk") })],
  ["a/leaks-data.gls.json", saved({ data: "../a-private/d.csv" })],
  ["a/leaks-tree.gls.json", saved({ data: "d.csv", ...tree("../a-private/d.csv") })],
  ["a-private/m.gls.json", saved({ data: "../a/d.csv" })],
]) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), text);
}
symlinkSync(join(root, "a-private"), join(root, "a/out"), "junction");
symlinkSync(join(root, "a/sub"), join(root, "a/in"), "junction");
symlinkSync(join(root, "a/.env"), join(root, "a/disguised.csv"));
symlinkSync(join(root, "a"), join(root, "alias"), "junction");

const openFolders = (...names) =>
  (workspace.workspaceFolders = names.map((name) => ({ name, uri: Uri.file(join(root, name)) })));
const dataOf = async (data) => (await requestOf({ data })).data.path.slice(Uri.file(root).path.length + 1);
beforeEach(() => void openFolders("a"));

describe("files", () => {
  const outside = "../a-private/d.csv";
  test.each([
    { data: outside },
    { data: "..\\a-private\\d.csv" },
    { data: "../a-private/absent.csv" },
    { data: join(root, "a-private/d.csv") },
    { data: `${Uri.file(root)}/a/%2E%2E/a-private/d.csv` },
    { data: "out/d.csv" },
    { data: "out/m.gls.json" },
    { data: "leaks-data.gls.json" },
    { data: "leaks-tree.gls.json" },
    { data: "d.csv", ...tree("out/d.csv") },
    { data: "d.csv", correlation: { type: "matrix", file: outside } },
    { data: "d.csv", predict: { data: outside } },
    { data: "d.csv", compare: [{ name: "rival", ...tree(outside) }] },
    { data: "d.csv", models: [{ name: "pin", formula: "y ~ x", predict: { data: outside } }] },
  ])("%j is refused", (input) => expect(requestOf(input)).rejects.toThrow("leads outside the workspace"));

  test("any spelling of a file inside is taken", async () => {
    for (const path of ["d.csv", "./sub/../d.csv", join(root, "a/d.csv"), `${Uri.file(root)}/a/d.csv`])
      expect(await dataOf(path)).toBe("a/d.csv");
    expect(await dataOf("in/100% #1.csv")).toBe("a/in/100% #1.csv");
    openFolders("alias");
    expect([await dataOf("d.csv"), await dataOf(join(root, "a/d.csv"))]).toEqual(["alias/d.csv", "a/d.csv"]);
  });

  test("with several folders, no file is guessed", async () => {
    openFolders("a", "b");
    expect([await dataOf("only.csv"), await dataOf("b/d.csv")]).toEqual(["b/only.csv", "b/d.csv"]);
    await expect(dataOf("d.csv")).rejects.toThrow("several folders");
  });

  test("with no folder, nothing is read", async () => {
    workspace.workspaceFolders = undefined;
    await expect(dataOf(join(root, "a/d.csv"))).rejects.toThrow("No folder is open");
  });

  test("a saved model's paths are spelled from its data, and the call's fields replace its own", async () => {
    const { model } = await requestOf({ data: "sub/m.gls.json", formula: "y ~ z" });
    expect(model).toEqual({ version: 1, data: "d.csv", formula: "y ~ z", ...tree("sub/t.nwk") });
    expect((await requestOf({ data: "sub/m.gls.json", correlation: null })).model.correlation).toBeUndefined();
  });

  test("only a file that is plainly a table or a tree is read unasked", async () => {
    const unusual = async (input) => (await unusualFiles(await requestOf(input))).map(({ path }) => basename(path));
    expect([await unusual({ data: "d.csv" }), await unusual({ data: "sub/m.gls.json" })]).toEqual([[], []]);
    for (const input of [{ data: ".env" }, { data: "disguised.csv" }, { data: "d.csv", ...tree(".env") }])
      expect(await unusual(input)).toEqual([".env"]);
  });

  test("a change passes Copilot's validation, and removes what it lists", async () => {
    const [, { inputSchema }] = manifest.contributes.languageModelTools;
    const fields = { correlation: null, time: ["year", "month"], read: { missing: [-9] } };
    const input = { data: "sub/m.gls.json", ...JSON.parse(answerText({ change: fields })).change };
    expect(new Ajv({ coerceTypes: true }).validate(inputSchema, input)).toBe(true);
    const expected = { version: 1, data: "d.csv", formula: "y ~ x", time: fields.time, read: { missing: ["-9"] } };
    expect((await requestOf(input)).model).toEqual(expected);
  });

  test.each([
    { standardErrors: { type: "cr2", cluster: ["firm"] } },
    { standardErrors: { type: "cr1", cluster: "firm" }, predict: true, level: 0.9 },
    { correlation: { type: "arma", p: 1, q: 1 }, variance: { type: "power", on: "x" }, time: "t" },
    { read: { unpivot: { from: 2001, to: 2006, names: "year", values: "y" } }, filter: null },
  ])("%j is a model after Copilot has coerced it", async (fields) => {
    const input = { data: "d.csv", formula: "y ~ x", ...structuredClone(fields) };
    expect(new Ajv({ coerceTypes: true }).validate(manifest.contributes.languageModelTools[1].inputSchema, input)).toBe(
      true,
    );
    const given = Object.keys(fields).filter((name) => fields[name] !== null);
    expect(new Set(Object.keys((await requestOf(input)).model))).toEqual(
      new Set(["version", "data", "formula", ...given]),
    );
  });

  test("a slip says how to mend it", async () => {
    await expect(requestOf({})).rejects.toThrow('Give "data"');
    await expect(requestOf({ data: "sub" })).rejects.toThrow("There is no file");
    await expect(requestOf({ data: "d.csv", standardError: {} })).rejects.toThrow('Did you mean "standardErrors"');
  });
});

describe("links", () => {
  const mine = { version: 1, data: "100% #1.csv", formula: "y ~ z", models: [{ name: "First", formula: "y ~ 1" }] };
  const linkFor = async (fields) =>
    linkTo({ extension: { id: "aitken.aitken" } }, await requestOf({ data: `sub/${mine.data}`, ...fields }));

  async function follow(link, model, answer?) {
    const panel = { model, adopt: (adopted) => (panel.model = adopted) };
    Object.assign(window, { showInformationMessage: vi.fn(), showWarningMessage: vi.fn(async () => answer) });
    await openLink({ panelOn: () => panel, show: async () => panel }, Uri.parse(link));
    return panel.model;
  }

  test("the user's model becomes a pin, once, and they are told", async () => {
    const link = await linkFor({ formula: "y ~ x", ...tree("t.nwk") });
    const opened = await follow(link, mine);
    const models = [
      { ...mine.models[0], read: {} },
      { name: "Before the chat", read: {}, formula: "y ~ z" },
    ];
    expect(opened).toEqual({ ...mine, formula: "y ~ x", ...tree("t.nwk"), models });
    expect(window.showInformationMessage).toHaveBeenCalledOnce();
    expect(await follow(link, opened)).toEqual(opened);
  });

  test("what a pin cannot keep goes only if the user agrees", async () => {
    const [link, read] = [await linkFor({ formula: "y ~ x" }), { ...mine, means: [{ of: ["z"] }] }];
    expect(await follow(link, read)).toBe(read);
    expect((await follow(link, read, "Replace")).formula).toBe("y ~ x");
  });

  test("a miscopied link, or one from another workspace, opens nothing", async () => {
    const link = await linkFor({ formula: "y ~ x" });
    await expect(follow(link.slice(0, -9) + link.slice(-8), mine)).rejects.toThrow("incomplete");
    openFolders("b");
    await expect(follow(link, mine)).rejects.toThrow("outside the workspace");
  });
});
