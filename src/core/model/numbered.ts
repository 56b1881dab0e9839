// Labels such as "Week 4" and "Week 12": one text round a number.

/** In "Day -7" the dash is a minus, and in "V-7" it is not. */
const NUMBERED = /^(\D*?)((?:(?<!\S)-)?\d+(?:\.\d+)?)(\D*?)s?$/;

export function numbered(label: string): { text: string; number: number } | undefined {
  const [, before, number, after] = NUMBERED.exec(label) ?? [];
  return number === undefined ? undefined : { text: `${before}#${after}`, number: Number(number) };
}

/**
 * Levels in the order of their numbers, where two or more share a text. A label such as "Baseline" keeps its place,
 * and so do all where several texts are numbered.
 */
export function inNumberedOrder(levels: readonly string[]): string[] {
  const labels = levels.map(numbered);
  const places = [...levels.keys()].filter((place) => labels[place]);
  if (places.some((place) => labels[place]?.text !== labels[places[0]]?.text)) return [...levels];
  const sorted = places.toSorted((a, b) => (labels[a]?.number ?? 0) - (labels[b]?.number ?? 0));
  const ordered = [...levels];
  places.forEach((place, k) => (ordered[place] = levels[sorted[k]]));
  return ordered;
}
