import { narrow } from "./text";

export type DecimalMark = "." | ",";

export interface WrittenNumber {
  readonly value: number;
  /** The currency or percent sign, if any. */
  readonly unit?: string;
  /** A statistics office's mark after the figure, such as "p" for provisional. */
  readonly flag?: string;
  /** The K of 640K, which `value` includes. */
  readonly magnitude?: string;
  /** It was written as h:mm:ss, and `value` is in hours. */
  readonly isDuration?: boolean;
}

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Most labels, such as "s12", "EUR1" or "north", which need not wait for the full rules. */
const WORD = /^(?![iI]nf|INF|kr|R[sp]|[A-Z]{3} )[a-zA-Z][\w -]*$/;
/** Nor need most dates and times. */
const DATE_START = /^\d+(?:[/:]|-\d+-|\.\d\d?\.)\d/;
/** Nor the usual amounts, such as $1,234.50. */
const AMOUNT = {
  ".": /^(-?)([$£€]?)((?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?)$/,
  ",": /^(-?)([$£€]?)((?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d+)?)$/,
};
const LONGEST = 400;
const CODES = "EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RUB|TRY|INR|BRL|MXN|ZAR|KRW|HKD|SGD";
const CURRENCY = `(?:[A-Z]{1,2}(?=\\$))?\\p{Sc}|${CODES}|Fr\\.|R[sp]\\.?|kr\\.?`;
const PREFIX = new RegExp(`^([+-]?) ?(${CURRENCY}|%) ?`, "u");
const SUFFIX = new RegExp(` ?(${CURRENCY}|[%‰°円元원年년]|年度|zł|Kč|Ft|TL|lei|руб\\.?|грн\\.?)$`, "u");
const POWER_OF_TEN = / ?[×x·*] ?10(?:\^([+-]?\d+)|(⁻?[⁰¹²³⁴-⁹]+))$/;
const FLAG =
  /(?<=[\d%])(?: [bcdefinprsuz]{1,3}| ?\([a-zA-Z]{1,3}\)| ?\[[a-z, ]{1,8}\]| ?[*†‡#]{1,3}|(?<=\.\d+)[Epr]|(?<=^(?:19|20)\d\d)(?: \(?\d\)|[¹²³]|[epr]| ?\((?:prov|prel|est)\p{L}*\.?\)))$/u;
const FIGURES = { ".": figures("\\.", ","), ",": figures(",", "\\.") };

/** Thousands come in threes with one mark throughout, or as in India: 12,34,567. */
function figures(decimal: string, other: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${other} '])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:${other}\\d\\d)+${other}\\d{3}`;
  return new RegExp(`^(${grouped}|\\d*)(?:${decimal}(\\d*))?(?:(?:[eE]|[dD](?=[+-]))([+-]?\\d+))?$`);
}

/** A tidy cell as a number, in any of the ways that people write one. */
export function parseNumber(cell: string, decimal: DecimalMark): WrittenNumber | undefined {
  if (PLAIN.test(cell) && (decimal === "." || !cell.includes("."))) return { value: Number(cell) };
  if (WORD.test(cell) || DATE_START.test(cell)) return undefined;
  const amount = AMOUNT[decimal].exec(cell);
  if (!amount) return parseAnyNumber(cell, decimal);
  const digits = decimal === "." ? amount[3].replaceAll(",", "") : amount[3].replaceAll(".", "").replace(",", ".");
  return { value: Number(amount[1] + digits), unit: amount[2] || undefined };
}

function parseAnyNumber(cell: string, decimal: DecimalMark): WrittenNumber | undefined {
  if (/^[+-]?(?:inf|infinity|∞)$/i.test(cell)) return { value: cell.startsWith("-") ? -Infinity : Infinity };
  if (cell.length > LONGEST || !/\p{Nd}/u.test(cell)) return undefined;
  let text = narrow(cell)
    .replace(/^="(.*)"$|^'/, "$1")
    .replace(/^(\d{4}) \[YR\1\]$/, "$1")
    .replace(/[−‐‑‒–—﹣]|^[▲△]/g, "-")
    .replace(/\s+/g, " ")
    .replace(
      POWER_OF_TEN,
      (_, plain?: string, raised = "") => `e${plain ?? raised.normalize("NFKC").replace("−", "-")}`,
    )
    // 12.- is twelve francs, not minus twelve.
    .replace(/(?<=\d[.,])-{1,2}(?=$| )/, "0")
    .replace(/[’ʼ´]/g, "'");
  const flag = FLAG.exec(text)?.[0];
  if (flag) text = text.slice(0, -flag.length);
  let unit: string | undefined;
  let [signs, isNegative] = [0, false];
  // Twice, since the sign may stand inside the currency or outside it: -$5, $-5, ($5), $(5).
  for (let round = 0; round < 2; round++) {
    const [prefix, suffix] = [PREFIX.exec(text), SUFFIX.exec(text)];
    if (!unit && prefix) [unit, text] = [prefix[2], prefix[1] + text.slice(prefix[0].length)];
    else if (!unit && suffix) [unit, text] = [suffix[1], text.slice(0, suffix.index)];
    const signed = /^(?:\((.+)\)|[+-](.+)|(.+)-)$/.exec(text);
    if (!signed) continue;
    signs++;
    isNegative = !text.startsWith("+");
    text = (signed[1] ?? signed[2] ?? signed[3]).trim();
  }
  const [, whole, , fraction = "", exponent = "0"] = FIGURES[decimal].exec(text) ?? [];
  if (signs > 1 || (!whole && !fraction)) return undefined;
  const value = Number(`${whole.replace(/\D/g, "")}.${fraction}e${exponent}`);
  return { value: isNegative ? -value : value, unit, flag: flag?.trim() };
}

export function parseDuration(cell: string): WrittenNumber | undefined {
  const [, hours, minutes, seconds] = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(cell) ?? [];
  return hours ? { value: Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600, isDuration: true } : undefined;
}

/** "0 hours", as a survey labels the one code that needs no unit. */
export const isLabelledZero = (cell: string) => /^0 \p{L}{3,}s$/u.test(cell);

/** Whether it is a number under either decimal mark. */
export function looksLikeNumber(cell: string): boolean {
  return (parseNumber(cell, ".") ?? parseNumber(cell, ",")) !== undefined;
}

/** Digits that a number would not tell from other digits. */
export function isIdentifier(cell: string): boolean {
  return /^(?:0\d+|-?\d{16,})$/.test(cell);
}

/** As R prints it: whole numbers in full, others in the shorter of fixed and scientific notation. */
export function formatNumber(value: number): string {
  if (Number.isInteger(value)) return String(value);
  if (!Number.isFinite(value)) return value > 0 ? "Inf" : "-Inf";
  const fixed = String(value);
  if (Math.abs(value) >= 0.001) return fixed;
  const scientific = value.toExponential().replace(/e-(\d)$/, "e-0$1");
  return fixed.includes("e") || scientific.length < fixed.length ? scientific : fixed;
}
