import type { ReadOptions } from "../model/model";
import { counted, onLines, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { Records } from "./records";
import type { ReadReport } from "./table";

type LeftOut = ReadReport["leftOut"][number];

/** The reason for a line that only its figures show to be no observation. */
export const SUMS = "a summary of the other rows";

const MOST_LISTED = 200;
const SHOWN_CHARACTERS = 80;

/** The lines that are left out of a table, for its report, and a warning for those that could have been data. */
export class Omissions {
  private readonly entries: LeftOut[] = [];
  /** The records that would have been left out, and that the options' `keepLines` make rows. */
  readonly kept: number[] = [];
  private readonly doubts = new Map<string, LeftOut[]>();

  constructor(
    private readonly records: Records,
    private readonly options: ReadOptions,
  ) {}

  get leftOut(): LeftOut[] {
    return this.entries.toSorted((a, b) => a.from - b.from);
  }

  /** Records `first` to `last`, both included. */
  add(first: number, last: number, reason: string, couldBeData = false): void {
    const isFull = this.entries.length >= MOST_LISTED && reason === "empty rows";
    if (isFull) return;
    const { lines, used } = this.records;
    if (first === last && used[first] > 0 && this.options.keepLines?.includes(lines[first]))
      return void this.kept.push(first);
    const text = this.records.text(first).slice(0, SHOWN_CHARACTERS);
    const entry = { from: lines[first], to: lines[last + 1] - 1, reason, text };
    extend(this.entries, entry);
    if (!couldBeData) return;
    if (!this.doubts.has(reason)) this.doubts.set(reason, []);
    extend(this.doubts.get(reason) ?? [], entry);
  }

  get warnings(): Problem[] {
    return Array.from(this.doubts, ([reason, entries]) => {
      const total = entries.reduce((sum, { from, to }) => sum + to - from + 1, 0);
      const lines = entries.slice(0, 20).map(({ from }) => from);
      const [{ from, to, text }] = entries;
      const where = entries.length === 1 && total > 1 ? `lines ${from} to ${to}` : onLines(lines, total);
      const wayOut = WAYS_OUT.get(reason);
      const message = `Left out as ${reason}: ${counted(total, "line")} (${where}), starting ${quoted(text)}.${wayOut ? ` ${wayOut}` : ""}`;
      const all = entries.flatMap((entry) =>
        Array.from({ length: wayOut ? 0 : entry.to - entry.from + 1 }, (_, k) => entry.from + k),
      );
      const keepLines = [...(this.options.keepLines ?? []), ...all];
      const remedies = wayOut
        ? undefined
        : [{ label: "Keep as data", patch: { read: { ...this.options, keepLines } } }];
      return { code: reason === SUMS ? "suspect-total" : "lines-left-out", message, lines, remedies };
    });
  }
}

const WAYS_OUT = new Map([
  ["title", "If the table starts there, set the header line."],
  ["second table", "To use it instead, set the header line. To use both, delete the lines between them."],
  ["repeated header", "The rows below it were read as more rows of the same table."],
]);

function extend(entries: LeftOut[], entry: LeftOut): void {
  const last = entries.at(-1);
  if (last?.reason === entry.reason && last.to + 1 === entry.from)
    entries[entries.length - 1] = { ...last, to: entry.to };
  else entries.push(entry);
}
