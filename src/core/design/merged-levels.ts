import { namesIn } from "../formula/expression";
import { withoutFactor } from "../formula/literals";
import { onLines, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { Column } from "../table/table";
import type { Frame } from "./frame";
import type { Inputs } from "./inputs";

/** Cells that are looked at: all of a short column, and more where merging is likely. */
const [FEW_ROWS, MANY_ROWS] = [500, 20_000];

/** Numbers are one level whatever their spelling, but as labels 1.1 and 1.10, or 1E2 and 10E1, may be two. */
export function mergedLevels(frame: Frame, inputs: Inputs): Problem[] {
  const factors = inputs.variables.flatMap(({ expression }) =>
    expression.kind === "call" && withoutFactor(expression).kind === "name" ? namesIn(expression) : [],
  );
  return [...new Set([...inputs.categories.map(({ column }) => column), ...factors])]
    .filter((name) => inputs.columns.includes(name))
    .flatMap((name) => mergedIn(frame, frame.table.column(name)));
}

function mergedIn(frame: Frame, column: Column): Problem[] {
  if (column.type !== "number") return [];
  const { names, codes } = column.levels();
  const isLikely = column.strays.length > 0 || names.some((name) => name.includes("."));
  if (codes.length > FEW_ROWS && !isLikely) return [];
  const firsts = new Map<number, { row: number; text: string }>();
  for (let row = 0; row < Math.min(codes.length, MANY_ROWS); row++) {
    if (codes[row] < 0) continue;
    const text = frame.cell(column, row).replace(/[.,]0+$/, "");
    const first = firsts.get(codes[row]) ?? { row, text };
    firsts.set(codes[row], first);
    if (first.text === text) continue;
    const lines = [first.row, row].map((at) => frame.table.lines[at]);
    const patch = frame.readAs(column, "category");
    const message = `${quoted(column.name)} has ${quoted(first.text)} and ${quoted(text)} on ${onLines(lines)}. They are one number, so they count as one level. If they are different labels, read the column as categories.`;
    return [
      { code: "similar-levels", message, column: column.name, lines, remedies: [{ label: "Keep them apart", patch }] },
    ];
  }
  return [];
}
