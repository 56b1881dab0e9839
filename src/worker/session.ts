import {
  calibrate,
  compare,
  complete,
  diagnose,
  estimateMeans,
  extended,
  predict,
  profile,
  type Stage,
  withLook,
} from "../core/analyse";
import { fitModel } from "../core/analysis/analysis";
import { catalogue, planFor } from "../core/catalogue";
import { sideBySide } from "../core/comparison/side-by-side";
import { nameOf } from "../core/plan/words";
import { drawPlot, plotOffers } from "../core/plots/registry";
import { AitkenError } from "../core/problems";
import { quickCheck, rankErrorModels } from "../core/selection/check";
import { rowFigures } from "../core/analysis/row-figures";
import { type Model, patched } from "../core/model/model";
import type { Progress } from "../core/progress";
import type { Result } from "../core/result";
import { lookAt } from "../core/selection/look";
import { wordsByEncoding } from "../core/table/accents";
import { findColumn } from "../core/table/names";
import { fittedDataCsv } from "../report/fitted-data";
import { htmlReport } from "../report/html-report";
import { rCode } from "../report/r/code";
import { checkBriefly } from "./briefs/check";
import { describeBriefly } from "./briefs/columns";
import { fitBriefly } from "./briefs/fit";
import { effectsOf } from "./effects";
import type { Queries } from "./queries";
import { Recent } from "./recent";
import type { SheetSource } from "./sheet-queries";
import { SheetReader } from "./sheet-reader";
import { summarise } from "./summary";
import { Workspace } from "./workspace";

type Output<Name extends keyof Queries> = Queries[Name]["output"] | Promise<Queries[Name]["output"]>;
type Answers = { [Name in keyof Queries]: (input: Queries[Name]["input"], progress: Progress) => Output<Name> };

/** Slow to make and small to keep, so that undo, or going back to a tab, costs nothing. */
const REMEMBERED = new Set<keyof Queries>([
  "table",
  "look",
  "diagnose",
  "compare",
  "profile",
  "quickCheck",
  "rank",
  "sideBySide",
]);

function bytesOf(pieces: Iterable<string>, progress: Progress): Uint8Array {
  const chunks: Buffer[] = [];
  for (const piece of pieces) progress({ task: "Writing the rows", done: chunks.push(Buffer.from(piece)) });
  return new Uint8Array(Buffer.concat(chunks));
}

/** Answers the queries of one panel. */
export class Session {
  private readonly workspace = new Workspace();
  private readonly remembered = new Recent<unknown>(24);

  private readonly answers: Answers = {
    catalogue,
    table: ({ model }) => summarise(this.workspace.table(model), model),
    encodings: ({ model }) => wordsByEncoding(this.workspace.text(model.data)),
    sheets: ({ model }) => this.workspace.sheets(model.data),
    levels: ({ model, column }) => {
      const table = this.workspace.table(model);
      const name = findColumn(table, column);
      return name === undefined ? [] : table.column(name).levels().names;
    },
    fit: ({ model }, progress) => this.workspace.analysis(model, progress).result,
    look: ({ model }, progress) => lookAt(this.workspace.analysis(model, progress), progress),
    diagnose: ({ model }, progress) => this.staged({ ...model, diagnostics: true }, diagnose, progress),
    compare: ({ model }, progress) => this.staged(model, compare, progress),
    profile: ({ model }, progress) => this.staged(model, profile, progress),
    predict: ({ model }, progress) => this.staged(model, predict, progress),
    calibrate: ({ model }, progress) => this.staged(model, calibrate, progress),
    effects: ({ model }, progress) => effectsOf(this.workspace.analysis(model, progress), progress),
    quickCheck: ({ model }, progress) => quickCheck(...this.inputs(model), progress),
    rank: ({ model }, progress) => rankErrorModels(...this.inputs(model), progress),
    sideBySide: ({ model }, progress) => this.sideBySide(model, progress),
    errorsName: ({ model }) => nameOf(planFor(model)),
    code: ({ model }, progress) => {
      const { code, cleanTables } = this.code(model, progress);
      return { code, cleanTables: cleanTables.map(({ name }) => name) };
    },
    cleanTable: ({ model, name }, progress) => {
      const table = this.code(model, progress).cleanTables.find((each) => each.name === name);
      if (!table) throw new AitkenError("bad-file", "The data have changed since the code was written. Try again.");
      return bytesOf(table.text(), progress);
    },
    fittedData: ({ model }, progress) =>
      bytesOf(
        fittedDataCsv(this.workspace.table(model), rowFigures(this.workspace.analysis(model, progress))),
        progress,
      ),
    report: ({ model, digits }, progress) => this.report(model, digits, progress),

    sheetComputed: ({ model, part }, progress) =>
      this.sheet({ model, models: [model] }, progress)
        .computed(part)
        .map(({ name, help, type }) => ({ name, help, type })),
    sheetProfiles: (input, progress) => this.sheet(input, progress).profiles(input.columns),
    sheetBlock: (input, progress) => this.sheet(input, progress).block(input),
    sheetPosition: (input, progress) => this.sheet(input, progress).positionOf(input.row, input.sort),
    sheetText: (input, progress) => this.sheet(input, progress).text(input, input.names, progress),
    plotOffers: ({ model }, progress) => plotOffers(this.workspace.analysis(model, progress)),
    plot: ({ model, id, option }, progress) => drawPlot(this.workspace.analysis(model, progress), id, option, progress),

    describeBriefly: ({ model, columns }, progress) =>
      describeBriefly(this.workspace.table(model), model, columns, progress),
    // Not the workspace's analysis, which passes over a faulty hypothesis for the panel to mark.
    fitBriefly: ({ model, digits }, progress) =>
      fitBriefly(fitModel(...this.inputs(model), progress), digits, progress),
    checkBriefly: ({ model, ...options }, progress) => checkBriefly(...this.inputs(model), options, progress),
  };

  setFile(path: string, bytes: Uint8Array, isText: boolean): void {
    if (this.workspace.setFile(path, bytes, isText)) this.remembered.clear();
  }

  release(): void {
    this.workspace.release();
  }

  answer<Name extends keyof Queries>(name: Name, input: Queries[Name]["input"], progress: Progress): Output<Name> {
    const unpacking = input && this.workspace.unpacking(input.model.data);
    if (unpacking) return unpacking.then(() => this.answer(name, input, progress));
    const work = () => this.answers[name](input, progress);
    return REMEMBERED.has(name) ? (this.remembered.get([name, input], work) as Output<Name>) : work();
  }

  private inputs(model: Model) {
    return [this.workspace.table(model), model, this.workspace.files(model)] as const;
  }

  private sheet({ model, models: [fitted] }: SheetSource, progress: Progress): SheetReader {
    return new SheetReader(this.workspace.table(model), fitted && this.workspace.analysis(fitted, progress));
  }

  private staged(model: Model, stage: Stage, progress: Progress): Result {
    return extended(this.workspace.analysis(model, progress), [stage], progress);
  }

  /** The further models share the workspace's fits, and go without their slower parts. */
  private sideBySide(model: Model, progress: Progress): Result {
    const analyse = (each: Model) => this.workspace.analysis(each, progress);
    return this.staged(model, (main) => sideBySide(main, analyse, ({ result }) => result, progress), progress);
  }

  private code(model: Model, progress: Progress) {
    const analyse = (each: Model) => this.workspace.analysis(each, progress);
    return rCode(analyse(model), progress, analyse);
  }

  private async report(model: Model, digits: number, progress: Progress): Promise<string> {
    const { reportPlots } = await import("../report/plots/standalone");
    const analysis = this.workspace.analysis(model, progress);
    // A faulty request for means is marked in its tab, and does not hold up the report.
    const others = complete({ ...analysis, model: patched(analysis.model, { means: null }) }, progress);
    const result = withLook(analysis, { ...others, ...estimateMeans(analysis, progress) }, progress);
    const plots = reportPlots(analysis, result, progress);
    return htmlReport({ model, result, plots, digits });
  }
}
