// Least squares on the untreated rows, which can be done again without any one cluster at little cost.
//
// One effect, whose levels each lie within a cluster, is swept out. The regressors and the other effects' levels are
// the unknowns of normal equations. A cluster touches few of them, so leaving it out solves only for those.
import type { Partition } from "../../numeric/partition";
import { rowStart, Semidefinite } from "../../numeric/semidefinite";
import {
  combination,
  bucketed,
  type Columns,
  dot,
  indicesWhere,
  moments,
  once,
  remembered,
  unit,
} from "../../numeric/vectors";

export interface Problem {
  readonly x: Columns;
  readonly y: Float64Array;
  readonly weights: Float64Array;
  /** 1 for each row that takes no part in the fit. */
  readonly isTreated: Uint8Array;
  /** Without one, all the rows are one level that is not swept. */
  readonly swept?: Partition;
  readonly effects: readonly Partition[];
}

/** How the unknowns move without one cluster. `freedom` is where they could then move unseen. */
export interface Shift {
  readonly change: Float64Array;
  readonly freedom?: Float64Array;
}

/** A sum of rows of the design, which has few entries. */
class SparseSum {
  readonly values: Float64Array;
  places: number[] = [];
  private readonly isListed: Uint8Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.isListed = new Uint8Array(size);
  }

  add(place: number, value: number): void {
    if (!this.isListed[place]) this.places.push(place);
    this.isListed[place] = 1;
    this.values[place] += value;
  }

  clear(): void {
    for (const place of this.places) this.values[place] = this.isListed[place] = 0;
    this.places = [];
  }
}

export class Untreated {
  /** Of the unknowns. The regressors come first, each in units of its spread. */
  readonly size: number;
  readonly scales: readonly number[];
  /** The rows, with each swept level's together. */
  readonly order: Int32Array;
  readonly equations: Semidefinite;
  readonly solution: Float64Array;
  /** Each row's response less its prediction. */
  readonly departures: Float64Array;
  /** Each row has `width` entries, at these places. */
  private readonly width: number;
  private readonly places: Int32Array;
  private readonly entries: Float64Array;
  private readonly level: SparseSum;
  private readonly complements = new Map<string, Float64Array>();

  constructor(readonly problem: Problem) {
    const { x, y, swept, effects } = problem;
    const all = indicesWhere(y.length, () => true);
    this.order = swept ? bucketed(swept.codes, swept.count, all).order : all;
    this.scales = x.map((column) => moments(column).spread || 1);
    const width = (this.width = x.length + effects.length);
    this.places = new Int32Array(width * y.length);
    this.entries = new Float64Array(width * y.length).fill(1);
    let size = 0;
    x.forEach((column, j) => {
      for (let i = 0; i < y.length; i++) {
        this.places[i * width + j] = j;
        this.entries[i * width + j] = column[i] / this.scales[j];
      }
      size++;
    });
    effects.forEach(({ codes, count }, k) => {
      for (let i = 0; i < y.length; i++) this.places[i * width + x.length + k] = size + codes[i];
      size += count;
    });
    this.size = size;
    this.level = new SparseSum(size);
    const everyPlace = indicesWhere(size, () => true);
    const { products, squares } = this.productsIn(this.order, everyPlace, size);
    this.equations = new Semidefinite(size, products, squares);
    const centred = this.departuresIn(this.order, new Float64Array(size), y, new Float64Array(y.length));
    this.solution = this.equations.solve(this.scoresIn(this.order, centred, everyPlace, size));
    this.departures = this.departuresIn(this.order, this.solution, y, centred);
  }

  /** Calls `visit` with the rows of each swept level. */
  private eachLevel(rows: Int32Array, visit: (own: Int32Array) => void): void {
    const codes = this.problem.swept?.codes;
    for (let from = 0, to = 1; from < rows.length; from = to++) {
      while (to < rows.length && (!codes || codes[rows[to]] === codes[rows[from]])) to++;
      visit(rows.subarray(from, to));
    }
  }

  /** Leaves in `level` the weighted sum of these untreated rows, and gives their weight. Nothing, where nothing is swept. */
  private summed(rows: Int32Array): number {
    const { places, entries, width, level } = this;
    const { weights, isTreated, swept } = this.problem;
    level.clear();
    let weight = 0;
    for (let k = 0; swept && k < rows.length; k++) {
      const i = rows[k];
      if (isTreated[i]) continue;
      weight += weights[i];
      for (let at = i * width; at < (i + 1) * width; at++) level.add(places[at], weights[i] * entries[at]);
    }
    return weight;
  }

  /** These rows' part of the normal equations, packed, and its diagonal before the sweep. `index` numbers the unknowns anew. */
  private productsIn(rows: Int32Array, index: Int32Array, size: number) {
    const { places, entries, width, level } = this;
    const { weights, isTreated } = this.problem;
    const [products, squares] = [new Float64Array(rowStart(size)), new Float64Array(size)];
    this.eachLevel(rows, (own) => {
      for (const i of own) {
        if (isTreated[i]) continue;
        for (let at = i * width; at < (i + 1) * width; at++) {
          const [start, entry] = [rowStart(index[places[at]]), weights[i] * entries[at]];
          squares[index[places[at]]] += entry * entries[at];
          for (let other = i * width; other <= at; other++)
            products[start + index[places[other]]] += entry * entries[other];
        }
      }
      const weight = this.summed(own);
      for (const place of level.places) {
        const [start, mean] = [rowStart(index[place]), level.values[place] / weight];
        for (const other of level.places)
          if (other <= place) products[start + index[other]] -= mean * level.values[other];
      }
    });
    return { products, squares };
  }

  /** The untreated rows' products with residuals that add up to 0 in each swept level. */
  private scoresIn(rows: Int32Array, residuals: Float64Array, index: Int32Array, size: number): Float64Array {
    const { places, entries, width } = this;
    const { weights, isTreated } = this.problem;
    const scores = new Float64Array(size);
    for (const i of rows)
      for (let at = i * width; !isTreated[i] && at < (i + 1) * width; at++)
        scores[index[places[at]]] += weights[i] * entries[at] * residuals[i];
    return scores;
  }

  /** Fills `into`, at these rows, with the response less what these unknowns and the swept effect predict. */
  departuresIn(rows: Int32Array, unknowns: Float64Array, response: Float64Array | undefined, into: Float64Array) {
    const { places, entries, width } = this;
    const { weights, isTreated, swept } = this.problem;
    this.eachLevel(rows, (own) => {
      let [sum, weight] = [0, 0];
      for (const i of own) {
        let left = response ? response[i] : 0;
        for (let at = i * width; at < (i + 1) * width; at++) left -= entries[at] * unknowns[places[at]];
        into[i] = left;
        sum += isTreated[i] ? 0 : weights[i] * left;
        weight += isTreated[i] ? 0 : weights[i];
      }
      if (swept) for (const i of own) into[i] -= sum / weight;
    });
    return into;
  }

  /** Per sum of treated rows' weighted predictions, its slope in the unknowns. `sumsOf` says which sums a row is in. */
  slopesOf(count: number, sumsOf: (row: number) => readonly number[]): Float64Array[] {
    const { places, entries, width, level } = this;
    const { weights, isTreated } = this.problem;
    const slopes = Array.from({ length: count }, () => new Float64Array(this.size));
    this.eachLevel(this.order, (own) => {
      const weight = this.summed(own);
      for (const i of own)
        for (const sum of isTreated[i] ? sumsOf(i) : []) {
          const slope = slopes[sum];
          for (let at = i * width; at < (i + 1) * width; at++) slope[places[at]] += weights[i] * entries[at];
          for (const place of level.places) slope[place] -= (weights[i] * level.values[place]) / weight;
        }
    });
    return slopes;
  }

  private readonly inverse = once(() =>
    Array.from({ length: this.size }, (_, place) => this.equations.solve(unit(this.size, place))),
  );

  /** The equations of these unknowns once all the others are solved for, packed. Clusters with the same times share them. */
  private complementOn(touched: readonly number[]): Float64Array {
    return remembered(this.complements, touched.join(), () => {
      const inverse = this.inverse();
      const part = Float64Array.from(touched.flatMap((a, k) => touched.slice(0, k + 1).map((b) => inverse[a][b])));
      const own = new Semidefinite(touched.length, part, new Float64Array(touched.length));
      return Float64Array.from(touched.flatMap((_, k) => [...own.solve(unit(touched.length, k)).subarray(0, k + 1)]));
    });
  }

  /** Without these rows, which hold whole swept levels. */
  without(rows: Int32Array): Shift {
    const { places, width, level, size } = this;
    const inverse = this.inverse();
    level.clear();
    for (const i of rows)
      for (let at = i * width; !this.problem.isTreated[i] && at < (i + 1) * width; at++) level.add(places[at], 0);
    // The unknowns that are held at 0 stay there.
    const all = level.places.toSorted((a, b) => a - b);
    const kept = all.flatMap((place, k) => (inverse[place][place] > 0 ? k : []));
    const touched = kept.map((k) => all[k]);
    const index = new Int32Array(size);
    all.forEach((place, k) => (index[place] = k));
    const { products } = this.productsIn(rows, index, all.length);
    const scores = this.scoresIn(rows, this.departures, index, all.length);
    const complement = this.complementOn(touched);
    const left = complement.slice();
    for (let a = 0, at = 0; a < kept.length; a++)
      for (let b = 0; b <= a; b++) left[at++] -= products[rowStart(kept[a]) + kept[b]];
    const diagonal = kept.map((_, a) => complement[rowStart(a) + a]);
    const equations = new Semidefinite(kept.length, left, diagonal);
    const extended = (own: Float64Array) => {
      const forces = new Float64Array(own.length);
      for (let a = 0; a < own.length; a++) {
        const row = complement.subarray(rowStart(a), rowStart(a) + a);
        forces[a] += dot(row, own) + diagonal[a] * own[a];
        for (let b = 0; b < a; b++) forces[b] += row[b] * own[a];
      }
      return combination(
        touched.map((place) => inverse[place]),
        forces,
        new Float64Array(size),
      );
    };
    const freedom = equations.freedom();
    return {
      change: extended(equations.solve(Float64Array.from(kept, (k) => -scores[k]))),
      freedom: freedom && extended(freedom),
    };
  }
}
