// Maxima that a search from one guess misses. They come from a misfit: of the formula, when the variances decide which
// rows the line passes near, or of the variances, when a free correlation matrix makes up for them.
import type { Parameterisation } from "../covariance/parameter";
import { plainGuess } from "../numeric/boundaries";
import type { Point } from "../numeric/derivatives";
import { descend, distanceBetween, type Minimum, within } from "../numeric/descent";
import { Random } from "../numeric/random";
import type { Search } from "../numeric/search";
import type { Likelihood } from "./likelihood";

/** Operations that further descents may spend, though the fewest are always made. */
const BUDGET = 1.5e9;
const [FEWEST, MOST, PROBES] = [5, 32, 8];
/** Signs of a misfit: the share of the whitened residuals' squares that another β removes, and a guess that was far out. */
const [MISFIT, FAR] = [0.1, 0.4];

/** The best point with its `loose` axes moved: all alike at first, then at random and further and further. */
function startsAround(
  parameterisation: Parameterisation,
  best: Point,
  loose: readonly number[],
  count: number,
): Point[] {
  const random = new Random(1);
  const alike = [1.2, -1.2, 0.6, 2.4, -2.4];
  return Array.from({ length: count }, (_, k) => {
    const noise = random.normals(new Float64Array(best.length));
    const drawn = (axis: number) => (k % 2) * best[axis] + noise[axis] * (0.7 + 0.7 * (k % 3));
    return within(
      parameterisation.axes,
      best.map((entry, axis) => (loose.includes(axis) ? (alike[k] ?? drawn(axis)) : entry)),
    );
  });
}

export function withOtherMaxima(likelihood: Likelihood, parameterisation: Parameterisation, found: Search): Search {
  const { covariance } = likelihood;
  const { axes } = parameterisation;
  const ownerOf = (axis: number) => covariance.parameters[covariance.free[axis]].owner;
  const guessed = [...axes.keys()].filter((axis) => ownerOf(axis) === "correlation" && axes[axis].grid.length === 1);
  const loose = [...axes.keys()].filter((axis) => ownerOf(axis) === "variance" || guessed.includes(axis));
  // Where a few rows can be fitted exactly the likelihood has no top. Such an end is taken only if the first search finds it.
  const isProper = ({ point, converged, atSingularity }: Minimum) =>
    converged &&
    !atSingularity &&
    !covariance.isSingular(parameterisation.values(point)) &&
    loose.every((axis) => Math.abs(point[axis]) < 0.9 * axes[axis].upper);
  if (loose.length === 0 || !isProper(found.best)) return found;
  const descent = likelihood.cost * (40 + 10 * axes.length);
  const count =
    loose.length === 1 ? FEWEST : Math.min(MOST, 6 * loose.length, Math.max(FEWEST, Math.floor(BUDGET / descent)));
  const starts = startsAround(parameterisation, found.best.point, loose, count);
  const guess = plainGuess(axes);
  const isGuessFar = guessed.some((axis) => Math.abs(found.best.point[axis] - guess[axis]) > FAR);
  const probes = starts.slice(0, loose.length === 1 ? 2 : PROBES);
  if (!isGuessFar && !probes.some((start) => likelihood.misfit(parameterisation.values(start)) > MISFIT)) return found;

  const objective = likelihood.on(parameterisation);
  const minima = [found.best];
  const isKnown = (point: Point) => minima.some((known) => distanceBetween(known.point, point) < 0.02);
  let tried = 0;
  for (let improper = 0; tried < starts.length && improper < FEWEST; tried++) {
    const minimum = descend(objective, axes, starts[tried], isKnown);
    if (!isProper(minimum)) improper++;
    else if (!isKnown(minimum.point) && minima.every(({ value }) => Math.abs(value - minimum.value) > 1e-4))
      minima.push(minimum);
  }
  const best = minima.reduce((least, minimum) => (minimum.value < least.value ? minimum : least));
  return { best, starts: found.starts + tried, minima: found.minima + minima.length - 1 };
}
