import type { Basis, Value } from "../functions/values";
import { indicesWhere } from "../numeric/vectors";
import { counted, listed, onLines, whole } from "../phrases";
import type { Problem } from "../problems";
import type { Rows } from "../result";
import { isKnownComplete } from "../table/column";

const FILTERED = 1;
const MOST_LINES = 1000;

/** The columns of a basis are missing together. */
export function firstGap(value: Value | Basis): number {
  if (value.kind === "category") return value.levels.codes.indexOf(-1);
  const values = value.kind === "basis" ? value.columns[0] : value.values;
  if (isKnownComplete(values)) return -1;
  for (let row = 0; row < values.length; row++) if (values[row] - values[row] !== 0) return row;
  return -1;
}

export function isMissing(value: Value | Basis, row: number): boolean {
  if (value.kind === "category") return value.levels.codes[row] < 0;
  return !Number.isFinite((value.kind === "basis" ? value.columns[0] : value.values)[row]);
}

/** The one record of which rows a model uses, and why not the others. A row keeps its first reason. */
export class Mask {
  /** Per row of the table: 0 if in use, else 1 + an index into `reasons`. */
  readonly status: Uint16Array;
  readonly reasons = ["left out by the filter"];

  constructor(kept: Uint8Array) {
    this.status = new Uint16Array(kept.length);
    for (let row = kept.indexOf(0); row >= 0 && row < kept.length; row++) if (!kept[row]) this.status[row] = FILTERED;
  }

  drop(reason: string, applies: (row: number) => boolean, from = 0): void {
    const { status, reasons } = this;
    let code = reasons.indexOf(reason) + 1;
    for (let row = from; row < status.length; row++)
      if (status[row] === 0 && applies(row)) status[row] = code ||= reasons.push(reason);
  }

  dropMissing(reason: string, value: Value | Basis): void {
    const from = firstGap(value);
    if (from >= 0) this.drop(reason, (row) => isMissing(value, row), from);
  }

  passesFilter(row: number): boolean {
    return this.status[row] !== FILTERED;
  }

  used(): Int32Array {
    const { status } = this;
    return indicesWhere(status.length, (row) => status[row] === 0);
  }

  /** Rows that are there to be predicted are tallied apart, after the others. */
  tally(lines: Int32Array, isPredicted?: (row: number) => boolean): Rows {
    const { status } = this;
    const empty = () => this.reasons.map((reason) => ({ reason, count: 0, lines: [] as number[] }));
    const [tallies, predicted] = [empty(), empty().map((tally) => ({ ...tally, isPredicted: true as const }))];
    let used = status.length;
    for (let row = 0; row < status.length; row++) {
      if (status[row] === 0) continue;
      const tally = (isPredicted?.(row) ? predicted : tallies)[status[row] - 1];
      used--;
      tally.count++;
      if (tally.lines.length < MOST_LINES && tally.lines.at(-1) !== lines[row]) tally.lines.push(lines[row]);
    }
    return {
      read: status.length,
      used,
      filtered: tallies[0].count,
      dropped: [...tallies.slice(1), ...predicted].filter(({ count }) => count > 0),
    };
  }
}

export function droppedWarning({ read, filtered, ...rows }: Rows): Problem[] {
  const dropped = rows.dropped.filter(({ isPredicted }) => !isPredicted);
  if (dropped.length === 0) return [];
  const count = dropped.reduce((sum, entry) => sum + entry.count, 0);
  const reasons = dropped.map(({ reason, count, lines }) =>
    count <= 3 ? `${reason} on ${onLines(lines)}` : `${reason} in ${counted(count, "row")}, first on line ${lines[0]}`,
  );
  const message = `${whole(count)} of ${counted(read - filtered, "row")} ${count === 1 ? "is" : "are"} not in the fit: ${reasons.length > 4 ? listed(reasons, 3) : reasons.join("; ")}.`;
  return [
    {
      code: "rows-dropped",
      message,
      lines: dropped
        .flatMap(({ lines }) => lines.slice(0, 20))
        .sort((a, b) => a - b)
        .slice(0, 20),
    },
  ];
}
