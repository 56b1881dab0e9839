// Each level's own line, where a random term has a slope.
import type { Analysis } from "../analysis/analysis";
import { fittedValues } from "../design/fitted-values";
import { membersOf } from "../fit/classes";
import { effectsOf, predictedEffectsByRow } from "../fit/group-effects";
import { ownCoefficients } from "../fit/own-coefficients";
import { addScaled, moments, picked } from "../numeric/vectors";
import { whole } from "../phrases";
import type { Layer } from "./picture";
import type { Plot } from "./plot";
import { extent, fewValues, spread } from "./reduce";
import { labelOf } from "./regressors";
import { originsOf, rowPoints } from "./scatter";
import { hasResiduals } from "./standing";

const [MOST_LINES, MOST_POINTS] = [100, 2000];

/** The slopes on numbers, each with its place among all the effects. */
function slopesOf({ design }: Analysis) {
  const effects = design.random.flatMap(({ names, group, z }) => names.map((name, k) => ({ name, group, z: z[k] })));
  return effects.flatMap((effect, index) =>
    effect.z.some((value) => value !== 0 && value !== 1) ? { ...effect, index } : [],
  );
}

export const groupLines: Plot = {
  id: "group-lines",
  title: "Each group's line",
  applies: (analysis) => {
    const { design, fit } = analysis;
    return !design.outcome && !fit.absorber && !fit.twin && hasResiduals(analysis) && slopesOf(analysis).length > 0;
  },
  choice: (analysis) => ({
    label: "Slope",
    options: slopesOf(analysis).map(({ name, group }) => `${name} | ${group}`),
  }),
  draw(analysis, option) {
    const { fit, design } = analysis;
    const { name, group, z, index } = slopesOf(analysis)[option];
    const slopes = ownCoefficients(fit)?.[index] ?? [];
    const fitted = addScaled(fittedValues({ x: design.x }, fit.coefficients), 1, predictedEffectsByRow(fit));
    const members = membersOf(effectsOf(fit)[index].levels);
    const drawn = spread(members.length, MOST_LINES);
    const lines = drawn.map((level): Layer => {
      const [own, centre] = [z, fitted].map((column) => picked(column, members[level]));
      const x = extent(own);
      const y = x.map((end) => moments(centre).mean + slopes[level] * (end - moments(own).mean));
      return { mark: "line", tone: "model", thin: true, name: `One ${group}`, x, y };
    });
    const rows = drawn.flatMap((level) => [...members[level]]);
    const points = { ...rowPoints(z, design.y, originsOf(design.layout), rows), faint: true };
    return {
      guide: `Each line is one ${group}'s fit, shrunk towards the others', with any other regressors at its own means.`,
      notes: drawn.length < members.length ? [`${drawn.length} of the ${whole(members.length)} levels are drawn.`] : [],
      charts: [
        {
          x: { label: name, ticks: fewValues(z) },
          y: { label: labelOf(design.response) + (design.offset ? " less the offset" : "") },
          layers: [...(rows.length <= MOST_POINTS ? [points] : []), ...lines],
        },
      ],
    };
  },
};
