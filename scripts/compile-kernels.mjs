// Compiles each AssemblyScript kernel to WebAssembly, and wraps the bytes in a module that the core can import.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
// Growing a memory detaches its buffer, after which V8 runs every loop over any typed array at about half the speed.
// So the numeric kernels are handed a memory of the right size, and the reader's starts with enough for ordinary files.
const KERNELS = [
  ["kernels/algebra.ts", "src/core/numeric/algebra.generated.ts", ["--importMemory"]],
  ["kernels/neighbours.ts", "src/core/numeric/neighbours.generated.ts", ["--importMemory"]],
  ["kernels/cells.ts", "src/core/table/cells.generated.ts", ["--initialMemory", "256"]],
];
const FLAGS = ["-O3", "--runtime", "stub", "--enable", "simd", "--noAssert", "--outFile", "kernel.wasm"];

export async function compileKernels() {
  for (const [from, to, memory] of KERNELS) {
    const [source, target] = [inProject(from), inProject(to)];
    if (
      existsSync(target) &&
      [source, fileURLToPath(import.meta.url)].every((input) => statSync(target).mtimeMs > statSync(input).mtimeMs)
    )
      continue;
    const { default: compiler } = await import("assemblyscript/asc");
    let binary;
    const { error, stderr } = await compiler.main(["kernel.ts", ...FLAGS, ...memory], {
      readFile: (name) => (name === "kernel.ts" ? readFileSync(source, "utf8") : null),
      writeFile: (_name, contents) => void (binary = contents),
      listFiles: () => [],
    });
    if (error) throw new Error(`${from}: ${error.message}\n${stderr}`);
    writeFileSync(target, `// Compiled from ${from} by the build.\nexport default new Uint8Array([${binary}]);\n`);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await compileKernels();
