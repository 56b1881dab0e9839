import type { Step } from "../src/core/progress";
import type { PanelMessage, ProgressNote, Reply } from "../src/protocol";
import { Failure, type Services } from "./services";

interface Pending {
  resolve(output: never): void;
  reject(failure: Failure): void;
  onProgress?: (step: Step) => void;
}

/** Turns the protocol's requests and replies into promises. */
export class Connection {
  private lastId = 0;
  private readonly pending = new Map<number, Pending>();
  private readonly channels = new Map<string, number>();

  constructor(readonly post: (message: PanelMessage) => void) {}

  readonly query: Services["query"] = (name, input, { channel, signal, onProgress } = {}) =>
    new Promise((resolve, reject) => {
      const id = ++this.lastId;
      if (channel !== undefined) {
        this.cancel(this.channels.get(channel));
        this.channels.set(channel, id);
      }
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
  private cancel(id: number | undefined): void {
    if (id === undefined || !this.pending.has(id)) return;
    this.post({ type: "cancel", id });
    this.receive({ type: "reply", id, error: { code: "cancelled", message: "Cancelled." } });
  }
}
