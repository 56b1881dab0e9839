import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { WorkerClient } from "../../src/host/worker-client";
import { Failure, problemOf } from "../../src/protocol";

const folder = mkdtempSync(join(tmpdir(), "aitken-worker-"));
const script = join(folder, "worker.cjs");
const model = { data: "a.csv" };
let client, texts, onForcedStop;

beforeAll(async () => {
  const path = resolve("test/host/unruly-session.mjs");
  const unruly = {
    name: "unruly",
    setup: (bundler) => bundler.onResolve({ filter: /^\.\/session$/ }, () => ({ path })),
  };
  const options = { bundle: true, platform: "node", outfile: script, plugins: [unruly], drop: ["console"] };
  await build({ entryPoints: ["src/worker/main.ts"], ...options });
});
afterAll(() => rmSync(folder, { recursive: true }));

beforeEach(() => {
  texts = { "a.csv": "one", "b.csv": "two", "t.nwk": "tree" };
  onForcedStop = vi.fn();
  const open = async (path) => {
    if (!(path in texts)) throw new Failure({ code: "bad-file", message: path });
    return { stamp: texts[path], size: 3, isText: false, read: async () => new TextEncoder().encode(texts[path]) };
  };
  client = new WorkerClient({ script, heapMegabytes: () => 48, open, onForcedStop });
});
afterEach(() => client.dispose());

const problem = (name, options) => client.query(name, { model }, options).then(() => expect.unreachable(), problemOf);

/** Cancels a query once it is known to be running. */
function cancelled(name) {
  const call = new AbortController();
  return problem(name, { signal: call.signal, progress: () => call.abort() });
}

test("each file that a query names is sent once, and again when it has changed", async () => {
  const pinned = { data: "b.csv", compare: [{ correlation: { type: "tree", file: "t.nwk" } }] };
  await client.query("received", { model, models: [pinned] });
  await client.query("received", { model });
  texts["a.csv"] = "new";
  expect(await client.query("received", { model })).toEqual(["a.csv=one", "b.csv=two", "t.nwk=tree", "a.csv=new"]);
});

test("a file that has gone is an error, never its old contents", async () => {
  await client.query("received", { model });
  delete texts["a.csv"];
  expect(await problem("received")).toEqual({ code: "bad-file", message: "a.csv" });
});

test("typed arrays arrive whole", async () => {
  expect(await client.query("figures", null)).toEqual(Float64Array.of(NaN, Infinity));
});

test("a refusal, a bug and a failed allocation each arrive as a problem", async () => {
  expect(await problem("refuse")).toEqual({ code: "too-few-rows", message: "Too few.", lines: [2] });
  expect(await problem("bug")).toEqual({ code: "internal", message: expect.stringContaining("x is not a function") });
  expect((await problem("allocate")).code).toBe("too-large");
});

test("a query that reports progress stops when cancelled, and the thread keeps its files", async () => {
  await client.query("received", { model: { data: "b.csv" } });
  expect((await cancelled("toil")).code).toBe("cancelled");
  expect(await client.query("received", null)).toEqual(["b.csv=two", "a.csv=one"]);
  expect(onForcedStop).not.toHaveBeenCalled();
});

test("a query cancelled while it waits is answered at once, and never runs", async () => {
  const [first, second] = [new AbortController(), new AbortController()];
  const running = problem("toil", { signal: first.signal });
  const waiting = problem("hang", { signal: second.signal });
  second.abort();
  expect((await waiting).code).toBe("cancelled");
  first.abort();
  await running;
  await client.query("received", null);
  expect(onForcedStop).not.toHaveBeenCalled();
});

test("a query that will not stop costs its thread, and the next one runs on another", async () => {
  await client.query("received", { model: { data: "b.csv" } });
  expect((await cancelled("hang")).code).toBe("cancelled");
  expect(await client.query("received", { model })).toEqual(["a.csv=one"]);
  expect(onForcedStop).toHaveBeenCalledOnce();
});

test.each([
  ["crash", "stopped unexpectedly"],
  ["hoard", "ran out of memory"],
])("after a %s the user is told, and the next query works", async (name, words) => {
  const [lost, next] = [problem(name), client.query("received", { model })];
  expect(await lost).toEqual({ code: "worker-died", message: expect.stringContaining(words) });
  expect(await next).toEqual(["a.csv=one"]);
});

test("closing ends what is running and what is waiting", async () => {
  const problems = await Promise.all([problem("toil", { progress: () => client.dispose() }), problem("hang")]);
  expect(problems.map(({ code }) => code)).toEqual(["cancelled", "cancelled"]);
});
