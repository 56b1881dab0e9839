// With a logged response, a contrast as most readers want it: so many percent more or less.
import type { Figure, Means, MeansContrast, Result } from "../../core/result";
import { type Cell, figure, type ReportTable } from "../table";
import { intervalColumns, P_VALUE } from "./columns";
import { adjustmentInWords, errorsNote } from "./means";
import { tableParts } from "./means-columns";

function cells({ back, p, reason }: MeansContrast): Cell[] {
  const change = (ratio: Figure = null) => figure("share", ratio === null ? null : ratio - 1, { reason });
  return [change(back?.estimate), change(back?.lower), change(back?.upper), figure("p", p, { reason })];
}

export function percentagesTable(means: Means, result: Result): ReportTable | undefined {
  const { of, by, contrasts, logarithmOf, basis, cautions } = means;
  if (!contrasts || logarithmOf === undefined) return undefined;
  const name = ({ sides }: MeansContrast) =>
    sides.map((side) => (of.length > 1 ? `(${side})` : side)).join(" against ");
  const change = { heading: "Change", help: "How far the first geometric mean is above the second, or below it." };
  const columns = [change, ...intervalColumns(result.level), P_VALUE];
  const which = contrasts.every((each) => name(each) === name(contrasts[0])) && by.length > 0;
  return {
    id: "percentages",
    title: `Percent change in ${logarithmOf}${which ? `, ${name(contrasts[0])}` : ""}${by.length > 0 ? `, by ${by.join(" and ")}` : ""}`,
    ...tableParts(contrasts, by, { heading: of.join(", "), name }, { columns, cells }),
    notes: [
      "A ratio of geometric means, less 1.",
      adjustmentInWords(means) ?? [],
      basis,
      cautions,
      errorsNote(result),
    ].flat(),
  };
}
