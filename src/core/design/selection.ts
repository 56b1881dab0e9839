import { deparse, type Expression, namesIn, partsOf } from "../formula/expression";
import { functionOf, isLag } from "../functions/registry";
import type { Basis, Value } from "../functions/values";
import { hasFamily } from "../model/model";
import { indicesWhere, once, remembered, total } from "../numeric/vectors";
import { quoted } from "../phrases";
import type { Problem } from "../problems";
import { dropSingletons } from "./absorbed/effects";
import { Clock } from "./clock";
import { assertOneReading } from "./column-warnings";
import { Evaluator, type Scope } from "./evaluate";
import type { Frame } from "./frame";
import { filterOf, type Input, type Inputs } from "./inputs";
import { Learned } from "./learned";
import { firstGap, isMissing, Mask } from "./mask";
import { mergedLevels } from "./merged-levels";
import { type Response, responseOf } from "./outcome";
import { dropUnpredictable, type Treatment, treatmentOf, treatmentTermOf } from "./treatment";

const learnedFrom = (kept: Uint8Array) =>
  new Learned(once(() => ({ rows: indicesWhere(kept.length, (row) => kept[row] === 1) })));

/** 1 for each row of the table that passes a filter. */
function passing(filter: Expression, scope: Pick<Scope, "frame" | "learned" | "warn">): Uint8Array {
  const all = new Uint8Array(scope.frame.table.rowCount).fill(1);
  const clock = once(() => new Clock(scope.frame, all, true));
  const rowsBefore = (lag: number) => clock().rowsBefore(lag);
  const truths = new Evaluator({ ...scope, field: "filter", rowsBefore }).condition(filter);
  return all.map((_, row) => +(truths[row] === 1));
}

/** The rows that pass a model's filter, whatever its formula needs. */
export function filteredRows(frame: Frame): Int32Array {
  const [filter, { rowCount }] = [filterOf(frame), frame.table];
  const kept = filter && passing(filter, { frame, learned: learnedFrom(new Uint8Array(rowCount).fill(1)) });
  return indicesWhere(rowCount, (row) => kept?.[row] !== 0);
}

/** A model's expressions evaluated over the whole table, and the rows in which all of them can be used. */
export class Selection {
  readonly warnings: Problem[] = [];
  readonly clock: Clock;
  readonly mask: Mask;
  readonly response: Response;
  readonly treatment?: Treatment;
  /** The row lacks nothing but the response. */
  readonly isPredictable: (row: number) => boolean;
  readonly learned: Learned;
  readonly learnedInFilter: Learned;
  private readonly measured: readonly string[];
  private readonly kept: Uint8Array;
  private readonly values = new Map<string, Value | Basis>();
  private readonly warn = (warning: Problem) => void this.warnings.push(warning);

  /** Transforms learn from the rows used, which are known only once the transforms have been tried. */
  static of(frame: Frame, inputs: Inputs): Selection {
    const trial = new Selection(frame, inputs);
    if (trial.learned.isEmpty) return trial;
    const rows = trial.mask.used();
    if (rows.length === 0) return trial;
    const counts = trial.frequencies();
    const hasLearnedFromThem = rows.length === total(trial.kept) && !counts;
    return hasLearnedFromThem ? trial : new Selection(frame, inputs, new Learned(() => ({ rows, counts })));
  }

  private constructor(
    private readonly frame: Frame,
    private readonly inputs: Inputs,
    learned?: Learned,
  ) {
    const all = new Uint8Array(frame.table.rowCount).fill(1);
    this.learnedInFilter = learnedFrom(all);
    this.kept = inputs.filter ? passing(inputs.filter, { frame, learned: this.learnedInFilter, warn: this.warn }) : all;
    if (!learned) assertOneReading(frame, inputs, this.kept);
    this.learned = learned ?? learnedFrom(this.kept);
    this.measured = inputs.expressions.flatMap(namesIn).filter((name) => frame.has(name));
    this.clock = new Clock(frame, this.kept, inputs.hasLags, this.measured);
    const mask = (this.mask = new Mask(this.kept));
    this.response = responseOf(this.evaluator("formula"), inputs.response);
    const { time, keys } = this.clock;
    if (time && keys) mask.dropMissing(`${quoted(time.name)} is missing`, { kind: "number", values: keys });
    for (const { column, field } of inputs.categories)
      mask.dropMissing(`${quoted(column)} is missing`, {
        kind: "category",
        levels: frame.column(column, field).levels(),
      });
    for (const input of inputs.variables) this.dropUnusable(input.expression, this.value(input));
    for (const { expression, field } of inputs.numbers)
      this.dropUnusable(expression, { kind: "number", values: this.evaluator(field).numbers(expression) });
    this.warnings.push(...mergedLevels(frame, inputs));
    for (const column of inputs.zeroDrops) {
      const weights = this.numbers(column, "weights");
      mask.drop(`the weight ${quoted(column)} is zero`, (row) => weights[row] === 0);
    }
    // The response comes last, so that the rows dropped for it alone are known.
    const before = mask.status.slice();
    const { values, failures } = this.response;
    const causes = this.dropUnusable(inputs.response, { kind: "number", values });
    if (failures) mask.drop("it has no trials", (row) => values[row] === 0 && failures[row] === 0);
    const lacking = causes.map((reason) => mask.reasons.indexOf(reason) + 1);
    this.isPredictable = (row) => before[row] === 0 && mask.status[row] > 0 && lacking.includes(mask.status[row]);
    const call = treatmentTermOf(inputs);
    this.treatment = call && treatmentOf(deparse(call), this.evaluator("formula").numbers(call), this.clock, this.kept);
    this.dropByEffects();
  }

  private dropByEffects(): void {
    const { frame, inputs } = this;
    const labels = [
      ...inputs.absorbed.map(({ label }) => label),
      ...inputs.needed.flatMap(({ column, dropsSingletons }) => (dropsSingletons ? column : [])),
    ];
    const effects = labels.map((label) => ({ label, ...frame.column(label, "formula").levels() }));
    if (this.treatment) return dropUnpredictable(this.mask, effects, this.treatment, frame);
    dropSingletons(this.mask, effects, this.frequencies(), hasFamily(frame.model) ? this.response.values : undefined);
  }

  /** Per row of the table, its frequency weight. */
  frequencies(): Float64Array | undefined {
    const { weights } = this.frame.model;
    return weights?.as === "frequency" ? this.numbers(weights.column, "weights") : undefined;
  }

  value({ expression, field }: Input): Value | Basis {
    return remembered(this.values, deparse(expression), () => this.evaluator(field).variable(expression));
  }

  readonly numbers = (source: string, field: string): Float64Array =>
    this.evaluator(field).numbers(this.frame.source(source, field));

  /** For a table that has further rows under this one's. The filter keeps them all. */
  continuedIn(frame: Frame): Pick<Selection, "clock" | "numbers"> {
    const kept = new Uint8Array(frame.table.rowCount).fill(1);
    kept.set(this.kept);
    const clock = new Clock(frame, kept, this.inputs.hasLags, this.measured);
    const scope = { frame, learned: this.learned, rowsBefore: clock.rowsBefore };
    return {
      clock,
      numbers: (source, field) => new Evaluator({ ...scope, field }).numbers(frame.source(source, field)),
    };
  }

  private evaluator(field: string): Evaluator {
    const { frame, learned, warn } = this;
    const matter = this.inputs.hasLags ? undefined : this.kept;
    return new Evaluator({ frame, field, learned, matter, rowsBefore: (lag) => this.clock.rowsBefore(lag), warn });
  }

  /** Drops the rows where an expression has no finite value. Returns the reasons that mean an empty cell. */
  private dropUnusable(expression: Expression, value: Value | Basis): string[] {
    const { frame, mask } = this;
    const columns = namesIn(expression).filter((name) => frame.has(name));
    const reasons = columns.map((name) => `${quoted(name)} is missing`);
    if (firstGap(value) < 0) return reasons;
    columns.forEach((name, index) => {
      const column = frame.table.column(name);
      const codes = column.type === "category" ? column.levels().codes : undefined;
      mask.drop(
        reasons[index],
        (row) => isMissing(value, row) && (codes ? codes[row] < 0 : Number.isNaN(column.values[row])),
      );
    });
    mask.dropMissing(`${deparse(expression)} ${faultOf(expression, value)}`, value);
    return reasons;
  }
}

function faultOf(expression: Expression, value: Value | Basis): string {
  const lag = partsOf(expression).find(isLag);
  if (lag) return `has no ${functionOf(lag)?.shifts ?? "earlier"} value`;
  return value.kind === "category" ? "has no level for the value" : "is not a finite number";
}
