// Felsenstein's independent contrasts as a square root of a tree's covariance, in time linear in the tips.
import { type Factor, factorOf } from "../factor";

/** From the tips to the root: row `kept` takes the two rows' weighted mean, and row `spent` their contrast. */
export interface Merges {
  readonly kept: number[];
  readonly spent: number[];
  /** The depth of the node where they meet. */
  readonly depths: number[];
  /** How many of the merges, at the start, are of rows at one tip. */
  readonly withinTips: number;
  /** Per group, the row that ends up holding the mean of all. */
  readonly roots: number[];
}

/** `nodes` gives each row's tip. Nodes are in preorder, so going through them backwards meets children first. */
export function mergesOf(
  parents: readonly number[],
  depths: Float64Array,
  nodes: Int32Array,
  groupStarts: Int32Array,
): Merges {
  const atTips: { kept: number; spent: number; node: number }[] = [];
  const above: typeof atTips = [];
  const roots: number[] = [];
  const holder = new Int32Array(parents.length).fill(-1);
  const visitor = new Int32Array(parents.length).fill(-1);
  for (let group = 0; group + 1 < groupStarts.length; group++) {
    const visited: number[] = [];
    for (let row = groupStarts[group]; row < groupStarts[group + 1]; row++) {
      for (let node = nodes[row]; node >= 0 && visitor[node] !== group; node = parents[node]) {
        [visitor[node], holder[node]] = [group, -1];
        visited.push(node);
      }
      if (holder[nodes[row]] < 0) holder[nodes[row]] = row;
      else atTips.push({ kept: holder[nodes[row]], spent: row, node: nodes[row] });
    }
    for (const node of Int32Array.from(visited).sort().reverse()) {
      const parent = parents[node];
      if (parent < 0) roots.push(holder[node]);
      else if (holder[parent] < 0) holder[parent] = holder[node];
      else above.push({ kept: holder[parent], spent: holder[node], node: parent });
    }
  }
  const all = [...atTips, ...above];
  return {
    kept: all.map(({ kept }) => kept),
    spent: all.map(({ spent }) => spent),
    depths: all.map(({ node }) => depths[node]),
    withinTips: atTips.length,
    roots,
  };
}

/** Of weight·C + diag(noise). Depths that tips share are multiplied by `lambda`; a tip's own depth is not. */
export function contrastFactor(
  { kept, spent, depths, withinTips, roots }: Merges,
  tipDepths: Float64Array,
  lambda: number,
  weight = 1,
  noise?: Float64Array,
): Factor | undefined {
  const count = kept.length;
  // Per row, the variance of what it holds: a tip's value at first, then the estimate of an ancestor's.
  const variances = tipDepths.map((depth, row) => weight * depth + (noise?.[row] ?? 0));
  const spreads = new Float64Array(count);
  const shares = new Float64Array(count);
  let logDeterminant = 0;
  for (let m = 0; m < count; m++) {
    const shared = weight * (m < withinTips ? 1 : lambda) * depths[m];
    const first = Math.max(0, variances[kept[m]] - shared);
    const second = Math.max(0, variances[spent[m]] - shared);
    spreads[m] = Math.sqrt(first + second);
    shares[m] = first / (first + second);
    variances[kept[m]] = shared + shares[m] * second;
    logDeterminant += Math.log(first + second);
  }
  for (const row of roots) logDeterminant += Math.log(variances[row]);
  if (!Number.isFinite(logDeterminant)) return undefined;
  const scaleRoots = (x: Float64Array, power: number) => roots.forEach((row) => (x[row] *= variances[row] ** power));
  return factorOf(logDeterminant, {
    solve(x) {
      for (let m = 0; m < count; m++) {
        const difference = x[spent[m]] - x[kept[m]];
        x[kept[m]] += shares[m] * difference;
        x[spent[m]] = difference / spreads[m];
      }
      scaleRoots(x, -0.5);
    },
    multiply(x) {
      scaleRoots(x, 0.5);
      for (let m = count - 1; m >= 0; m--) {
        const difference = x[spent[m]] * spreads[m];
        x[spent[m]] = (x[kept[m]] -= shares[m] * difference) + difference;
      }
    },
    solveTransposed(x) {
      scaleRoots(x, -0.5);
      for (let m = count - 1; m >= 0; m--)
        x[kept[m]] -= x[spent[m]] = shares[m] * x[kept[m]] + x[spent[m]] / spreads[m];
    },
    multiplyTransposed(x) {
      for (let m = 0; m < count; m++)
        x[spent[m]] = spreads[m] * (x[spent[m]] - shares[m] * (x[kept[m]] += x[spent[m]]));
      scaleRoots(x, 0.5);
    },
  });
}
