// Papers report a ratio beside the standard error of its logarithm. Fitted as they stand, the two are on different scales.
import type { Design } from "../design/design";
import { readTerms, writeTerms } from "../formula/terms";
import { quoteName } from "../formula/expression";
import { median } from "../numeric/vectors";
import { quoted } from "../phrases";
import { AitkenError } from "../problems";
import { findColumn } from "../table/names";
import { MOST_COLUMNS } from "./order-clues";

const RATIO_NAME = /^(?:a?(?:or|rr|hr|irr)|(?:odds|risk|hazard|rate)[ _.]?ratio|relative[ _.]?risk)$/i;
/** A heart rate is called HR too. */
const LARGEST_TYPICAL_RATIO = 20;
/** An interval's end, in standard errors from its estimate: 1.96, with room for rounding. */
const [NEAREST, FURTHEST] = [1.85, 2.07];

/** Whether one column is the lower end, and one the upper, of the logarithm's 95% interval and not of the ratio's own. */
function hasIntervalOfLogarithm({ layout, observed }: Design, sds: Float64Array): boolean {
  const { table } = layout.frame;
  const columns = table.names.slice(0, MOST_COLUMNS).filter((name) => table.typeOf(name) === "number");
  const hasEnd = (side: number, scale: (value: number) => number) =>
    columns.some((name) => {
      const ends = layout.pick(table.column(name).values);
      const reaches = ends.map((end, i) => (side * (scale(end) - scale(observed[i]))) / sds[i]);
      return reaches.filter((reach) => reach > NEAREST && reach < FURTHEST).length >= 0.8 * reaches.length;
    });
  const holds = (scale: (value: number) => number) => hasEnd(-1, scale) && hasEnd(1, scale);
  return holds(Math.log) && !holds((value) => value);
}

export function assertRatiosLogged(design: Design): void {
  const { model, response, layout, observed } = design;
  const { table } = layout.frame;
  const isSpread = model.weights?.as === "sd" || model.weights?.as === "variance";
  const known = model.knownVariance ?? (isSpread ? model.weights : undefined);
  if (!known || response.kind !== "name" || model.logOf || !observed.every((value) => value > 0)) return;
  const { name } = response;
  const keep = model.read?.keep ?? [];
  if (keep.some((kept) => findColumn(table, kept) === name) || median(observed) > LARGEST_TYPICAL_RATIO) return;
  const spreads = layout.numbers(known.column, "knownVariance");
  const isShown = () => hasIntervalOfLogarithm(design, known.as === "sd" ? spreads : spreads.map(Math.sqrt));
  const terms = readTerms(model.formula, table.names);
  if (!terms || !(RATIO_NAME.test(name) || (model.knownVariance && isShown()))) return;
  const logarithm = `log(${quoteName(name)})`;
  const message = `${quoted(name)} looks like a ratio, and what papers give beside a ratio is the ${known.as === "sd" ? "standard error" : "variance"} of its logarithm. If ${quoted(known.column)} is that, the response must be ${logarithm}.`;
  const remedies = [
    { label: `Fit ${logarithm}`, patch: { formula: writeTerms({ ...terms, response: logarithm }) } },
    { label: `It is of ${name} itself`, patch: { read: { ...model.read, keep: [...keep, name] } } },
  ];
  throw new AitkenError("ambiguous", message, { field: "formula", column: name, remedies });
}
