// The cases of every file in cases/, each named after its file.
import { readdirSync } from "node:fs";
import { basename } from "node:path";

const folder = new URL("cases/", import.meta.url);
const lists = readdirSync(folder).map(async (file) => {
  const list = await import(new URL(file, folder).href);
  return list.CASES.map((each) => ({ ...each, name: `${basename(file, ".mjs")}: ${each.name}` }));
});

export const CASES = (await Promise.all(lists)).flat();
