/** Rows in order of group and then of time. */
export interface Series {
  /** Where each group starts, and then the number of rows. */
  readonly starts: ArrayLike<number>;
  /** Each row's time in whole steps, rising within a group. */
  readonly steps: ArrayLike<number>;
}

export interface Autocorrelation {
  readonly lag: number;
  readonly value: number;
  readonly pairs: number;
}

/**
 * For each lag from 1 to `most` that has any pairs: the mean product of residuals that many steps apart in one group,
 * over their mean square. Dividing by the pairs, not the rows, keeps short groups and gaps from shrinking it.
 */
export function autocorrelations(residuals: Float64Array, { starts, steps }: Series, most: number): Autocorrelation[] {
  const sums = new Float64Array(most + 1);
  const pairs = new Float64Array(most + 1);
  for (let group = 0; group + 1 < starts.length; group++) {
    const end = starts[group + 1];
    for (let i = starts[group]; i < end; i++) {
      for (let j = i; j < end && steps[j] - steps[i] <= most; j++) {
        const product = residuals[i] * residuals[j];
        if (Number.isNaN(product)) continue;
        sums[steps[j] - steps[i]] += product;
        pairs[steps[j] - steps[i]]++;
      }
    }
  }
  const meanSquare = sums[0] / pairs[0];
  const all = Array.from(sums, (sum, lag) => ({ lag, value: sum / pairs[lag] / meanSquare, pairs: pairs[lag] }));
  return all.filter(({ lag, value }) => lag > 0 && Number.isFinite(value));
}

/** By Durbin and Levinson's recursion. It ends at a lag with no pairs, or where no series could have these values. */
export function partialAutocorrelations(acf: readonly Autocorrelation[]): Autocorrelation[] {
  const partial: Autocorrelation[] = [];
  let weights: number[] = [];
  let unexplained = 1;
  for (const [order, { lag, value, pairs }] of acf.entries()) {
    const last = (value - weights.reduce((sum, weight, j) => sum + weight * acf[order - 1 - j].value, 0)) / unexplained;
    if (lag !== order + 1 || !(Math.abs(last) < 1)) break;
    weights = [...weights.map((weight, j, earlier) => weight - last * earlier[order - 1 - j]), last];
    unexplained *= 1 - last * last;
    partial.push({ lag, value: last, pairs });
  }
  return partial;
}
