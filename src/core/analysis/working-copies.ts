// How many matrices of X's size a model holds at its peak. The counts are measured, with what the collector has not yet freed.
import { planFor } from "../catalogue";
import type { Work } from "../design/footprint";
import type { Model } from "../model/model";
import type { Plan } from "../plan/plan";
import { standardErrorsKindOf } from "../standard-errors/registry";

/** Q of the whitened X, which stays with the fit. */
const WHITENED = 1.5;

/** Beside Q. */
const FOR_TWO_CLUSTERS = 2;

/** A search whitens a copy of an orthonormal X, and a variance function's gradient takes two more. */
function forSearch({ model: { variance }, correlation, has }: Plan): number {
  if (variance) return 4;
  if (has("known variances") || has("random terms")) return 2.5;
  // A plain AR(1) sums up the rows once instead.
  const isSummed = has("first-order correlation") && !has("correlation with further parameters");
  return correlation && !isSummed ? 2.5 : 0;
}

/** The parts follow each other, so the heaviest decides. */
export function workOf(model: Model): Work {
  const { weights, correlation, standardErrors, compare = [], models = [] } = model;
  const plan = planFor(model);
  const { workingCopies, name } = plan.procedure;
  const search = forSearch(plan);
  const kept = search > 0 || weights || correlation ? WHITENED : 0;
  const isTwoWay = [standardErrors?.cluster].flat().length > 1;
  const forErrors = isTwoWay
    ? FOR_TWO_CLUSTERS
    : ((standardErrors && standardErrorsKindOf(standardErrors).workingCopies) ?? 0);
  const parts: (Work | false | undefined)[] = [
    { copies: Math.max(search, kept) },
    workingCopies && { copies: workingCopies(kept), part: name?.long },
    { copies: kept + forErrors, part: "these standard errors" },
    model.diagnostics && { copies: kept + 1, part: "the diagnostics", without: { diagnostics: null } },
    model.predict && { copies: kept + 1, part: "the predictions", without: { predict: null } },
    model.intervals && {
      copies: kept + Math.max(1, search),
      part: "the profile intervals",
      without: { intervals: null },
    },
    (compare.length > 0 || model.simulate) && {
      copies: kept + 2 + compare.length / 2,
      part: "the comparison",
      without: { compare: null, simulate: null },
    },
    models.length > 0 && { copies: Math.max(search, kept) + 2 * models.length, part: "the further models" },
  ];
  return parts.flatMap((part) => part || []).reduce((most, part) => (part.copies > most.copies ? part : most));
}
