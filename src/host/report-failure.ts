import * as vscode from "vscode";
import { inPanelWords } from "../core/model/controls";
import { Failure, problemOf } from "../protocol";

/** A notification turns `[text](command:…)` into a link, and a file's own text must never become one. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

/** Wraps a command or a listener, so that its failure becomes a message. */
export function reportingFailure<Arguments extends unknown[]>(work: (...values: Arguments) => unknown) {
  return async (...values: Arguments): Promise<void> => {
    try {
      await work(...values);
    } catch (error) {
      if (!(error instanceof Failure)) console.error(error);
      const { code, message } = problemOf(error);
      if (code !== "cancelled") void vscode.window.showErrorMessage(withoutLinks(inPanelWords(message)));
    }
  };
}
