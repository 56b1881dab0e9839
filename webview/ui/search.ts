/** A list draws no more than this many matches; the search finds the rest. */
export const MOST_SHOWN = 150;
/** From this many items on, a list has a search box. */
export const SEARCHABLE = 9;

const folded = (text: string) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** The items whose text holds every word of the search, whatever its case and accents. */
export function matching<Item>(items: readonly Item[], search: string, textOf: (item: Item) => string) {
  const words = folded(search).split(/\s+/).filter(Boolean);
  return words.length === 0
    ? items
    : items.filter((item) => words.every((word) => folded(textOf(item)).includes(word)));
}
