// The advice in words, which the ranking and the quick check share.
import { structureNames } from "../analysis/words";
import { correlationOf } from "../covariance/registry";
import { dot } from "../numeric/vectors";
import { listed } from "../phrases";
import { standardErrorsKindOf } from "../standard-errors/registry";
import { logHint } from "../warnings/log-response";
import { adoption } from "./adoption";
import { type Advice, hasStructure } from "./advice";
import { keyOf, type Structures } from "./candidates";

/** A lag-one autocorrelation of this many standard errors is remarked on. */
const STRIKING = 3;

export function nameOf({ recommended: { group, weights } }: Advice, { variance, correlation }: Structures): string {
  const parts = structureNames({ variance, correlation }, group);
  return parts.join(", ") || (weights ? "the weights alone" : "independent errors of equal variance");
}

function precaution({ proved, unproved }: Advice): string[] {
  if (!hasStructure(unproved)) return [];
  const part = unproved.correlation ? "the correlation" : "the unequal variances";
  return [
    `These rows neither prove ${hasStructure(proved) ? part : "it"} nor rule ${hasStructure(proved) ? "that" : "it"} out, and it is safer to allow for it.`,
  ];
}

function whyNothing({ asked, analysis }: Advice): string {
  if (analysis.fit.isPerfect) return "The fit is perfect, so there are no errors to check.";
  const what = asked.instruments ? "Two-stage least squares takes" : "With sampling weights there is";
  return `${what} no error model, so the model stays as it is. Robust or clustered standard errors allow for unequal and correlated errors.`;
}

/** The recommendation itself. `isDoubted` where the formula has just been called into question. */
export function recommendation(advice: Advice, isDoubted: boolean): string {
  const { asked, recommended, choice } = advice;
  if (!choice) return whyNothing(advice);
  const { standardErrors } = recommended;
  const added =
    standardErrors && standardErrors.type !== asked.standardErrors?.type
      ? `, with ${standardErrorsKindOf(standardErrors).label} standard errors`
      : "";
  const action = keyOf(asked) === keyOf(recommended) ? "keep" : "use";
  const verb = isDoubted ? `If the formula stays, ${action}` : action[0].toUpperCase() + action.slice(1);
  return [
    `${verb} ${nameOf(advice, recommended)}${added}.`,
    ...precaution(advice),
    ...adoption(asked, choice.chosen.proposal).notes,
  ].join(" ");
}

export function fileOrder({ layout, recommended: { correlation }, analysis: { fit } }: Advice): string[] {
  if (layout.design.model.time !== undefined || fit.isPerfect) return [];
  if (correlation && correlationOf(correlation).isSerial)
    return [
      "The model's own serial correlation follows the file's order, and is sound only if that is an order in time.",
    ];
  if (correlation) return [];
  const { residuals } = fit.regression();
  const autocorrelation = dot(residuals.subarray(1), residuals.subarray(0, -1)) / dot(residuals, residuals);
  if (autocorrelation * Math.sqrt(residuals.length) < STRIKING) return [];
  return [
    "Neighbouring rows of the file have like residuals. If the rows are in order of time, choose a Time column and check again. A sorted file, groups, or a curve that the formula misses would do the same.",
  ];
}

export function logResponse({ trials, recommended, choice }: Advice): string[] {
  const hasMisfit = trials.all.some(({ objection }) => objection === "misses the data");
  const hint = choice && (hasMisfit || recommended.variance) && logHint(trials.design);
  return hint ? [hint] : [];
}

/** The kinds of structure that were fitted, and why the others that the layout implies were not. */
export function lookedFor({ trials, asked }: Advice): string {
  const implied = trials.all.filter(({ proposal }) => proposal.isImplied);
  const kinds: Record<string, string> = {
    exchangeable: "correlation within groups",
    spatial: "correlation in space",
    tree: "correlation along the tree",
  };
  const kindOf = ({ proposal }: (typeof implied)[number]) =>
    kinds[proposal.correlation?.type ?? ""] ?? "autocorrelation";
  const fitted = new Set(implied.filter(({ error }) => !error).map(kindOf));
  const failed = new Map(implied.filter((trial) => !fitted.has(kindOf(trial))).map((trial) => [kindOf(trial), trial]));
  const all = [...fitted, ...(asked.scale === "known" ? [] : ["unequal variances"])];
  return [
    all.length > 0 ? `The check looked for ${listed(all)}.` : "There was nothing to look for.",
    ...[...failed].map(([kind, { error }]) => `It could not look for ${kind}. ${error?.message ?? ""}`),
  ].join(" ");
}
