// Figures for people. Nothing here depends on the machine's locale.
import { whole } from "../core/phrases";
import type { FigureCell } from "./table";

export const DEFAULT_DIGITS = 4;
export const MOST_DIGITS = 15;
export const NO_FIGURE = "—";

/** Outside these powers of ten, a figure is written with an exponent. */
const PLAIN = { least: -4, most: 8 };
/** A smaller p has underflowed, or lost its digits. */
const LEAST_P = 1e-300;

/** How many more decimals than its own a figure may be given, for the sake of its column. */
const MOST_PADDING = 3;

function exponentOf(value: number, digits: number): number {
  return Number(value.toExponential(digits - 1).split("e")[1]);
}

/** Keeps trailing zeros, and never rounds a digit before the point. */
function significant(value: number, digits: number): string {
  if (value === 0) return "0";
  const exponent = exponentOf(value, digits);
  if (exponent < PLAIN.least || exponent > PLAIN.most) return value.toExponential(digits - 1).replace("+", "");
  return value.toFixed(Math.max(0, digits - 1 - exponent));
}

function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
}

/** 2019.37 ± 0.02 must not be shown as 2019. */
function digitsToResolve(value: number, uncertainty: number, digits: number): number {
  if (value === 0 || !(uncertainty > 0)) return digits;
  const needed = exponentOf(value, MOST_DIGITS) - exponentOf(uncertainty, MOST_DIGITS) + 2;
  return Math.min(Math.max(digits, needed), digits + 4, MOST_DIGITS);
}

/** All with the same decimals, but more where the uncertainty would keep under two digits, and fewer where it is large. */
function tabled(value: number, uncertainty: number, digits: number): string {
  const exponent = uncertainty > 0 ? exponentOf(uncertainty, 2) : 0;
  const decimals = Math.max(0, exponent > 1 ? digits - 1 - exponent : Math.max(digits - 1, digits - 3 - exponent));
  if (decimals <= digits + 3 && Math.abs(value) < 10 ** (PLAIN.most + 1)) return fixed(value, decimals);
  return significant(value, digitsToResolve(value, uncertainty, Math.max(1, digits - 1)));
}

function share(value: number, decimals: number): string {
  const least = 10 ** -decimals;
  const percent = 100 * value;
  return percent > 0 && percent < least / 2 ? `<${fixed(least, decimals)}%` : `${fixed(percent, decimals)}%`;
}

function roundedText(value: number, { kind, uncertainty }: FigureCell, digits: number): string {
  const decimals = Math.max(1, digits - 2);
  switch (kind) {
    case "number":
      return significant(value, digitsToResolve(value, uncertainty ?? 0, digits));
    case "tabled":
      return tabled(value, Math.abs(uncertainty ?? 0), digits);
    case "tabled-p": {
      const places = Math.max(2, digits - 1);
      return value < 10 ** -places ? `<${fixed(10 ** -places, places)}` : fixed(value, places);
    }
    case "statistic":
      return Math.abs(value) < 10 ** (PLAIN.most + 1) ? fixed(value, decimals) : significant(value, digits);
    case "count":
      return whole(value);
    case "line":
      return String(value);
    case "df":
      return Math.abs(value - Math.round(value)) < 1e-8 ? fixed(value, 0) : fixed(value, Math.max(1, digits - 3));
    case "p":
      return value < LEAST_P ? `<${LEAST_P}` : significant(value, Math.max(2, digits - 1));
    case "share":
      return share(value, Math.max(0, digits - 3));
  }
}

/** `digits` counts the significant digits of an estimate; the other kinds follow it. */
export function figureText(cell: FigureCell, digits: number, decimals?: number): string {
  if (cell.value === null || !Number.isFinite(cell.value)) return NO_FIGURE;
  const kept = Math.min(Math.max(1, Math.round(digits)), MOST_DIGITS);
  const text = decimals === undefined ? roundedText(cell.value, cell, kept) : fixed(cell.value, decimals);
  return `${cell.inParentheses ? `(${text})` : text}${cell.mark?.symbol ?? ""}`;
}

const decimalsIn = (text: string) => text.split(".")[1]?.length ?? 0;

/** The decimals that leave every estimate of a column its digits. Undefined where they are too unlike in size. */
export function sharedDecimals(cells: readonly FigureCell[], digits: number): number | undefined {
  const known = cells.filter(({ value }) => value !== null && value !== 0);
  if (known.length < 2 || cells.some(({ kind }) => kind !== "number")) return undefined;
  const own = known.map(({ value, uncertainty }) => figureText({ kind: "number", value, uncertainty }, digits));
  if (own.some((text) => text.includes("e"))) return undefined;
  const decimals = [...new Set(own.map(decimalsIn))];
  const most = Math.max(...decimals);
  return most - Math.min(...decimals) <= MOST_PADDING ? most : undefined;
}

/** What follows a figure's units digit: its point and decimals, its exponent, and any sign after them. */
export function tailOf(text: string): string {
  return text === NO_FIGURE ? "" : text.replace(/^[(<]*-?[\d,]*/, "");
}
