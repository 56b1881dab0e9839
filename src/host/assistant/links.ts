// A chat shows no command links, but it does show the editor's own addresses. Each holds its whole model, so that it
// outlasts the window and nothing need be stored.
import { isDeepStrictEqual } from "node:util";
import { deflateSync, inflateSync } from "node:zlib";
import * as vscode from "vscode";
import { keeping } from "../../core/editing/pins";
import type { Model } from "../../core/model/model";
import { quoted } from "../../core/phrases";
import { lastModel } from "../draft-model";
import { withoutLinks } from "../report-failure";
import { nameOf } from "../uris";
import type { Workbench } from "../workbench";
import { badInput, type Request, requestOf } from "./request";

const MOST_BYTES = 1_000_000;

export function linkTo({ extension }: vscode.ExtensionContext, { data, model }: Request): string {
  const { version: _version, ...fields } = model;
  const packed = deflateSync(JSON.stringify({ ...fields, data: data.toString() }), { level: 9 });
  return `${vscode.env.uriScheme}://${extension.id}/open/${packed.toString("base64url")}`;
}

/** The checksum catches a link that the agent copied wrongly. */
function unpacked({ path }: vscode.Uri): Record<string, unknown> {
  try {
    const packed = Buffer.from(path.replace(/^\/open\//, ""), "base64url");
    return { ...JSON.parse(inflateSync(packed, { maxOutputLength: MOST_BYTES }).toString()) };
  } catch {
    throw badInput("This link to a model is incomplete. Ask the assistant to give it again, exactly as the tool did.");
  }
}

/** What a pin cannot hold: the reading of a model that has no formula yet, and a model's further questions. */
function lostWith(earlier: Model, model: Model): string | undefined {
  if (earlier.formula === "")
    return earlier.read && !isDeepStrictEqual(earlier.read, model.read) ? "how the file is read" : undefined;
  const differs = (field: "means" | "predict") => earlier[field] && !isDeepStrictEqual(earlier[field], model[field]);
  return differs("means") ? "the means that you asked for" : differs("predict") ? "what is predicted" : undefined;
}

/** Anyone can write such a link, so it is held to the same rules as a tool's input. */
export async function openLink(workbench: Workbench, link: vscode.Uri): Promise<void> {
  const request = await requestOf(unpacked(link));
  const { data } = request;
  if (request.model.formula === "") return void (await workbench.show(data));
  const earlier = workbench.panelOn(data)?.model ?? (await lastModel(workbench.memory, data));
  const lost = lostWith(earlier, request.model);
  if (lost) {
    const question = `Replace your model of ${quoted(nameOf(data))} with ${quoted(request.model.formula)}?`;
    const detail = `That changes ${lost}. Undo brings yours back while the panel is open.`;
    if (!(await vscode.window.showWarningMessage(question, { modal: true, detail }, "Replace"))) return;
  }
  const { model, pin } = keeping(earlier, request.model, "Before the chat");
  await (await workbench.show(data))?.adopt(model);
  if (!pin) return;
  const notice = `Your model ${quoted(earlier.formula)} is kept under Models, as ${quoted(pin)}. Undo brings it back.`;
  void vscode.window.showInformationMessage(withoutLinks(notice));
}
