// Whether the order that lags and serial errors rely on is the true one.
import { compactDates } from "../design/calendar";
import { pairedLevels } from "../functions/values";
import type { Design } from "../design/design";
import { Frame } from "../design/frame";
import type { Layout } from "../design/layout";
import { tellsApart, TIME_NAME, timeInParts, UNIT_NAME } from "../design/layout-clues";
import { forEachPair } from "../design/steps";
import { timesOfLevels } from "../design/visits";
import { namesIn } from "../formula/expression";
import { type Model, timeColumns } from "../model/model";
import { counted, listed, quoted, whole } from "../phrases";
import type { Problem } from "../problems";
import type { Estimator } from "../standard-errors/estimator";
import type { Column, Levels } from "../table/table";

/** Columns further right than this are rarely identifiers, and typing them all would take long. */
const MOST_COLUMNS = 30;
/** An identifier has at least this many rows to a level. */
const LEAST_ROWS_PER_UNIT = 1.5;

interface TimeClue {
  readonly time: NonNullable<Model["time"]>;
  readonly column: Column;
  readonly values: Float64Array;
  readonly isDate: boolean;
}

const isWhole = ({ values }: Column) => values.every((value) => Number.isNaN(value) || Number.isInteger(value));

function otherColumns({ layout, response }: Design): string[] {
  const measured = namesIn(response);
  return layout.frame.table.names.slice(0, MOST_COLUMNS).filter((name) => !measured.includes(name));
}

/** The columns that could be the time. Where there are dates, a mere counter of rows says nothing against them. */
function timeClues(design: Design): TimeClue[] {
  const { table, model } = design.layout.frame;
  const named = otherColumns(design).filter((name) => table.typeOf(name) === "date" || TIME_NAME.test(name));
  const parts = timeInParts(table);
  const clues = [...(parts ? [parts] : []), ...named].flatMap((time): TimeClue[] => {
    const column = new Frame(table, { ...model, time }).time() as Column;
    if (column.type === "category") {
      const times = timesOfLevels(design.layout.frame, column, new Uint8Array(table.rowCount).fill(1));
      const values = times && Float64Array.from(column.levels().codes, (code) => times[code] ?? NaN);
      return values ? [{ time, column, values, isDate: false }] : [];
    }
    const isDate = column.type === "date" || compactDates(column.values) !== undefined;
    // Dates that do not tell the day from the month may rise under the other reading.
    const isUsable = isDate ? !column.ambiguousDate : isWhole(column);
    return isUsable ? [{ time, column, values: column.values, isDate }] : [];
  });
  return clues.some(({ isDate }) => isDate) ? clues.filter(({ isDate }) => isDate) : clues;
}

/** The columns that could tell units apart, the likeliest first. */
function unitClues(design: Design): Column[] {
  const { table } = design.layout.frame;
  const others = otherColumns(design).filter((name) => !TIME_NAME.test(name) && table.typeOf(name) !== "date");
  const names = [
    ...others.filter((name) => UNIT_NAME.test(name)),
    ...others.filter((name, at) => table.typeOf(name) === "category" || at < 2),
  ];
  return [...new Set(names)]
    .map((name) => table.column(name))
    .filter((column) => !column.isIdentifier && isWhole(column));
}

function hasRepeats({ names, codes }: Levels): boolean {
  return names.length >= 2 && names.length <= codes.length / LEAST_ROWS_PER_UNIT;
}

/** The pairs of neighbouring rows, within the model's groups, of which something holds. */
function pairsWhere(layout: Layout, holds: (earlier: number, later: number) => boolean) {
  let first: readonly [number, number] | undefined;
  let count = 0;
  forEachPair({ order: layout.rows, starts: layout.groupStarts }, (earlier, later) => {
    if (!holds(earlier, later)) return;
    first ??= [earlier, later];
    count++;
  });
  return { first, count };
}

const changesOf = (layout: Layout, { codes }: Levels) =>
  pairsWhere(layout, (earlier, later) => codes[earlier] !== codes[later] && codes[earlier] >= 0 && codes[later] >= 0);

/** The Group under which no time comes twice: the model's own, another column, or the two together. */
function separatingGroup(design: Design, time: Column, candidates: readonly Column[]) {
  const { layout, hasLags } = design;
  const { group, groups } = layout.clock;
  // Lags along a time also see the rows that the filter leaves out.
  const rows = hasLags ? Int32Array.from(layout.frame.table.lines.keys()) : layout.rows;
  for (const column of candidates) {
    const levels = groups ? pairedLevels(column.levels(), groups) : column.levels();
    if (!hasRepeats(levels) || !tellsApart(rows, time.levels(), levels)) continue;
    const isNested = levels.names.length === column.levels().names.length;
    return { column, group: isNested || !group ? column.name : `${column.name}:${group.name}` };
  }
  return undefined;
}

/** Two rows as the file has them: `from "a" to "b" on lines 3 and 4`. */
function stepInWords(frame: Frame, columns: readonly string[], rows: readonly number[]) {
  const cellsOf = (row: number) => columns.map((name) => frame.cell(frame.table.column(name), row)).join(" ");
  const [from, to] = rows.map((row) => quoted(cellsOf(row)));
  const lines = [...new Set(rows.map((row) => frame.table.lines[row]))];
  const subject = `${listed(columns.map(quoted))} ${columns.length > 1 ? "go" : "goes"}`;
  return { lines, phrase: `${subject} from ${from} to ${to} on line ${lines.at(-1)}` };
}

function fileOrder(design: Design, clusterColumns: readonly string[]): Problem[] {
  const { layout } = design;
  const { frame, clock } = layout;
  const warning = (evidence: string, lines: number[], harm: string, patch: Pick<Model, "time" | "group">) => {
    const choices = [
      ...(patch.time ? [`${listed(timeColumns(patch).map(quoted))} as Time`] : []),
      ...(patch.group ? [`${quoted(patch.group)} as Group`] : []),
    ].join(" and ");
    const message = `With no Time chosen, lags follow the file's order, but ${evidence}, so ${harm}. ${choices ? `Use ${choices}.` : "Choose a Time, and a Group in which no time comes twice."}`;
    const remedies = choices ? [{ label: `Use ${choices}`, patch }] : undefined;
    return [{ code: "file-order", message, field: "time", lines, remedies }];
  };
  const crossing = (unit: Column, patch: Pick<Model, "time" | "group">) => {
    const { first } = changesOf(layout, unit.levels());
    if (!first) return [];
    const { lines, phrase } = stepInWords(frame, [unit.name], first);
    return warning(phrase, lines, "a row of one is taken for the past of another", patch);
  };
  const falling = ({ time, values }: TimeClue, remedy: Pick<Model, "time" | "group">) => {
    const { first } = pairsWhere(layout, (earlier, later) => values[later] < values[earlier]);
    if (!first) return [];
    const { lines, phrase } = stepInWords(frame, timeColumns({ time }), first);
    return warning(phrase, lines, "a later row is taken for an earlier one", remedy);
  };

  const times = timeClues(design);
  const rises = ({ values }: TimeClue) => pairsWhere(layout, (a, b) => values[b] <= values[a]).count === 0;
  if (times.some(rises)) return [];
  const clusters = clusterColumns.map((name) => frame.column(name, "standardErrors"));
  const units = [...clusters, ...unitClues(design)];
  for (const clue of times) {
    const { time, column } = clue;
    if (tellsApart(layout.rows, column.levels(), clock.groups)) return falling(clue, { time });
    const found = separatingGroup(design, column, units);
    if (found) return crossing(found.column, { time, group: found.group });
  }
  if (!clock.group) {
    const comesInBlocks = (levels: Levels) => changesOf(layout, levels).count < levels.names.length;
    const isUnit = (column: Column) =>
      hasRepeats(column.levels()) &&
      (clusters.includes(column) || (UNIT_NAME.test(column.name) && comesInBlocks(column.levels())));
    const unit = units.find(isUnit);
    if (unit) return crossing(unit, { group: unit.name });
  }
  return times.length > 0 && times[0].isDate ? falling(times[0], {}) : [];
}

function repeatedTimes(design: Design, clusterColumns: readonly string[]): Problem[] {
  const { layout, model } = design;
  const { time, group, keys } = layout.clock;
  const clustersByGroup = model.group !== undefined && clusterColumns.includes(model.group);
  if (!time || !keys || !group || !(model.correlation || clustersByGroup)) return [];
  const { first, count } = pairsWhere(layout, (earlier, later) => keys[earlier] === keys[later]);
  if (!first) return [];
  const found = separatingGroup(design, time, unitClues(design));
  // Clusters are often larger than units on purpose, as states are than counties.
  if (!model.correlation && !found?.group.includes(":")) return [];
  const lines = [...new Set(first.map((row) => layout.frame.table.lines[row]))];
  const message =
    `${quoted(time.name)} has ${layout.clock.timeOf(first[0])} twice where ${quoted(group.name)} is ${quoted(layout.frame.cell(group, first[0]))} (lines ${lines.join(" and ")}); in all, ${counted(count, "row repeats", "rows repeat")} a time in a group. ` +
    (found
      ? `${quoted(found.column.name)} tells them apart. If they are different subjects, as when identifiers start again in each arm, use ${quoted(found.group)} as Group. `
      : "Check for rows that were entered twice, and for subjects that share an identifier. ") +
    "If they do belong to one group, nothing is wrong.";
  const remedies = found && [{ label: `Use ${quoted(found.group)} as Group`, patch: { group: found.group } }];
  return [{ code: "repeated-times", message, field: "group", column: group.name, lines, remedies }];
}

/** A lag that joins fewer of the neighbouring rows than this share corrects for next to nothing. */
const FEW_PAIRS = 0.1;

function emptyLag({ layout }: Design, lag: number): Problem[] {
  const { values: steps, label } = layout.clock.steps();
  const { count } = pairsWhere(layout, (earlier, later) => steps[later] - steps[earlier] <= lag);
  const pairs = layout.count - layout.groupCount;
  if (count > FEW_PAIRS * pairs) return [];
  const joins = count === 0 ? "no pair" : `only ${whole(count)} of the ${whole(pairs)} pairs`;
  const message = `A lag of ${lag}, in steps of ${label}, spans ${joins} of neighbouring rows, so these standard errors allow for ${count === 0 ? "no" : "hardly any"} autocorrelation. Look for a row whose time is out of step, or use a longer lag.`;
  const canCount = layout.clock.time && !layout.frame.model.spacing && pairs > 0;
  const remedies = canCount
    ? [{ label: "Count the times as 1, 2, 3 …", patch: { spacing: "consecutive" } } as const]
    : [];
  return [{ code: "empty-lag", message, field: "standardErrors", remedies }];
}

/** `countsSteps`: the fit has lags or serial errors. `lag` is that of its standard errors, if they have one. */
export function rowOrderWarnings(
  design: Design,
  countsSteps: boolean,
  { lag, clusterColumns = [] }: Estimator,
): Problem[] {
  return [
    ...(countsSteps && !design.layout.clock.time ? fileOrder(design, clusterColumns) : []),
    ...(countsSteps && lag ? emptyLag(design, lag) : []),
    ...repeatedTimes(design, clusterColumns),
  ];
}
