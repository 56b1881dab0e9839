// Times that come twice, and lags that span none.
import { COUNT_THE_TIMES } from "../design/clock";
import type { Design } from "../design/design";
import { counted, quoted, whole } from "../phrases";
import type { Problem } from "../problems";
import type { Estimator } from "../standard-errors/estimator";
import { pairsWhere, separatingGroup, unitClues } from "./order-clues";

function repeatedTimes(design: Design, clusterColumns: readonly string[]): Problem[] {
  const { layout, model } = design;
  const { time, group, keys } = layout.clock;
  const clustersByGroup = model.group !== undefined && clusterColumns.includes(model.group);
  if (!time || !keys || !group || !(model.correlation || clustersByGroup)) return [];
  const { first, count } = pairsWhere(layout, (earlier, later) => keys[earlier] === keys[later]);
  if (!first) return [];
  const found = separatingGroup(design, time, unitClues(design));
  // Clusters are often larger than units on purpose, as states are than counties.
  if (!model.correlation && !found?.group.includes(":")) return [];
  const lines = [...new Set(first.map((row) => layout.frame.table.lines[row]))];
  const message =
    `${quoted(time.name)} has ${layout.clock.timeOf(first[0])} twice where ${quoted(group.name)} is ${quoted(layout.frame.cell(group, first[0]))} (lines ${lines.join(" and ")}); in all, ${counted(count, "row repeats", "rows repeat")} a time in a group. ` +
    (found
      ? `${quoted(found.column.name)} tells them apart. If they are different subjects, as when identifiers start again in each arm, use ${quoted(found.group)} as Group. `
      : "Check for rows that were entered twice, and for subjects that share an identifier. ") +
    "If they do belong to one group, nothing is wrong.";
  const remedies = found && [{ label: `Use ${quoted(found.group)} as Group`, patch: { group: found.group } }];
  return [{ code: "repeated-times", message, field: "group", column: group.name, lines, remedies }];
}

/** A lag that joins fewer of the neighbouring rows than this share corrects for next to nothing. */
const FEW_PAIRS = 0.1;

function emptyLag({ layout }: Design, lag: number): Problem[] {
  const { values: steps, label } = layout.clock.steps();
  const { count } = pairsWhere(layout, (earlier, later) => steps[later] - steps[earlier] <= lag);
  const pairs = layout.count - layout.groupCount;
  if (count > FEW_PAIRS * pairs) return [];
  const joins = count === 0 ? "no pair" : `only ${whole(count)} of the ${whole(pairs)} pairs`;
  const message = `A lag of ${lag}, in steps of ${label}, spans ${joins} of neighbouring rows, so these standard errors allow for ${count === 0 ? "no" : "hardly any"} autocorrelation. Look for a row whose time is out of step, or use a longer lag.`;
  const canCount = layout.clock.time && !layout.frame.model.spacing && pairs > 0;
  const remedies = canCount ? [COUNT_THE_TIMES] : [];
  return [{ code: "empty-lag", message, field: "standardErrors", remedies }];
}

/** `countsSteps`: the fit has lags or serial errors. `lag` is that of its standard errors, if they have one. */
export function rowOrderWarnings(
  design: Design,
  countsSteps: boolean,
  { lag, clusterColumns = [] }: Estimator,
): Problem[] {
  return [...(countsSteps && lag ? emptyLag(design, lag) : []), ...repeatedTimes(design, clusterColumns)];
}
