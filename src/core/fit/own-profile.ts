// The profile-likelihood interval of a parameter that is searched like a standard deviation, from 0 up.
import type { OwnProfile } from "./fit";

/** No interval reaches past this coordinate. */
const FURTHEST = 20;

/** Where the root of twice the fall is `depth`, between two coordinates that lie on either side of that. */
function crossing(
  miss: (coordinate: number) => number,
  inner: number,
  outer: number,
  atInner: number,
  atOuter: number,
) {
  // False position, with the Illinois rule against an end that never moves.
  for (let round = 0; round < 40 && Math.abs(atOuter) > 1e-4; round++) {
    const next = inner + (outer - inner) * (Number.isFinite(atOuter) ? atInner / (atInner - atOuter) : 0.5);
    const atNext = miss(next);
    if (atNext * atOuter < 0) [inner, atInner] = [outer, atOuter];
    else atInner /= 2;
    [outer, atOuter] = [next, atNext];
  }
  return outer;
}

/** Ascending. An end is infinite where the likelihood never falls far enough. */
export function ownInterval({ coordinate, fallAt, figureAt }: OwnProfile, depth: number): number[] {
  const miss = (at: number) => Math.sqrt(2 * Math.max(0, fallAt(at))) - depth;
  const endOn = (side: number) => {
    let [inner, atInner] = [coordinate, -depth];
    for (let step = 0.2; step < FURTHEST; step *= 2) {
      const outer = Math.max(0, coordinate + side * step);
      const atOuter = miss(outer);
      if (atOuter > 0) return crossing(miss, inner, outer, atInner, atOuter);
      if (outer === 0) return 0;
      [inner, atInner] = [outer, atOuter];
    }
    return Infinity;
  };
  const figureOf = (at: number) => (at === Infinity ? (figureAt(2) > figureAt(1) ? Infinity : 0) : figureAt(at));
  return [endOn(-1), endOn(1)].map(figureOf).sort((a, b) => a - b);
}
