import { fitSources } from "../library/fit";
import { readSource, saveModel } from "./files";
import { type Request, jobOf } from "./job";
import { deliver, jsonText } from "./output";
import { withProgress } from "./terminal";

/** The result as JSON is the library's, and loads nothing that only people need. */
export async function fit(request: Request): Promise<void> {
  const { model, flags, output } = request;
  if (output.format === "json" && output.path === undefined && !flags.has("save-data"))
    deliver(jsonText(withProgress((progress) => fitSources(model, readSource, { progress }))), output);
  else await (await import("./fit-report")).reportFit(jobOf(request));
  flags.parsed("save-model", (path) => saveModel(model, path));
}
