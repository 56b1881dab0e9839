// What no detector can know: the words that a model, or its user, expects to find in the file.

import type { Model } from "../model/model";
import { decodeAs, firstAccents, LEGACY, tellingPiece } from "./encoding";
import type { Table } from "./table";

/** The distinct words that have a character beyond ASCII. */
function accentedWords(text: string): string[] {
  const words = text.normalize().match(/[\p{L}\P{ASCII}]+/gu) ?? [];
  return [...new Set(words.filter((word) => /\P{ASCII}/u.test(word)))];
}

/** A model's texts, unless it names its encoding. */
export const textsOf = (model: Partial<Model>) =>
  model.read?.encoding ? [] : [JSON.stringify({ ...model, data: undefined })];

/** The encoding under which the file has more of the words in these texts than `table`, its usual reading, has. */
export function encodingFor(texts: readonly string[], table: Table, file: Uint8Array): string | undefined {
  const { encoding } = table.report;
  const words = accentedWords(texts.join(" "));
  const piece = words.length > 0 && !encoding.startsWith("utf") && tellingPiece(file);
  if (!piece) return undefined;
  const foundUnder = (each: string) => {
    const own = new Set(accentedWords(decodeAs(piece, each)));
    return words.filter((word) => own.has(word)).length;
  };
  const usual = foundUnder(encoding);
  const counts = usual < words.length ? LEGACY.map(foundUnder) : [];
  const most = Math.max(...counts);
  return most > usual ? LEGACY[counts.indexOf(most)] : undefined;
}

/** The file's first few such words, as each encoding spells them. */
export function wordsByEncoding(file: Uint8Array): Record<string, string> {
  const piece = firstAccents(file);
  const sample = (encoding: string) => accentedWords(decodeAs(piece, encoding)).slice(0, 4).join(", ").slice(0, 60);
  return Object.fromEntries((piece.length > 0 ? ["utf-8", ...LEGACY] : []).map((each) => [each, sample(each)]));
}
