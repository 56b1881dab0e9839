// A regression of one wandering series on another finds a relation where there is none.
import { correlationOf } from "../covariance/registry";
import { mayHaveUnitRoot } from "../diagnostics/unit-root";
import { isDifference } from "../formula/literals";
import { AitkenError, attempt, type Problem } from "../problems";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { firstDifferences } from "./differences";

const WANDERING =
  "The errors cannot be told from a random walk, so the regression may be spurious: series that wander look related when they are not, " +
  "whatever the method or the standard errors. See whether the changes are related too, with diff() on both sides and an intercept for the drift.";
const STILL_WANDERING =
  "Even in these changes, the errors cannot be told from a random walk, so a small p may still be spurious. " +
  "Doubt a relation that does not survive differencing once more.";

/** The rows have an order that the user has given, or that the model relies on. */
function isSeries({ fit: { design, covariance }, kind }: StandardErrors): boolean {
  const { model, layout, hasLags } = design;
  const isSerial = model.correlation !== undefined && correlationOf(model.correlation).isSerial === true;
  const hasOrder = model.time !== undefined || hasLags || isSerial || kind.countsSteps === true;
  return hasOrder && !covariance.weights.counts && !(attempt(layout.assertOrdered) instanceof AitkenError);
}

export function unitRoot(standardErrors: StandardErrors): Problem[] {
  const { fit } = standardErrors;
  const { design, irregularities, isPerfect, coefficients } = fit;
  if (isPerfect || !isSeries(standardErrors)) return [];
  const ranToOne = [...(irregularities?.values() ?? [])].some(({ boundary }) => boundary?.isUnitRoot);
  if (!ranToOne && !mayHaveUnitRoot(design, design.instruments && coefficients)) return [];
  const remedies = firstDifferences(fit);
  const growth =
    remedies.length > 1 ? " The response moves in proportion to its level, so growth rates suit it best." : "";
  const message = (isDifference(design.response) ? STILL_WANDERING : WANDERING) + growth;
  return [{ code: "unit-root", message, field: "formula", remedies: remedies.length > 0 ? remedies : undefined }];
}
