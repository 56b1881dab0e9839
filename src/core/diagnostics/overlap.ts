// A response that sums the next several steps, as a year's return in monthly rows does, shares them with its neighbours.
import type { Design } from "../design/design";
import { partsOf } from "../formula/expression";
import { functionOf } from "../functions/registry";
import { dot, moments } from "../numeric/vectors";

/** The longest horizon that is looked for, in steps and as a share of the rows. */
const [LONGEST, LONGEST_SHARE] = [260, 1 / 6];
const MOST_ROWS = 20_000;

/** How many steps the response spans or looks ahead, by its formula or else by its values. Undefined for just one. */
export function horizonOf(design: Design): number | undefined {
  const leads = partsOf(design.response).flatMap((part) =>
    part.kind === "call" && functionOf(part)?.shifts === "later" ? part.args : [],
  );
  const ahead = Math.max(...leads.map((steps) => (steps.kind === "number" ? steps.value : 1)));
  return ahead > 1 ? ahead : overlapIn(design);
}

/** A step enters the sum, and leaves it a horizon later. So the changes have a correlation of −1/2 at that lag alone. */
function overlapIn({ model, layout, observed }: Design): number | undefined {
  if (model.time === undefined || layout.groupCount > 1) return undefined;
  const series = observed.subarray(0, MOST_ROWS);
  const raw = series.subarray(1).map((value, i) => value - series[i]);
  const { mean } = moments(raw);
  const changes = raw.map((change) => change - mean);
  const at = (lag: number) => dot(changes.subarray(lag), changes.subarray(0, -lag)) / dot(changes, changes);
  const noise = 1 / Math.sqrt(changes.length);
  let horizon = 1;
  for (let lag = 2; lag <= Math.min(LONGEST, LONGEST_SHARE * series.length); lag++)
    if (at(lag) < at(horizon)) horizon = lag;
  // A season gives a like dip at half its length, but comes back in full at twice that.
  const isOverlap = horizon > 1 && at(horizon) < -Math.max(0.3, 3.8 * noise) && at(2 * horizon) < 0.1 + 2 * noise;
  return isOverlap ? horizon : undefined;
}
