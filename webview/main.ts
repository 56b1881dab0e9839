import { h, render } from "preact";
import "../media/panel.css";
import { patched } from "../src/core/model/model";
import type { HostMessage } from "../src/protocol";
import { App } from "./app";
import { Connection } from "./connection";
import type { Host } from "./panel";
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
// In a box whose text is not yet applied, undo belongs to the typing. Anywhere else it reaches the editor.
document.addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key);
  if (isUndo && (event.target as Element).matches(":is(input, textarea):not([data-applied])")) event.stopPropagation();
});
connection.post({ type: "ready" });
