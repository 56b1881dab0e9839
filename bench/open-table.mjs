// node bench/open-table.mjs FILE asks the panel's worker what a panel asks before its sheet is usable.
import { on } from "node:events";
import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";

const SCREEN_ROWS = 100;

const worker = new Worker(new URL("../dist/worker.js", import.meta.url));
const messages = on(worker, "message");

async function ask(name, input) {
  worker.postMessage({ type: "query", id: 1, name, input, cancelled: new Int32Array(new SharedArrayBuffer(4)) });
  for (;;) {
    const [message] = (await messages.next()).value;
    if (message.error) throw new Error(message.error.message);
    if (message.type === "reply") return message.output;
  }
}

const bytes = readFileSync(process.argv[2]);
worker.postMessage({ type: "file", path: "data.csv", bytes, isText: false }, [bytes.buffer]);
const model = { data: "data.csv" };
const table = await ask("table", { model });
const sheet = { model, models: [], columns: table.columns.map((_, index) => ({ part: "data", index })) };
await ask("sheetBlock", { ...sheet, from: 0, to: SCREEN_ROWS });
await ask("sheetProfiles", sheet);
await worker.terminate();
