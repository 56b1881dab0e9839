import type { ExtensionContext } from "vscode";
import { registerTools } from "./host/assistant/tools";
import { registerCommands } from "./host/commands";
import { Workbench } from "./host/workbench";

export function activate(context: ExtensionContext): void {
  const workbench = new Workbench(context);
  context.subscriptions.push(workbench.register(), ...registerCommands(workbench), ...registerTools(workbench));
}
