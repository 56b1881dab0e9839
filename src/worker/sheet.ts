import type { Analysis } from "../core/analysis/analysis";
import type { Model } from "../core/model/model";
import { drawPlot, plotOffers } from "../core/plots/registry";
import type { Progress } from "../core/progress";
import type { Table } from "../core/table/table";
import type { Source } from "../protocol";
import type { SheetSource, ViewQueries } from "./sheet-queries";
import { SheetReader } from "./sheet-reader";

/** Both keep what they made, so asking again is free. */
export interface ViewContext {
  table(source: Source, progress: Progress): Table;
  analysis(model: Model, progress: Progress): Analysis;
}

type Answers = {
  [Name in keyof ViewQueries]: (input: ViewQueries[Name]["input"], progress: Progress) => ViewQueries[Name]["output"];
};

export function viewAnswers(context: ViewContext): Answers {
  const reader = ({ model, models: [fitted] }: SheetSource, progress: Progress) =>
    new SheetReader(context.table(model, progress), fitted && context.analysis(fitted, progress));
  return {
    sheetComputed: ({ model, part }, progress) =>
      reader({ model, models: [model] }, progress)
        .computed(part)
        .map(({ name, help, type }) => ({ name, help, type })),
    sheetProfiles: (input, progress) => reader(input, progress).profiles(input.columns),
    sheetBlock: (input, progress) => reader(input, progress).block(input),
    sheetPosition: (input, progress) => reader(input, progress).positionOf(input.row, input.sort),
    sheetText: (input, progress) => reader(input, progress).text(input, input.names, progress),
    plotOffers: ({ model }, progress) => plotOffers(context.analysis(model, progress)),
    plot: ({ model, id, option }, progress) => drawPlot(context.analysis(model, progress), id, option, progress),
  };
}
