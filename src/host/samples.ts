import * as vscode from "vscode";
import { SAMPLES } from "./sample-list";
import { inStorage, statOf } from "./uris";
import type { Workbench } from "./workbench";

/** The user works on copies, which an update leaves alone. One that was deleted is made again. */
async function copySamples(context: vscode.ExtensionContext): Promise<vscode.Uri> {
  const { fs } = vscode.workspace;
  const [originals, copies] = [vscode.Uri.joinPath(context.extensionUri, "samples"), inStorage(context, "samples")];
  await fs.createDirectory(copies);
  const copy = async ([name]: [string, vscode.FileType]) => {
    const target = vscode.Uri.joinPath(copies, name);
    if (!(await statOf(target))) await fs.writeFile(target, await fs.readFile(vscode.Uri.joinPath(originals, name)));
  };
  await Promise.all((await fs.readDirectory(originals)).map(copy));
  return copies;
}

/** Opens a sample model, or a panel on sample data. The walkthrough names the file. */
export async function openSample(workbench: Workbench, named?: unknown): Promise<void> {
  const choose = () =>
    vscode.window.showQuickPick(SAMPLES, {
      title: "Open a Sample",
      placeHolder: "The data are simulated, and you get a copy to change as you like",
      matchOnDetail: true,
    });
  const name = typeof named === "string" ? named : (await choose())?.file;
  if (!name) return;
  await workbench.show(vscode.Uri.joinPath(await copySamples(workbench.context), name));
}
