import { AitkenError } from "../problems";
import binary from "./cells.generated";

/** The exports of kernels/cells.ts. */
export interface Kernel {
  readonly memory: WebAssembly.Memory;
  readonly consumed: WebAssembly.Global;
  readonly nextLine: WebAssembly.Global;
  readonly entries: WebAssembly.Global;
  readonly entryCount: WebAssembly.Global;
  allocate(size: number): number;
  begin(separator: number, decimal: number): void;
  isAscii(text: number, size: number): number;
  index(text: number, size: number, isLast: boolean, offset: number, line: number, out: number, most: number): number;
  output(values: number, codes: number): void;
  convert(text: number, starts: number, rows: number, plan: number, columns: number): void;
  widen(range: number, values: number, count: number): void;
}

export const FLAGS = { comment: 1, multiline: 2, malformed: 4 } as const;
export const MODES = { number: 1, date: 2, category: 3 } as const;
export const ENTRY_WORDS = 5;
/** Small enough to stay in the cache. The file is never copied whole. */
export const CHUNK_BYTES = 1 << 17;

const KEPT_MEMORY = 1 << 25;
const SENTINEL = [10, 34, 10];
/** The kernel reads sixteen bytes at a time. */
const OVERREAD = 32;
const WORD = 8;

let compiled: WebAssembly.Module | undefined;
let idle: Kernel | undefined;

/** Copies a chunk into the kernel's memory, over the previous one, and gives its address. */
export type Feed = (chunk: Uint8Array) => number;

export function withKernel<T>(separator: string, decimal: string, work: (kernel: Kernel, feed: Feed) => T): T {
  compiled ??= new WebAssembly.Module(binary);
  const imports = { env: { abort: outOfMemory } };
  const kernel = idle ?? (new WebAssembly.Instance(compiled, imports).exports as unknown as Kernel);
  idle = undefined;
  kernel.begin(separator.charCodeAt(0), decimal.charCodeAt(0));
  let [start, room] = [0, -1];
  const result = work(kernel, (chunk) => {
    if (chunk.length > room) {
      room = Math.max(Math.ceil(chunk.length * 1.25), CHUNK_BYTES);
      start = kernel.allocate(room + WORD + OVERREAD) >>> 0;
    }
    // Shared memory is copied a byte at a time unless both ends stand alike within a word.
    const address = start + ((chunk.byteOffset - start) & (WORD - 1));
    const memory = new Uint8Array(kernel.memory.buffer);
    memory.set(chunk, address);
    memory.set(SENTINEL, address + chunk.length);
    return address;
  });
  // Its memory cannot shrink, so a kernel that has grown is let go.
  if (kernel.memory.buffer.byteLength <= KEPT_MEMORY) idle = kernel;
  return result;
}

function outOfMemory(): never {
  throw new AitkenError("too-large", "A line or a column of text is too large to hold. Save the table without it.");
}
