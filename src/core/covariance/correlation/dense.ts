// Structures that need a full matrix for each group.
import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import type { Files, StructureSpec } from "../../model/model";
import { Cholesky, choleskyFrom } from "../../numeric/cholesky";
import { indicesWhere, remembered } from "../../numeric/vectors";
import { fileName, quoted, whole } from "../../phrases";
import { AitkenError, attempt } from "../../problems";
import { blockFactor, type Factor } from "../factor";

const sizesOf = ({ groupStarts }: Layout) =>
  Array.from(groupStarts.subarray(1), (end, group) => end - groupStarts[group]);

/** Of the groups, without their rows to predict. */
export function observedSizes(layout: Layout): number[] {
  const { groupStarts } = layout;
  return sizesOf(layout).map(
    (size, group) => indicesWhere(size, (i) => layout.isObserved(groupStarts[group] + i)).length,
  );
}

export function fitsFullMatrices(sizes: readonly number[]): boolean {
  const cells = sizes.reduce((sum, size) => sum + size * size, 0);
  return sizes.every((size) => size <= LIMITS.denseRows) && cells <= 4 * LIMITS.denseRows ** 2;
}

export const costOfFullMatrices = (sizes: readonly number[]) =>
  sizes.reduce((sum, size) => sum + size ** 3 / 15 + 20 * size ** 2, 0);

/** The operations in one factorisation. Refuses groups past the limit, with `advice`. */
export function denseCost(layout: Layout, what: string, advice: string): number {
  const observed = observedSizes(layout);
  if (!fitsFullMatrices(observed)) {
    const largest = observed.reduce((most, size) => Math.max(most, size));
    const limit = `at most ${whole(LIMITS.denseRows)} rows in one group and ${whole(4 * LIMITS.denseRows ** 2)} entries in all`;
    throw new AitkenError(
      "too-large",
      `${what} needs a full matrix for ${whole(largest)} rows, and the limit is ${limit}. ${advice}`,
      { field: "correlation" },
    );
  }
  return costOfFullMatrices(observed);
}

/** Writes the entries of `row` against the rows from `first`, its group's first, up to itself. */
export type FillGroupRow = (row: number, first: number, lower: Float64Array, offset: number) => void;

/** The factor, or else the row at which the matrix fails to be positive definite. */
export function denseFactor(layout: Layout, fill: FillGroupRow): Factor | number {
  const blocks: Cholesky[] = [];
  for (const [group, size] of sizesOf(layout).entries()) {
    const first = layout.groupStarts[group];
    const block = choleskyFrom(size, (i, lower, offset) => fill(first + i, first, lower, offset));
    if (!(block instanceof Cholesky)) return first + block;
    blocks.push(block);
  }
  return blockFactor(blocks, layout.groupStarts);
}

/** Reads the file that a structure names, once for as long as its bytes are kept. */
export function fileReader<Content>(
  read: (bytes: Uint8Array) => Content,
): (spec: StructureSpec, files: Files) => Content {
  const known = new WeakMap<Uint8Array, Content>();
  return (spec, files) => {
    const path = String(spec.file);
    const bytes = files.get(path);
    if (!bytes)
      throw new AitkenError("bad-file", `The file ${quoted(path)} cannot be found. Choose it again.`, {
        field: "correlation",
      });
    return remembered(known, bytes, () => namingFile(spec, () => read(bytes)));
  };
}

/** Does work on a structure's file, and says in any refusal which file it is about. */
export function namingFile<Content>(spec: StructureSpec, work: () => Content): Content {
  const content = attempt(work);
  if (!(content instanceof AitkenError)) return content;
  // Its lines are not the data file's, so they stay in the message alone.
  throw new AitkenError(content.code, `In ${fileName(String(spec.file))}: ${content.message}`, {
    field: "correlation",
  });
}
