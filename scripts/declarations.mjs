// The library's types: the declarations of its entry, and of each file that those import in turn.
import { join, relative, sep } from "node:path";
import ts from "typescript";

/** Gives each declaration file's text by its path under dist/. */
export function declarations(root, entry) {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const options = {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, root).options,
    ...{ noEmit: false, incremental: false, noCheck: true, declaration: true, emitDeclarationOnly: true },
    ...{ types: [], lib: ["lib.es2023.d.ts"], rootDir: join(root, "src") },
  };
  const program = ts.createProgram([join(root, entry)], options);
  const texts = new Map();
  const emit = (source) => {
    const name = `types/${relative(options.rootDir, source).replaceAll(sep, "/").replace(/ts$/, "d.ts")}`;
    if (texts.has(name)) return;
    program.emit(program.getSourceFile(source), (_path, text) => texts.set(name, text));
    for (const { fileName } of ts.preProcessFile(texts.get(name)).importedFiles) {
      if (!fileName.startsWith(".")) throw new Error(`${name} needs ${fileName}, which the package does not install.`);
      emit(ts.resolveModuleName(fileName, source, options, ts.sys).resolvedModule.resolvedFileName);
    }
  };
  emit(join(root, entry));
  return texts;
}
