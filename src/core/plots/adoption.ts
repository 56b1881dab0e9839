// The event study of treated(x).
import { responseInWords } from "../design/outcome";
import { levelText, pInWords } from "../phrases";
import type { Average } from "../result";
import type { Layer } from "./picture";
import type { Plot } from "./plot";

function layersOf(averages: readonly Average[], tone: "model" | "rival", name: string): Layer[] {
  const bounded = averages.filter(({ se }) => se !== null);
  const steps = (some: readonly Average[]) => some.map((average) => Number(average.name));
  const ends = (end: "lower" | "upper") => bounded.map((average) => average[end] ?? NaN);
  if (averages.length === 0) return [];
  return [
    { mark: "intervals", tone, along: "y", at: steps(bounded), lower: ends("lower"), upper: ends("upper") },
    { mark: "points", tone, name, x: steps(averages), y: averages.map(({ estimate }) => estimate ?? NaN) },
  ];
}

export const adoptionStudy: Plot = {
  id: "event-study",
  title: "Event study",
  applies: ({ result }) => result.adoption !== undefined,
  draw({ result: { adoption, level, conventions }, design }) {
    if (!adoption) throw new Error("Only treated(x) has this event study.");
    const { before, since, time } = adoption;
    const layers: Layer[] = [
      { mark: "rule", tone: "guide", axis: "y", at: 0 },
      { mark: "rule", tone: "guide", axis: "x", at: -0.5, dashed: true },
      ...layersOf(before.steps, "rival", "Before adoption"),
      ...layersOf(since, "model", "Effect"),
    ];
    return {
      guide: `Estimates with pointwise ${levelText(level)} intervals. Those before adoption lie near 0 if the groups moved in parallel until then. They are against earlier steps and any groups that are never treated.`,
      notes: [
        before.p === null
          ? `Earlier trends cannot be tested: ${before.reason}.`
          : `Joint test that all before adoption are 0: ${pInWords(before.p)}.`,
        `Standard errors: ${conventions.standardErrors}.`,
        ...([...before.steps, ...since].some(({ se }) => se === null)
          ? ["A step that rests on one cluster has no interval."]
          : []),
      ],
      charts: [
        {
          x: { label: `Steps of ${time} since adoption`, kind: "whole" },
          y: { label: `Effect on ${responseInWords(design.response)}` },
          layers,
        },
      ],
    };
  },
};
