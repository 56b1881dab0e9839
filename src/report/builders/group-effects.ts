import type { Result } from "../../core/result";
import { figure, type ReportTable } from "../table";

export function groupEffectsTable({ groupEffects }: Result): ReportTable | undefined {
  if (!groupEffects) return undefined;
  const reason = "there are too many levels to work it out";
  return {
    id: "groups",
    title: "Predicted group effects",
    sectionHeading: "Effect",
    columns: [
      { heading: "Level" },
      { heading: "Predicted", help: "How far the level departs from the coefficients, shrunk towards 0 (the BLUP)." },
      { heading: "SD", help: "The effect's standard deviation given the data, with all estimates taken as known." },
    ],
    rows: groupEffects.flatMap((each) =>
      each.levels.map(({ level, estimate, sd }) => ({
        section: `${each.effect} | ${each.group}`,
        cells: [level, figure("number", estimate), figure("number", sd, { reason })],
      })),
    ),
    notes: [],
  };
}
