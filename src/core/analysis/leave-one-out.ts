// The pooled mean without each row in turn, by the same model.
import { withValues } from "../design/grid";
import { poolsOneMean } from "../diagnostics/egger";
import { namesIn } from "../formula/expression";
import { withoutSlowQuestions } from "../model/fields";
import { patched } from "../model/model";
import { NO_FIGURES } from "../inference/inference";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { LeftOut } from "../result";
import { type Analysis, fitModel } from "./analysis";

/** Among more rows than this, one seldom matters, and each takes a fit. */
const MOST_ROWS = 300;

/** A row as a forest plot names it: by its label, or else its line. */
export function studyNames({ model, design: { layout } }: Analysis): (index: number) => string {
  const column = model.label === undefined ? undefined : layout.frame.column(model.label, "label");
  return (index) => (column ? layout.frame.cell(column, layout.rows[index]) : `Line ${layout.line(index)}`);
}

export function leaveOneOutOf(analysis: Analysis, progress: Progress): LeftOut[] | undefined {
  const { table, model, files, fit, design } = analysis;
  const { rows, frame } = design.layout;
  const column = namesIn(design.response).find((name) => frame.has(name) && table.typeOf(name) === "number");
  if (!poolsOneMean(fit) || rows.length > MOST_ROWS || column === undefined) return undefined;
  const plain = patched(withoutSlowQuestions(model), { tests: null });
  const nameOf = studyNames(analysis);
  return [...rows.keys()]
    .sort((a, b) => rows[a] - rows[b])
    .map((index, done) => {
      progress({ task: "Leaving out each study", done, total: rows.length });
      const without = withValues(table, new Map([[column, table.column(column).values.with(rows[index], NaN)]]));
      const refit = attempt(() => fitModel(without, plain, files).result);
      const place = { name: nameOf(index), line: design.layout.line(index), row: rows[index] };
      if (refit instanceof AitkenError) return { ...place, ...NO_FIGURES, reason: "the other rows cannot be fitted" };
      const { term: _term, ...figures } = refit.coefficients[0];
      return { ...place, ...figures, i2: refit.heterogeneity?.i2 };
    });
}
