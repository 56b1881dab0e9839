import { type Analysis, fitModel } from "../core/analysis/analysis";
import { fitSpecOf } from "../core/model/fields";
import { type Files, type Model } from "../core/model/model";
import { referencedFiles } from "../core/model/paths";
import { quoted } from "../core/phrases";
import { AitkenError } from "../core/problems";
import type { Progress } from "../core/progress";
import { encodingFor, textsOf } from "../core/table/accents";
import type { Unpacked } from "../core/table/containers/container";
import { containerOf, unpack } from "../core/table/containers/registry";
import { readTable, textOf } from "../core/table/read";
import type { Table } from "../core/table/table";
import { parseModel } from "../core/validation/schema";
import type { Source } from "../protocol";
import { withValidHypotheses } from "./hypotheses";
import { Recent } from "./recent";

interface InputFile {
  readonly bytes: Uint8Array;
  readonly isText: boolean;
  unpacking?: Promise<unknown>;
  unpacked?: Uint8Array | Unpacked | AitkenError;
}

/** One fit, and the questions last put to it. */
interface Fit {
  /** The same object for the same model, since the sheet and the plots keep their own work by it. */
  readonly variants: Recent<Analysis>;
  /** Each variant is made from the one before, which most likely has its rows. */
  latest: Analysis;
}

/** Up to eight fits are kept, and fewer where their designs, or their dense matrices, are large. */
function shareOfMemory({ latest: { model, result } }: Fit): number {
  const { rows, coefficients } = result;
  const denseWidth = model.coordinates || model.correlation?.file ? rows.used : 0;
  return Math.max(1 / 8, (rows.read * (coefficients.length + denseWidth)) / 10_000_000);
}

/** The files that the host sent, and the tables and fits last made from them. */
export class Workspace {
  private readonly contents = new Map<string, InputFile>();
  private readonly tables = new Recent<Table>(2);
  private readonly fits = new Recent<Fit>(1, shareOfMemory);
  /** Analyses whose hypotheses have been tried one by one, if they had to be. */
  private readonly sifted = new Recent<Analysis>(2);

  /** What the query in hand works on. */
  private inUse: { table?: Table; fit?: Fit } = {};

  /** True where this replaces a file, so that what was made from it is out of date. */
  setFile(path: string, bytes: Uint8Array, isText: boolean): boolean {
    const replaces = this.contents.has(path);
    this.contents.set(path, { bytes, isText });
    if (replaces) for (const made of [this.tables, this.fits, this.sifted]) made.clear();
    if (replaces) this.inUse = {};
    return replaces;
  }

  /** Forgets all that the query in hand does not work on, since it needs the memory. */
  release(): void {
    this.tables.keepOnly(this.inUse.table);
    this.fits.keepOnly(this.inUse.fit);
    this.inUse.fit?.variants.keepOnly(this.inUse.fit.latest);
    this.sifted.clear();
  }

  /** To be awaited before this file's table is asked for. Undefined where there is nothing to wait for. */
  unpacking(path: string): Promise<unknown> | undefined {
    const file = this.contents.get(path);
    if (!file || file.unpacked || !containerOf(file.bytes)) return undefined;
    const keep = (outcome: InputFile["unpacked"]) => (file.unpacked = outcome);
    // The file may be replaced meanwhile.
    return (file.unpacking ??= unpack(file.bytes).then(keep, keep)).then(() => this.unpacking(path));
  }

  private data(path: string): Uint8Array | Unpacked {
    const { bytes, unpacked = bytes } = this.file(path);
    if (unpacked instanceof AitkenError) throw unpacked;
    return unpacked;
  }

  text(path: string): Uint8Array {
    return textOf(this.data(path));
  }

  sheets(path: string): string[] {
    const data = this.data(path);
    return "sheets" in data ? data.sheets.flatMap(({ name }) => name ?? []) : [];
  }

  table(source: Source): Table {
    const { data, read } = source;
    const [bytes, { isText }] = [this.data(data), this.file(data)];
    const readBy = (options: Source["read"]) =>
      this.tables.get([data, options], () => readTable(bytes, isText ? { ...options, encoding: "utf-8" } : options));
    const encoding = encodingFor(textsOf(source), readBy(read), textOf(bytes));
    const table = readBy(encoding ? { ...read, encoding } : read);
    if (table !== this.inUse.table) this.inUse = { table };
    return table;
  }

  files(model: Model): Files {
    return new Map(referencedFiles(model).map((path) => [path, this.file(path).bytes]));
  }

  /** Whatever the command line would refuse in the saved model is refused here too, but for a faulty hypothesis. */
  analysis(asked: Model, progress: Progress): Analysis {
    const model = parseModel(asked);
    const analyse = (model: Model) => this.sharingFits(model, progress);
    return model.tests ? this.sifted.get(model, () => withValidHypotheses(model, analyse)) : analyse(model);
  }

  /** Models that differ only in their questions share one fit. */
  private sharingFits(model: Model, progress: Progress): Analysis {
    const files = this.files(model);
    const table = this.table(model);
    const fit = this.fits.get(fitSpecOf(model), () => {
      this.inUse.fit = undefined;
      const analysis = fitModel(table, model, files, progress);
      const variants = new Recent<Analysis>(4);
      return { variants, latest: variants.get(model, () => analysis) };
    });
    this.inUse.fit = fit;
    fit.latest = fit.variants.get(model, () => fitModel(table, model, files, progress, fit.latest));
    return fit.latest;
  }

  private file(path: string) {
    const file = this.contents.get(path);
    if (!file) throw new AitkenError("bad-file", `The file ${quoted(path)} could not be read.`);
    return file;
  }
}
