/** Seeded random numbers (a small fast counting generator), the same on every machine. */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number) {
    this.state = Int32Array.of(0x9e3779b9, seed, seed / 2 ** 32, 1);
    for (let round = 0; round < 20; round++) this.uniform();
  }

  /** In (0, 1). */
  uniform(): number {
    const state = this.state;
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return ((sum >>> 0) + 0.5) / 2 ** 32;
  }

  /** Fills with standard normal draws, by Marsaglia's polar method. */
  normals(into: Float64Array): Float64Array {
    for (let i = 0; i < into.length;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      into[i++] = u * scale;
      if (i < into.length) into[i++] = v * scale;
    }
    return into;
  }
}
