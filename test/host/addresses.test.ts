// What cannot be met in VS Code on Linux, on a stand-in for the editor.
import { afterEach, expect, test, vi } from "vitest";
import { browse } from "../../src/host/dialogs";
import { isSame } from "../../src/host/uris";

vi.mock("vscode", () => ({
  workspace: { workspaceFolders: [] },
  window: { showOpenDialog: async ({ defaultUri }) => [defaultUri ?? "chosen"] },
}));
afterEach(() => vi.unstubAllGlobals());

const uri = (scheme, path) => ({
  scheme,
  path,
  with: (to) => uri(scheme, to.path),
  toString: () => `${scheme}:${path}`,
});

test.each([
  ["win32", "file", true],
  ["darwin", "file", true],
  ["linux", "file", false],
  ["win32", "virtual", false],
])("on %s, two %s addresses that differ in case are one file: %s", (platform, scheme, expected) => {
  vi.stubGlobal("process", { ...process, platform });
  expect(isSame(uri(scheme, "/w/Data.csv"), uri(scheme, "/w/data.CSV"))).toBe(expected);
});

test("a file can be chosen in a workspace that has no folder", async () => {
  expect(await browse("Choose", ["csv"])).toBe("chosen");
});
