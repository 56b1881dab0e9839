import { csvTable } from "./formats/csv";
import { htmlTable } from "./formats/html";
import { latexTable } from "./formats/latex";
import { markdownTable } from "./formats/markdown";
import { textTable } from "./formats/text";
import type { ReportTable } from "./table";

interface TableFormat {
  readonly label: string;
  readonly extension: string;
  /** Ends with a line break. */
  write(table: ReportTable, digits: number): string;
}

export const FORMATS = {
  text: { label: "Plain text", extension: "txt", write: textTable },
  markdown: { label: "Markdown", extension: "md", write: markdownTable },
  latex: { label: "LaTeX", extension: "tex", write: latexTable },
  html: { label: "HTML, for Word", extension: "html", write: htmlTable },
  csv: { label: "CSV, at full precision", extension: "csv", write: csvTable },
} satisfies Record<string, TableFormat>;

export type Format = keyof typeof FORMATS;

export function formatTables(tables: readonly ReportTable[], format: Format, digits: number): string {
  return tables.map((table) => FORMATS[format].write(table, digits)).join("\n");
}
