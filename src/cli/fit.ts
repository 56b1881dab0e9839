import { analyseAndLook } from "../core/analyse";

import { saveModel } from "./files";
import type { Job } from "./job";
import { deliver, jsonText } from "./output";
import { withProgress } from "./terminal";

/** The result as JSON is the library's, and loads nothing that only people need. */
export async function fit(job: Job): Promise<void> {
  const { table, model, files, flags, output } = job;
  if (output.format === "json" && output.path === undefined && !flags.has("save-data"))
    deliver(jsonText(withProgress((progress) => analyseAndLook(table, model, files, progress))), output);
  else await (await import("./fit-report")).reportFit(job);
  flags.parsed("save-model", (path) => saveModel(model, path));
}
