// Levels that are one word in several spellings, as typing by hand leaves them.
import type { Column, Levels } from "./table";
import { narrow } from "./text";

/** Codes such as AA, Aa and aa are shorter than this, and their case is their meaning. */
const LONG_WORD = /^\p{L}{4,}$/u;
/** AaBb, or the pairs of aabb: in a column of these, case tells the levels apart. */
const MIXED_CASE = /\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u;
const PAIRED_LETTERS = /^(?:(\p{L})\1){2,}$/iu;

const spaced = (text: string) => narrow(text).replace(/\s+/g, " ");
const wordsOf = (text: string) => spaced(text).split(/[^\p{L}\p{N}]+/u);
const unspaced = (text: string) => spaced(text).replace(/(?<=\p{L}{2}) (?=\p{L}{2})/gu, "");

/** The sets of two or more texts that share a key. */
export function grouped(texts: Iterable<string>, keyOf: (text: string) => string): string[][] {
  const groups = new Map<string, string[]>();
  for (const text of texts) groups.set(keyOf(text), [...(groups.get(keyOf(text)) ?? []), text]);
  return [...groups.values()].filter((group) => group.length > 1);
}

/** "Allele A" and "Allele a" differ only in a short word, so they show nothing. */
function differInLongWord([first, ...others]: readonly string[]): boolean {
  const long = wordsOf(first).filter((word) => LONG_WORD.test(word));
  return others.some((other) => long.some((word) => !unspaced(other).includes(word)));
}

/** Each rarer spelling with the commonest one of its level. `counts` has the cells of each spelling. */
export function respellings(counts: ReadonlyMap<string, number>): Map<string, string> {
  const texts = [...counts.keys()];
  const inAnyCase = grouped(texts, (text) => unspaced(text).toLowerCase());
  if (inAnyCase.length === 0) return new Map();
  const hasMeaningfulCase = texts.some((text) => MIXED_CASE.test(text) || PAIRED_LETTERS.test(text));
  // Where "High" stands beside "high", "Low" is "low" too.
  const isCareless = inAnyCase.some(differInLongWord) || texts.every((text) => /^(?:yes|no)$/i.test(text));
  const groups = isCareless && !hasMeaningfulCase ? inAnyCase : grouped(texts, unspaced);
  return new Map(
    groups.flatMap((group) => {
      const [commonest, ...rarer] = group.toSorted(
        (a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0) || (a < b ? 1 : -1),
      );
      return rarer.map((text) => [text, commonest] as const);
    }),
  );
}

/** The column with each spelling a level of its own. */
export const apart = (column: Column): Column => column.respelled?.apart() ?? column;

/** The level that a text names, in whichever of the column's spellings. */
export const levelNamed = (column: Column, text: string): string => column.respelled?.levelOf().get(text) ?? text;

/** The levels of another file's column, under the names that they have in `like`. Two may then share a name. */
export function spelledAs(like: Column, column: Column): Levels {
  const { names, codes } = apart(column).levels();
  const known = new Set(like.levels().names);
  const counts = new Map([...names.map((name) => [name, 1] as const), ...[...known].map((name) => [name, 2] as const)]);
  const unseen = like.respelled ? respellings(counts) : undefined;
  const levelOf = (name: string) => (known.has(name) ? name : (unseen?.get(name) ?? name));
  return { names: names.map((name) => levelOf(levelNamed(like, name))), codes };
}
