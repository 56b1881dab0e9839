// What a user must know of a generalized fit, and of a linear one whose response calls for a family.
import type { Design } from "../design/design";
import { boundColumns, isBinary } from "../design/outcome";
import { dispersionOf, dispersionTest } from "../diagnostics/family";
import { kindOfNumbers } from "../families/kinds";
import { FAMILIES } from "../families/registry";
import type { Fit } from "../fit/fit";
import { deparse } from "../formula/expression";
import { readTerms, writeTerms } from "../formula/terms";
import { type FamilyDescription, GAUSSIAN, switchingTo } from "../model/family";
import { dot, indicesWhere, total, unit } from "../numeric/vectors";
import { counted, listed, quoted, rounded, termInWords, whole } from "../phrases";
import type { Plan } from "../plan/plan";
import { allowedRemedies } from "../plan/settle";
import { type Problem, type Remedy, unlessRefused } from "../problems";
import type { StandardErrors } from "../standard-errors/standard-errors";

/** Overdispersion is told from this ratio of variances on, and under this p. */
const [OVERDISPERSED, PROVED] = [1.2, 0.01];
/** With fewer events than this for each slope, the estimates lie noticeably too far from 0. */
const EVENTS_PER_SLOPE = 5;

/** The family that the response of a linear model calls for, where the model has not named its own. */
export function calledFamily({ model, response, offset, observed, layout }: Design): FamilyDescription | undefined {
  const isLinearByChoice = model.instruments ?? model.knownVariance ?? model.logOf ?? model.scale;
  if (model.family !== undefined || isLinearByChoice) return undefined;
  const own = offset && response.kind === "name" ? layout.numbers(response.name, "formula") : observed;
  const kind = kindOfNumbers(own);
  const family = FAMILIES.find(({ isUsualFor }) => kind && isUsualFor.includes(kind));
  // Whole numbers that were worked out, such as a difference, are no counts.
  if (!family || (!family.isOfTrials && response.kind !== "name")) return undefined;
  return layout.absorbed() && family.refuses?.features.includes("absorbed effects") ? undefined : family;
}

/** A likelihood of counts in groups needs theta, since no sandwich makes up for its lack. */
export function familyPatchFor(design: Design, family: FamilyDescription): Remedy {
  const { model, random } = design;
  const { label, patch } = switchingTo((random.length > 0 && family.withTheta) || family.value);
  return {
    label,
    patch: {
      ...patch,
      ...(model.variance && { variance: null }),
      ...(model.method && { method: null, iterate: null }),
    },
  };
}

export function discreteResponse({ design }: Fit, plan: Plan): Problem[] {
  const family = calledFamily(design);
  if (!family) return [];
  const name = quoted(deparse(design.response));
  const message = family.isOfTrials
    ? `${name} is only 0 or 1, and this model takes it for a measurement: its coefficients are differences in probability, and its means can fall outside 0 to 1. A logistic regression gives odds ratios, and keeps within them.`
    : `${name} holds small counts, and this model takes it for a measurement. Counts spread more where their mean is higher, and never fall below 0. A model of counts allows for both, and gives rate ratios.`;
  const remedies = [
    ...allowedRemedies(plan, [familyPatchFor(design, family)]),
    { label: "Keep the linear model", patch: { family: GAUSSIAN.value } },
  ];
  return remedies.length > 1 ? [{ code: "discrete-response", message, field: "family", remedies }] : [];
}

function separation({ design }: Fit): Problem[] {
  const { working, outcome, names, layout, response } = design;
  if (!working?.separation || !outcome) return [];
  const { rows, isUnbounded } = working.separation;
  const lost = names.filter((_, j) => isUnbounded(unit(names.length, j))).map(termInWords);
  if (lost.length === 0) return [];
  const separated = indicesWhere(rows.length, (i) => rows[i] === 1);
  const { lines, phrase } = layout.linesOf(separated);
  const name = quoted(deparse(response));
  const fact = separated.every((i) => outcome.y[i] === 0)
    ? `pick out ${counted(separated.length, "row")} in which ${name} has no event`
    : `tell ${name} without fail in ${separated.length === rows.length ? "all " : ""}${counted(separated.length, "row")}`;
  const others = lost.length < names.length ? " The others stand, and rest on the other rows." : "";
  const message = `There is no finite estimate for ${listed(lost)}: the regressors ${fact} (${phrase}). The effect may be large, but these data cannot say how large.${others} Merge a rare level with another, or leave the term out.`;
  return [{ code: "separation", message, field: "formula", lines }];
}

function overdispersed({ fit, kind }: StandardErrors): Problem[] {
  const { outcome, random } = fit.design;
  const test = unlessRefused(() => dispersionTest(fit));
  const ratio = dispersionOf(fit);
  if (!outcome || !test || test.p >= PROVED || ratio < OVERDISPERSED || kind.isRobust) return [];
  const { withTheta } = outcome.family;
  const isWhole = outcome.y.every(Number.isInteger);
  const remedies: Remedy[] = [
    ...(withTheta && isWhole && !fit.absorber ? [switchingTo(withTheta)] : []),
    ...(random.length > 0 ? [] : [{ label: "Use HC3", patch: { standardErrors: { type: "hc3" } } }]),
  ];
  const way =
    random.length > 0 && remedies.length === 0
      ? " Give each row a random intercept of its own, by a column that numbers the rows, or cluster in place of the random terms."
      : "";
  const message = `The rows vary ${rounded(ratio, 2)} times as much as the ${outcome.family.value} family allows (Pearson's χ² = ${whole(fit.rss)} on ${whole(fit.df)} df), so the standard errors are too small${random.length > 0 ? " for whatever varies within the groups" : ""}.${way}`;
  return [{ code: "overdispersed", message, field: "family", remedies }];
}

function thetaAtBoundary({ design: { outcome, working } }: Fit): Problem[] {
  if (!outcome?.family.hasTheta || working?.alpha !== 0) return [];
  const message =
    "The fit is at a boundary: theta ran to infinity, which means that the counts spread no more than Poisson's. The figures are Poisson's, and they stand.";
  const plain = FAMILIES.filter(({ withTheta }) => withTheta === outcome.family.value);
  const remedies = plain.map(({ value }) => switchingTo(value));
  return [{ code: "boundary", message, field: "family", remedies }];
}

/** Of trials, the rarer of the two outcomes. Amounts that are not whole are no events. */
export function eventsIn({
  design: { outcome, layout },
  covariance,
}: Fit): { events: number; trials?: number } | undefined {
  if (!outcome || !(outcome.trials ?? outcome.y).every(Number.isInteger)) return undefined;
  const { y, trials, family } = outcome;
  // A likelihood takes any weight but a sampling one for so many rows.
  const { weights } = covariance.errors;
  const isCounted = weights && (weights.as === "frequency" || weights.as === "inverse-variance");
  const counts = isCounted ? layout.numbers(weights.column, "weights") : undefined;
  const areWhole = counts?.every(Number.isInteger);
  const sizes = y.map((_, i) => (trials?.[i] ?? 1) * (counts && areWhole ? counts[i] : 1));
  return { events: Math.round(dot(y, sizes)), ...(family.isOfTrials && { trials: total(sizes) }) };
}

function fewEvents(fit: Fit): Problem[] {
  const { outcome, x, intercept, working } = fit.design;
  const { events = Infinity, trials = Infinity } = eventsIn(fit) ?? {};
  const [rarer, slopes] = [Math.min(events, trials - events), x.length - +intercept];
  if (!isBinary(outcome) || working?.separation || rarer >= EVENTS_PER_SLOPE * slopes) return [];
  const message = `The rarer outcome occurs only ${counted(rarer, "time")}, for ${counted(slopes, "slope")}. With under ${EVENTS_PER_SLOPE} to a slope, the estimates tend to lie too far from 0, and the intervals are rough. Use fewer regressors.`;
  return [{ code: "few-events", message, field: "formula" }];
}

const TRIALS_NAME = /total|trials|size|^n$/i;

/** cbind(successes, trials) fits without a fault, and is wrong. */
function totalAsFailures({ design: { outcome, response, model, layout } }: Fit): Problem[] {
  const [successes, second] = boundColumns(response) ?? [];
  if (!outcome?.trials || second?.kind !== "name" || outcome.y.some((share) => share > 0.5)) return [];
  const terms = readTerms(model.formula, layout.frame.table.names);
  const isFull = outcome.y.filter((share) => share === 0.5).length > 2;
  if (!terms || !(isFull || TRIALS_NAME.test(second.name))) return [];
  const own = `cbind(${deparse(successes)}, ${deparse(second)} - ${deparse(successes)})`;
  const message = `The second column of cbind is taken for the failures, but ${quoted(second.name)} is never under the successes, and looks like the number of trials. If it is, these figures are wrong.`;
  const remedies = [{ label: `Use ${own}`, patch: { formula: writeTerms({ ...terms, response: own }) } }];
  return [{ code: "suspect-total", message, field: "formula", remedies }];
}

export function familyWarnings(standardErrors: StandardErrors): Problem[] {
  const { fit } = standardErrors;
  return [
    ...totalAsFailures(fit),
    ...separation(fit),
    ...overdispersed(standardErrors),
    ...thetaAtBoundary(fit),
    ...fewEvents(fit),
  ];
}
