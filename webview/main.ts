import { h, render } from "preact";
import "../media/panel.css";
import { patched } from "../src/core/model/model";
import type { HostMessage } from "../src/protocol";
import { App } from "./app";
import { Connection } from "./connection";
import type { Host } from "./panel";
import { historyCommand } from "./shortcuts";
import { received, type State } from "./state";

const vscode = acquireVsCodeApi();
const connection = new Connection((message) => vscode.postMessage(message));
let state: State | undefined;

function show(next: State | undefined): void {
  state = next;
  if (state) render(h(App, { host, state }), document.getElementById("app") ?? document.body);
}

const host: Host = {
  query: connection.query,
  action: connection.action,
  edit(patch) {
    if (!state || state.unreadable) return;
    const model = patched(state.model, patch);
    if (JSON.stringify(model) === JSON.stringify(state.model)) return;
    connection.post({ type: "edit", model });
    show({ ...state, model });
  },
  setView(changes) {
    if (!state) return;
    const view = { ...state.view, ...changes };
    connection.post({ type: "view", view });
    show({ ...state, view });
  },
};

addEventListener("message", ({ data: message }: MessageEvent<HostMessage>) => {
  if (message.type === "reply" || message.type === "progress") return connection.receive(message);
  if ("restore" in message) vscode.setState(message.restore);
  show(received(state, message));
});
// The keys stay in the page: VS Code learns late that it has the focus, and would undo in another editor meanwhile.
document.addEventListener("keydown", (event) => {
  const command = historyCommand(event);
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  // Text that is not yet applied has its own undo, which on macOS only a menu or this command reaches.
  if ((event.target as Element).matches(":read-write:not([data-applied])")) document.execCommand(command);
  else void host.action(command, null);
});
connection.post({ type: "ready" });
