// Errors whose correlation decays geometrically: each is a multiple of the one before it, plus an innovation.
import { rFactorFrom } from "../../numeric/qr";
import { bucketed, type Columns } from "../../numeric/vectors";
import { type Factor, factorOf } from "../factor";
import type { Parameter } from "../parameter";
import type { Correlation } from "../structure";
import { noisyMarkovFactor } from "./noisy-markov";

/** Rows sorted into kinds by their distance from the row before. Kind 0 starts a series. */
export interface Gaps {
  readonly kinds: Int32Array;
  readonly lengths: readonly number[];
  readonly counts: readonly number[];
}

export function gapsOf(times: Float64Array, groupStarts: Int32Array): Gaps {
  const kinds = new Int32Array(times.length);
  const lengths = [Infinity];
  const counts = [groupStarts.length - 1];
  const known = new Map<number, number>();
  for (let group = 0, kind = 0; group + 1 < groupStarts.length; group++)
    for (let i = groupStarts[group] + 1; i < groupStarts[group + 1]; i++) {
      const length = times[i] - times[i - 1];
      if (length !== lengths[kind]) {
        kind = known.get(length) ?? lengths.length;
        known.set(length, kind);
        lengths[kind] = length;
        counts[kind] ??= 0;
      }
      kinds[i] = kind;
      counts[kind]++;
    }
  return { kinds, lengths, counts };
}

/** The median distance between successive times; undefined if no row has an earlier one. */
export function usualGap({ lengths, counts }: Gaps): number | undefined {
  const kinds = lengths
    .map((_, kind) => kind)
    .filter((kind) => kind > 0 && lengths[kind] > 0)
    .sort((a, b) => lengths[a] - lengths[b]);
  let left = kinds.reduce((sum, kind) => sum + counts[kind], 0) / 2;
  const middle = kinds.find((kind) => (left -= counts[kind]) <= 0);
  return middle === undefined ? undefined : lengths[middle];
}

/** The least distance between successive rows that are apart at all. */
export function smallestGap({ lengths }: Gaps): number | undefined {
  const least = lengths.reduce((found, length) => (length > 0 && length < found ? length : found), Infinity);
  return least === Infinity ? undefined : least;
}

export const NO_PAIRS = "no group has more than one row. Choose a Group that several rows share, or none";

/** Per kind of gap: the correlation across it, and the innovation's standard deviation. */
export interface Links {
  readonly carried: Float64Array;
  readonly spreads: Float64Array;
  readonly logDeterminant: number;
}

/** The search's inner loop. Arrays that are arguments are read faster than those of a closure. */
function quasiDifference(x: Float64Array, kinds: Int32Array, carried: Float64Array, inverseSds: Float64Array): void {
  let before = 0;
  for (let i = 0; i < x.length; i++) {
    const kind = kinds[i];
    const now = x[i];
    x[i] = (now - carried[kind] * before) * inverseSds[kind];
    before = now;
  }
}

export function markovFactor(kinds: Int32Array, { carried, spreads, logDeterminant }: Links): Factor {
  const inverseSds = spreads.map((spread) => 1 / spread);
  return factorOf(logDeterminant, {
    solve: (x) => quasiDifference(x, kinds, carried, inverseSds),
    solveTransposed(x) {
      for (let i = 1; i < x.length; i++) x[i - 1] -= carried[kinds[i]] * (x[i] *= inverseSds[kinds[i]]);
    },
    multiply(x) {
      for (let i = 1; i < x.length; i++) x[i] = carried[kinds[i]] * x[i - 1] + spreads[kinds[i]] * x[i];
    },
    multiplyTransposed(x) {
      for (let i = x.length - 1; i > 0; i--) {
        x[i - 1] += carried[kinds[i]] * x[i];
        x[i] *= spreads[kinds[i]];
      }
    },
  });
}

function gather(
  column: Float64Array,
  rows: Int32Array,
  from: number,
  to: number,
  back: number,
  block: Float64Array,
  offset: number,
): void {
  if (rows[to - 1] - rows[from] === to - 1 - from)
    block.set(column.subarray(rows[from] - back, rows[to - 1] + 1 - back), offset);
  else for (let i = from; i < to; i++) block[offset++] = column[rows[i] - back];
}

/** Per kind of gap, the R factor of its rows beside the rows before them: all that whitening needs of them. */
function pairRFactors(columns: Columns, { kinds, lengths }: Gaps): Columns[] {
  const { order, starts } = bucketed(kinds, lengths.length);
  const width = columns.length;
  return lengths.map((_, kind) => {
    const rows = order.subarray(starts[kind], starts[kind + 1]);
    return rFactorFrom(2 * width, rows.length, (j, from, to, block, offset) =>
      gather(columns[j % width], rows, from, to, +(j >= width && kind > 0), block, offset),
    );
  });
}

/** `decay` gives, for the parameter's value, the sign and the log size of the correlation one unit of time apart. */
export function markovCorrelation(
  times: Float64Array,
  gaps: Gaps,
  parameter: Parameter,
  decay: (value: number) => [sign: number, log: number],
): Correlation {
  const across = ([sign, log]: [number, number], length: number) =>
    length === 0 ? 1 : (sign < 0 && length % 2 === 1 ? -1 : 1) * Math.exp(log * length);
  const linksAt = (value: number): Links => {
    const rate = decay(value);
    const carried = new Float64Array(gaps.lengths.length);
    const spreads = new Float64Array(gaps.lengths.length).fill(1);
    let logDeterminant = 0;
    for (let kind = 1; kind < carried.length; kind++) {
      carried[kind] = across(rate, gaps.lengths[kind]);
      spreads[kind] = gaps.lengths[kind] === 0 ? 0 : Math.sqrt(-Math.expm1(2 * rate[1] * gaps.lengths[kind]));
      logDeterminant += 2 * gaps.counts[kind] * Math.log(spreads[kind]);
    }
    return { carried, spreads, logDeterminant };
  };
  return {
    parameters: [parameter],
    factor: ([value]) => markovFactor(gaps.kinds, linksAt(value)),
    plusDiagonal: ([value], weight, noise) => noisyMarkovFactor(gaps.kinds, linksAt(value), weight, noise),
    hasTies: gaps.lengths.includes(0),
    entries([value]) {
      const rate = decay(value);
      return (row, other) => across(rate, Math.abs(times[row] - times[other]));
    },
    reduce(columns) {
      const height = 2 * columns.length;
      if (4 * height * gaps.lengths.length > times.length) return undefined;
      const rFactors = pairRFactors(columns, gaps);
      const whitened = columns.map(() => new Float64Array(height * rFactors.length));
      return ([value]) => {
        const { carried, spreads, logDeterminant } = linksAt(value);
        whitened.forEach((column, j) =>
          rFactors.forEach((rFactor, kind) => {
            const [now, before] = [rFactor[j], rFactor[j + columns.length]];
            for (let i = 0; i < height; i++)
              column[kind * height + i] = (now[i] - carried[kind] * before[i]) / spreads[kind];
          }),
        );
        return { columns: whitened, logDeterminant };
      };
    },
  };
}
