import { expect, test } from "vitest";
import { Connection } from "../../webview/connection";
import { isCancelled, problemOf } from "../../webview/services";

function connected() {
  const posted = [];
  return { posted, connection: new Connection((message) => posted.push(message)) };
}

test("an aborted query is cancelled, even if it is answered", async () => {
  const { posted, connection } = connected();
  const stop = new AbortController();
  const older = connection.query("catalogue", null, { signal: stop.signal }).catch(isCancelled);
  stop.abort();
  const newer = connection.query("catalogue", null);
  expect(posted.map(({ type, id }) => `${type} ${id}`)).toEqual(["query 1", "cancel 1", "query 2"]);
  connection.receive({ type: "reply", id: 1, output: "old" });
  connection.receive({ type: "reply", id: 2, output: "new" });
  expect(await Promise.all([older, newer])).toEqual([true, "new"]);
});

test("progress is passed on until the query is aborted", async () => {
  const { connection } = connected();
  const [stop, steps] = [new AbortController(), []];
  const asked = connection.query("catalogue", null, {
    signal: stop.signal,
    onProgress: ({ done }) => steps.push(done),
  });
  connection.receive({ type: "progress", id: 1, step: { task: "Fitting", done: 1 } });
  stop.abort();
  connection.receive({ type: "progress", id: 1, step: { task: "Fitting", done: 2 } });
  expect(await asked.catch(isCancelled)).toBe(true);
  expect(steps).toEqual([1]);
});

test("a failure arrives with its pointers", async () => {
  const { connection } = connected();
  const error = { code: "bad-formula", message: "No.", field: "formula", span: [2, 3] };
  const asked = connection.action("saveModel", null);
  connection.receive({ type: "reply", id: 1, error });
  expect(await asked.catch(problemOf)).toEqual(error);
});
