// The second core, for the command line and the panel's worker.
import { availableParallelism } from "node:os";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { lendThread, type SecondThread } from "../core/numeric/tasks";
import { POSTED, type Reply, type Request, TAKEN } from "./messages";

/** A waiting thread cannot hear that the other has died. So it waits this many times as long as its own half took, and a little. */
const [PATIENCE, LEAST_WAIT_MS] = [20, 5000];

export class HelperThread implements SecondThread {
  private port?: MessagePort;
  private requests = 0;

  constructor(private readonly script: string) {}

  wake(): MessagePort {
    if (this.port) return this.port;
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker(this.script, { workerData: port2, transferList: [port2], execArgv: [] });
    // Work that it does not take is done by the caller, so its failure needs no report.
    worker.on("error", () => lendThread(undefined)).unref();
    return (this.port = port1);
  }

  start(task: string, input: unknown): () => Reply | undefined {
    const port = this.wake();
    const request: Request = { id: ++this.requests, task, input, state: new Int32Array(new SharedArrayBuffer(4)) };
    const began = performance.now();
    port.postMessage(request);
    return () => {
      if (Atomics.compareExchange(request.state, 0, POSTED, TAKEN) === POSTED) return undefined;
      Atomics.wait(request.state, 0, TAKEN, LEAST_WAIT_MS + PATIENCE * (performance.now() - began));
      // Work that was cancelled leaves its reply behind.
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
        if ((next.message as Reply).id === request.id) return next.message as Reply;
      return undefined;
    };
  }
}

/** Lends the core a thread that runs `script`, which is built from `helper.ts`. It starts when it is first needed. */
export function useSecondCore(script: string): void {
  if (availableParallelism() > 1) lendThread(new HelperThread(script));
}
