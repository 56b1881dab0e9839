// A long file holds several series on the same times. One of its columns tells them apart.
import { quoteName } from "../formula/expression";
import { quoted } from "../phrases";
import type { Remedy } from "../problems";
import type { Frame } from "./frame";
import { forEachPair, type Sequence } from "./steps";

/** Each column that is tried must be read. */
const MOST_TRIED = 30;
/** Where no Group is chosen, any other column is more likely that. */
const INDICATOR_NAME = /unit|indic|measure|series|element|variable|param|test|item/i;

/** Filters that keep one series, by the column of fewest levels that differs wherever a time comes twice. */
export function oneSeriesRemedies({ table, model }: Frame, sequence: Sequence, keys: Float64Array): Remedy[] {
  const pairs: [number, number][] = [];
  forEachPair(sequence, (earlier, later) => void (keys[earlier] === keys[later] && pairs.push([earlier, later])));
  // A few repeats are a slip in one series.
  if (4 * pairs.length < sequence.order.length) return [];
  const [found] = table.names
    .filter((name) => model.group !== undefined || INDICATOR_NAME.test(name))
    .filter((name) => table.typeOf(name) === "category")
    .slice(0, MOST_TRIED)
    .map((name) => ({ name, ...table.column(name).levels() }))
    .filter(({ names }) => 3 * names.length <= sequence.order.length)
    .filter(({ codes }) => pairs.every(([a, b]) => codes[a] >= 0 && codes[b] >= 0 && codes[a] !== codes[b]))
    .sort((a, b) => a.names.length - b.names.length);
  if (!found) return [];
  return pairs[0].map((row) => {
    const level = found.names[found.codes[row]];
    const own = `${quoteName(found.name)} == ${JSON.stringify(level)}`;
    const filter = model.filter?.trim() ? `(${model.filter}) & ${own}` : own;
    return { label: `Keep only the rows where ${found.name} is ${quoted(level)}`, patch: { filter } };
  });
}
