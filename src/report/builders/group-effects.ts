import type { Result } from "../../core/result";
import { figure, type ReportTable } from "../table";

export function groupEffectsTable({ groupEffects }: Result): ReportTable | undefined {
  if (!groupEffects) return undefined;
  const reason = "there are too many levels to work it out";
  const hasOwn = groupEffects[0].levels[0].own !== undefined;
  const own = {
    heading: "Own",
    fullName: "Own coefficient",
    help: "The level's whole intercept or slope: the fixed part, with its own regressors and the groups that it lies in, plus its departure.",
  };
  return {
    id: "groups",
    title: "Predicted group effects",
    sectionHeading: "Effect",
    columns: [
      { heading: "Level" },
      ...(hasOwn ? [own] : []),
      { heading: "Predicted", help: "How far the level departs from the coefficients, shrunk towards 0 (the BLUP)." },
      { heading: "SD", help: "The effect's standard deviation given the data, with all estimates taken as known." },
    ],
    rows: groupEffects.flatMap((each) =>
      each.levels.map(({ level, estimate, sd, own: whole }) => ({
        section: `${each.effect} | ${each.group}`,
        cells: [
          level,
          ...(hasOwn ? [figure("number", whole)] : []),
          figure("number", estimate),
          figure("number", sd, { reason }),
        ],
      })),
    ),
    notes: [],
  };
}
