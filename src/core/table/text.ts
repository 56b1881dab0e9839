const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const TIDY = /^(?:[!-~](?:[ -~]*[!-~])?)?$/;
/** A terminal's colour codes, control characters, marks of writing direction and spaces of no width. */
const INVISIBLE = /[^\P{Cc}\t\n](?:\[[\d;]*m)?|[\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/gu;

export function decodeUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** A cell without what cannot be seen: outer spaces, control characters, and the choice of Unicode form, space or line end. */
export function tidy(cell: string): string {
  if (TIDY.test(cell)) return cell;
  return cell
    .replace(/\r\n?/g, "\n")
    .replace(INVISIBLE, "")
    .replace(/[\u00a0\u202f]/g, " ")
    .trim()
    .normalize("NFC");
}

/** Full-width forms and Arabic digits as ASCII. Unicode's own folding would also turn 10² into 102. */
export function narrow(text: string): string {
  if (TIDY.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace("٫", ".")
    .replaceAll("٬", "'");
}

/** What two spellings of one name have in common. */
export function folded(text: string): string {
  return tidy(text).normalize("NFKC").toLowerCase().replace(/\s+/g, " ");
}

/** The most frequent item; the earliest to reach its count wins a tie. */
export function commonest<T>(items: Iterable<T>): T | undefined {
  const counts = new Map<T, number>();
  let best: T | undefined;
  let most = 0;
  for (const item of items) {
    const count = (counts.get(item) ?? 0) + 1;
    counts.set(item, count);
    if (count > most) [best, most] = [item, count];
  }
  return best;
}
