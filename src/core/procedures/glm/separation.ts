// Where some regressors tell the zeros from the rest, the likelihood has no top: it rises for ever in one direction.
import type { Covariance } from "../../covariance/covariance";
import type { Design } from "../../design/design";
import type { Separation } from "../../design/working";
import { solve } from "../../fit/fit";
import { ML } from "../../model/procedure";
import { forwardSolve } from "../../numeric/qr";
import { dot } from "../../numeric/vectors";
import { IDLE, type Rows } from "./rows";

/** A step in η under the first share of the longest is no step, and one over the second marks its row. */
const [STILL, MOVING] = [1e-7, 1e-4];
/** Under this, the longest step is that of a fit that is settling. */
const RUNNING = 0.01;
/** An estimate whose variance grows this much without the separated rows has nothing else to rest on. */
const UNSUPPORTED = 1e4;

/** A step that takes rows only towards the edge that they are at can be repeated for ever. These are its rows. */
export function rowsRunningAway(rows: Rows, from: Float64Array, to: Float64Array): Uint8Array | undefined {
  const { y, separated } = rows;
  const { family } = rows.outcome;
  let [towards, otherwise] = [0, 0];
  for (let i = 0; i < y.length; i++) {
    if (separated?.[i]) continue;
    const step = to[i] - from[i];
    if (step * family.edge(y[i]) > 0) towards = Math.max(towards, Math.abs(step));
    else otherwise = Math.max(otherwise, Math.abs(step));
  }
  if (!(towards > RUNNING && otherwise < STILL * towards)) return undefined;
  return Uint8Array.from(y, (_, i) => separated?.[i] || +(Math.abs(to[i] - from[i]) > MOVING * towards));
}

export function separationOf(design: Design, covariance: Covariance, rows: Uint8Array): Separation {
  const rFactorWith = (weight: number) => {
    const layout = design.layout.weighted(Float64Array.from(rows, (isSeparated) => (isSeparated ? weight : 1)));
    return solve({ ...design, layout }, covariance.reweighted(layout), new Float64Array(0), ML).rFactor;
  };
  const rFactors = [rFactorWith(IDLE), rFactorWith(1)];
  return {
    rows,
    isUnbounded(weights) {
      const [without, within] = rFactors.map((rFactor) => forwardSolve(rFactor, weights));
      return dot(without, without) > UNSUPPORTED * dot(within, within);
    },
  };
}
