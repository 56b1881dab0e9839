// Z·G·Z' of all a formula's random terms, added to the covariance of the rows' own errors.
import type { RandomDesign } from "../../design/design";
import { LIMITS } from "../../limits";
import { transposed } from "../../numeric/blocks";
import { Crossing } from "../../numeric/crossing";
import { connected, type Partition, straddlingRows } from "../../numeric/partition";
import type { Random } from "../../numeric/random";
import { areEqual, type Columns, combination, dot, once, onceEach, product, total } from "../../numeric/vectors";
import { listed, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import { type Factor, IDENTITY } from "../factor";
import { Parts } from "../parts";
import type { Reduction } from "../structure";
import { plusCrossed } from "./crossed";
import { type NestedSum, plusNested } from "./nested";
import { Effects } from "./precision";
import { type LevelEffects, reduced } from "./reduction";
import { RandomTerm } from "./term";

/** The terms of one grouping column, such as the two that (x || g) makes. */
interface Layer {
  readonly levels: Partition;
  readonly terms: readonly RandomTerm[];
}

/** In which order the terms are added: first those that nest, from the finest up, then all others at once. */
interface Plan {
  readonly nested: readonly Layer[];
  readonly crossed: readonly Layer[];
  readonly crossing?: Crossing;
}

/** A random term's columns and levels in some rows. A level that the fit never saw has the code -1. */
export interface RandomRows {
  readonly z: Columns;
  readonly codes: Int32Array;
  /** Of the levels, where they are numbered anew. */
  readonly count?: number;
}

const widthOf = ({ terms }: Layer) => total(terms.map(({ design }) => design.z.length));

export class RandomEffects extends Parts {
  private last?: { inner: Factor; values: Float64Array; inverseSds?: Float64Array; factor: Factor | undefined };

  /** `rows` has an entry for each term. `innerBlocks` are those of the rows' own errors. */
  private constructor(
    readonly terms: readonly RandomTerm[],
    readonly rows: readonly RandomRows[],
    private readonly innerBlocks: () => Partition,
  ) {
    super(terms);
  }

  static of(designs: readonly RandomDesign[], typicalSd: number, innerBlocks: () => Partition): RandomEffects {
    const terms = designs.map((design) => new RandomTerm(design, typicalSd));
    const rows = designs.map(({ z, levels }) => ({ z, codes: levels.codes }));
    return new RandomEffects(terms, rows, innerBlocks);
  }

  /** The same terms in other rows. */
  on(rows: readonly RandomRows[], innerBlocks: () => Partition): RandomEffects {
    return new RandomEffects(this.terms, rows, innerBlocks);
  }

  /** For a covariance that is `sigma`² times as large. */
  rescaled(sigma: number): RandomEffects {
    const terms = this.terms.map(({ design, typicalSd }) => new RandomTerm(design, typicalSd * sigma));
    return new RandomEffects(terms, this.rows, this.innerBlocks);
  }

  private readonly basisOf = onceEach((term: RandomTerm) => term.inBasis(this.rows[this.terms.indexOf(term)].z));

  readonly blocks = once(() => connected([this.innerBlocks().codes, ...this.rows.map(({ codes }) => codes)]));

  /** Operations in one factor that are more than linear in the rows. */
  get denseCost(): number {
    return total(this.plan().crossing?.sizes.map((size) => size ** 3 / 15) ?? []);
  }

  /** The rows of one term's Λ, for its effects as the formula has them. */
  rootOfEffects(term: RandomTerm, values: Float64Array): Columns {
    return term.rootOfEffects(this.valuesOf(term, values));
  }

  /** Z·Λ of one term: what each of a level's independent effects of variance 1 adds to each row. */
  private loadings(term: RandomTerm, values: Float64Array): Columns | undefined {
    const root = term.root(this.valuesOf(term, values));
    return root && transposed(root).map((column) => combination(this.basisOf(term), column));
  }

  /** Where the rows' effects stand among all, for rows that are otherwise independent. */
  effects(): Effects {
    const [first, ...others] = this.layers();
    return new Effects(
      first.levels,
      widthOf(first),
      others.length > 0 ? this.crossingOf(others, first.levels) : undefined,
    );
  }

  private readonly termsByLayer = once(() => this.layers().flatMap(({ terms }) => terms));

  /** Z·Λ of all the terms, in the order of `effects`. */
  allLoadings(values: Float64Array): Columns {
    return this.termsByLayer().flatMap((term) => this.loadings(term, values) ?? []);
  }

  /** A function's slopes in the values, from its slopes in the entries of `allLoadings`. */
  slopesInValues(byLoading: Columns): Float64Array {
    const slopes = new Float64Array(this.parameters.length);
    let first = 0;
    for (const term of this.termsByLayer()) {
      const basis = this.basisOf(term);
      const own = basis.flatMap((z, row) => byLoading.slice(first, first + row + 1).map((slope) => dot(z, slope)));
      slopes.set(own, this.startOf(term));
      first += basis.length;
    }
    return slopes;
  }

  /** The factor of inner·inner' + Z·G·Z', with Z's rows multiplied by `inverseSds`. */
  addedTo(inner: Factor, values: Float64Array, inverseSds?: Float64Array): Factor | undefined {
    const { last } = this;
    if (last?.inner === inner && last.inverseSds === inverseSds && areEqual(last.values, values)) return last.factor;
    const factor = this.factorOfSum(inner, values, inverseSds);
    // The fit and its correction ask again for the search's last one.
    if (this.plan().crossing) this.last = { inner, values, inverseSds, factor };
    return factor;
  }

  private factorOfSum(inner: Factor, values: Float64Array, inverseSds?: Float64Array): Factor | undefined {
    const { nested, crossed, crossing } = this.plan();
    const all = new Map(this.terms.map((term) => [term, this.loadings(term, values)]));
    if ([...all.values()].includes(undefined)) return undefined;
    const loadingsOf = ({ terms }: Layer) =>
      terms.flatMap((term) => all.get(term) ?? []).map((column) => (inverseSds ? product(column, inverseSds) : column));
    let sum: NestedSum | undefined;
    for (const layer of nested) sum = plusNested(sum?.factor ?? inner, layer.levels, loadingsOf(layer));
    const factor = sum?.factor ?? inner;
    return crossing
      ? plusCrossed(factor, crossing, crossed.flatMap(loadingsOf), inner === IDENTITY ? sum : undefined)
      : factor;
  }

  /** For rows whose own errors are independent, with the variances that `inverseSds` have taken from `columns`. */
  reduce(columns: Columns, inverseSds?: Float64Array): { exact?: Reduction; rough: () => Reduction } {
    const groupings = this.layers().map(({ levels, terms }): LevelEffects => {
      const z = terms.flatMap((term) => this.basisOf(term));
      return {
        levels,
        z: inverseSds ? z.map((column) => product(column, inverseSds)) : z,
        root: (values) => blockDiagonal(terms.map((term) => term.root(this.valuesOf(term, values)))),
      };
    });
    return reduced(groupings.reverse(), columns);
  }

  private loadingsWithLevels(values: Float64Array) {
    return this.terms.flatMap((term, k) => {
      const { codes, count = term.design.levels.names.length } = this.rows[k];
      return (this.loadings(term, values) ?? []).map((loading) => ({ loading, codes, count }));
    });
  }

  /** Draws Z·b. */
  sampler(values: Float64Array): (random: Random) => Float64Array {
    const columns = this.loadingsWithLevels(values);
    return (random) => {
      const sum = new Float64Array(this.rows[0].codes.length);
      for (const { loading, codes, count } of columns) {
        const effects = random.normals(new Float64Array(count));
        for (let i = 0; i < sum.length; i++) sum[i] += loading[i] * effects[codes[i]];
      }
      return sum;
    };
  }

  /** Z·G·Z's entry for two rows. */
  entries(values: Float64Array): (row: number, other: number) => number {
    const columns = this.loadingsWithLevels(values);
    return (row, other) => {
      let sum = 0;
      for (const { loading, codes } of columns)
        if (row === other || (codes[row] === codes[other] && codes[row] >= 0)) sum += loading[row] * loading[other];
      return sum;
    };
  }

  private layers(): Layer[] {
    const groups = [...new Set(this.terms.map(({ design }) => design.group))];
    const layers = groups.map((group) => {
      const terms = this.terms.filter(({ design }) => design.group === group);
      const { codes, count = terms[0].design.levels.names.length } = this.rows[this.terms.indexOf(terms[0])];
      return { levels: { codes, count }, terms };
    });
    return layers.sort((a, b) => b.levels.count - a.levels.count);
  }

  private readonly plan = once((): Plan => {
    const layers = this.layers();
    const chain: Layer[] = [];
    for (const layer of layers)
      if (!straddlingRows(chain.at(-1)?.levels ?? this.innerBlocks(), layer.levels.codes)) chain.push(layer);
    if (chain.length === layers.length) return { nested: chain, crossed: [] };
    // Coarser nested levels would make the inner blocks large, and the crossed terms slow to add.
    const nested = chain.slice(0, 1);
    const crossed = layers.filter((layer) => !nested.includes(layer));
    return { nested, crossed, crossing: this.crossingOf(crossed, nested[0]?.levels ?? this.innerBlocks()) };
  });

  private crossingOf(crossed: readonly Layer[], inner: Partition): Crossing {
    const levels = crossed.flatMap((layer) => Array<Partition>(widthOf(layer)).fill(layer.levels));
    assertFits(crossed, levels, this.blocks());
    return new Crossing(levels, inner, this.blocks());
  }
}

function blockDiagonal(blocks: readonly (Columns | undefined)[]): Columns | undefined {
  if (!blocks.every((block) => block !== undefined)) return undefined;
  const rows = blocks.flat().map((_, _row, all) => new Float64Array(all.length));
  let first = 0;
  for (const block of blocks) {
    block.forEach((row, a) => rows[first + a].set(row, first));
    first += block.length;
  }
  return rows;
}

function assertFits(crossed: readonly Layer[], levels: readonly Partition[], sets: Partition): void {
  const sizes = new Float64Array(sets.count);
  for (const { codes, count } of levels) {
    const seen = new Uint8Array(count);
    codes.forEach((code, row) => {
      if (!seen[code]) sizes[sets.codes[row]]++;
      seen[code] = 1;
    });
  }
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  if (largest <= LIMITS.crossedEffects && total(sizes.map((size) => size ** 2)) <= 2 * LIMITS.crossedEffects ** 2)
    return;
  const labels = crossed.flatMap(({ terms }) => terms.map(({ design }) => design.label));
  throw new AitkenError(
    "too-large",
    `The ${whole(largest)} effects of ${listed(labels)} cut across the other groups, so they need a full matrix, and the limit is ${whole(LIMITS.crossedEffects)}. Leave out a term, filter the rows, or use clustered standard errors in its place.`,
    { field: "formula" },
  );
}
