// Where the rows stand in time, for the plots that run along it.
import type { Analysis } from "../analysis/analysis";
import { unlessRefused } from "../problems";
import { runsInTime } from "../warnings/unit-root";
import type { Series } from "./autocorrelations";
import type { Axis } from "./picture";
import { fewValues } from "./reduce";
import { jittered } from "./scatter";

/** Undefined where the times are names, are not whole steps apart, or come twice in a group. */
export function seriesOf(analysis: Analysis): (Series & { readonly step: string }) | undefined {
  const { layout } = analysis.design;
  if (!runsInTime(analysis.standardErrors) || layout.largestGroup() < 2) return undefined;
  const steps = unlessRefused(() => (layout.assertOrdered(), layout.clock.steps()));
  if (!steps) return undefined;
  return { starts: layout.groupStarts, steps: layout.pick(steps.values), step: steps.label };
}

export function timeAxis({ design: { layout } }: Analysis): { axis: Axis; positions: Float64Array } {
  const { time, keys, isCalendar, group } = layout.clock;
  if (!time || !keys) {
    const label = group ? `Position within ${group.name}` : "Position in the file";
    return {
      axis: { label, kind: "whole" },
      positions: layout.pick(layout.clock.steps().values).map((step) => step + 1),
    };
  }
  const label = time.name;
  // As names, "Week 10" would stand before "Week 2".
  const isMisordered = layout.clock.levelTimes?.some((each, code, all) => each < all[code - 1]);
  if (time.type === "category" && !isMisordered) {
    const { names, codes } = layout.levels(label, "time");
    return { axis: { label, names }, positions: jittered(codes) };
  }
  const positions = layout.pick(isCalendar || isMisordered ? keys : time.values);
  if (isCalendar || time.type === "date") return { axis: { label, kind: "date" }, positions };
  return {
    axis: { label, ticks: fewValues(positions), ...(positions.every(Number.isInteger) && { kind: "whole" }) },
    positions,
  };
}
