import type { Catalogue } from "../model/description";
import type { Model, ModelPatch } from "../model/model";
import type { StudyClues } from "../model/study";

/** What the rules know of the table. The worker's summary of one serves. */
export interface TableFacts {
  readonly columns: readonly {
    readonly name: string;
    readonly type: string;
    /** Its levels in the order of their numbers, where they sort otherwise as text. */
    readonly order?: readonly string[];
  }[];
  /** Columns that look like a time, a group, a place or the rows' names. */
  readonly proposed: Pick<Model, "time" | "group" | "coordinates" | "label">;
  readonly rowCount?: number;
  readonly clues?: StudyClues;
}

/** What the rules know besides the model. */
export interface EditContext {
  readonly catalogue: Catalogue;
  readonly table?: TableFacts;
}

export interface Edit {
  readonly model: Model;
  /** A sentence for each thing that changed besides what was asked. */
  readonly notes: readonly string[];
}

/** A field of the model, or whether its formula has random terms. */
export type Part = keyof Model | "random";

/** One edit, part of the way through the rules. */
export interface Change extends EditContext {
  readonly before: Model;
  /** With the edit, and with what the earlier rules made of it. */
  readonly model: Model;
  /** What the user asked for. */
  readonly patch: ModelPatch;
  changed(part: Part): boolean;
}

export interface Consequence {
  readonly patch: ModelPatch;
  /** Tells the user, where a choice of theirs went or one was made for them. */
  readonly note?: string;
}

export interface Rule {
  /** The rule is consulted only when one of these fields has changed. */
  readonly after: readonly Part[];
  follow(change: Change): Consequence | undefined;
}

/** JSON in which the order of an object's fields makes no difference. */
export function canonical(value: unknown): string {
  const sorted = (part: object) => Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(value, (_, part) =>
    part && typeof part === "object" && !Array.isArray(part) ? sorted(part) : part,
  );
}

export function isSame(first: unknown, second: unknown): boolean {
  return canonical(first) === canonical(second);
}
