// Eurostat and others pack a row's dimensions into its first cell: "unit,sex,geo\time" over "YR,F,DE".
import { type Scanned, scannedFrom } from "./scan";
import type { Line } from "./shape";
import type { Levels } from "./table";

const PACKED_NAME = /^([\p{L}\w]+(?:,[\p{L}\w]+)+)(?:\\.*)?$/u;

/** The names of the dimensions in the first column, where each sampled row has just those. */
export function packedNames(names: readonly string[], sample: readonly (readonly string[])[]): string[] {
  const pieces = PACKED_NAME.exec(names[0])?.[1].split(",") ?? [];
  const areNew = new Set([...names, ...pieces]).size === names.length + pieces.length;
  const isPacked = ([cell]: readonly string[]) => cell.split(",").length === pieces.length;
  return areNew && sample.every(isPacked) && sample.some(([cell]) => /\p{L}/u.test(cell)) ? pieces : [];
}

/** The backslash says that the rest of the line are periods, even if there is only one. */
export function isPackedOverPeriods({ cells }: Line): boolean {
  return cells[0].includes("\\") && PACKED_NAME.test(cells[0]);
}

export function pieceOf(cell: string, piece: number): string {
  return (cell.split(",")[piece] ?? "").trim();
}

/** One dimension of a packed column, from what its distinct cells hold. */
export function unpacked({ names, codes }: Levels, piece: number): Scanned {
  const distinct = scannedFrom([...names, ...(codes.includes(-1) ? [""] : [])].map((cell) => pieceOf(cell, piece)));
  const values = new Float64Array(codes.length).fill(NaN);
  return { ...distinct, values, codes: codes.map((code) => distinct.codes?.at(code) ?? 0) };
}
