// Whether a series is correlated at any distance up to a good part of its length.

/** In standard deviations. About one white series in a thousand goes beyond it at some length. */
const SURPRISING = 3.8;
const FEWEST_BLOCKS = 2;

/** Wilson and Hilferty's normal score of a χ². */
function normalScore(statistic: number, df: number): number {
  const variance = 2 / (9 * df);
  return (Math.cbrt(statistic / df) - 1 + variance) / Math.sqrt(variance);
}

/** The sums of blocks of white noise vary as its entries do, for blocks of 2, 4, 8 and so on. */
export function isWhite(residuals: Float64Array): boolean {
  const sums = residuals.slice();
  const meanSquare = sums.reduce((sum, value) => sum + value * value, 0) / sums.length;
  for (let count = sums.length >> 1; count >= FEWEST_BLOCKS; count >>= 1) {
    let squares = 0;
    for (let i = 0; i < count; i++) {
      sums[i] = (sums[2 * i] + sums[2 * i + 1]) * Math.SQRT1_2;
      squares += sums[i] * sums[i];
    }
    if (Math.abs(normalScore(squares / meanSquare, count)) > SURPRISING) return false;
  }
  return true;
}
