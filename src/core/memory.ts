// What a table and a model may hold together. Typed arrays lie outside the heap, so no limit of V8's would stop them.
import { whole } from "./phrases";
import { AitkenError, type Remedy } from "./problems";

/** What the program around the core can spare. */
export interface Memory {
  /** Asked only where much is needed. */
  bytes(): number;
  /** Ends the advice of a refusal: "…, or raise the setting". */
  readonly wayToMore: string;
  /** Lets go of what is kept for later, because most of the memory is needed now. */
  release?(): void;
}

/** The runtime and the program. */
const OWN_BYTES = 100e6;
/** Less is granted unasked. */
const LITTLE_BYTES = 200e6;

let memory: Memory | undefined;

/** For the whole thread. Without this call, as in the library, nothing is refused. */
export function limitMemory(available: Memory | undefined): void {
  memory = available;
}

interface Need {
  readonly bytes: number;
  /** The subject of a sentence, and the first part of its advice. */
  readonly what: string;
  readonly advice: string;
  readonly remedies?: Remedy[];
}

export function assertMemory({ bytes, what, advice, remedies }: Need): void {
  if (!memory || bytes < LITTLE_BYTES) return;
  const [needed, most] = [bytes + OWN_BYTES, memory.bytes()];
  if (needed > most)
    throw new AitkenError(
      "too-large",
      `${what} would take about ${whole(needed / 2 ** 20)} MB of memory, and the limit is ${whole(most / 2 ** 20)} MB. ${advice}, or ${memory.wayToMore}.`,
      { remedies },
    );
  if (needed > most / 4) memory.release?.();
}
