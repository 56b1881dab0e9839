import type { Analysis } from "../analysis/analysis";
import { quoted, suggestion, unquoted } from "../phrases";
import { AitkenError } from "../problems";
import { type Progress, silent } from "../progress";
import { adoptionStudy } from "./adoption";
import { binnedResiduals, binnedResidualsByTime } from "./binned";
import { correlationMap } from "./correlation-map";
import { correlogram } from "./correlogram";
import { dataAndFit } from "./data-and-fit";
import { estimates } from "./estimates";
import { funnel } from "./funnel";
import { groupLines } from "./group-lines";
import { effects } from "./means";
import { forest } from "./forest";
import { groupEffects } from "./group-effects";
import { eventStudy } from "./event-study";
import { fanChart } from "./fan-chart";
import type { Chart, Picture, PlotOffer } from "./picture";
import type { Plot } from "./plot";
import { predictionMap } from "./prediction-map";
import { profileLikelihood } from "./profile-likelihood";
import { quantiles } from "./quantiles";
import { residualsByFitted } from "./residuals-by-fitted";
import { residualsByTime } from "./residuals-by-time";
import { rhoSweep } from "./rho-sweep";
import { semivariogram } from "./semivariogram";
import { varianceFunction } from "./variance-function";

const PLOTS: readonly Plot[] = [
  adoptionStudy,
  eventStudy,
  dataAndFit,
  effects,
  forest,
  funnel,
  groupLines,
  groupEffects,
  estimates,
  predictionMap,
  fanChart,
  residualsByFitted,
  binnedResiduals,
  residualsByTime,
  binnedResidualsByTime,
  quantiles,
  correlogram,
  varianceFunction,
  semivariogram,
  correlationMap,
  profileLikelihood,
  rhoSweep,
];

/** An option is asked for by its name, so no two may share one. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (const name of names) {
    let candidate = name;
    for (let use = 2; taken.has(candidate); use++) candidate = `${name} (${use})`;
    taken.add(candidate);
  }
  return [...taken];
}

function offerOf(plot: Plot, analysis: Analysis): PlotOffer {
  const { id, title, costly = false, isPaged } = plot;
  const choice = plot.choice?.(analysis);
  return {
    id,
    title,
    costly,
    ...(isPaged && { isPaged }),
    ...(choice && { choice: { ...choice, options: distinct(choice.options) } }),
  };
}

export function plotOffers(analysis: Analysis): PlotOffer[] {
  return PLOTS.filter((plot) => plot.applies(analysis)).map((plot) => offerOf(plot, analysis));
}

function withPlainNames({ heading, x, y, ...chart }: Chart): Chart {
  const [across, up] = [x, y].map((axis) => ({ ...axis, label: unquoted(axis.label) }));
  return { ...chart, ...(heading && { heading: unquoted(heading) }), x: across, y: up };
}

/** Without an `option`, the offer's first. */
export function drawPlot(analysis: Analysis, id: string, option?: string, progress: Progress = silent): Picture {
  const plot = PLOTS.find((candidate) => candidate.id === id && candidate.applies(analysis));
  if (!plot) throw new AitkenError("bad-model", `This fit has no plot ${quoted(id)}.`);
  const options = offerOf(plot, analysis).choice?.options ?? [];
  if (option !== undefined && !options.includes(option))
    throw new AitkenError(
      "bad-model",
      `This plot cannot be drawn for ${quoted(option)}.${suggestion(option, options)}`,
    );
  const index = option === undefined ? 0 : options.indexOf(option);
  const picture = plot.draw(analysis, index, progress);
  const showsRows = picture.charts.some(({ layers }) => layers.some((layer) => "rows" in layer));
  const repeats =
    showsRows && analysis.fit.covariance.weights.counts ? ["A row is drawn once, whatever its frequency."] : [];
  const page = plot.isPaged && options.length > 1 ? [`This is part ${index + 1} of ${options.length}.`] : [];
  const charts = picture.charts.map(withPlainNames);
  return {
    ...picture,
    charts,
    title: unquoted(picture.title ?? plot.title),
    notes: [...page, ...picture.notes, ...repeats],
  };
}
