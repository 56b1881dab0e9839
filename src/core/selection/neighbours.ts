// Whole numbers that no name marks as a time or a place. The residuals of neighbours show whether they are one.
import { isGroupName } from "../design/layout-clues";
import type { Model } from "../model/model";
import { crossed, type Partition, withoutMeans } from "../numeric/partition";
import { bucketed, dot, picked } from "../numeric/vectors";
import { isWhole } from "../warnings/order-clues";
import { type Factor, type Factors, mayGroup } from "./factors";

/** Neighbours are alike beyond chance at this many standard errors. */
const ALIKE = 2.6;
/** In a field they also have this correlation each way, before the means of its rows and columns are taken out. */
const IN_A_FIELD = 0.3;
/** The fewest steps along a time or a side, and the least share of a grid that has rows. */
const [FEWEST_STEPS, FILLED] = [4, 0.6];
const COUNTER_NAME = /^(row ?names?|row|obs|no|nr|case|x|v1|column ?1)$/i;

/** The correlation of rows that are one step apart in the same series; and in standard errors, if each series is centred. */
function likeness(residuals: Float64Array, steps: Partition, series: Partition): { correlation: number; z: number } {
  const { order } = bucketed(series.codes, series.count, bucketed(steps.codes, steps.count).order);
  let [sum, pairs] = [0, 0];
  for (let place = 1; place < order.length; place++) {
    const [earlier, later] = [order[place - 1], order[place]];
    if (series.codes[earlier] !== series.codes[later] || steps.codes[later] !== steps.codes[earlier] + 1) continue;
    sum += residuals[earlier] * residuals[later];
    pairs++;
  }
  // Taking out each series' mean leaves its rows slightly unlike each other.
  const expected = -series.count / (residuals.length - series.count);
  const correlation = (sum / pairs / dot(residuals, residuals)) * residuals.length;
  return { correlation, z: (correlation - expected) * Math.sqrt(pairs) };
}

/** Two columns that place each row in a grid: a field if neighbours are alike both ways, and a panel if one way. */
function grid(factors: Factors, residuals: Float64Array): Pick<Model, "time" | "group" | "coordinates"> | undefined {
  const count = residuals.length;
  const isInSteps = ({ name }: Factor) => {
    const column = factors.table.column(name);
    const values = column.type === "number" ? column.levels().names.map(Number) : [];
    return new Set(values.slice(1).map((value, k) => Math.fround(value - values[k]))).size === 1;
  };
  const sides = factors.all.filter((side) => side.count >= FEWEST_STEPS);
  for (const steps of sides.filter((side) => isInSteps(side) && !isGroupName(side.name)))
    for (const series of sides) {
      const cells = steps.count * series.count;
      if (series === steps || cells < count || FILLED * cells > count || crossed(steps, series).count < count) continue;
      const left = withoutMeans(withoutMeans(residuals, series), steps);
      const [along, across] = [likeness(left, steps, series).z, likeness(left, series, steps).z];
      const least = Math.min(
        likeness(residuals, steps, series).correlation,
        likeness(residuals, series, steps).correlation,
      );
      const isSide = isInSteps(series) && !isGroupName(series.name);
      if (isSide && across > 0 && along > 0 && along + across > ALIKE && least > IN_A_FIELD)
        return { coordinates: [steps.name, series.name] };
      if (along > ALIKE && series.role !== "treatment") return { time: steps.name, group: series.name };
    }
  return undefined;
}

/** A column that counts the rows. It is no time if the file was sorted by something else, and then numbered. */
function counter(factors: Factors, residuals: Float64Array): string | undefined {
  const { table, rows, seen, roles } = factors;
  const valuesOf = (name: string) => picked(table.column(name).values, rows);
  const stepsOf = (name: string): Partition | undefined => {
    const values = valuesOf(name);
    const first = values.reduce((least, value) => Math.min(least, value));
    const codes = Int32Array.from(values, (value) => value - first);
    const isCounting = codes.every((code) => code < rows.length / FILLED) && new Set(codes).size === rows.length;
    return isCounting ? { codes, count: Math.ceil(rows.length / FILLED) } : undefined;
  };
  const numbers = seen.filter((name) => table.typeOf(name) === "number");
  if (factors.all.some((factor) => mayGroup(factor) && factors.isInRuns(factor))) return undefined;
  return numbers.find((name) => {
    const steps = !COUNTER_NAME.test(name) && !isGroupName(name) && isWhole(table.column(name)) && stepsOf(name);
    if (!steps) return false;
    const { order } = bucketed(steps.codes, steps.count);
    const isSorted = (other: string) => {
      const values = picked(valuesOf(other), order);
      const changes = values.subarray(1).map((value, i) => value - values[i]);
      const isOneWay = changes.every((change) => change >= 0) || changes.every((change) => change <= 0);
      return isOneWay && new Set(changes.map(Math.fround)).size > FEWEST_STEPS;
    };
    const oneSeries = { codes: new Int32Array(rows.length), count: 1 };
    const others = [...numbers, ...(roles.ignored ?? [])].filter((other) => other !== name);
    return likeness(withoutMeans(residuals, oneSeries), steps, oneSeries).z > ALIKE && !others.some(isSorted);
  });
}

export function layoutByNeighbours(factors: Factors): Pick<Model, "time" | "group" | "coordinates"> {
  const { residuals } = factors.roles;
  return residuals ? (grid(factors, residuals) ?? { time: counter(factors, residuals) }) : {};
}
