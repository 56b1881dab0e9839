// Every message between the panel, the host and the worker. Each request gets exactly one reply.
import type { Model, ReadOptions } from "./core/model/model";
import type { Problem } from "./core/problems";
import type { Step } from "./core/progress";
import type { Queries } from "./worker/queries";

export type { Queries };

/** What the panel asks of the editor. */
export interface Actions {
  /** Resolves to the path as the model should spell it. */
  pickFile: { input: { title: string; extensions: readonly string[] }; output: string | null };
  /** For a model whose data have moved. */
  chooseData: { input: null; output: null };
  openManual: { input: null; output: null };
  revealLine: { input: { line: number }; output: null };
  saveModel: { input: null; output: null };
  openAsJson: { input: null; output: null };
  /** Asks where, and never writes over the data. Resolves to false when the user backs out. */
  saveFile: { input: { name: string; content: string | Uint8Array }; output: boolean };
  copyText: { input: { text: string }; output: null };
  openText: { input: { language: string; content: string }; output: null };
  undo: { input: null; output: null };
  redo: { input: null; output: null };
}

type Calls = Record<string, { input: unknown; output: unknown }>;
type CallOf<Of extends { [Name in keyof Of]: Calls[string] }> = {
  [Name in keyof Of]: { id: number; name: Name; input: Of[Name]["input"] };
}[keyof Of];

/** The code is `cancelled` for a cancelled query, `worker-died` when the worker was lost, `internal` for a bug. */
export type Reply = { type: "reply"; id: number } & ({ output: unknown } | { error: Problem });
export type ProgressNote = { type: "progress"; id: number; step: Step };

export interface Settings {
  readonly digits: number;
}

/** Kept by the host for the panel, across hiding, reloading and reopening; only the panel looks inside. */
export type ViewState = Readonly<Record<string, unknown>>;

/** The panel hands this to `setState`, and VS Code hands it back to the host after a window reload. */
export interface Restore {
  readonly uri: string;
}

export type PanelMessage =
  | { type: "ready" }
  /** The user changed the model. Its formula may be unfinished or empty. */
  | { type: "edit"; model: Model }
  | { type: "view"; view: ViewState }
  | ({ type: "query" } & CallOf<Queries>)
  | ({ type: "action" } & CallOf<Actions>)
  | { type: "cancel"; id: number };

export type HostMessage =
  /** Answers `ready`. */
  | { type: "start"; fileName: string; model: Model; view: ViewState; settings: Settings; restore: Restore }
  /** The model changed elsewhere: undo, redo, the palette, or its file's text. */
  | { type: "model"; fileName: string; model: Model }
  /** The model's file holds text that is not a model. */
  | { type: "unreadable"; problem: Problem }
  /** The data, a tree or a matrix changed or went away: ask again. */
  | { type: "changed" }
  | { type: "history"; canUndo: boolean; canRedo: boolean }
  /** The names of the files that are read from their editors, which hold unsaved edits. */
  | { type: "unsaved"; names: readonly string[] }
  | { type: "settings"; settings: Settings }
  | Reply
  | ProgressNote;

/**
 * Every query but `catalogue` names its data. Before it forwards one, the host sends the worker the bytes of that
 * file, and of the files that the query's models name, unless the worker has them already.
 */
export interface Source {
  readonly data: string;
  readonly read?: ReadOptions;
}

export type WorkerMessage =
  /** `isText` marks the editor's unsaved text, which is UTF-8 whatever `read.encoding` says. */
  | { type: "file"; path: string; bytes: Uint8Array; isText: boolean }
  /** The host cancels the query by storing 1 in `cancelled`, which is shared memory. */
  | ({ type: "query"; cancelled: Int32Array } & CallOf<Queries>);

export type WorkerQuery = Extract<WorkerMessage, { type: "query" }>;

export type WorkerReply = Reply | ProgressNote;

/** A failure in the editor or the panel, whose message is fit for the user as it stands. */
export class Failure extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export const CANCELLED: Problem = { code: "cancelled", message: "Cancelled." };

export function problemOf(error: unknown): Problem {
  if (error instanceof Failure) return error.problem;
  return { code: "internal", message: error instanceof Error ? error.message : String(error) };
}
