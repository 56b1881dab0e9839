// The worker's thread: takes files and queries from the host, and gives each query one reply.
import { join } from "node:path";
import { parentPort, resourceLimits } from "node:worker_threads";
import { limitMemory } from "../core/memory";
import { AitkenError, type Problem } from "../core/problems";
import type { Progress } from "../core/progress";
import { machineBytes } from "../machine";
import type { WorkerMessage, WorkerQuery, WorkerReply } from "../protocol";
import { useSecondCore } from "../threads/second-thread";
import { Session } from "./session";

const PROGRESS_EVERY_MS = 100;
/** Tables and matrices may take twice the heap's limit, and this much however low that is set. */
const LEAST_MEGABYTES = 4_096;

class Cancelled extends Error {}

useSecondCore(join(__dirname, "helper.js"));
const session = new Session();
const megabytes = Math.max(LEAST_MEGABYTES, 2 * (resourceLimits.maxOldGenerationSizeMb ?? 0));
limitMemory({
  bytes: () => Math.min(megabytes * 2 ** 20, machineBytes()),
  wayToMore:
    "raise the setting aitken.memoryLimit and open the panel anew: the limit is twice that, if the machine has it",
  release: () => session.release(),
});
const send = (reply: WorkerReply) => parentPort?.postMessage(reply);

/** A quick query reports nothing, so the panel does not flicker. */
function progressOf({ id, cancelled }: WorkerQuery): Progress {
  let reported = Date.now();
  return (step) => {
    if (Atomics.load(cancelled, 0) === 1) throw new Cancelled();
    if (Date.now() - reported < PROGRESS_EVERY_MS) return;
    reported = Date.now();
    send({ type: "progress", id, step });
  };
}

function asProblem(error: unknown): Problem {
  if (error instanceof AitkenError) return error.problem;
  if (error instanceof Cancelled) return { code: "cancelled", message: "Cancelled." };
  const reason = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && /allocat|memory/i.test(reason)) {
    return { code: "too-large", message: "There is not enough memory for this. Try fewer rows or fewer terms." };
  }
  console.error(error);
  return { code: "internal", message: `Aitken failed through a fault of its own, not of your data: ${reason}` };
}

async function answer(query: WorkerQuery): Promise<void> {
  const { id, name, input } = query;
  try {
    send({ type: "reply", id, output: await session.answer(name, input, progressOf(query)) });
  } catch (error) {
    send({ type: "reply", id, error: asProblem(error) });
  }
}

parentPort?.on("message", (message: WorkerMessage) => {
  if (message.type === "file") session.setFile(message.path, message.bytes, message.isText);
  else void answer(message);
});
