import type { Design } from "../../core/design/design";
import type { Frame } from "../../core/design/frame";
import { type Inputs } from "../../core/design/inputs";
import { remembered } from "../../core/numeric/vectors";
import type { CleanTable } from "./clean-table";
import { Names } from "./syntax";

/** Which rows `data` has: all of the file, those that pass the filter, or those of the fit. */
export type Stage = "whole" | "filtered" | "used";

/** The preparation of the data, which grows as the later parts of a script ask for columns. */
export class Script {
  readonly frame: Frame;
  readonly inputs: Inputs;
  readonly names: Names;
  readonly packages = new Set<string>();
  /** Definitions, each given once above the data. */
  readonly functions = new Set<string>();
  readonly statements: Record<Stage, string[]> = { whole: [], filtered: [], used: [] };
  private readonly derived = new Map<string, string>();
  private fittedName?: string;

  constructor(
    readonly design: Design,
    /** By their names: those that this script reads, and any others that it is part of one file with. */
    readonly cleanTables: Map<string, CleanTable>,
  ) {
    this.frame = design.layout.frame;
    this.inputs = design.inputs;
    this.names = new Names(this.inputs.columns);
  }

  /** The name of a column that holds `code`, which is added unless an earlier request did so. */
  column(stage: Stage, stem: string, code: string, note?: string): string {
    return remembered(this.derived, `${stage} ${code}`, () => {
      const name = this.names.fresh(stem);
      this.statements[stage].push(...(note ? [note] : []), `data$${name} <- ${code}`);
      return name;
    });
  }

  /** The R name of a column as the model's `field` spells it. */
  nameOf(column: string, field: string): string {
    return this.names.of(this.frame.resolve(column, field));
  }

  /** The name of a column that holds this one as a factor. */
  factor(column: string): string {
    const name = this.nameOf(column, "formula");
    return this.column("used", `${name}_level`, `factor(data$${name})`);
  }

  /** The name of the column for the fitted values. */
  get fitted(): string {
    return (this.fittedName ??= this.names.fresh("fitted_value"));
  }

  get group(): string | undefined {
    const { group } = this.design.layout.clock;
    return group && this.names.of(group.name);
  }
}
