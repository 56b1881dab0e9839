// Ways to make many numbers few. All of them pass over NaN and infinite values.

export type Numbers = Float64Array | readonly number[];

/** The least and the greatest; [Infinity, -Infinity] when there is none. */
export function extent(values: Numbers): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}

/** Which of `count` equal bins from `least` to `greatest` holds a value. */
export function binner([least, greatest]: readonly [number, number], count: number): (value: number) => number {
  const perUnit = greatest > least ? count / (greatest - least) : 0;
  return (value) => Math.min(count - 1, Math.floor((value - least) * perUnit));
}

/** At most `most` of the indices below `count`, evenly spread, the first and the last among them. */
export function spread(count: number, most: number): number[] {
  const kept = Math.min(count, most);
  return Array.from({ length: kept }, (_, i) => (kept > 1 ? Math.round((i * (count - 1)) / (kept - 1)) : 0));
}

/** The values that occur, where they are few, short to write and far enough apart to label an axis. */
export function fewValues(values: Float64Array): number[] | undefined {
  const seen = new Set<number>();
  for (let i = 0; i < values.length; i++) if (seen.add(values[i]).size > 8) return undefined;
  const sorted = [...seen].sort((a, b) => a - b);
  const room = (sorted[sorted.length - 1] - sorted[0]) / 10;
  const isLegible = (value: number, k: number) =>
    String(value).length <= 4 && (k === 0 || value - sorted[k - 1] >= room);
  return sorted.every(isLegible) ? sorted : undefined;
}
