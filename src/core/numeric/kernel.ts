import code from "./algebra.generated";

interface Kernel {
  readonly memory: WebAssembly.Memory;
  absorbBlock(triangle: number, block: number, width: number, bytes: number): void;
  factorTiles(column: number, from: number, to: number): void;
}

const PAGE_BYTES = 65_536;
let kernel: Kernel | undefined;
let scratch = new Float64Array(0);

/** The WebAssembly kernels and their memory, with room for `doubles`. Both last only until the next call. */
export function workspace(doubles: number): [Kernel, Float64Array] {
  kernel ??= new WebAssembly.Instance(new WebAssembly.Module(code)).exports as unknown as Kernel;
  if (scratch.length < doubles) {
    kernel.memory.grow(Math.ceil((8 * doubles - kernel.memory.buffer.byteLength) / PAGE_BYTES));
    scratch = new Float64Array(kernel.memory.buffer);
  }
  return [kernel, scratch];
}
