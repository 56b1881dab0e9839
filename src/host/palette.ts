// The two commands that work through quick picks: "Fit Model…" and "Quick Check".
import * as vscode from "vscode";
import { type Model, patched } from "../core/model/model";
import { quoted } from "../core/phrases";
import { Failure, type Queries } from "../protocol";
import { lastModel } from "./draft-model";
import { InputFiles } from "./input-files";
import { interview } from "./interview";
import { settings } from "./panel";
import { formulaQuestions } from "./questions/formula";
import { scriptOf } from "./questions/script";
import { StudyInterview } from "./questions/study";
import { quickCheckText } from "./quick-check-text";
import { nameOf } from "./uris";
import type { Workbench } from "./workbench";
import type { WorkerClient } from "./worker-client";

/** Quick work is over before its notification would have been read. */
const PATIENCE_MS = 700;

async function queryWithProgress<Name extends keyof Queries>(
  worker: WorkerClient,
  title: string,
  name: Name,
  input: Queries[Name]["input"],
): Promise<Queries[Name]["output"]> {
  const call = new AbortController();
  let bar: vscode.Progress<{ message: string }> | undefined;
  const output = worker.query(name, input, {
    signal: call.signal,
    progress: ({ task }) => bar?.report({ message: task }),
  });
  const notify = () =>
    vscode.window.withProgress(
      { title, location: vscode.ProgressLocation.Notification, cancellable: true },
      (progress, token) => {
        bar = progress;
        token.onCancellationRequested(() => call.abort());
        return Promise.allSettled([output]);
      },
    );
  const waiting = setTimeout(notify, PATIENCE_MS);
  return output.finally(() => clearTimeout(waiting));
}

/** Reads the table in a worker of its own, as a panel's may be busy, and starts from the file's last model. */
async function withTable<Output>(
  workbench: Workbench,
  file: vscode.Uri,
  work: (model: Model, table: Queries["table"]["output"], worker: WorkerClient) => Promise<Output>,
): Promise<Output> {
  const files = new InputFiles(() => file);
  const worker = files.startWorker(workbench.context);
  try {
    const model = workbench.panelOn(file)?.model ?? (await lastModel(workbench.memory, file));
    const { data, read, filter } = model;
    const table = await queryWithProgress(worker, "Reading the table", "table", { model: { data, read, filter } });
    if (!table.columns.some(({ type }) => type === "number")) {
      const message = `No column of ${quoted(nameOf(files.locate(data)))} was read as numbers. "Analyze with Aitken" shows how the file was read, and lets you change that.`;
      throw new Failure({ code: "not-numeric", message });
    }
    return await work(model, table, worker);
  } finally {
    vscode.Disposable.from(worker, files).dispose();
  }
}

async function showModel(workbench: Workbench, file: vscode.Uri, model: Model): Promise<void> {
  await (await workbench.show(file))?.adopt(model);
}

export async function fitModel(workbench: Workbench, file: vscode.Uri): Promise<void> {
  const model = await withTable(workbench, file, async (last, table, worker) => {
    const catalogue = await worker.query("catalogue", null);
    const script = scriptOf(new StudyInterview(last).questions, table, catalogue, last);
    return interview({ title: "Fit Model", anchor: file, ...script }, last);
  });
  await showModel(workbench, file, model);
}

export async function quickCheck(workbench: Workbench, file: vscode.Uri): Promise<void> {
  const { asked, check } = await withTable(workbench, file, async (last, table, worker) => {
    const script = scriptOf(formulaQuestions, table, await worker.query("catalogue", null), last);
    const asked = await interview({ title: "Quick Check", anchor: file, ...script }, last);
    if (!workbench.panelOn(file) && last.formula === "") await workbench.memory.remember(file, { model: asked });
    return { asked, check: await queryWithProgress(worker, "Checking the errors", "quickCheck", { model: asked }) };
  });
  const { headline, detail } = quickCheckText(check, asked, settings().digits);
  const button = check.found
    ? "Open the Better Model"
    : check.precaution
      ? "Open the Safer Model"
      : "Open in the Panel";
  const ways = [
    { title: button, model: check.recommended },
    ...(check.remedies ?? []).map(({ label, patch }) => ({ title: label, model: patched(asked, patch) })),
  ];
  const answer = await vscode.window.showInformationMessage<vscode.MessageItem & { model?: Model }>(
    headline,
    { modal: true, detail },
    ...ways,
    { title: "Close", isCloseAffordance: true },
  );
  if (answer?.model) await showModel(workbench, file, answer.model);
}
