// What a table's columns say about the order of its rows, where the model does not.
import { unlessRefused } from "../problems";
import type { Levels, Table } from "../table/table";
import { joinedTime, timeParts } from "./time-parts";

export const TIME_NAME =
  /^(year|yr|date|time|day|week|month|quarter|period|wave|visit|avisit|timestamp|datetime|t|index|jahr|datum|année|año|ano|fecha|年|年份|日期)$|(^|[ _.])(year|date|time|day|week|month|quarter|period|wave|visit)s?($|[ _.])/i;
export const UNIT_NAME =
  /subj|patient|person|firm|company|country|state|region|province|site|station|school|cluster|unit|animal|code|(^|[ _.])id($|[ _.])|[a-z]Id$/i;

const CLUSTER_NAME =
  /participant|county|district|village|hospital|clinic|litter|family|household|herd|batch|block|(^|[ _.])(group|class|cent(er|re)|plot|cage|tank|lab|rep|replicate)($|[ _.])/i;

export const isGroupName = (name: string) => UNIT_NAME.test(name) || CLUSTER_NAME.test(name);

const YEAR = /^(?:years?|yr|yyyy|jahr|année|año|ano|年|年份)$/i;
const MONTH = /^(?:months?|mon?|mm|monat|mois|mes|月|月份|quarter|qtr|quartal)(?:_\d)?$/i;
const DAY = /^(?:day|dy|dd|tag|jour|día|dia|日)$/i;
const DATE = /^(?:date|datum|fecha|日期|日付)$/i;
const HOUR = /^(?:hour|hr|hh|time|stunde|uhrzeit|heure|hora|時|时)$/i;
const MINUTE = /^(?:minute|mn)$/i;

/** The columns that together are a time, such as a year and a month, or a date and an hour. */
export function timeInParts(table: Table): string[] | undefined {
  for (const patterns of [
    [YEAR, MONTH, DAY, HOUR, MINUTE],
    [DATE, HOUR, MINUTE],
  ]) {
    const found = patterns.map((pattern) => table.names.find((name) => pattern.test(name)) ?? "");
    const names = found.includes("") ? found.slice(0, found.indexOf("")) : found;
    while (names.length > 1 && !makeDates(table, names)) names.pop();
    if (names.length > 1) return names;
  }
  return undefined;
}

function makeDates(table: Table, names: readonly string[]): boolean {
  const parts = unlessRefused(() => timeParts(names.map((name) => table.column(name))));
  return parts !== undefined && joinedTime("", parts).strays.length === 0;
}

/** Whether no two of the rows have the same time in the same group. Rows that lack either are passed over. */
export function tellsApart(rows: Int32Array, time: Levels, group?: Levels): boolean {
  const pairs = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const [when, where] = [time.codes[rows[i]], group?.codes[rows[i]] ?? 0];
    pairs[i] = when < 0 || where < 0 ? NaN : when + time.names.length * where;
  }
  return pairs.sort().every((pair, i) => pair !== pairs[i - 1]);
}
