import algebra from "./algebra.generated";

const PAGE_BYTES = 65_536;
const FEWEST_PAGES = 16;

/** Gives a WebAssembly kernel and its memory, with room for `doubles`. Both last only until the next call. */
export function kernelOf<Kernel>(code: Uint8Array<ArrayBuffer>): (doubles: number) => [Kernel, Float64Array] {
  let compiled: WebAssembly.Module | undefined;
  let current: [Kernel, Float64Array] | undefined;
  return (doubles) => {
    if (current && current[1].length >= doubles) return current;
    // A new memory, because growing the old one would slow every typed array down.
    const memory = new WebAssembly.Memory({ initial: Math.max(FEWEST_PAGES, Math.ceil((8 * doubles) / PAGE_BYTES)) });
    compiled ??= new WebAssembly.Module(code);
    const kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernel;
    return (current = [kernel, new Float64Array(memory.buffer)]);
  };
}

interface Algebra {
  absorbBlock(rFactor: number, block: number, width: number, bytes: number, pivots: number, small: number): void;
  divideBlock(rFactor: number, block: number, width: number, bytes: number): void;
  subtractProduct(from: number, x: number, w: number, width: number, count: number, bytes: number): void;
  addCrossProducts(sums: number, x: number, width: number, bytes: number, small: number): void;
  factorTiles(column: number, from: number, to: number): void;
}

export const workspace = kernelOf<Algebra>(algebra);
