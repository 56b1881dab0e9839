import type { Model } from "../src/core/model/model";
import type { Problem } from "../src/core/problems";
import type { HostMessage, ProgressNote, Reply, Settings } from "../src/protocol";

/** How the panel was left. None of it changes a figure. */
export type View = {
  readonly tab?: string;
  readonly correlations?: boolean;
  readonly modelClosed?: boolean;
  /** Every picker is on show, and not only those of the study. */
  readonly allOptions?: boolean;
  readonly sheetClosed?: boolean;
  /** The sheet's share of the window's height. */
  readonly sheetShare?: number;
  readonly keepWide?: boolean;
};

export interface State {
  readonly fileName: string;
  readonly model: Model;
  readonly view: View;
  readonly settings: Settings;
  /** Counts changes to the files, after which every answer is asked for again. */
  readonly revision: number;
  readonly canUndo?: boolean;
  readonly canRedo?: boolean;
  /** The files that are read with their unsaved edits. */
  readonly unsaved?: readonly string[];
  /** The model's file holds text that is not a model. */
  readonly unreadable?: Problem;
}

/** The state after a message from the host. There is none until `start`. */
export function received(state: State | undefined, message: Exclude<HostMessage, Reply | ProgressNote>) {
  if (message.type === "start") {
    const { fileName, model, view, settings } = message;
    return { fileName, model, view, settings, revision: 0 } satisfies State;
  }
  if (!state) return undefined;
  switch (message.type) {
    case "model":
      return { ...state, fileName: message.fileName, model: message.model, unreadable: undefined };
    case "unreadable":
      return { ...state, unreadable: message.problem };
    case "changed":
      return { ...state, revision: state.revision + 1 };
    case "history":
      return { ...state, canUndo: message.canUndo, canRedo: message.canRedo };
    case "unsaved":
      return { ...state, unsaved: message.names };
    case "settings":
      return { ...state, settings: message.settings };
  }
}
