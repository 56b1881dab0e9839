import { expect, test } from "vitest";
import { asFurtherModel } from "../../src/core/editing/pins";
import { respelled } from "../../src/core/model/paths";
import { ignoresCase, movedPath, resolvePath, spellPath } from "../../src/host/paths";

test.each([
  ["/work/paper", "a.csv", "/work/paper/a.csv"],
  ["/work/paper", "../data/a b#1.csv", "/work/data/a b#1.csv"],
  ["/C:/paper", "data/a.csv", "/c:/paper/data/a.csv"],
  ["/c:/paper", "d:/data/a.csv", "/d:/data/a.csv"],
])("from %s, %s and %s are one file", (folder, spelled, file) => {
  expect(resolvePath(folder, spelled)).toBe(file);
  expect(spellPath(folder, file)).toBe(spelled);
});

test("a path written on Windows, or in full, is found", () => {
  expect(resolvePath("/work/paper", "..\\data\\a.csv")).toBe("/work/data/a.csv");
  expect(resolvePath("/c:/paper", "D:\\data\\a.csv")).toBe("/d:/data/a.csv");
  expect(resolvePath("/work/paper", "/data/./a.csv")).toBe("/data/a.csv");
});

test("a file moves with its folder, and not with a folder that only begins alike", () => {
  expect(movedPath("/w/data/a.csv", "/w/data/a.csv", "/w/b.csv")).toBe("/w/b.csv");
  expect(movedPath("/w/data/a.csv", "/w/data", "/w/raw")).toBe("/w/raw/a.csv");
  expect(movedPath("/w/data2/a.csv", "/w/data", "/w/raw")).toBeUndefined();
});

test("every path of a model, its rivals and pinned fits is respelled, and nothing else", () => {
  const model = (folder) => ({
    version: 1,
    data: `${folder}a.csv`,
    formula: "data ~ file",
    baselines: { data: "x", file: "y" },
    correlation: { type: "tree", file: `${folder}t.nwk` },
    compare: [
      { name: "given", correlation: { type: "matrix", file: `${folder}m.csv` } },
      { name: "unfinished", correlation: { type: "matrix", file: "" } },
    ],
  });
  expect(respelled(model(""), (path) => `../${path}`)).toEqual(model("../"));
  const pinning = (folder) => ({ ...model(folder), models: [asFurtherModel(model(folder), "Pinned")] });
  expect(respelled(pinning(""), (path) => `../${path}`)).toEqual(pinning("../"));
});

test.each([
  ["win32", "/w/raw/A.csv"],
  ["darwin", "/w/raw/A.csv"],
  ["linux", undefined],
])("on %s, a folder that is spelled in another case moves its file to %s", (platform, moved) => {
  expect(movedPath("/w/Data/A.csv", "/w/data", "/w/raw", ignoresCase(platform))).toBe(moved);
});
