import { counted, listed, quoted, rounded, whole } from "../core/phrases";
import { binner, extent, spread } from "../core/plots/reduce";
import type { Levels } from "../core/table/table";
import type { ColumnProfile } from "./sheet-queries";

const BARS = 16;
/** Enough cells to judge a column's width and decimals by. */
export const SAMPLED_ROWS = 200;

type Distribution = Pick<ColumnProfile, "bars" | "summary">;

/** `spell` gives a value as the summary should show it. */
export function histogram(values: Float64Array, spell = (value: number) => rounded(value, 6)): Distribution {
  const [least, greatest] = extent(values);
  if (least > greatest) return { bars: [], summary: "no values" };
  if (least === greatest) return { bars: [1], summary: `always ${spell(least)}` };

  // A few whole numbers get a bar each: equal bins would leave gaps that are not in the data.
  const span = greatest - least + 1;
  const count = span < BARS && values.every((value) => Number.isInteger(value) || Number.isNaN(value)) ? span : BARS;
  const binOf = binner([least, greatest], count);
  const bars = new Array<number>(count).fill(0);
  for (let row = 0; row < values.length; row++) if (Number.isFinite(values[row])) bars[binOf(values[row])]++;
  return { bars, summary: `from ${spell(least)} to ${spell(greatest)}` };
}

export function commonestLevels({ names, codes }: Levels): Distribution {
  const counts = new Int32Array(names.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  const commonest = Array.from(counts.keys())
    .filter((code) => counts[code] > 0)
    .sort((a, b) => counts[b] - counts[a]);
  if (commonest.length === 0) return { bars: [], summary: "no values" };
  const leaders = commonest.slice(0, 4).map((code) => `${quoted(names[code])} (${whole(counts[code])})`);
  return {
    bars: commonest.slice(0, BARS).map((code) => counts[code]),
    summary: `${counted(commonest.length, "level")}: ${listed(leaders, 4, commonest.length)}`,
  };
}

/** `decimal` is absent for text, which has no point to line up. */
export function lengthsOf(texts: readonly string[], decimal?: string): ColumnProfile["lengths"] {
  const lengths = { whole: 0, fraction: 0 };
  for (const text of texts) {
    const point = decimal && text.includes(decimal) ? text.lastIndexOf(decimal) : text.length;
    lengths.whole = Math.max(lengths.whole, point);
    lengths.fraction = Math.max(lengths.fraction, text.length - point);
  }
  return lengths;
}

export function sizesOf(values: Float64Array): ColumnProfile["sizes"] {
  const [least, greatest] = extent(values);
  const largest = least > greatest ? 0 : Math.max(-least, greatest);
  // What rounding leaves of a zero is no guide to the decimals.
  const sizes = values.filter((value) => Number.isFinite(value) && Math.abs(value) > 1e-12 * largest);
  const sample = Float64Array.from(spread(sizes.length, SAMPLED_ROWS), (i) => Math.abs(sizes[i])).sort();
  return { typical: sample[sample.length >> 1] ?? 0, largest };
}

export function countMissing(values: Float64Array): number {
  let missing = 0;
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) missing++;
  return missing;
}
