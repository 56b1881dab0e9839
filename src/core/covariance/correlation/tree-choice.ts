import type { Files, StructureSpec } from "../../model/model";
import { counted, fileName, quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import { decodeText } from "../../table/encoding";
import { fileReader, namingFile } from "./dense";
import type { Tree } from "./newick";
import { parseTreeFile } from "./tree-file";

const MOST_OFFERED = 4;

export const treesIn = fileReader((bytes) => parseTreeFile(decodeText(bytes)));

/** The file's only tree, or the one that the model chooses. Different trees give different figures, so none is assumed. */
export function chosenTree(spec: StructureSpec, files: Files): Tree {
  const { trees } = treesIn(spec, files);
  const number = Number(spec.tree ?? (trees.length === 1 ? 1 : 0));
  if (number >= 1 && number <= trees.length) return namingFile(spec, trees[number - 1].parse);
  const remedies = trees.slice(0, MOST_OFFERED).map(({ name }, at) => ({
    label: `Use tree ${at + 1}${name ? `, ${quoted(name)}` : ""}`,
    patch: { correlation: { ...spec, tree: at + 1 } },
  }));
  const message = `${fileName(String(spec.file))} holds ${counted(trees.length, "tree")}. Choose one by its number, from 1 to ${whole(trees.length)}.`;
  throw new AitkenError("bad-file", message, { field: "correlation", remedies });
}
