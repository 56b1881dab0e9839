// A layout's absorbed effects, for whichever errors its rows are given.
import type { Whitener } from "../../numeric/crossing";
import type { Partition } from "../../numeric/partition";
import { beside } from "../../numeric/tasks";
import { addScaled, type Columns, once, remembered } from "../../numeric/vectors";
import { listed, quoted } from "../../phrases";
import type { Problem } from "../../problems";
import type { Result } from "../../result";
import { Absorber, UNWEIGHTED } from "./absorber";
import { Absorption } from "./absorption";
import { type Effect, largestFirst, rankOf } from "./effects";
import { leftOf, withinTask } from "./independent";

/** From this many cells on, half of the columns go to the second core. */
const SHARED_FROM = 1e6;

export class AbsorbedEffects {
  readonly rank: number;
  private readonly independent = once(() => new Absorption(this.effects, this.rank));
  private readonly plans = new WeakMap<Partition, { plan: Absorption; pinned: ReadonlySet<number> }>();

  constructor(readonly effects: readonly Effect[]) {
    this.rank = rankOf(effects);
  }

  /** For ordinary least squares. */
  readonly unweighted = once(() => new Absorber(this.independent(), UNWEIGHTED, this.effects[0].codes.length));

  /** `blocks` are those of correlated errors. Levels that the others determine are found without weights, once. */
  under(whitener: Whitener, blocks?: Partition): Absorber {
    const rowCount = this.effects[0].codes.length;
    if (!blocks) return new Absorber(this.independent(), whitener, rowCount, this.unweighted().pinned);
    const known = remembered(this.plans, blocks, () => {
      const plan = new Absorption(this.effects, this.rank, blocks);
      return { plan, pinned: new Absorber(plan, UNWEIGHTED, rowCount).pinned };
    });
    return new Absorber(known.plan, whitener, rowCount, known.pinned);
  }

  /** What the effects leave of each column. One that they explain becomes 0, and so is aliased. */
  within(columns: Columns): Float64Array[] {
    const absorber = this.unweighted();
    const { factored } = absorber;
    const here = (some: Columns) => some.map((column) => leftOf(column, (left) => absorber.absorb(left)));
    if (!factored || columns.length * this.effects[0].codes.length < SHARED_FROM) return here(columns);
    const half = Math.ceil(columns.length / 2);
    const others = beside(withinTask, { absorber: factored, columns: columns.slice(half) });
    return [...here(columns.slice(0, half)), ...others()];
  }

  get summary(): Result["absorbed"] {
    const further = largestFirst(this.effects)
      .slice(2)
      .map(({ label }) => label);
    const counts = further.length === 1 ? "counts as its levels" : "each count as their levels";
    return {
      effects: this.effects.map(({ label, count }) => ({ name: label, levels: count })),
      rank: this.rank,
      note:
        further.length > 0
          ? `Past the two largest effects, ${listed(further)} ${counts} less one, which may be a few too many.`
          : undefined,
    };
  }

  get warnings(): Problem[] {
    if (this.unweighted().converged) return [];
    const names = listed(this.effects.map(({ label }) => quoted(label)));
    const message = `The effects of ${names} are so poorly connected that taking them out did not converge, so these figures are only where it stopped. Absorb fewer effects, or keep the best-connected rows with a filter.`;
    return [{ code: "not-converged", message, field: "formula" }];
  }
}

/** The same response and offset in sum, with these effects moved from the one to the other. */
export function movedToOffset(
  { y, offset }: { y: Float64Array; offset?: Float64Array },
  sums: Float64Array,
): { y: Float64Array; offset: Float64Array } {
  return { y: addScaled(y.slice(), -1, sums), offset: offset ? addScaled(offset.slice(), 1, sums) : sums };
}
