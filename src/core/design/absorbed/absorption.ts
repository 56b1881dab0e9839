import { LIMITS } from "../../limits";
import { Crossing } from "../../numeric/crossing";
import { connected, type Partition } from "../../numeric/partition";
import { total } from "../../numeric/vectors";
import { listed, quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import { type Effect, isNestedIn, largestFirst, setsOf } from "./effects";

/** How the effects are taken out beside one covariance's blocks. It depends on no parameter. */
export class Absorption {
  /** Each of its levels holds whole blocks. */
  readonly swept?: Effect;
  readonly solved: readonly Effect[];
  /** Absent where the solved effects are too many for a full matrix. */
  readonly crossing?: Crossing;
  /** Per solved effect, per row: the place of its level among all the solved ones. */
  readonly places: readonly Int32Array[];
  /** The places of levels that the others plainly determine. They are held at 0. */
  readonly pinned = new Set<number>();

  /** `blocks` are absent where the rows are independent. */
  constructor(
    effects: readonly Effect[],
    readonly rank: number,
    readonly blocks?: Partition,
  ) {
    // An effect adds nothing to a finer one within it, as year to region:year.
    const needed = largestFirst(effects).filter(
      (effect, k, all) => !all.slice(0, k).some((finer) => isNestedIn(finer, effect)),
    );
    this.swept = needed.find((effect) => !blocks || isNestedIn(blocks, effect));
    this.solved = needed.filter((effect) => effect !== this.swept);
    const firsts = this.solved.map((_, k) => total(this.solved.slice(0, k).map(({ count }) => count)));
    const inner = this.swept ?? blocks;
    if (inner && this.solved.length > 0) {
      const sets =
        this.swept && this.solved.length === 1
          ? setsOf(this.swept, this.solved[0])
          : connected([inner.codes, ...this.solved.map(({ codes }) => codes)]);
      const crossing = new Crossing(this.solved, inner, sets);
      if (crossing.cellCount <= LIMITS.absorbedLevels ** 2 / 2) this.crossing = crossing;
      else if (blocks)
        throw this.tooMany("with correlated errors", "Use clustered standard errors in place of the correlation");
    }
    this.places = this.crossing?.places ?? this.solved.map(({ codes }, k) => codes.map((code) => code + firsts[k]));
    if (this.crossing) this.pinOneOfEachSet(this.swept ?? needed[0]);
  }

  tooMany(where: string, way: string): AitkenError {
    const levels = whole(total(this.solved.map(({ count }) => count)));
    const message = `The ${levels} levels of ${listed(this.solved.map(({ label }) => quoted(label)))} need a full matrix ${where}, and the limit is ${whole(LIMITS.absorbedLevels)}. ${way}.`;
    return new AitkenError("too-large", message, { field: "formula" });
  }

  /** Where two effects' levels are connected, a constant can be moved from one effect to the other. */
  private pinOneOfEachSet(base: Effect): void {
    for (const [k, effect] of this.solved.entries()) {
      if (effect === base) continue;
      const sets = setsOf(base, effect);
      const pins = new Int32Array(sets.count);
      for (let row = 0; row < sets.codes.length; row++) pins[sets.codes[row]] = this.places[k][row];
      for (const place of pins) this.pinned.add(place);
    }
  }
}
