import { fileName } from "../../src/core/phrases";
import type { Result } from "../../src/core/result";
import { FORMATS, formatTables, type Format } from "../../src/report/formats";
import { fitHeading, type ReportTable } from "../../src/report/tables";
import type { MenuEntry } from "../controls";
import type { Panel } from "../panel";

/** A name beside the data's: "ovary-coefficients.tex". */
export function exportName({ model }: Pick<Panel, "model">, suffix: string): string {
  return `${fileName(model.data).replace(/\.[^.]*$/, "")}-${suffix}`;
}

export async function save({ action }: Panel, name: string, content: string | Uint8Array) {
  return (await action("saveFile", { name, content })) ? "Saved." : undefined;
}

/** Word makes a table only of what the clipboard calls HTML, and the editor's own clipboard holds only text. */
async function copyAsHtml(html: string): Promise<boolean> {
  const item = new ClipboardItem(
    Object.fromEntries(["text/html", "text/plain"].map((type) => [type, new Blob([html], { type })])),
  );
  return navigator.clipboard.write([item]).then(
    () => true,
    () => false,
  );
}

async function copy({ action }: Panel, text: string, format: Format): Promise<string> {
  if (format === "html" && (await copyAsHtml(text))) return "Copied. It pastes into Word as a table.";
  await action("copyText", { text });
  return format === "html"
    ? "The clipboard took only the HTML's text. For Word, save it as HTML and open that."
    : `Copied as ${FORMATS[format].label}.`;
}

/** Away from the panel, a table must itself say which fit it is of. */
export function withModel(table: ReportTable, result: Result): ReportTable {
  return { ...table, notes: [`${fitHeading(result)}.`, ...table.notes] };
}

/** Copy and Save, in each format. */
export function tableExports(panel: Panel, table: ReportTable): MenuEntry[] {
  const formats = Object.keys(FORMATS) as Format[];
  const text = (format: Format) => formatTables([table], format, panel.settings.digits);
  return [
    ...formats.map((format) => ({
      label: `Copy as ${FORMATS[format].label}`,
      run: () => panel.report(copy(panel, text(format), format)),
    })),
    "separator",
    ...formats.map((format) => ({
      label: `Save as ${FORMATS[format].label}…`,
      run: () => panel.report(save(panel, exportName(panel, `${table.id}.${FORMATS[format].extension}`), text(format))),
    })),
  ];
}
