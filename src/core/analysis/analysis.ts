// A model fitted to a table, with the figures that are quick to give. The fit is made once, and asked many times.
import { Covariance } from "../covariance/covariance";
import type { Design } from "../design/design";
import { assertRoom } from "../design/footprint";
import { estimate } from "../fit/estimate";
import type { Fit } from "../fit/fit";
import { type Files, fitSpecOf, type Model } from "../model/model";
import { type Progress, silent } from "../progress";
import type { Result } from "../result";
import { StandardErrors } from "../standard-errors/standard-errors";
import type { Table } from "../table/table";
import { checkConsistency } from "../validation/consistency";
import { designOf, neededColumns } from "./design-of";
import { resultOf } from "./summary";
import { workOf } from "./working-copies";

export interface Analysis {
  readonly table: Table;
  readonly model: Model;
  readonly files: Files;
  readonly design: Design;
  readonly fit: Fit;
  readonly standardErrors: StandardErrors;
  /** Without the slower parts. */
  readonly result: Result;
}

const isSame = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

const withoutSlowerParts = ({ means, compare, simulate, diagnostics, intervals, ...rest }: Model) => rest;

function fitOf(design: Design, model: Model, files: Files, progress: Progress): Fit {
  const covariance = Covariance.withRandomTerms(fitSpecOf(model), design, files, model.scale === "known");
  return estimate(design, covariance, { method: model.method ?? "reml", progress });
}

/** A cluster or a rival may name a column with empty cells. Only if that changes the rows is it another fit. */
function fitLike({ fit, model: earlier, files }: Analysis, model: Model, progress: Progress): Fit {
  assertRoom(fit.design.footprint, workOf(model));
  if (isSame(neededColumns(model), neededColumns(earlier))) return fit;
  const { rows, frame } = fit.design.layout;
  const design = designOf(frame.table, model, progress);
  const hasSameRows = design.layout.count === rows.length && design.layout.rows.every((row, i) => row === rows[i]);
  if (!hasSameRows) return fitOf(design, model, files, progress);
  const inDesign = (own: Fit): Fit => ({ ...own, design: { ...design, y: own.design.y, offset: own.design.offset } });
  return { ...inDesign(fit), nearby: fit.nearby && inDesign(fit.nearby) };
}

/** Puts a model's questions to a fit: its standard errors, level and hypotheses. */
export function summarise(fit: Fit, model: Model, progress: Progress = silent, files = fit.covariance.files): Analysis {
  const standardErrors = new StandardErrors(fit, model.standardErrors, progress);
  const result = resultOf(standardErrors, model, progress);
  const { design } = fit;
  return { table: design.layout.frame.table, model, files, design, fit, standardErrors, result };
}

/** `earlier` is an analysis of the same table and files. Its fit is kept if the models differ only in their questions. */
export function fitModel(
  table: Table,
  model: Model,
  files: Files,
  progress: Progress = silent,
  earlier?: Analysis,
): Analysis {
  checkConsistency(model);
  const fit =
    earlier && isSame(fitSpecOf(earlier.model), fitSpecOf(model))
      ? fitLike(earlier, model, progress)
      : fitOf(designOf(table, model, progress), model, files, progress);
  const isSummarised = fit === earlier?.fit && isSame(withoutSlowerParts(earlier.model), withoutSlowerParts(model));
  return isSummarised ? { ...earlier, model, files } : summarise(fit, model, progress, files);
}
