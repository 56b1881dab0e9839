import type { Step } from "../src/core/progress";
import { CANCELLED, Failure, type PanelMessage, type ProgressNote, type Reply } from "../src/protocol";
import { type Services } from "./services";

interface Pending {
  resolve(output: never): void;
  reject(failure: Failure): void;
  onProgress?: (step: Step) => void;
}

/** Turns the protocol's requests and replies into promises. */
export class Connection {
  private lastId = 0;
  private readonly pending = new Map<number, Pending>();

  constructor(readonly post: (message: PanelMessage) => void) {}

  readonly query: Services["query"] = (name, input, { signal, onProgress } = {}) =>
    new Promise((resolve, reject) => {
      const id = ++this.lastId;

      this.pending.set(id, { resolve, reject, onProgress });
      this.post({ type: "query", id, name, input } as PanelMessage);
      if (signal?.aborted) this.cancel(id);
      else signal?.addEventListener("abort", () => this.cancel(id), { once: true });
    });

  readonly action: Services["action"] = (name, input) =>
    new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.pending.set(id, { resolve, reject });
      this.post({ type: "action", id, name, input } as PanelMessage);
    });

  receive(message: Reply | ProgressNote): void {
    const pending = this.pending.get(message.id);
    if (message.type === "progress") return pending?.onProgress?.(message.step);
    this.pending.delete(message.id);
    if ("error" in message) pending?.reject(new Failure(message.error));
    else pending?.resolve(message.output as never);
  }

  /** Rejects at once, so that an answer which was already on its way is never drawn. */
  private cancel(id: number): void {
    if (!this.pending.has(id)) return;
    this.post({ type: "cancel", id });
    this.receive({ type: "reply", id, error: CANCELLED });
  }
}
