import { readTerms } from "../formula/terms";
import type { Catalogue } from "../model/description";
import type { ResponseKind } from "../model/family";
import type { Model, ModelPatch } from "../model/model";
import type { StudyClues } from "../model/study";

/** What the rules know of the table. The worker's summary of one serves. */
export interface TableFacts {
  readonly columns: readonly {
    readonly name: string;
    readonly type: string;
    /** Its levels in the order of their numbers, where they sort otherwise as text. */
    readonly order?: readonly string[];
    /** Where a family could fit it. */
    readonly holds?: ResponseKind;
    readonly labels?: readonly string[];
  }[];
  /** Columns that look like a time, a group, a place or the rows' names. */
  readonly proposed: Pick<Model, "time" | "group" | "coordinates" | "label">;

  readonly clues?: StudyClues;
}

/** What the rules know besides the model. */
export interface EditContext {
  readonly catalogue: Catalogue;
  readonly table?: TableFacts;
}

/** A formula's terms, with the table's columns for its dot. */
export const termsFor = ({ formula }: Model, table?: TableFacts) =>
  readTerms(formula, table?.columns.map(({ name }) => name) ?? []);

export interface Edit {
  readonly model: Model;
  /** A sentence for each thing that changed besides what was asked. */
  readonly notes: readonly string[];
}

/** A field of the model, or whether its formula has random terms. */
export type Aspect = keyof Model | "random";

/** One edit, part of the way through the rules. */
export interface Change extends EditContext {
  readonly before: Model;
  /** With the edit, and with what the earlier rules made of it. */
  readonly model: Model;
  /** What the user asked for. */
  readonly patch: ModelPatch;
  changed(aspect: Aspect): boolean;
}

export interface Consequence {
  readonly patch: ModelPatch;
  /** Tells the user, where a choice of theirs went or one was made for them. */
  readonly note?: string;
}

export interface Rule {
  /** The rule is consulted only when one of these has changed; without any, after every edit. */
  readonly after?: readonly Aspect[];
  follow(change: Change): Consequence | undefined;
}

/** The patch that makes one model into another. It has a `version`, so no rule adds to it. */
export function replacement(before: Model, after: Model): ModelPatch {
  return { ...Object.fromEntries(Object.keys(before).map((field) => [field, null])), ...after };
}
