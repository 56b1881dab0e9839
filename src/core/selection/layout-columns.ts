import type { Column, Table } from "../table/table";

const TIME_NAME =
  /^(year|yr|date|time|day|week|month|quarter|period|wave|visit|avisit|timestamp|datetime|t|index|jahr|datum|année|año|ano|fecha|年|年份|日期)$|(^|[ _.])(year|date|time|day|week|month|quarter|period|wave|visit)s?($|[ _.])/i;
const GROUP_NAME =
  /subj|patient|person|firm|company|country|state|region|province|site|station|school|cluster|unit|animal|code|(^|[ _.])id($|[ _.])|[a-z]Id$/i;
/** Columns further right than this are rarely identifiers, and typing them all would take long. */
const MOST_COLUMNS = 30;

/** How many rows share their time with another row of their group. */
function clashes(time: Column, group?: Column): number {
  const { codes, names } = time.levels();
  const groups = group?.levels().codes;
  const pairs = Float64Array.from(codes, (code, row) =>
    code < 0 || groups?.[row] === -1 ? NaN : code + names.length * (groups?.[row] ?? 0),
  ).sort();
  return pairs.reduce((count, pair, i) => count + +(pair === pairs[i - 1]), 0);
}

function isWhole(column: Column): boolean {
  return column.type !== "number" || column.values.every((value) => Number.isNaN(value) || Number.isInteger(value));
}

/** Columns that look like a time and a group: together they tell every row from every other. */
export function proposeLayout(table: Table, except: readonly string[] = []): { time?: string; group?: string } {
  const names = table.names.slice(0, MOST_COLUMNS).filter((name) => !except.includes(name));
  const times = [
    ...names.filter((name) => table.typeOf(name) === "date"),
    ...names.filter((name) => table.typeOf(name) !== "date" && TIME_NAME.test(name)),
  ];
  const looksLikeGroup = (name: string) => {
    const column = table.column(name);
    const count = isWhole(column) ? column.levels().names.length : 0;
    return count >= 2 && count <= table.rowCount / 1.5;
  };
  const named = names.filter((name) => GROUP_NAME.test(name) && !times.includes(name));
  const texts = names.filter(
    (name) => table.typeOf(name) === "category" && !named.includes(name) && !times.includes(name),
  );
  for (const time of times.slice(0, 3)) {
    const column = table.column(time);
    if (column.type !== "category" && clashes(column) === 0) return { time };
    const group = [...named, ...texts, ...names.slice(0, 2)].find(
      (name) => name !== time && looksLikeGroup(name) && clashes(column, table.column(name)) === 0,
    );
    if (group !== undefined) return { time, group };
  }
  return { group: named.find(looksLikeGroup) };
}
