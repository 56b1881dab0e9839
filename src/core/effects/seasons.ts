// A date's mean falls in some one month. Where each month has its own effect, a mean must be averaged over them all.
import { withoutFactor } from "../formula/literals";
import type { Design } from "../design/design";
import { seasonFunction } from "../functions/calendar";

/** For each season that the formula gives this column, its date nearest to `mean`. Undefined where it gives none. */
export function datesOfSeasons({ encoder }: Design, name: string, dates: Float64Array, mean: number) {
  const seasons = encoder.variables.flatMap(({ expression, levels }) => {
    const inner = withoutFactor(expression);
    if (!levels || inner.kind !== "call" || inner.args[0].kind !== "name" || inner.args[0].name !== name) return [];
    return seasonFunction(inner.name) ?? [];
  });
  if (seasons.length === 0) return undefined;
  const nearest = new Map<string, number>();
  for (const date of new Set(dates)) {
    const season = seasons.map((of) => of(date)).join();
    if (Math.abs(date - mean) < Math.abs((nearest.get(season) ?? Infinity) - mean)) nearest.set(season, date);
  }
  return [...nearest.values()].sort((a, b) => a - b);
}
