// What `aitken` runs. Compiling the program takes longer than most fits, so the build keeps V8's bytecode beside it.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

const path = require.resolve("./program.js");
const cachePath = path.replace(/js$/, "cache");
const source = readFileSync(path);
// V8 refuses another version's bytecode, but checks only a source's length. So the cache starts with its source.
const cache = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
const cachedData = cache?.subarray(0, source.length).equals(source) ? cache.subarray(source.length) : undefined;
const script = new Script(`(function (require, __dirname) {${source.toString()}\n})`, { filename: path, cachedData });

if (process.env.AITKEN_WRITE_CACHE) {
  process.on("exit", () => writeFileSync(cachePath, Buffer.concat([source, script.createCachedData()])));
}
(script.runInThisContext() as (load: typeof require, folder: string) => void)(require, __dirname);
