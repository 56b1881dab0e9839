import { isBinary } from "../design/outcome";
import { whole } from "../phrases";
import { runsInTime } from "../warnings/unit-root";
import type { Chart, Line } from "./picture";
import type { Plot } from "./plot";
import { extent, spread } from "./reduce";
import { hasUnequalVariances, raw, type Residuals, standardised, whitened, withinGroups } from "./residuals";
import { originsOf, scatter } from "./scatter";
import { hasResiduals } from "./standing";
import { timeAxis } from "./time";

/** With more, the lines would hide the points. */
const [MOST_JOINED_GROUPS, MOST_JOINED_ROWS] = [20, 1_000];

/** One line through each of some groups' rows, unless a time comes twice in one, which leaves their order arbitrary. */
function joins(starts: Int32Array, times: Float64Array, values: Float64Array): Line[] {
  if (times.length > MOST_JOINED_ROWS) return [];
  const lines = spread(starts.length - 1, MOST_JOINED_GROUPS).map((group): Line => {
    const rows = Array.from({ length: starts[group + 1] - starts[group] }, (_, k) => starts[group] + k);
    const drawn = rows.filter((i) => Number.isFinite(values[i]));
    return { mark: "line", tone: "data", faint: true, x: drawn.map((i) => times[i]), y: drawn.map((i) => values[i]) };
  });
  return lines.some(({ x }) => new Set(x).size < x.length) ? [] : lines.filter(({ x }) => x.length > 1);
}

export const residualsByTime: Plot = {
  id: "residuals-in-time",
  title: "Residuals against time",
  applies: (analysis) =>
    hasResiduals(analysis) && !isBinary(analysis.design.outcome) && runsInTime(analysis.standardErrors),
  draw(analysis) {
    const { layout } = analysis.design;
    const { axis, positions } = timeAxis(analysis);
    const notes = new Set<string>();
    const chartOf = ({ label, values }: Residuals): Chart => {
      const rows = scatter(positions, values, originsOf(layout));
      const lines = axis.names ? [] : joins(layout.groupStarts, positions, values);
      rows.notes.forEach((note) => notes.add(note));
      const some = lines.length < layout.groupCount ? `, for ${lines.length} of ${whole(layout.groupCount)}` : "";
      if (lines.length > 1) notes.add(`Lines join the rows of one ${layout.clock.group?.name}${some}.`);
      return {
        x: { ...axis, include: extent(positions) },
        y: { label },
        layers: [{ mark: "rule", tone: "guide", axis: "y", at: 0 }, ...lines, ...rows.layers],
      };
    };
    const after = whitened(analysis);
    const before = hasUnequalVariances(analysis) ? standardised(analysis) : raw(analysis);
    const second = after ?? withinGroups(analysis)?.raw;
    const charts = [before, ...(second ? [second] : [])].map(chartOf);
    const within = second ? " Those that remain within groups are more than the random terms explain." : "";
    const cure = after ? " Whitening should leave none: only noise of an even width." : within;
    return {
      guide: `Long runs on one side of zero mean that the errors are correlated.${cure}`,
      notes: [...notes, ...(after?.notes ?? [])],
      charts,
      stacked: layout.largestGroup() > 30,
    };
  },
};
