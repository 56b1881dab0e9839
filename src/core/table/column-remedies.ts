// The overrides that a doubt about a column offers, and the lines that it names.
import type { ReadOptions } from "../model/model";
import { listed, onLines, quoted } from "../phrases";
import type { Remedy } from "../problems";
import type { ColumnSource } from "./column";
import { formatNumber } from "./numbers";
import type { Column } from "./table";

export const MOST_LINES = 20;

export function remedy(label: string, { options }: ColumnSource, change: ReadOptions): Remedy {
  return { label, patch: { read: { ...options, ...change } } };
}

export function asMissing(texts: readonly string[], source: ColumnSource): Remedy {
  const missing = [...(source.options.missing ?? []), ...texts];
  return remedy(`Treat ${listed(texts.map(quoted))} as missing`, source, { missing });
}

export function asType(type: Column["type"], label: string, source: ColumnSource): Remedy {
  return remedy(label, source, { columns: { ...source.options.columns, [source.name]: type } });
}

export function asWritten(label: string, source: ColumnSource): Remedy {
  return remedy(label, source, { keep: [...(source.options.keep ?? []), source.name] });
}

/** A number with the file's decimal mark. */
export const spelled = (value: number, { decimal }: ColumnSource) => formatNumber(value).replace(".", decimal);

export function linesWhere(source: ColumnSource, holds: (row: number) => boolean): { lines: number[]; where: string } {
  const all = source.lines.filter((_, row) => holds(row));
  const lines = Array.from(all.subarray(0, MOST_LINES));
  return { lines, where: onLines(lines, all.length) };
}
