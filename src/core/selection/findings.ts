// What the check found and what it recommends, as phrases that each of its answers builds on.
import { planFor } from "../catalogue";
import { correlationOf } from "../covariance/registry";
import { type Model, type StandardErrorsSpec, timeLabel } from "../model/model";
import { estimatorOf } from "../plan/words";
import { counted, listed, quoted } from "../phrases";
import type { Advice } from "./advice";
import type { Sandwich } from "./sandwiches";
import { givenParts, hasStructure, nameOf, type Structures } from "./structures";

/** "CR2 standard errors clustered by school". */
export function standardErrorsIn(model: Pick<Model, "standardErrors" | "group">): string {
  const words = planFor(model).parts.find(({ field }) => field === "standardErrors")?.long?.[0] ?? "";
  const lag = model.standardErrors?.lag;
  return lag === undefined ? words : `${words} up to lag ${String(lag)}`;
}

export const sandwichName = (standardErrors: StandardErrorsSpec) => standardErrorsIn({ standardErrors });

/** The error model alone. `isGuarded` where a sandwich goes with it. */
export function structuresName({ structures, recommended }: Advice, isGuarded: boolean): string {
  const given = givenParts(recommended);
  const plan = planFor(recommended);
  if (plan.family) return [estimatorOf(plan).long, nameOf(structures, recommended.group)].filter(Boolean).join(", ");
  const plain = isGuarded ? estimatorOf(plan).short : "independent errors of equal variance";
  return nameOf(structures, recommended.group) ?? (given ? `the ${given}${isGuarded ? "" : " alone"}` : plain);
}

export function recommendedName(advice: Advice, model = advice.recommended): string {
  const { sandwich, layout } = advice;
  const isGuarded = sandwich !== undefined && model.standardErrors === sandwich.spec;
  const seasons = layout.seasons ? `a mean for each ${layout.seasons.name}, and ` : "";
  return seasons + structuresName(advice, isGuarded) + (isGuarded ? ` with ${standardErrorsIn(model)}` : "");
}

function tiesIn({ correlation, random = [], variance }: Structures, model: Model): string[] {
  const structure = correlation && correlationOf(correlation);
  const where = structure?.needs.includes("coordinates")
    ? "between near places"
    : structure?.isSerial
      ? `along ${quoted(timeLabel(model))}`
      : model.group === undefined
        ? "between related rows"
        : `within each ${quoted(model.group)}`;
  const owner = (columns: readonly string[]) => quoted(columns.join(":"));
  const groupings = random.filter(({ slopes }) => slopes.length === 0).map(({ columns }) => owner(columns));
  return [
    ...(structure ? [`a correlation ${where}`] : []),
    ...(groupings.length > 0 ? [`a correlation within each ${groupings.join(" and each ")}`] : []),
    ...random.flatMap(({ columns, slopes }) =>
      slopes.length > 0 ? [`a slope of ${listed(slopes)} that differs by ${owner(columns)}`] : [],
    ),
    ...(variance ? ["unequal variances"] : []),
  ];
}

/** What a sandwich allows for. */
export function allowedBy({ spec, isInTime }: Sandwich, model: Model): string {
  if (isInTime) return `a correlation along ${quoted(timeLabel(model))}`;
  const clusters = [spec.cluster ?? []].flat().map((column) => quoted(String(column)));
  return clusters.length > 0 ? `a correlation within each ${clusters.join(" and each ")}` : "unequal variances";
}

/** What the rows show beyond chance, with the strongest evidence for any of it. */
export function dependenceIn(advice: Advice): { words: string; p: number } | undefined {
  const { choice, proved, disagreement, horizon, layout } = advice;
  const { seasons, model } = layout;
  const isModelled = choice !== undefined && hasStructure(proved);
  const found = [
    seasons && { words: [`the seasons, by ${seasons.name}`], p: seasons.p },
    isModelled && {
      words: horizon
        ? [`an overlap of ${counted(horizon, "step")} between neighbouring responses`]
        : tiesIn(proved, model),
      p: Math.min(choice.p.correlation, choice.p.variance),
    },
    disagreement?.isProved && { words: isModelled ? [] : [allowedBy(disagreement, model)], p: disagreement.p },
  ].flatMap((each) => each || []);
  if (found.length === 0) return undefined;
  return { words: listed(found.flatMap(({ words }) => words)), p: Math.min(...found.map(({ p }) => p)) };
}
