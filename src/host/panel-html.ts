import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

/** Loads the panel, or loads it anew. It can reach nothing but its own two files. */
export function loadPanel(webview: vscode.Webview, extension: vscode.Uri): void {
  const dist = vscode.Uri.joinPath(extension, "dist");
  const address = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(dist, name));
  const nonce = randomBytes(18).toString("hex");
  // A plot becomes a PNG by way of an image made from its SVG.
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; img-src blob: data:; base-uri 'none'; form-action 'none'`;
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta property="csp-nonce" content="${nonce}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Aitken</title>
    <link rel="stylesheet" nonce="${nonce}" href="${address("panel.css")}">
  </head>
  <body>
    <div id="app"></div>
    <script nonce="${nonce}" src="${address("panel.js")}"></script>
  </body>
</html>`;
}
