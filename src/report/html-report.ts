// One page that needs no other file, runs no script and prints well.
import { inPanelWords } from "../core/model/controls";
import type { Model } from "../core/model/model";
import { fileName } from "../core/phrases";
import type { Result } from "../core/result";
import { withTitle } from "./captions";
import { htmlTable, htmlText } from "./formats/html";
import { methodsParagraph } from "./methods";
import { PAGE_WIDTH } from "./plots/palette";
import { fitHeading, type Place, readingNotes, resultTables, SECTIONS, tablesAt } from "./tables";

export interface Report {
  readonly model: Model;
  /** With every part that should be shown, such as the diagnostics and the comparison. */
  readonly result: Result;
  readonly plots: readonly { readonly title: string; readonly note?: string; readonly svg: string }[];
  readonly digits: number;
}

/** A wider matrix would not fit the page. */
const MOST_MATRIX_COLUMNS = 8;
const TOO_WIDE =
  "The coefficients' covariance and correlations are left out, being wider than a page. Each can be saved as a table of its own.";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const STYLE = `
body { max-width: 50rem; margin: 2rem auto; padding: 0 1.25rem; color: #1f2328; background: #fff;
  font: 11pt/1.5 system-ui, -apple-system, "Segoe UI", sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 2.25rem 0 0.5rem; padding-bottom: 0.2rem; border-bottom: 1px solid #d0d7de; font-size: 1.2rem; break-after: avoid; }
header p, figcaption span { color: #57606a; }
.warning { padding: 0.5rem 0.75rem; border-left: 4px solid #9a6700; background: #fff8c5; }
nav a { margin-right: 1rem; color: #0969da; white-space: nowrap; }
.tables { display: flex; flex-wrap: wrap; gap: 1.5rem 2.5rem; margin-top: 1rem; }
.table { min-width: min(16rem, 100%); max-width: 100%; overflow-x: auto; break-inside: avoid; }
.table p { width: 0; min-width: 100%; margin: 0.35rem 0; }
figure { max-width: ${PAGE_WIDTH}px; margin: 1.75rem 0; break-inside: avoid; }
figure svg { display: block; max-width: 100%; height: auto; }
figcaption { margin-top: 0.25rem; font-size: 9.5pt; }
pre { padding: 0.75rem; background: #f6f8fa; font-size: 9pt; white-space: pre-wrap; }
@media print { body { margin: 0; } nav { display: none; } .table { overflow: visible; } }
`;

/** The sections that hold something, after a line of links to them. */
function sections(all: Readonly<Record<string, readonly string[]>>): string[] {
  const titles = Object.keys(all).filter((title) => all[title].length > 0);
  const anchor = (title: string) => title.toLowerCase().replaceAll(" ", "-");
  return [
    `<nav>${titles.map((title) => `<a href="#${anchor(title)}">${title}</a>`).join(" ")}</nav>`,
    ...titles.flatMap((title) => [`<h2 id="${anchor(title)}">${title}</h2>`, ...all[title]]),
  ];
}

function figure({ title, note = "", svg }: Report["plots"][number], index: number): string {
  const caption = `<b>Figure ${index + 1}. ${htmlText(title)}.</b> <span>${htmlText(note)}</span>`;
  return `<figure>${svg}<figcaption>${caption}</figcaption></figure>`;
}

function modelText(model: Model): string {
  const shortened = (key: string, value: unknown) =>
    (key === "data" || key === "file") && typeof value === "string" ? fileName(value) : value;
  return JSON.stringify(model, shortened, 2).split("\n").map(htmlText).join("\n");
}

export function htmlReport({ model, result, plots, digits }: Report): string {
  const tables = (places: readonly Place[]) => {
    const parts = resultTables(result, tablesAt(...places)).map(
      (table) => `<div class="table">\n${htmlTable(withTitle(table, model.captions), digits)}</div>`,
    );
    return parts.length > 0 ? ['<div class="tables">', ...parts, "</div>"] : [];
  };

  const paragraph = (text: string) => `<p>${htmlText(text)}</p>`;
  const title = htmlText(`Analysis of ${fileName(model.data)}`);
  const lines = [
    "<!doctype html>",
    '<html lang="en">',
    "<head>",
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    `<title>${title}</title>`,
    `<style>${STYLE}</style>`,
    "</head>",
    "<body>",
    `<header><h1>${title}</h1>${paragraph(fitHeading(result))}</header>`,
    "<main>",
    ...sections({
      Warnings: result.warnings.map(({ message }) => `<p class="warning">${htmlText(inPanelWords(message))}</p>`),
      Methods: [paragraph(methodsParagraph(model, result))],
      ...Object.fromEntries(Object.entries(SECTIONS).map(([title, places]) => [title, tables(places)])),
      ...(result.coefficients.length > MOST_MATRIX_COLUMNS && { Covariance: [paragraph(TOO_WIDE)] }),
      Plots: plots.map(figure),
      "Data and model": [
        paragraph(readingNotes(result).join(" ")),
        paragraph("Saved beside the data as a *.gls.json file, this repeats the analysis:"),
        `<pre>${modelText(model)}</pre>`,
      ],
    }),
    "</main>",
    "</body>",
    "</html>",
  ];
  return `${lines.join("\n")}\n`;
}
