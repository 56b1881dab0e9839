import { Worker } from "node:worker_threads";
import { type Model } from "../core/model/model";
import { referencedFiles } from "../core/model/paths";
import type { Progress } from "../core/progress";
import { Failure, type Queries, type WorkerMessage, type WorkerReply } from "../protocol";
import { cancellation } from "./failure";
import { Turns } from "./turns";

const GRACE_MS = 2_000;
/** A file of this size takes long enough to read that the user is told. */
const LARGE_BYTES = 5_000_000;

export interface InputFile {
  /** Changes whenever the contents do. */
  readonly stamp: string;
  readonly size: number;
  readonly isText: boolean;
  /** The bytes become the caller's own. */
  read(): Promise<Uint8Array>;
}

export interface WorkerSettings {
  readonly script: string;
  /** Asked for each new thread. It must be reached before the limit that all extensions share. */
  readonly heapMegabytes: () => number;
  /** Finds a file by its path as the model spells it. */
  readonly open: (path: string) => Promise<InputFile>;
  /** A cancelled query would not stop, so its thread was ended. */
  readonly onForcedStop: () => void;
}

export interface QueryOptions {
  readonly progress?: Progress;
  readonly signal?: AbortSignal;
}

interface Job extends QueryOptions {
  readonly id: number;
  readonly name: keyof Queries;
  readonly input: unknown;
}

function filesNamedIn(input: unknown): Set<string> {
  const { model, models = [] } = (input ?? {}) as { model?: Model; models?: readonly Model[] };
  const paths = (model ? [model, ...models] : models).flatMap((each) => [each.data, ...referencedFiles(each)]);
  return new Set(paths.filter((path) => path !== ""));
}

function died(cause?: NodeJS.ErrnoException): Failure {
  const what =
    cause?.code === "ERR_WORKER_OUT_OF_MEMORY"
      ? "ran out of memory. Try fewer rows, fewer terms or a simpler structure, or raise the setting aitken.memoryLimit"
      : `stopped unexpectedly${cause ? ` (${cause.message})` : ""}`;
  const message = `The computation ${what}. Your model is kept, and the next change starts afresh.`;
  return new Failure({ code: "worker-died", message });
}

/** Runs queries in a worker thread, one at a time, and starts another thread whenever one is lost. */
export class WorkerClient {
  private thread?: Worker;
  /** The stamps of the files that the thread holds. */
  private readonly held = new Map<string, string>();
  private running?: { readonly hear: (reply: WorkerReply) => void; readonly fail: (failure: Failure) => void };
  private readonly turns = new Turns();
  private lastId = 0;
  private disposed = false;

  constructor(private readonly settings: WorkerSettings) {
    this.start();
  }

  /** Rejects with a `Failure`, at once when `signal` aborts. */
  query<Name extends keyof Queries>(
    name: Name,
    input: Queries[Name]["input"],
    options: QueryOptions = {},
  ): Promise<Queries[Name]["output"]> {
    const turn = this.turns.take(() => this.run({ id: ++this.lastId, name, input, ...options }));
    return new Promise((resolve, reject) => {
      options.signal?.addEventListener("abort", () => reject(cancellation()));
      turn.then((output) => resolve(output as Queries[Name]["output"]), reject);
    });
  }

  dispose(): void {
    this.disposed = true;
    this.lose(cancellation());
  }

  private async run(job: Job): Promise<unknown> {
    const stopIfUnwanted = () => {
      if (this.disposed || job.signal?.aborted) throw cancellation();
    };
    stopIfUnwanted();
    const thread = this.thread ?? this.start();
    for (const path of filesNamedIn(job.input)) await this.supply(thread, path, job.progress);
    stopIfUnwanted();
    if (thread !== this.thread) throw died();
    return this.ask(thread, job);
  }

  private async supply(thread: Worker, path: string, progress?: Progress): Promise<void> {
    const { stamp, size, isText, read } = await this.settings.open(path);
    if (this.held.get(path) === stamp) return;
    if (size > LARGE_BYTES) progress?.({ task: `Reading ${Math.round(size / 1e6)} MB`, done: 0 });
    const bytes = await read();
    if (thread !== this.thread) return;
    // Moved rather than copied, which for a large file would stall the editor. A small one may lie in a shared pool.
    const moved = bytes.length > LARGE_BYTES ? [bytes.buffer as ArrayBuffer] : [];
    thread.postMessage({ type: "file", path, bytes, isText } satisfies WorkerMessage, moved);
    this.held.set(path, stamp);
  }

  private async ask(thread: Worker, { id, name, input, progress, signal }: Job): Promise<unknown> {
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    let grace: NodeJS.Timeout | undefined;
    const cancel = () => {
      Atomics.store(cancelled, 0, 1);
      grace = setTimeout(() => {
        this.lose(cancellation());
        this.settings.onForcedStop();
      }, GRACE_MS);
    };
    signal?.addEventListener("abort", cancel);
    try {
      return await new Promise((resolve, fail) => {
        const hear = (reply: WorkerReply) => {
          if (reply.type === "progress") progress?.(reply.step);
          else if ("error" in reply) fail(new Failure(reply.error));
          else resolve(reply.output);
        };
        this.running = { hear, fail };
        thread.postMessage({ type: "query", id, name, input, cancelled });
      });
    } finally {
      this.running = undefined;
      clearTimeout(grace);
      signal?.removeEventListener("abort", cancel);
    }
  }

  private start(): Worker {
    const { script, heapMegabytes } = this.settings;
    const thread = new Worker(script, { resourceLimits: { maxOldGenerationSizeMb: heapMegabytes() } });
    const isCurrent = () => this.thread === thread;
    thread.on("message", (reply: WorkerReply) => isCurrent() && this.running?.hear(reply));
    thread.on("error", (error) => isCurrent() && this.lose(died(error)));
    thread.on("exit", () => isCurrent() && this.lose(died()));
    return (this.thread = thread);
  }

  private lose(failure: Failure): void {
    void this.thread?.terminate();
    this.thread = undefined;
    this.held.clear();
    this.running?.fail(failure);
  }
}
