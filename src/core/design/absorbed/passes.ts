// The passes over the rows that take effects out of a column of independent rows. With a million rows their time is
// that of reading memory, so each does all that it can at once. `scales` is the whitened column of ones, if not ones.
type Scales = Float64Array | undefined;

export function addLevelSums(sums: Float64Array, levels: Int32Array, scales: Scales, x: Float64Array): void {
  for (let i = 0; i < levels.length; i++) sums[levels[i]] += scales ? scales[i] * x[i] : x[i];
}

/** The same of what the `effects` of some `others` levels leave of x. */
export function addSumsOfRest(
  sums: Float64Array,
  levels: Int32Array,
  scales: Scales,
  x: Float64Array,
  others: Int32Array,
  effects: Float64Array,
): void {
  for (let i = 0; i < levels.length; i++) {
    const scale = scales ? scales[i] : 1;
    sums[levels[i]] += scale * (x[i] - scale * effects[others[i]]);
  }
}

/** The same of those effects alone. */
export function addSumsOfEffects(
  sums: Float64Array,
  levels: Int32Array,
  scales: Scales,
  others: Int32Array,
  effects: Float64Array,
): void {
  for (let i = 0; i < levels.length; i++) sums[levels[i]] += (scales ? scales[i] * scales[i] : 1) * effects[others[i]];
}

export function subtractEffects(x: Float64Array, scales: Scales, levels: Int32Array, effects: Float64Array): void {
  for (let i = 0; i < levels.length; i++) x[i] -= (scales ? scales[i] : 1) * effects[levels[i]];
}
