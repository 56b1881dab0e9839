// Of two choices that do not go together, the later one stands.
import { listed } from "../phrases";
import { planOf } from "../plan/plan";
import { type Settled, settled, toLater } from "../plan/settle";
import { replacement, type Rule } from "./rule";

export function removalNotes({ removals }: Settled): string[] {
  return removals.map(({ part, removal, clash }) => {
    const other = clash.parts.find((each) => each !== part);
    const why = clash.lacks ? `cannot do without ${clash.lacks}` : `cannot go with ${other?.name ?? "this model"}`;
    const clusters = part.field !== "standardErrors" && removal.patch.standardErrors?.cluster;
    const instead = clusters
      ? ` The standard errors are clustered by ${listed([clusters].flat().map(String))} instead.`
      : "";
    return `This removes ${part.name}, which ${why}.${instead}`;
  });
}

export const laterChoiceStands: Rule = {
  follow({ catalogue, before, model }) {
    const outcome = settled(planOf(before, catalogue), replacement(before, model), toLater);
    return { patch: outcome.patch, note: removalNotes(outcome).join(" ") };
  },
};
