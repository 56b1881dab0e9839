import { whole } from "../../core/phrases";
import type { GroupEffects, Result } from "../../core/result";
import { figure, type ReportTable } from "../table";

/** Of each effect. The JSON has every level. */
const MOST_LEVELS = 200;

function shownLevels({ levels }: GroupEffects): GroupEffects["levels"] {
  if (levels.length <= MOST_LEVELS) return levels;
  const sorted = levels.toSorted((a, b) => a.estimate - b.estimate);
  return [...sorted.slice(0, MOST_LEVELS / 2), ...sorted.slice(-MOST_LEVELS / 2)];
}

export function groupEffectsTable({ groupEffects }: Result): ReportTable | undefined {
  if (!groupEffects) return undefined;
  const reason = "there are too many levels to work it out";
  const abridged = groupEffects.filter(({ levels }) => levels.length > MOST_LEVELS);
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
      shownLevels(each).map(({ level, estimate, sd }) => ({
        section: `${each.effect} | ${each.group}`,
        cells: [level, figure("number", estimate), figure("number", sd, { reason })],
      })),
    ),
    notes: abridged.map(
      ({ effect, group, levels }) =>
        `${effect} | ${group} has ${whole(levels.length)} levels; the ${MOST_LEVELS / 2} lowest and highest are shown.`,
    ),
  };
}
