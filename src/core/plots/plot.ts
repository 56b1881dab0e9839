import type { Analysis } from "../analysis/analysis";
import type { Progress } from "../progress";
import type { Picture, PlotOffer } from "./picture";

/** One kind of plot. `applies` and `choice` are asked after every fit, so they must be cheap. */
export interface Plot extends Pick<PlotOffer, "id" | "title" | "isPaged">, Partial<Pick<PlotOffer, "costly">> {
  applies(analysis: Analysis): boolean;
  choice?(analysis: Analysis): PlotOffer["choice"];
  /** `option` is an index into the choice's options. */
  draw(
    analysis: Analysis,
    option: number,
    progress: Progress,
  ): Omit<Picture, "title"> & Partial<Pick<Picture, "title">>;
}
