// A study whose figures give no effect size is a slip in the table, and leaving it out would change the pooled answer.
import { effectSizeIn, type Report } from "../formula/effect-sizes";
import { indicesWhere } from "../numeric/vectors";
import { listed, onLines, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Frame } from "./frame";
import type { Selection } from "./selection";

const RULES: Record<Report, string> = {
  "events and totals": "Each arm's events must lie between 0 and its total, which comes after them",
  "means, SDs and sizes":
    "The order is mean, SD and size for each arm; no SD may be negative, and a ratio needs means of one sign",
  "a correlation and its size": "A correlation must lie strictly between −1 and 1, and its size must pass 3",
};

export function assertReportable(frame: Frame, { mask, numbers }: Selection): void {
  const size = effectSizeIn(frame.model.formula);
  if (!size) return;
  const [values, ...inputs] = [size.call, ...size.inputs].map((source) => numbers(source, "formula"));
  const isSlip = (row: number) =>
    mask.passesFilter(row) && !Number.isFinite(values[row]) && inputs.every((input) => Number.isFinite(input[row]));
  const lines = Array.from(indicesWhere(values.length, isSlip), (row) => frame.table.lines[row]);
  if (lines.length === 0) return;
  const message = `${listed(size.inputs.map(quoted), 6)} give no ${size.label} on ${onLines(lines)}. ${RULES[size.from]}. Mend the figures, or leave those rows out with a filter.`;
  throw new AitkenError("bad-formula", message, { field: "formula", lines: lines.slice(0, 20) });
}
