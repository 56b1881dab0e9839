import type { Analysis } from "../analysis/analysis";
import { canSweep, sweepRho } from "../comparison/sweep";
import { EXACT_ROWS } from "../limits";
import { levelText, quoted } from "../phrases";
import { AitkenError } from "../problems";
import { standardErrorsKindOf } from "../standard-errors/registry";
import { byInterest } from "./estimates";
import type { Chart, Layer } from "./picture";
import type { Plot } from "./plot";

function casesOf(analysis: Analysis) {
  const rivals = analysis.model.compare ?? [];
  return byInterest(analysis).flatMap((coefficient) =>
    rivals.map(({ name }, rival) => ({ name, rival, term: analysis.design.names[coefficient], coefficient })),
  );
}

export const rhoSweep: Plot = {
  id: "rho",
  title: "A rival as the true rho varies",
  costly: true,
  applies: (analysis) => canSweep(analysis) && casesOf(analysis).length > 0,
  choice: (analysis) => ({
    label: "Rival and coefficient",
    options: casesOf(analysis).map(({ name, term }) => `${name}: ${term}`),
  }),
  draw(analysis, option, progress) {
    const { name, rival, term, coefficient } = casesOf(analysis)[option];
    const { level, errorParameters } = analysis.result;
    const sweep = sweepRho(analysis, rival, coefficient, progress);
    const errors = analysis.model.compare?.[rival];
    const isExact =
      !(errors?.standardErrors && standardErrorsKindOf(errors.standardErrors).isRobust) &&
      analysis.design.y.length <= EXACT_ROWS;
    const rho = errorParameters.find(({ of }) => of === "correlation");
    const fitted: Layer[] =
      typeof rho?.estimate === "number"
        ? [
            {
              mark: "rule",
              tone: "model",
              name: rho.fixed ? "The model's rho" : "Fitted rho",
              axis: "x",
              at: rho.estimate,
            },
          ]
        : [];
    const chartOf = (figure: "efficiency" | "size", label: string, ideal: number): Chart[] => {
      const known = sweep.filter((point) => Number.isFinite(point[figure]));
      const [x, y] = [known.map((point) => point.rho), known.map((point) => point[figure])];
      const layers: Layer[] = [
        { mark: "rule", tone: "guide", name: "GLS at the true rho", axis: "y", at: ideal, dashed: true },
        ...fitted,
        { mark: "line", tone: "rival", name: `${name}, for ${term}`, x, y },
        { mark: "points", tone: "rival", x, y },
      ];
      return known.length < 2 ? [] : [{ x: { label: "True rho" }, y: { label, kind: "share", include: [0] }, layers }];
    };
    const charts = [...chartOf("efficiency", "Efficiency", 1), ...chartOf("size", "True nulls rejected", 1 - level)];
    if (charts.length === 0)
      throw new AitkenError("bad-model", `${quoted(name)} has no such figures for ${quoted(term)}.`);
    return {
      guide: `What the rival would lose if the errors were AR(1) with each rho: its precision against GLS, and how often its ${levelText(1 - level)} test would reject a true null.`,
      notes: [
        ...(errors?.variance || errors?.correlation
          ? ["The rival's own error parameters are held as they were fitted."]
          : []),
        ...(isExact ? [] : ["The rejection rates are simulated, to within 0.01."]),
        ...(sweep.some(({ efficiency, size }) => Number.isNaN(efficiency + size))
          ? ["Where there is no figure, nothing is drawn."]
          : []),
      ],
      charts,
    };
  },
};
