// The plots of a report, drawn where there is no browser.
import { parseHTML } from "linkedom";
import type { Analysis } from "../../core/analysis/analysis";
import { uncapitalised, whole } from "../../core/phrases";
import type { PlotOffer } from "../../core/plots/picture";
import { drawPlot, plotOffers } from "../../core/plots/registry";
import { AitkenError, attempt } from "../../core/problems";
import type { Progress } from "../../core/progress";
import type { Result } from "../../core/result";
import { captioned, withCaptions } from "../captions";
import type { Report } from "../html-report";
import { PAGE_WIDTH, PAPER } from "./palette";
import { renderPicture } from "./render";

/** A plot is drawn for at most this many of its options. */
const MOST_OPTIONS = 4;
/** Past these, a costly plot would hold up the report. */
const [MOST_PROFILED_ROWS, MOST_SWEPT_ROWS] = [50_000, 2_000];

/** A costly plot is drawn only beside the figures that it illustrates. */
function allowance({ id, isPaged }: PlotOffer, result: Result): number {
  const hasIntervals = result.errorParameters.some(({ lower }) => lower !== undefined);
  if (id === "profile") return hasIntervals && result.rows.used <= MOST_PROFILED_ROWS ? MOST_OPTIONS : 0;
  if (id === "rho") return result.comparison && result.rows.used <= MOST_SWEPT_ROWS ? 1 : 0;
  return isPaged ? Infinity : MOST_OPTIONS;
}

export function reportPlots(analysis: Analysis, result: Result, progress: Progress): Report["plots"] {
  const { document } = parseHTML("<html></html>");
  const offers = plotOffers(analysis);
  const wanted = offers.flatMap((offer) => {
    const all = offer.choice?.options ?? [undefined];
    const options = all.slice(0, allowance(offer, result));
    const left = (index: number) => (index === options.length - 1 ? all.length - options.length : 0);
    return options.map((option, index) => ({ offer, option, isOneOfMany: all.length > 1, left: left(index) }));
  });
  const undrawn = offers
    .filter((offer) => allowance(offer, result) === 0)
    .map(({ title }) => ({
      title,
      note: "Not drawn, since it takes many fits. The panel draws it on request.",
      svg: "",
    }));
  const drawn = wanted.map(({ offer, option, isOneOfMany, left }, done) => {
    progress({ task: "Drawing the plots", done, total: wanted.length });
    const title = isOneOfMany ? `${offer.title} (${option})` : offer.title;
    const picture = attempt(() => drawPlot(analysis, offer.id, option, progress));
    if (picture instanceof AitkenError) return { title, note: `Not drawn. ${picture.message}`, svg: "" };
    const { captions } = analysis.asked;
    const { svg } = renderPicture(withCaptions(picture, captions), { document, palette: PAPER, width: PAGE_WIDTH });
    svg.setAttribute("role", "img");
    svg.setAttribute("aria-label", offer.title);
    const more = left > 0 ? [`The panel draws ${whole(left)} more of this kind.`] : [];
    const own = captioned(picture.title, captions);
    const note = [picture.caption ?? [], picture.guide, picture.notes, more].flat().join(" ");
    const isReworded = own !== picture.title;
    return {
      title: isReworded ? own : own === offer.title ? title : `${offer.title}: ${uncapitalised(own)}`,
      note,
      svg: svg.outerHTML,
    };
  });
  return [...drawn, ...undrawn];
}
