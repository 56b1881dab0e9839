// A regression of one wandering series on another finds a relation where there is none.
import { wanderingLevel } from "../diagnostics/lagged-response";
import { horizonOf } from "../diagnostics/overlap";
import { hasSerialErrors } from "../diagnostics/serial";
import { mayBeSpurious } from "../diagnostics/unit-root";
import { boundariesOf, type Fit } from "../fit/fit";
import { isDifference } from "../formula/literals";
import { quoted } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import type { Circumstances, StandardErrors } from "../standard-errors/standard-errors";
import { firstDifferences } from "./differences";

const WANDERING =
  "The errors cannot be told from a random walk, so the regression may be spurious: series that wander look related when they are not, " +
  "whatever the method or the standard errors. See whether the changes are related too, with diff() on both sides and an intercept for the drift.";
const STILL_WANDERING =
  "Even in these changes, the errors cannot be told from a random walk, so a small p may still be spurious. " +
  "Doubt a relation that does not survive differencing once more.";

/** The rows have an order that the user has given, or that the model relies on. */
export function runsInTime({ fit, kind }: StandardErrors): boolean {
  const { model, hasLags } = fit.design;
  return model.time !== undefined || hasLags || hasSerialErrors(fit) || kind.countsSteps === true;
}

export function nonstandardIn({ design, isPerfect }: Fit): Circumstances["nonstandard"] {
  const column = isPerfect || design.outcome ? undefined : wanderingLevel(design);
  const reason = "the series may be a random walk, and then this t does not follow Student's distribution";
  return column === undefined ? undefined : { column, reason };
}

function dickeyFuller({ fit: { design } }: StandardErrors, column: number): Problem {
  const critical =
    design.layout.groupCount === 1 && design.intercept
      ? " For one series with no other regressor, Dickey and Fuller's t must be under about −2.9 at 5%, or under −3.4 beside a trend."
      : "";
  const message = `${quoted(design.names[column])} is the last level of a series that cannot be told from a random walk. Student's distribution does not apply to its t, so it has no p and no interval.${critical}`;
  return { code: "unit-root", message, field: "formula" };
}

export function unitRoot(standardErrors: StandardErrors): Problem[] {
  const { nonstandard } = standardErrors.circumstances;
  if (nonstandard) return [dickeyFuller(standardErrors, nonstandard.column)];
  const { fit } = standardErrors;
  const { design, isPerfect, coefficients } = fit;
  if (isPerfect || design.outcome || !runsInTime(standardErrors) || fit.covariance.weights.counts) return [];
  if (attempt(design.layout.assertOrdered) instanceof AitkenError) return [];
  const ranToOne = boundariesOf(fit).some(({ isUnitRoot }) => isUnitRoot);
  // Responses that overlap look like a walk from one row to the next, and differences would not mend that.
  if (!mayBeSpurious(design, design.instruments && coefficients, ranToOne) || horizonOf(design)) return [];
  const remedies = firstDifferences(fit);
  const growth =
    remedies.length > 1 ? " The response moves in proportion to its level, so growth rates suit it best." : "";
  const message = (isDifference(design.response) ? STILL_WANDERING : WANDERING) + growth;
  return [{ code: "unit-root", message, field: "formula", remedies: remedies.length > 0 ? remedies : undefined }];
}
