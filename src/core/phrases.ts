import { distance } from "fastest-levenshtein";

/** 12345 as "12,345", whatever the machine's locale. */
export function whole(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 row", "12,345 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${whole(count)} ${count === 1 ? noun : plural}`;
}

/** "a, b and c"; past `most` items, "a, b and 7 more". `total` serves a list that was already cut. */
export function listed(items: readonly (string | number)[], most = 6, total = items.length): string {
  const shown = items.slice(0, most).map(String);
  if (total > shown.length) shown.push(`${whole(total - shown.length)} more`);
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** "line 4", "lines 31 and 32". */
export function onLines(lines: readonly number[], total = lines.length): string {
  return `${total === 1 ? "line" : "lines"} ${listed(lines, 6, total)}`;
}

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
export const uncapitalised = (text: string) => text.charAt(0).toLowerCase() + text.slice(1);

export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 79)}…` : text}"`;
}

/** A figure in a sentence. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

export function percent(share: number): string {
  return `${share < 0.0095 ? rounded(100 * share, 1) : whole(100 * share)}%`;
}

/** The candidate that a mistyped word most likely meant, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(word.length / 2)) + 1;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** ` Did you mean "x"?`, or else the choices. */
export function suggestion(word: string, candidates: readonly string[]): string {
  const near = nearest(word, candidates);
  if (near !== undefined) return ` Did you mean ${quoted(near)}?`;
  return candidates.length > 0 ? ` The choices are ${listed(candidates.map(quoted), 12)}.` : "";
}

/** A coefficient's name in a sentence. */
export function termInWords(term: string): string {
  return term === "(Intercept)" ? "the intercept" : term;
}

/** Why a figure is left out at a boundary. */
export const ARBITRARY = "it only says where the search for an error parameter stopped";

/** A confidence or significance level, not rounded to a whole per cent: "99.5%". */
export function levelText(level: number): string {
  return `${Number((100 * level).toPrecision(10))}%`;
}

/** Results are passed on, so they name a file but not the folders above it. */
export function fileName(path: string): string {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/** Backticks quote a name in a formula, and mean nothing in a heading. */
export const unquoted = (text: string) => text.replace(/`([^`]*)`/g, "$1");

/** Without it, Excel reads a CSV file in the system's legacy encoding, and garbles σ and R². */
export const BYTE_ORDER_MARK = "\ufeff";

export const pInWords = (p: number) => `p ${p < 0.001 ? "< 0.001" : `= ${rounded(p, 2)}`}`;
