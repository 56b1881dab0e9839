// A model fitted to a table, with the figures that are quick to give. The fit is made once, and asked many times.
import { Covariance } from "../covariance/covariance";
import { type Design, withResponseOf } from "../design/design";
import { assertRoom } from "../design/footprint";
import type { Fit } from "../fit/fit";
import type { Inference } from "../inference/inference";
import { inferenceOf } from "../inference/twinned";
import { fitSpecOf, withoutSlowQuestions } from "../model/fields";
import { type Files, type Model } from "../model/model";
import { isSame } from "../model/same";
import type { Plan } from "../plan/plan";
import type { Procedure } from "../procedures/procedure";
import { type Progress, silent } from "../progress";
import type { Result } from "../result";
import { type Choice, defaultStandardErrors } from "../standard-errors/default";
import { StandardErrors } from "../standard-errors/standard-errors";
import type { Table } from "../table/table";
import { withEnoughNeighbours } from "../warnings/few-neighbours";
import { assertRatiosLogged } from "../warnings/ratios";
import { nonstandardIn } from "../warnings/unit-root";
import { asRead, explainingReading, forAsked, type Reading } from "./as-read";
import { neededColumns } from "./design-of";
import { resultOf } from "./summary";
import { workOf } from "./working-copies";

export interface Analysis {
  readonly table: Table;
  /** As it was given. */
  readonly asked: Model;
  /** As it is fitted, with what the table showed that it must have meant. */
  readonly model: Model;
  readonly plan: Plan<Procedure>;
  readonly files: Files;
  readonly design: Design;
  readonly fit: Fit;
  readonly standardErrors: StandardErrors;
  readonly inference: Inference;
  /** Without the slower parts. */
  readonly result: Result;
}

/** A fit of the same table and files, which need not have been summarised. */
export type Fitted = Analysis | Pick<Analysis, "fit" | "model" | "files">;

/** Which rows are there to be predicted is told with the fit's rows. */
const summarisedIn = (model: Model) => ({ ...withoutSlowQuestions(model), predict: model.predict });

function fitOf(design: Design, { model, plan }: Reading, files: Files, progress: Progress): Fit {
  const { procedure, method, isScaleKnown } = plan;
  assertRatiosLogged(design);
  const covariance = Covariance.withRandomTerms(fitSpecOf(model), design, files, isScaleKnown);
  return withEnoughNeighbours(procedure.fit(design, covariance, { method, progress }), progress);
}

/** A cluster or a rival may name a column with empty cells. Only if that changes the rows is it another fit. */
function fitLike({ fit, model: earlier, files }: Fitted, reading: Reading, progress: Progress): Fit {
  const { model } = reading;
  assertRoom(fit.design.footprint, workOf(model));
  if (isSame(neededColumns(model), neededColumns(earlier))) return fit;
  const { rows } = fit.design.layout;
  const design = reading.design();
  const hasSameRows = design.layout.count === rows.length && design.layout.rows.every((row, i) => row === rows[i]);
  if (!hasSameRows) return fitOf(design, reading, files, progress);
  const inDesign = (own: Fit): Fit => ({ ...own, design: withResponseOf(design, own.design) });
  return { ...inDesign(fit), twin: fit.twin && inDesign(fit.twin) };
}

function chosenStandardErrors(fit: Fit, model: Model, progress: Progress): Choice {
  const circumstances = { nonstandard: nonstandardIn(fit) };
  if (model.standardErrors)
    return { standardErrors: new StandardErrors(fit, model.standardErrors, progress, circumstances), warnings: [] };
  return defaultStandardErrors(fit, progress, circumstances, (standardErrors) =>
    assertRoom(fit.design.footprint, workOf({ ...model, standardErrors })),
  );
}

/** Puts a model's questions to a fit: its standard errors, level and hypotheses. */
function summarised(
  fit: Fit,
  reading: Reading,
  progress: Progress,
): Pick<Analysis, "standardErrors" | "inference" | "result"> {
  const choice = chosenStandardErrors(fit, reading.model, progress);
  const inference = inferenceOf(choice.standardErrors);
  const result = resultOf(choice, inference, reading, progress);
  const warnings = [...reading.warnings, ...result.warnings.map((warning) => forAsked(reading, warning))];
  return { standardErrors: choice.standardErrors, inference, result: { ...result, warnings } };
}

/** The `earlier` fit is kept if the models differ only in their questions. */
export function fitModel(
  table: Table,
  asked: Model,
  files: Files,
  progress: Progress = silent,
  earlier?: Fitted,
): Analysis {
  const reading = asRead(table, asked, progress);
  const { model } = reading;
  return explainingReading(reading, () => {
    const fit =
      earlier && isSame(fitSpecOf(earlier.model), fitSpecOf(model))
        ? fitLike(earlier, reading, progress)
        : fitOf(reading.design(), reading, files, progress);
    const isSummarised =
      fit === earlier?.fit && "asked" in earlier && isSame(summarisedIn(earlier.asked), summarisedIn(asked));
    const { standardErrors, inference, result } = isSummarised ? earlier : summarised(fit, reading, progress);
    return {
      table,
      asked,
      model,
      plan: reading.plan,
      files,
      design: fit.design,
      fit,
      standardErrors,
      inference,
      result,
    };
  });
}

/** The table as a further model reads it. */
export function tableFor({ table, model }: Analysis, { read = {} }: Model): Table {
  if (isSame(read, model.read ?? {})) return table;
  // Where both models say the same of the encoding, the table has the last word: it may have been given as text.
  const encoding = read.encoding === model.read?.encoding ? table.report.encoding : read.encoding;
  return table.reread?.({ ...read, encoding }) ?? table;
}
