// Work that is shared with a second thread gives what one thread gives. All data are made up.
import { resolve } from "node:path";
import { afterEach, expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { lendThread } from "../../src/core/numeric/tasks";
import { readTable } from "../../src/core/table/read";
import { parseModel } from "../../src/core/validation/schema";
import { HelperThread } from "../../src/threads/second-thread";
import { range, seeded } from "../support/simulation.mjs";

afterEach(() => lendThread(undefined));

const random = seeded(1);
const digits = () => random.normal().toFixed(4);

/** The later half has a level, a stray text and a mark of a missing value that the earlier lacks. */
function lineOf(row, rows) {
  const isLate = row > 0.7 * rows;
  const x = isLate && row % 5000 === 0 ? "n/a" : digits();
  const kind = random.pick(isLate ? ["c", "b"] : ["a", "b"]);
  return [random.integer(900), random.integer(40), kind, x, digits(), digits(), digits()].join();
}

const fileOf = (rows) =>
  new TextEncoder().encode(["firm,year,kind,x,east,north,y", ...range(rows, (row) => lineOf(row, rows))].join("\n"));

function shared(bytes) {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

const fit = (bytes, fields) =>
  analyse(readTable(bytes), parseModel({ version: 1, data: "d.csv", ...fields }), new Map());

/** The real thread, made to take every task: a caller that is ready first would otherwise do the work itself. */
function eager(thread, done) {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  return {
    wake: () => thread.wake(),
    start(task, input) {
      for (let tries = 0; tries < 200; tries++) {
        const join = thread.start(task, input);
        Atomics.wait(pause, 0, 0, 50);
        const reply = join();
        if (!reply) continue;
        done.add(task);
        return () => reply;
      }
      throw new Error("The helper never took the task.");
    },
  };
}

const ABSORBED = { formula: "y ~ x + kind + east | firm + year" };
const PLACES = {
  formula: "y ~ x",
  coordinates: ["east", "north"],
  correlation: { type: "spatial", kernel: "exponential", nugget: true, fixed: { range: 0.1, nugget: 0.5 } },
};

test.each([
  ["absorbed effects", 210_001, ABSORBED, ["scan", "within"]],
  ["many places", 10_501, PLACES, ["scan", "nearest", "regress"]],
])("%s have the same result on two threads, and where the second fails to start", (_, rows, model, tasks) => {
  const bytes = fileOf(rows);
  const expected = fit(bytes, model);
  const done = new Set();
  lendThread(eager(new HelperThread(resolve("dist/helper.js")), done));
  expect(fit(shared(bytes), model)).toEqual(expected);
  expect([...done]).toEqual(tasks);
  lendThread(new HelperThread(resolve("dist/no-such-helper.js")));
  expect(fit(shared(bytes), model)).toEqual(expected);
});
