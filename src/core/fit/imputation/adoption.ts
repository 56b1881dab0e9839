// A design with treated(x), as the imputation estimator takes it.
import { isNestedIn, largestFirst } from "../../design/absorbed/effects";
import type { Design } from "../../design/design";
import type { Treatment } from "../../design/treatment";
import { LIMITS } from "../../limits";
import { runsOfRows } from "../../numeric/partition";
import { type Columns, picked, product, total } from "../../numeric/vectors";
import { listed, quoted, whole } from "../../phrases";
import { AitkenError, unlessRefused } from "../../problems";
import type { Progress } from "../../progress";
import type { Fit } from "../fit";
import { Imputation, type Jackknife, UNDETERMINED } from "./imputation";
import { Untreated } from "./untreated";

/** Per row of the table. Times that keep no step are counted by their order. */
function stepsOf({ layout: { clock } }: Design): Float64Array {
  const steps = unlessRefused(clock.steps)?.values;
  if (steps) return steps;
  const times = clock.times();
  const ranks = new Map([...new Set(times.toSorted())].map((time, rank) => [time, rank]));
  return times.map((time) => ranks.get(time) ?? NaN);
}

const distinct = (values: Float64Array) => [...new Set(values)].sort((a, b) => a - b);

export class Adoption {
  /** Of treated(x), among the design's. */
  readonly column: number;
  /** Per row, the steps since its group's adoption. They are negative before it, and NaN where there is none. */
  readonly stepsSince: Float64Array;
  /** The imputation's averages are of all the treated rows, then of each of these steps, then of each cohort. */
  readonly steps: readonly number[];
  readonly cohorts: readonly string[];
  readonly imputation: Imputation;

  constructor(
    { design, covariance }: Fit,
    { term, values, firstRows }: Treatment,
    private readonly progress: Progress,
  ) {
    const { layout, names, x, y } = design;
    const { rows, clock } = layout;
    this.column = names.indexOf(term);
    const isTreated = Uint8Array.from(picked(values, rows));
    const all = largestFirst(layout.absorbed()?.effects ?? []);
    const swept = all.find((effect) => isNestedIn(effect, runsOfRows(layout.groupStarts)));
    const effects = all.filter((effect) => effect !== swept);
    const levels = total(effects.map(({ count }) => count));
    if (levels > LIMITS.absorbedLevels) {
      const message = `${term} takes ${whole(LIMITS.absorbedLevels)} absorbed levels beside those within the Group, and ${listed(effects.map(({ label }) => quoted(label)))} have ${whole(levels)}. Absorb fewer, or choose the units as the Group.`;
      throw new AitkenError("too-large", message, { field: "formula" });
    }
    const { inverseSds } = covariance.weights;
    const weights = inverseSds ? product(inverseSds, inverseSds) : y.map(() => 1);
    const untreated = new Untreated({ x: x.toSpliced(this.column, 1), y, weights, isTreated, swept, effects });
    assertPredictable(untreated, design, this.column);

    const [steps, times] = [stepsOf(design), clock.times()];
    const adoptions = rows.map((row) => firstRows[clock.groups?.codes[row] ?? 0]);
    this.stepsSince = y.map((_, i) => Math.round(steps[rows[i]] - steps[adoptions[i]]));
    const starts = y.map((_, i) => times[adoptions[i]]);
    const [since, cohorts] = [this.stepsSince, starts].map((all) => distinct(all.filter((_, i) => isTreated[i])));
    this.steps = since;
    this.cohorts = cohorts.map((time) => clock.timeOf(adoptions[starts.indexOf(time)]));
    const ofStep = new Map(since.map((step, k) => [step, 1 + k]));
    const ofCohort = new Map(cohorts.map((time, k) => [time, 1 + since.length + k]));
    const averagesOf = (i: number) => [0, ofStep.get(this.stepsSince[i]) ?? 0, ofCohort.get(starts[i]) ?? 0];
    this.imputation = new Imputation(untreated, 1 + since.length + cohorts.length, averagesOf, progress);
  }

  get coefficients(): Float64Array {
    const { slopes, averages } = this.imputation;
    return Float64Array.from([...slopes].toSpliced(this.column, 0, averages[0]));
  }

  /** In the order of the coefficients. */
  shiftsIn({ slopes, averages }: Jackknife): Columns {
    return slopes.toSpliced(this.column, 0, averages[0]);
  }

  /** The untreated rows again, with further regressors before their own. */
  withRegressors(added: Columns): Imputation {
    const { problem } = this.imputation.untreated;
    return new Imputation(new Untreated({ ...problem, x: [...added, ...problem.x] }), 0, () => [], this.progress);
  }
}

/** The design has dropped the rows whose levels are lacking. What is left is a regressor that only treated rows tell. */
function assertPredictable(untreated: Untreated, { names, y, layout }: Design, column: number): void {
  const freedom = untreated.equations.freedom();
  if (!freedom) return;
  const drifts = untreated.departuresIn(untreated.order, freedom, undefined, new Float64Array(y.length));
  const rows = untreated.order.filter((i) => Math.abs(drifts[i]) > UNDETERMINED);
  if (rows.length === 0) return;
  const lost = names.toSpliced(column, 1).filter((_, j) => Math.abs(freedom[j]) > UNDETERMINED);
  const { lines, phrase } = layout.linesOf(rows);
  const cause = lost.length > 0 ? `the slope of ${listed(lost)}. Leave that out` : "all their effects. Absorb fewer";
  const message = `The treated rows on ${phrase} cannot be predicted, since the untreated ones do not tell ${cause}.`;
  throw new AitkenError("bad-model", message, { field: "formula", lines });
}
