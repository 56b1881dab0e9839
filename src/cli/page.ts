// Tables with what stands above them, in a format. What a format has no place for goes to stderr.
import { inFlagWords } from "../core/model/controls";
import type { Model } from "../core/model/model";
import type { Problem } from "../core/problems";
import { type Format, formatTables } from "../report/formats";
import { htmlText } from "../report/formats/html";
import { markdownText } from "../report/formats/markdown";
import { wrapped } from "../report/formats/text";
import type { ReportTable } from "../report/table";
import { deliver, type Output } from "./output";
import { problemText, remedyLines } from "./problems";
import { printError } from "./terminal";

export interface Page {
  readonly model: Model;
  readonly opening: readonly string[];
  readonly warnings: readonly Problem[];
  readonly tables: readonly ReportTable[];
  /** What to type next. A terminal's matter, so kept out of documents. */
  readonly hints: readonly string[];
}

const lines = (texts: readonly string[]) => texts.map((text) => `${wrapped(text)}\n`).join("");

export function warningsText({ warnings, model }: Pick<Page, "warnings" | "model">): string {
  return warnings.map((warning) => problemText("Warning", warning, model)).join("");
}

function paragraphs({ opening, warnings, model }: Page): string[] {
  const warned = warnings.flatMap((warning) => [
    `Warning: ${inFlagWords(warning.message)}`,
    ...remedyLines(warning, model),
  ]);
  return [...opening, ...warned];
}

function preamble(page: Page, format: Format): string[] {
  if (format === "text") return [lines(page.opening), warningsText(page)];
  if (format === "markdown") return paragraphs(page).map((text) => `${markdownText(text)}\n`);
  return format === "html" ? paragraphs(page).map((text) => `<p>${htmlText(text)}</p>\n`) : [];
}

export function writePage(page: Page, format: Format, output: Output): void {
  const isShown = format === "text" && output.path === undefined;
  const isBare = format === "latex" || format === "csv";
  const hints = page.hints.map((hint) => `${hint}\n`).join("");
  const blocks = [...preamble(page, format), formatTables(page.tables, format, output.digits), isShown ? hints : ""];
  deliver(blocks.filter((block) => block !== "").join("\n"), output);

  const notes = format === "csv" ? page.tables.flatMap(({ lead, notes }) => [lead ?? [], notes].flat()) : [];
  printError(
    (isBare ? lines([...page.opening, ...notes]) : "") +
      (isBare || output.path !== undefined ? warningsText(page) : "") +
      (isShown ? "" : hints),
  );
}
