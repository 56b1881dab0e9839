// Degrees of freedom that count the groups. A coefficient that varies only between a term's levels, or whose slope is
// random in them, is measured by those levels and not by the rows.
import type { Design } from "../../design/design";
import { sumsBy } from "../../fit/classes";
import { type RFactor, rFactorOf, withoutAliased } from "../../numeric/qr";
import { dot, indicesWhere, lookedUp, moments, picked, total } from "../../numeric/vectors";

/** A column goes with an effect where a multiple of that for each level leaves less than this share of its spread. */
const LEFT = 0.1;
/** A weight under this, on a coefficient in units of its standard error, is rounding error. */
const NEGLIGIBLE = 1e-8;

/** Per column of X: the fewest levels, less the columns that they must measure, of any effect that it goes with. */
function degreesByColumn({ x: all, random, y, working }: Design): number[] {
  // Separated rows measure nothing, and nor does a column that only they have.
  const rows = indicesWhere(y.length, (i) => !working?.separation?.rows[i]);
  const inUse = (column: Float64Array) => (rows.length < y.length ? picked(column, rows) : column);
  const x = all.map(inUse);
  const { kept } = withoutAliased(rFactorOf(x), x.length);
  const degrees = x.map(() => rows.length - kept.length);
  const spreads = x.map((column) => moments(column).spread ** 2 * rows.length + 1e-9 * dot(column, column));
  for (const { z, levels } of random)
    for (const effect of z.map(inUse)) {
      const classes = { codes: lookedUp(levels.codes, rows), count: levels.names.length };
      const sizes = sumsBy(classes, effect, effect);
      const between = [...x.keys()].filter((j) => {
        const explained = total(sumsBy(classes, effect, x[j]).map((sum, level) => sum ** 2 / sizes[level] || 0));
        return dot(x[j], x[j]) - explained <= LEFT * spreads[j];
      });
      const count = sizes.filter((size) => size > 0).length;
      for (const j of between)
        degrees[j] = Math.min(degrees[j], count - between.filter((k) => kept.includes(k)).length);
    }
  return degrees.map((df) => Math.max(1, df));
}

/** An estimate has the fewest of any coefficient that it involves. `directions` are those of the coefficients. */
export function degreesCountingGroups(design: Design, rFactor: RFactor, directions: readonly Float64Array[]) {
  const degrees = degreesByColumn(design);
  const sizes = directions.map((direction) => Math.hypot(...direction));
  return (direction: Float64Array): number => {
    const least = NEGLIGIBLE * Math.hypot(...direction);
    return Math.min(...degrees.filter((_, j) => Math.abs(dot(direction, rFactor[j])) * sizes[j] > least));
  };
}
