// Adds effects that cut across the blocks of the covariance so far. The update is that of nested.ts, but U is never
// stored, and U'U is one dense matrix for each set of levels that the rows connect.
import { addFromPlaces, addToPlaces, type Crossing } from "../../numeric/crossing";
import { addScaled, type Columns, total } from "../../numeric/vectors";
import { chained, type Factor } from "../factor";
import { type NestedSum, updateFactor } from "./nested";

/** `alone` is given where `inner` is nothing but that nested sum. */
export function plusCrossed(
  inner: Factor,
  crossing: Crossing,
  loadings: Columns,
  alone?: NestedSum,
): Factor | undefined {
  const { places, starts } = crossing;
  const cells = alone
    ? crossing.productsBeside(alone.whitened, (level, w, first) => alone.roots.solveLevel(level, w, first, 0), loadings)
    : crossing.productsBySolving(inner, loadings);
  const roots = crossing.factor(cells, () => 1);
  if (typeof roots === "number") return undefined;
  const own = updateFactor({
    logDeterminant: total(roots.map(({ logDeterminant }) => logDeterminant)),
    project(x) {
      const weighted = x.slice();
      inner.solveTransposed([weighted]);
      const effects = new Float64Array(crossing.count);
      places.forEach((own, k) => addToPlaces(effects, own, loadings[k], weighted));
      return effects;
    },
    addExpanded(x, effects) {
      const added = new Float64Array(x.length);
      places.forEach((own, k) => addFromPlaces(added, 1, own, loadings[k], effects));
      inner.solve([added]);
      addScaled(x, 1, added);
    },
    solve: (effects, shift) => roots.forEach((root, set) => root.solve(effects, starts[set], shift)),
    solveTransposed: (effects, shift) =>
      roots.forEach((root, set) => root.solveTransposed(effects, starts[set], shift)),
  });
  return chained(inner, own);
}
