// The standard errors of a model that names none. Every shell gets them from here.
import type { Design } from "../design/design";
import { isBinary } from "../design/outcome";
import { areParametersPinned } from "../fit/information";
import type { Fit } from "../fit/fit";
import { quoteName } from "../formula/expression";
import { FEWEST_CLUSTERS } from "../limits";
import { isSampled, type StandardErrorsSpec } from "../model/model";
import { ML, REML } from "../model/procedure";
import { type Partition, runsOfRows, sizesOf, straddlingRows } from "../numeric/partition";
import { counted, quoted } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import type { Progress } from "../progress";
import { costOfPass } from "./cost";
import { fewTreated } from "./few-treated";
import { standardErrorsKindOf } from "./registry";
import { type Circumstances, StandardErrors } from "./standard-errors";

/** From this many groups on, CR1 differs little from CR2, unless one group has more than this share of the rows. */
const [MANY_CLUSTERS, LARGE_SHARE] = [1000, 0.01];
/** Operations, about a second's, under which a default is never too slow; and beyond that, the multiple of the fit's. */
const [QUICK, SEVERAL_FITS] = [1e9, 2];

/** The model's group, unless the model allows for it, or there is only one. A family's correlation is only a working one. */
function unmodelledGroup({ design: { model, layout, random, outcome }, covariance }: Fit): string | undefined {
  if (model.group === undefined || (covariance.correlation && !outcome) || layout.groupCount < 2) return undefined;
  const holdsGroups = (codes: Int32Array) => !straddlingRows(runsOfRows(layout.groupStarts), codes);
  return random.some(({ levels }) => holdsGroups(levels.codes)) ? undefined : model.group;
}

/** Whether the clusters are so many, and so alike, that CR2 would only be slower. */
export function isCr1Enough(design: Design, clusters: Partition): boolean {
  const isSmall = (size: number) => size <= LARGE_SHARE * clusters.codes.length;
  return clusters.count >= MANY_CLUSTERS && sizesOf(clusters).every(isSmall) && !fewTreated(design, clusters);
}

function clusteredTypes(fit: Fit): string[] {
  const { layout } = fit.design;
  if (fit.degreesOf || unmodelledGroup(fit) === undefined || layout.groupCount < FEWEST_CLUSTERS) return [];
  return isCr1Enough(fit.design, runsOfRows(layout.groupStarts)) ? ["cr1"] : ["cr2", "cr1"];
}

/** For a model without such a group: the default, and then what it steps down to. */
export function unclusteredTypes({ design: { outcome, layout }, covariance, method }: Fit): string[] {
  const { errors, knownVariances, free } = covariance;
  if (isSampled(errors)) return ["hc1"];
  if (outcome && covariance.random) return ["model"];
  // Counts, and successes out of several trials, usually spread more than their family says.
  if (outcome && !covariance.correlation && !isBinary(outcome) && !outcome.family.hasTheta) return ["hc3", "hc1"];
  // The likelihood takes a yes or no's weight for that many rows, which only whole numbers can be.
  const weights = errors.weights && isBinary(outcome) ? layout.numbers(errors.weights.column, "weights") : undefined;
  if (covariance.isScaleKnown && weights?.some((weight) => !Number.isInteger(weight))) return ["hc3", "hc1"];
  if (knownVariances && free.length === 1) return ["knapp-hartung"];
  if (free.length > 0 && method === REML) return ["kenward-roger", "satterthwaite", "model"];
  return free.length > 0 && method === ML && !outcome ? ["satterthwaite", "model"] : ["model"];
}

function isTooSlow(fit: Fit, spec: StandardErrorsSpec, next: string): boolean {
  // However long it takes, a correction is not given up while it could matter.
  if (standardErrorsKindOf({ type: next }).isPlain && !areParametersPinned(fit)) return false;
  const cost = standardErrorsKindOf(spec).cost?.(fit) ?? 0;
  const search = (fit.optimisation?.evaluations ?? 0) * (fit.likelihoodCost ?? 0);
  return cost > QUICK && cost > SEVERAL_FITS * (2 * costOfPass(fit) + search);
}

function unclusteredWarnings({ fit, estimator }: StandardErrors): Problem[] {
  const group = unmodelledGroup(fit);
  const { groupCount, count } = fit.design.layout;
  if (group === undefined || estimator.clusters !== undefined || groupCount === count) return [];
  const consequence = fit.covariance.correlation
    ? "These standard errors take the working correlation to be right."
    : `These standard errors do not allow for a correlation within ${quoted(group)}, and are too small if there is one.`;
  if (groupCount >= FEWEST_CLUSTERS) {
    const message = `${consequence} ${fit.degreesOf ? "No random term is of that group" : "A random term ties rows of different groups, so they cannot be clustered"}.`;
    const patch = {
      formula: `${fit.design.model.formula.trim()} + (1 | ${group.split(":").map(quoteName).join(":")})`,
    };
    const remedies = fit.absorber ? undefined : [{ label: `Give ${group} a random intercept`, patch }];
    return [{ code: "unmodelled", message, field: "standardErrors", remedies }];
  }
  const message = `${quoted(group)} has only ${counted(groupCount, "level")}, too few to cluster by default. ${consequence} ${fit.covariance.correlation ? "If it may not be," : "Check the errors for one, or"} use CR2, whose intervals may be very wide.`;
  const remedies = [{ label: "Use CR2", patch: { standardErrors: { type: "cr2" } } }];
  return [{ code: "few-clusters", message, field: "standardErrors", remedies }];
}

export interface Choice {
  readonly standardErrors: StandardErrors;
  /** A sentence, where these are not the first that the rule gives. */
  readonly steppedDown?: string;
  readonly warnings: readonly Problem[];
}

/** `assertRoomFor` refuses standard errors that the memory cannot hold. */
export function defaultStandardErrors(
  fit: Fit,
  progress: Progress,
  circumstances: Circumstances,
  assertRoomFor: (spec: StandardErrorsSpec) => void,
): Choice {
  const types = fit.adoption ? ["jackknife"] : [...clusteredTypes(fit), ...unclusteredTypes(fit)];
  const labelOf = (type: string) => standardErrorsKindOf({ type }).label;
  const prepared = (type: string) => new StandardErrors(fit, { type }, progress, { ...circumstances, isDefault: true });
  let cause: string | undefined;

  const chosen = (standardErrors: StandardErrors): Choice => ({
    standardErrors,
    steppedDown: cause && `${labelOf(types[0])} standard errors, the default here, ${cause}.`,
    warnings: unclusteredWarnings(standardErrors),
  });
  for (const [k, type] of types.slice(0, -1).entries()) {
    if (isTooSlow(fit, { type }, types[k + 1])) {
      cause ??= "would be slow on this much data";
      continue;
    }
    const outcome = attempt(() => {
      assertRoomFor({ type });
      return prepared(type);
    });
    if (!(outcome instanceof AitkenError)) return chosen(outcome);
    cause ??= outcome.code === "too-large" ? "are past a limit of size" : "do not go with this model";
  }
  return chosen(prepared(types[types.length - 1]));
}
