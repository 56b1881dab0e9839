import { type EventStudy, eventStudiesOf } from "../design/event-studies";
import { levelText, listed, pInWords } from "../phrases";
import type { Result } from "../result";
import type { Axis, Layer } from "./picture";
import type { Plot } from "./plot";
import { hasResiduals } from "./standing";

const MOST_TICKS = 12;

function axisOf(label: string, levels: readonly string[]): { axis: Axis; positions: number[] } {
  const numbers = levels.map(Number);
  if (!numbers.every(Number.isFinite)) return { axis: { label, names: levels }, positions: [...levels.keys()] };
  const ticks = numbers.length <= MOST_TICKS ? { ticks: numbers } : {};
  return { axis: { label, ...(numbers.every(Number.isInteger) && { kind: "whole" }), ...ticks }, positions: numbers };
}

function testNotes({ eventStudies = [] }: Result, { term }: EventStudy): string[] {
  const { before, reference } = eventStudies.find((study) => study.term === term) ?? {};
  if (!before) return ["No period before the reference has an estimate, so earlier trends cannot be tested."];
  if (before.p === null) return [`The periods before ${reference} have no joint test: ${before.reason}.`];
  return [`Joint test that all before ${reference} are 0: ${pInWords(before.p)}.`];
}

export const eventStudy: Plot = {
  id: "event-study",
  title: "Event study",
  applies: (analysis) => hasResiduals(analysis) && eventStudiesOf(analysis.design).length > 0,
  choice: ({ design }) => ({ label: "Term", options: eventStudiesOf(design).map(({ term }) => term) }),
  draw({ design, result }, option) {
    const study = eventStudiesOf(design)[option];
    const reference = study.periods[study.reference];
    // Another reference is often a code for the never treated, far from the periods.
    const periods = study.periods.filter((period) => period === reference || period.column !== undefined);
    const levels = periods.map(({ level }) => level);
    const { axis, positions } = axisOf(study.time, levels);
    const estimates = periods.flatMap(({ column }, k) => {
      if (column === undefined) return [];
      const { estimate, lower, upper } = result.coefficients[column];
      return [{ at: positions[k], estimate: estimate ?? NaN, lower: lower ?? NaN, upper: upper ?? NaN }];
    });
    const bounded = estimates.filter(({ lower, upper }) => Number.isFinite(lower + upper));
    const origin = positions[periods.indexOf(reference)];
    const layers: Layer[] = [
      { mark: "rule", tone: "guide", axis: "y", at: 0 },
      { mark: "rule", tone: "guide", axis: "x", at: origin, dashed: true },
      {
        mark: "intervals",
        tone: "model",
        name: `${levelText(result.level)} confidence interval`,
        along: "y",
        at: bounded.map(({ at }) => at),
        lower: bounded.map(({ lower }) => lower),
        upper: bounded.map(({ upper }) => upper),
      },
      {
        mark: "points",
        tone: "model",
        name: "Estimate",
        x: estimates.map(({ at }) => at),
        y: estimates.map(({ estimate }) => estimate),
      },
      { mark: "points", tone: "rival", name: "Reference", x: [origin], y: [0] },
    ];
    const undrawn = study.periods.filter((period) => !periods.includes(period)).map(({ level }) => level);
    return {
      guide: `Each estimate is against ${study.time} ${reference.level}. Those before the event lie near 0 if the groups moved in parallel until then. The intervals are pointwise.`,
      notes: [
        ...testNotes(result, study),
        `Standard errors: ${result.conventions.standardErrors}.`,
        ...(undrawn.length > 0
          ? [`Also held at 0, and not drawn: ${listed(undrawn, 6)}. The estimates depend on that.`]
          : []),
        ...(bounded.length < estimates.length ? ["No interval is drawn where the fit has no figure for it."] : []),
      ],
      charts: [{ x: axis, y: { label: "Difference from the reference" }, layers }],
    };
  },
};
