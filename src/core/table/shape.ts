import { parseDate } from "./dates";
import { isMissingMark } from "./missing";
import { looksLikeNumber } from "./numbers";
import type { Records } from "./records";

/** What a cell looks like, before the decimal mark or any column's type is known. */
export type Kind = "empty" | "missing" | "number" | "date" | "text";

export function kindOf(cell: string): Kind {
  if (cell === "") return "empty";
  if (looksLikeNumber(cell)) return "number";
  if (isMissingMark(cell)) return "missing";
  return parseDate(cell) ? "date" : "text";
}

export function isValue(kind: Kind | undefined): boolean {
  return kind === "number" || kind === "date";
}

/** A record, looked at closely. */
export interface Line {
  readonly record: number;
  readonly cells: readonly string[];
  readonly kinds: readonly Kind[];
  /** The number of cells that are not empty. */
  readonly filled: number;
  /** The number of cells that are numbers or dates. */
  readonly values: number;
}

export function lineAt(records: Records, record: number): Line {
  const cells = records.cells(record);
  const kinds = cells.map(kindOf);
  const filled = kinds.filter((kind) => kind !== "empty").length;
  return { record, cells, kinds, filled, values: kinds.filter(isValue).length };
}

/** Per column, what its cells mostly are. */
export type Profile = readonly Kind[];

export function profileOf(lines: readonly Line[]): Profile {
  const width = Math.max(0, ...lines.map((line) => line.cells.length));
  return Array.from({ length: width }, (_, column) => {
    const counts = { empty: 0, missing: 0, number: 0, date: 0, text: 0 };
    for (const { kinds } of lines) counts[kinds[column] ?? "empty"]++;
    if (counts.text > counts.number + counts.date) return "text";
    if (counts.number + counts.date > 0) return counts.date > counts.number ? "date" : "number";
    return counts.missing > 0 ? "missing" : "empty";
  });
}

/** What a line has in the columns that hold numbers or dates. */
export function fitOf(line: Line, profile: Profile): { values: number; texts: string[]; marks: number } {
  const fit = { values: 0, texts: [] as string[], marks: 0 };
  for (const [column, kind] of line.kinds.entries()) {
    if (!isValue(profile[column]) || kind === "empty") continue;
    if (kind === "missing") fit.marks++;
    else if (kind === "text") fit.texts.push(line.cells[column]);
    else fit.values++;
  }
  return fit;
}

const NOTE =
  /^(?:(?:data )?(?:sources?|notes?|footnotes?|remarks?|quellen?|stand|anmerkung(?:en)?|hinweis|fuente|fonte|notas?|bron|champ|lecture|created|generated|exported|downloaded|last update[d]?|источник|примечание|注|备注|数据来源|資料|出典|出所|주|출처)\s*\d?\s*[:：)）]|©|\(c\) |copyright\b|\*+ ?\p{L}|_{3,}|```)/iu;

/** Whether a line announces itself as a note. */
export function isNote(line: Line): boolean {
  return NOTE.test(line.cells[0] ?? "");
}

/** A line drawn with dashes or the like, as under a header in Markdown or a database's output. */
export function isRule(line: Line): boolean {
  return /^[-=_+:| ]*$/.test(line.cells.join("")) && line.cells.some((cell) => /[-=_]{3}/.test(cell));
}

/** Whether a line's numbers or dates are the periods that head a wide table's columns. */
export function namesPeriods(line: Line): boolean {
  const first = line.kinds.findIndex(isValue);
  const cells = line.cells.filter((_, column) => isValue(line.kinds[column]));
  if (cells.length < 2) return false;
  const years = cells.map((cell) =>
    Number(/^(1[6-9]\d\d|2[01]\d\d)(?:\.0|[年년]|年度| \[YR\d+\]| ?\(?[a-z*]\)?)?$/.exec(cell)?.[1]),
  );
  if (years.every(Number.isFinite)) return isMonotonic(years) && Math.abs(years[1] - years[0]) <= 25;
  const isPeriod = (kind: Kind, at: number) => at < first || kind === "date" || !isValue(kind);
  return cells.length > 2 && line.kinds.every(isPeriod) && new Set(cells).size === cells.length;
}

export function isMonotonic(numbers: readonly number[]): boolean {
  const direction = Math.sign(numbers[1] - numbers[0]);
  return numbers.slice(1).every((number, at) => (number - numbers[at]) * direction > 0);
}
