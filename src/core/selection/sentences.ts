// The advice in words, which the ranking and the quick check share.
import { shiftInWords, TRUST_NEITHER } from "../comparison/shift";
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { hasSerialErrors } from "../diagnostics/serial";
import { absorption } from "../formula/identifiers";
import { dot } from "../numeric/vectors";
import { capitalised, counted, listed, quoted, rounded, termInWords } from "../phrases";
import type { Remedy } from "../problems";
import { type LogHint, logHint } from "../warnings/log-response";
import { adoption } from "./adoption";
import type { Advice } from "./advice";
import { absorbedIn, type Proposal } from "./candidates";
import { confounded } from "./confounded";
import { mayGroup } from "./factors";
import { hasGivenVariances } from "./families";
import { allowedBy, recommendedName, sandwichName } from "./findings";
import { layoutInWords } from "./proposed-layout";
import { hasRandomSlope, hasStructure, INDEPENDENT, isDependent, keyOf, nameOf } from "./structures";
import { byAic, isSound, type Trial } from "./trials";

/** A lag-one autocorrelation of this many standard errors is remarked on. */
const STRIKING = 3;
/** A difference in AIC that chance does not give. */
export const DECISIVE = 10;

/** What the rows were taken to be, and which of them the candidates were fitted to. */
export function rowsInWords({ layout, trials: { sample } }: Advice): string {
  return [layoutInWords(layout), ...(sample ? [sample.words] : [])].join(" ");
}

function precaution({ proved, unproved, structures }: Advice): string[] {
  if (!hasStructure(unproved) || !hasStructure(structures)) return [];
  if (!hasStructure(proved)) return ["These rows neither prove it nor rule it out, and it is safer to allow for it."];
  return isDependent(unproved)
    ? ["These rows do not prove the correlation, but it is safer to allow for it."]
    : ["Chance or heavy tails could account for the unequal variances, but it is safer to allow for them."];
}

function whyNothing({ analysis }: Advice): string {
  if (analysis.fit.isPerfect) return "The fit is perfect, so there are no errors to check.";
  const { name } = analysis.plan.procedure;
  const what = name ? `${capitalised(name.long)} takes` : "With sampling weights there is";
  return `${what} no error model, so the model stays as it is. Robust or clustered standard errors allow for unequal and correlated errors.`;
}

/** What the sandwiches said of the model, or why least squares takes its place. */
function guardInWords(advice: Advice): string[] {
  const { asked, layout, sandwich, disagreement, tried, shift, horizon, lacksFigures, structures, choice } = advice;
  const best = (choice && nameOf(choice.chosen.proposal)) ?? "the model";
  if (horizon && sandwich)
    return [
      `Each response spans ${counted(horizon, "step")}, so neighbouring rows overlap. An error model would mix those later steps into the regressors, and bias the estimates.`,
    ];
  if (lacksFigures) return [`The errors fit best as ${best}, but that leaves an estimate without a standard error.`];
  if (shift && !hasStructure(structures))
    return [
      `${layout.design.outcome ? "A fit of independent rows" : "Least squares"} does not lean on that, and the sandwich allows for the errors.`,
    ];
  if (!disagreement) {
    const own = advice.analysis.standardErrors.spec.type;
    if (tried.length > 0 && tried.every(({ spec }) => spec.type === own)) return [];
    const names = tried.map(({ spec }) => sandwichName(spec));
    return [
      names.length > 0
        ? `${capitalised(listed(names))} assume less, and ${tried.some(({ isSmaller }) => isSmaller) ? "are no larger" : "agree"}.`
        : "No sandwich can check these standard errors.",
    ];
  }
  const { term, ratio, isProved, spec } = disagreement;
  const isModelled = choice && hasStructure(choice.chosen.proposal);
  const against = !isModelled
    ? "A"
    : hasStructure(structures)
      ? "Beside it, a"
      : `Beside the best error model (${best}), a`;
  const finding = `${against} sandwich that allows for ${allowedBy(disagreement, layout.model)} makes the standard error of ${termInWords(term)} ${rounded(ratio, 2)} times as large`;
  if (!sandwich) return [`${finding}${isProved ? "" : ", which may be chance"}. It cannot test every term.`];
  const sentence = `${finding}${isProved ? "" : ", which may be chance, but it is the safer figure"}.`;
  return asked.standardErrors
    ? [sentence, `Your own standard errors stay, but ${sandwichName(spec)} are safer.`]
    : [sentence];
}

function newFamily({ isNewFamily, analysis: { result } }: Advice): string[] {
  const { family } = result;
  if (!isNewFamily || !family) return [];
  const what = family.trials === undefined ? "holds small counts" : "is only 0 or 1";
  return [
    `${quoted(family.response)} ${what}, so the check took it for no measurement. To check the linear model, choose the gaussian family.`,
  ];
}

/** Random terms change what a family's coefficients mean. */
function withinGroups({ structures, layout, analysis: { result } }: Advice): string[] {
  const { family } = result;
  const isNew = structures.random?.length && layout.design.random.length === 0;
  if (!isNew || !family || family.isCollapsible) return [];
  return ["Its estimates hold within a group, and lie further from 0 than those over the population."];
}

/** The recommendation itself. `isDoubted` where the formula has just been called into question. */
export function recommendation(advice: Advice, isDoubted: boolean): string {
  const { asked, choice, analysis, structures, sandwich, layout } = advice;
  const unreplicated = confounded(layout, layout.factors).map(
    ({ column = "" }) =>
      `A treatment has just one ${quoted(column)} for each of its levels, so no error model can give its effect a true standard error.`,
  );
  if (unreplicated.length > 0 && !hasStructure(structures) && !sandwich) return unreplicated.join(" ");
  if (!choice && !sandwich) return whyNothing(advice);
  const { spec, kind } = analysis.standardErrors;
  const isGuarded = sandwich !== undefined && asked.standardErrors === undefined;
  const isNews = !isGuarded && spec.type !== (asked.standardErrors?.type ?? "model");
  const added = isNews ? `, with ${kind.label} standard errors` : "";
  const isKept = keyOf(asked) === keyOf(structures) && !isGuarded && !layout.seasons && !advice.isNewFamily;
  const action = isKept ? "keep" : "use";
  const verb = isDoubted ? `If the formula stays, ${action}` : capitalised(action);
  return [
    ...unreplicated,
    ...newFamily(advice),
    `${verb} ${recommendedName(advice)}${added}.`,
    ...withinGroups(advice),
    ...precaution(advice),
    ...guardInWords(advice),
    ...(hasUnusableVariance(advice) && !kind.isRobust && advice.tried.length === 0
      ? ["It leaves unequal variances, so its standard errors are in doubt."]
      : []),
    ...(choice ? adoption(asked, structures).notes : []),
  ].join(" ");
}

export function fileOrder({ layout, recommended: { correlation }, analysis: { fit, result } }: Advice): string[] {
  if (layout.model.time !== undefined || fit.isPerfect) return [];
  if (hasSerialErrors(fit))
    return [
      "The model's own serial correlation follows the file's order, and is sound only if that is an order in time.",
    ];
  if (correlation || result.rows.clusters || result.random || result.absorbed) return [];
  const { residuals } = fit.regression();
  const autocorrelation = dot(residuals.subarray(1), residuals.subarray(0, -1)) / dot(residuals, residuals);
  if (autocorrelation * Math.sqrt(residuals.length) < STRIKING) return [];
  return [
    "Neighbouring rows of the file have like residuals. If the rows are in order of time, choose a Time column and check again. A sorted file, groups, or a curve that the formula misses would do the same.",
  ];
}

/** A variance function fits decisively better than the recommended errors, but only by missing the data. */
export function hasUnusableVariance({ trials, choice }: Advice): boolean {
  if (!choice || choice.chosen.proposal.variance) return false;
  return trials.all.some(
    (trial) =>
      trial.proposal.variance && trial.objection === "misses the data" && byAic(choice.chosen, trial) > DECISIVE,
  );
}

/** Logarithms must beat the best variance function that leaves the fitted values among the data. */
function logResponse(advice: Advice): LogHint | undefined {
  const { trials, choice } = advice;
  const independent = trials.find(INDEPENDENT)?.logLik;
  const isUnequal = (trial: Trial) =>
    choice && trial.proposal.variance && (trial === choice.chosen || byAic(choice.chosen, trial) > DECISIVE);
  if (typeof independent !== "number" || !trials.all.some(isUnequal)) return undefined;
  const uncorrelated = trials.all.filter(isSound).filter(({ proposal }) => !isDependent(proposal));
  const gain = Math.max(...uncorrelated.map(({ logLik }) => logLik - independent));
  return logHint(trials.design, hasUnusableVariance(advice) ? 0 : gain);
}

/** Warnings of the recommended fit that no candidate can mend. */
const BEYOND_MENDING: Record<string, string> = {
  "unit-root":
    "The errors cannot be told from a random walk, so the regression may be spurious. Try first differences.",
  overdispersed: "The rows scatter more than their known variances allow, so the scale should not be taken as known.",
};

/** What should be settled before any error model, and the changes to the formula that would. */
export function doubtsAboutFormula(advice: Advice): { sentences: string[]; remedies?: readonly Remedy[] } {
  const { asked, analysis, shift, horizon, structures, choice, sandwich } = advice;
  const warned = analysis.result.warnings.flatMap(({ code }) => BEYOND_MENDING[code] ?? []);
  const hint = logResponse(advice);
  const best = choice && nameOf(choice.chosen.proposal);
  const moved = shift && !horizon ? [shiftInWords(shift, `The best error model, ${best},`)] : [];
  // A regressor that goes with the units' own levels biases least squares too, and only absorbing them mends that.
  const units = moved.length > 0 && analysis.design.random.length === 0 ? sandwich?.clusters?.columns : undefined;
  const absorbing =
    units && absorbedIn(analysis.design).length === 0 ? absorption(asked, analysis.table.names, units) : [];
  const confounders = (choice?.confounders ?? []).map(
    (column) =>
      `${quoted(column)} goes with both the errors and a regressor. Add it to the formula if it belongs there, or cluster by it if the rows were drawn by it.`,
  );
  const sentences = [
    ...moved,
    ...(moved.length > 0 && hasStructure(structures) ? [TRUST_NEITHER] : []),
    ...warned,
    ...confounders,
    ...(hint ? [hint.sentence] : []),
  ];
  const remedies = [...(hint?.remedies ?? []), ...absorbing];
  return { sentences, remedies: remedies.length > 0 ? remedies : undefined };
}

/** The candidates that could not be fitted, each cause once. Advice that is silent on them would seem to have ruled them out. */
export function failures({ trials }: Advice): string[] {
  const byCause = new Map<string, string[]>();
  for (const { name, error, proposal } of trials.all)
    if (error && (proposal.isImplied || !proposal.refusal) && !isCovered(proposal, trials.design))
      byCause.set(error.message, [...(byCause.get(error.message) ?? []), name]);
  return [...byCause].map(([cause, names]) => `The check could not fit ${listed(names, 4)}. ${cause}`);
}

/** A random intercept, or a mean for each group, leaves nothing for an exchangeable correlation to find. */
const isCovered = ({ correlation, refusal }: Proposal, { random }: Design) =>
  correlation && correlationOf(correlation).isExchangeable && (random.length > 0 || refusal !== undefined);

/** The candidates that the layout implies, and that could not be fitted. */
export function unfittedImplied({ trials }: Advice): string[] {
  const isLacking = ({ proposal, error }: Trial) => proposal.isImplied && error && !isCovered(proposal, trials.design);
  return trials.all.filter(isLacking).map(({ name }) => name);
}

/** The kinds of structure that were fitted. */
export function lookedFor({ trials, asked, layout }: Advice): string {
  const implied = trials.all.filter(({ proposal, error }) => proposal.isImplied && !error);
  const kinds: Record<string, string> = {
    exchangeable: "correlation within groups",
    spatial: "correlation in space",
    tree: "correlation along the tree",
  };
  const kindOf = ({ proposal }: (typeof implied)[number]) =>
    hasRandomSlope(proposal)
      ? "trends that differ by group"
      : (kinds[proposal.correlation?.type ?? "exchangeable"] ?? "autocorrelation");
  const groups = layout.factors.all.some(mayGroup) ? [kinds.exchangeable] : [];
  const all = [
    ...new Set([...implied.map(kindOf), ...groups]),
    ...(hasGivenVariances(asked) ? [] : ["unequal variances"]),
  ];
  return all.length > 0 ? `The check looked for ${listed(all)}.` : "There was nothing to look for.";
}
