// The unknowns behind new readings.
import { levelText } from "../../core/phrases";
import type { Result } from "../../core/result";
import { figure, type ReportTable } from "../table";
import { intervalColumns } from "./columns";

function method({ calibrated, level }: Result): string {
  const { replicates = 1 } = calibrated ?? {};
  return `inverting the ${levelText(level)} prediction interval for ${replicates > 1 ? `the mean of ${replicates} readings` : "one reading"}`;
}

export function calibrationTable(result: Result): ReportTable | undefined {
  const { calibration, calibrated, level } = result;
  if (!calibration || !calibrated) return undefined;
  const hasOutliers = calibration.some(({ isExtrapolated }) => isExtrapolated);
  return {
    id: "calibration",
    title: `${calibrated.column} from its readings`,
    columns: [
      { heading: "Reading" },
      { heading: calibrated.column, help: "Where the fitted curve meets the reading." },
      ...intervalColumns(level),
      ...(hasOutliers ? [{ heading: "Status" }] : []),
    ],
    rows: calibration.map(({ reading, estimate, lower, upper, reason, isExtrapolated }) => {
      const uncertainty = lower === null || upper === null ? null : (upper - lower) / 4;
      const figures = [estimate, lower, upper].map((value) => figure("number", value, { reason, uncertainty }));
      return { cells: [String(reading), ...figures, ...(hasOutliers ? [isExtrapolated ? "extrapolated" : ""] : [])] };
    }),
    notes: [`The limits come from ${method(result)}.`, ...calibrated.notes],
  };
}

/** For the methods paragraph. */
export const calibrationSentence = (result: Result) =>
  result.calibrated
    ? `Unknown values of ${result.calibrated.column} were read from the curve, with limits from ${method(result)}.`
    : "";
