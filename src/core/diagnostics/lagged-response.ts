// Finds the response's own past among the regressors by their values, so that a ready-made column counts as lag() does.
import type { Design } from "../design/design";
import { type Partition, runsOfRows } from "../numeric/partition";
import { rFactorOf } from "../numeric/qr";
import { moments } from "../numeric/vectors";
import { mayHaveUnitRoot } from "./unit-root";

/** Pairs of neighbouring rows that are looked at, and that there must be. */
const [MOST_PAIRS, FEWEST_PAIRS] = [300, 8];
/** The share of them that must agree, since a gap spoils one; and how closely, in spreads of the response. */
const [AGREEING, ROUNDING] = [0.75, 0.01];

export interface LaggedResponse {
  readonly column: number;
  /** The regressor as it is, before any effects were absorbed. */
  readonly values: Float64Array;
  /** The response is the change in the series, and the regressor its last level. */
  readonly isOfChanges: boolean;
}

/** The model's groups, or else an absorbed effect whose levels come in runs of rows. */
export function seriesIn({ layout }: Design): Partition {
  const comesInRuns = ({ codes, count }: Partition) => {
    let changes = 0;
    for (let i = 1; i < codes.length && changes < count; i++) changes += +(codes[i] !== codes[i - 1]);
    return changes < count;
  };
  const effect = layout.groupCount === 1 ? layout.absorbed()?.effects.find(comesInRuns) : undefined;
  return effect ?? runsOfRows(layout.groupStarts);
}

export function firstLagOfResponse(design: Design): LaggedResponse | undefined {
  const { encoder, observed: y } = design;
  const { codes } = seriesIn(design);
  const pairs: number[] = [];
  for (let i = 1; i < Math.min(y.length, 10 * MOST_PAIRS) && pairs.length < MOST_PAIRS; i++)
    if (codes[i] === codes[i - 1] && y[i] !== y[i - 1]) pairs.push(i);
  if (pairs.length < FEWEST_PAIRS) return undefined;
  const tolerance = ROUNDING * moments(Float64Array.from(pairs, (i) => y[i] - y[i - 1])).spread;
  const mostly = (miss: (i: number) => number) =>
    pairs.filter((i) => Math.abs(miss(i)) <= tolerance).length >= AGREEING * pairs.length;
  const read = encoder.readFitted();
  const found = encoder.recipes.flatMap(({ parts }, column) => {
    const reading = parts.length === 1 && !parts[0].variable.levels ? read(parts[0].variable) : undefined;
    if (!reading || !("columns" in reading)) return [];
    const values = reading.columns[parts[0].index];
    if (mostly((i) => values[i] - values[i - 1] - y[i - 1])) return { column, values, isOfChanges: true };
    return mostly((i) => values[i] - y[i - 1]) ? { column, values, isOfChanges: false } : [];
  });
  return found.find(({ isOfChanges }) => isOfChanges) ?? found.at(0);
}

/** Dickey and Fuller's regression, of changes on the last level of a series that may wander: the column of that level. */
export function wanderingLevel(design: Design): number | undefined {
  const lag = design.instruments ? undefined : firstLagOfResponse(design);
  if (!lag?.isOfChanges) return undefined;
  const [x, y] = [[new Float64Array(lag.values.length).fill(1)], lag.values];
  return mayHaveUnitRoot({ ...design, x, y, rFactor: rFactorOf([...x, y]) }) ? lag.column : undefined;
}
