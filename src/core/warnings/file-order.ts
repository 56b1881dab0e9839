// Whether the file's order, which lags and serial errors follow without a time, is the true one.
import type { Design } from "../design/design";
import { Frame } from "../design/frame";
import { tellsApart, UNIT_NAME } from "../design/layout-clues";
import { type Model, timeColumns } from "../model/model";
import { listed, quoted } from "../phrases";
import type { Column, Levels } from "../table/table";
import {
  changesOf,
  fallsOf,
  followsRowAbove,
  hasRepeats,
  isInFiscalYears,
  isPartOfTime,
  runsWithin,
  separatingGroup,
  type TimeClue,
  timeClues,
  unitClues,
} from "./order-clues";

/** Two rows as the file has them: `from "a" to "b" on lines 3 and 4`. */
function stepInWords(frame: Frame, columns: readonly string[], rows: readonly number[]) {
  const cellsOf = (row: number) => columns.map((name) => frame.cell(frame.table.column(name), row)).join(" ");
  const [from, to] = rows.map((row) => quoted(cellsOf(row)));
  const lines = [...new Set(rows.map((row) => frame.table.lines[row]))];
  const subject = `${listed(columns.map(quoted))} ${columns.length > 1 ? "go" : "goes"}`;
  return { lines, phrase: `${subject} from ${from} to ${to} on line ${lines.at(-1)}` };
}

export interface Order {
  /** A sentence on why the file's order is wrong. */
  readonly evidence: string;
  readonly lines: readonly number[];
  /** The layout that mends it, and that in words. Both are empty where no column does. */
  readonly taken: Pick<Model, "time" | "group">;
  readonly choice: string;
  /** The group may as well be a finer part of the time. */
  readonly isDoubtful?: boolean;
}

/** Undefined where no column speaks against the file's order. */
export function orderAgainstFile(design: Design, { standardErrors }: Model): Order | undefined {
  const { layout } = design;
  const { frame, clock } = layout;
  const warning = (step: string, lines: number[], harm: string, taken: Order["taken"]): Order => {
    const choice = [
      ...(taken.time ? [`${listed(timeColumns(taken).map(quoted))} as Time`] : []),
      ...(taken.group ? [`${quoted(taken.group)} as Group`] : []),
    ].join(" and ");
    return { evidence: `No Time is chosen, and ${step}, so in the file's order ${harm}.`, lines, taken, choice };
  };
  const crossing = (unit: Column, patch: Pick<Model, "time" | "group">) => {
    const { first } = changesOf(layout, unit.levels());
    if (!first) return undefined;
    const { lines, phrase } = stepInWords(frame, [unit.name], first);
    return warning(phrase, lines, "a row of one would be taken for the past of another", patch);
  };
  const falling = (clue: TimeClue, remedy: Pick<Model, "time" | "group">) => {
    const { first } = fallsOf(layout, clue);
    if (!first) return undefined;
    const { lines, phrase } = stepInWords(frame, timeColumns(clue), first);
    return warning(phrase, lines, "a later row would be taken for an earlier one", remedy);
  };

  const times = timeClues(design);
  // A time that runs within itself rises at every row.
  const isInOrder = (clue: TimeClue) =>
    isInFiscalYears(layout, clue) || times.some((coarse) => runsWithin(layout, coarse, clue));
  if (times.some(isInOrder)) return undefined;
  const clusters = [standardErrors?.cluster ?? []].flat().map((name) => frame.column(String(name), "standardErrors"));
  const units = [...clusters, ...unitClues(design)];
  for (const clue of times) {
    const { time, column } = clue;
    if (tellsApart(layout.rows, column.levels(), clock.groups)) return falling(clue, { time });
    const found = separatingGroup(design, column, units);
    if (!found) continue;
    const isNamedUnit = clusters.includes(found.column) || UNIT_NAME.test(found.column.name);
    const comesRound = !isNamedUnit && fallsOf(layout, clue).count === 0;
    if (comesRound && isPartOfTime(found.column)) return undefined;
    const order = crossing(found.column, { time, group: found.group });
    return order && { ...order, isDoubtful: comesRound && followsRowAbove(design, found.column.levels()) };
  }
  if (!clock.group) {
    const comesInBlocks = (levels: Levels) => changesOf(layout, levels).count < levels.names.length;
    const isUnit = (column: Column) =>
      hasRepeats(column.levels()) &&
      (clusters.includes(column) || (UNIT_NAME.test(column.name) && comesInBlocks(column.levels())));
    const unit = units.find(isUnit);
    if (unit) return crossing(unit, { group: unit.name });
  }
  return times.length > 0 && times[0].isDate ? falling(times[0], {}) : undefined;
}
