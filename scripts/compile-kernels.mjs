// Compiles each AssemblyScript kernel to WebAssembly, and wraps the bytes in a module that the core can import.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const KERNELS = {
  "kernels/algebra.ts": "src/core/numeric/algebra.generated.ts",
  "kernels/cells.ts": "src/core/table/cells.generated.ts",
};
const FLAGS = ["-O3", "--runtime", "stub", "--enable", "simd", "--noAssert", "--outFile", "kernel.wasm"];

export async function compileKernels() {
  for (const [from, to] of Object.entries(KERNELS)) {
    const [source, target] = [inProject(from), inProject(to)];
    if (!existsSync(source)) continue;
    if (existsSync(target) && statSync(target).mtimeMs > statSync(source).mtimeMs) continue;
    const { default: compiler } = await import("assemblyscript/asc");
    let binary;
    const { error, stderr } = await compiler.main(["kernel.ts", ...FLAGS], {
      readFile: (name) => (name === "kernel.ts" ? readFileSync(source, "utf8") : null),
      writeFile: (_name, contents) => void (binary = contents),
      listFiles: () => [],
    });
    if (error) throw new Error(`${from}: ${error.message}\n${stderr}`);
    writeFileSync(target, `// Compiled from ${from} by the build.\nexport default new Uint8Array([${binary}]);\n`);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await compileKernels();
