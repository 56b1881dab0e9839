// The second thread: runs the tasks that it is handed.
import { type MessagePort, workerData } from "node:worker_threads";
import { withinTask } from "../core/design/absorbed/independent";
import { regressTask } from "../core/numeric/conditionals";
import { nearestTask } from "../core/numeric/nearest-earlier";
import type { Task } from "../core/numeric/tasks";
import { scanTask } from "../core/table/scan";
import { FINISHED, POSTED, type Reply, type Request, TAKEN } from "./messages";

const TASKS: readonly Task<never, unknown>[] = [scanTask, withinTask, nearestTask, regressTask];

/** The buffers of the typed arrays in plain data, which are handed over and not copied. */
function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

const port = workerData as MessagePort;

port.on("message", ({ id, task, input, state }: Request) => {
  if (Atomics.compareExchange(state, 0, POSTED, TAKEN) !== POSTED) return;
  try {
    const found = TASKS.find(({ name }) => name === task);
    const reply: Reply | undefined = found && { id, output: found.run(input as never) };
    if (reply) port.postMessage(reply, [...new Set(buffersIn(reply.output))]);
  } catch {
    // Without a reply the caller does the work itself, and meets the error where it can be reported.
  }
  Atomics.store(state, 0, FINISHED);
  Atomics.notify(state, 0);
});
