// Word keeps only styles that stand on the cells themselves, so the rules and the alignment are written there.
import { layOut, type ShownCell, type ShownRow } from "../layout";
import type { ReportTable } from "../table";
import { oneLine } from "./text";

const HEAVY_RULE = "1.5pt solid";
const LIGHT_RULE = "0.75pt solid";
const SIDE_POINTS = 6;
/** The width of a digit at Word's usual 11 points. */
const DIGIT_POINTS = 5.6;

/** All ASCII, so that a fragment reads the same whichever encoding is assumed. */
export function htmlText(text: string): string {
  return oneLine(text).replace(/[&<>"']|[^ -~]/gu, (sign) => `&#${sign.codePointAt(0)};`);
}

function attribute(name: string, value: string | undefined): string {
  return value ? ` ${name}="${htmlText(value)}"` : "";
}

function style(align: string, rules: readonly string[], left = 0, right = 0): string {
  const [leftPoints, rightPoints] = [left, right].map((digits) =>
    Number((SIDE_POINTS + digits * DIGIT_POINTS).toFixed(1)),
  );
  return ` style="${[`text-align:${align}`, `padding:2pt ${rightPoints}pt 2pt ${leftPoints}pt`, ...rules].join(";")}"`;
}

function cellText({ text, isFigure }: ShownCell): string {
  return htmlText(isFigure ? text.replace(/^(\(?)-/, "$1−") : text);
}

export function htmlTable(table: ReportTable, digits: number): string {
  const { title, lead, columns, sections, notes } = layOut(table, digits);
  const lastRow = sections.at(-1)?.rows.at(-1);
  const headRules = [`border-top:${HEAVY_RULE}`, `border-bottom:${LIGHT_RULE}`];
  const head = columns.map(
    ({ heading, subheadings = [], help, align }) =>
      `<th scope="col"${attribute("title", help)}${style(align, headRules)}>${[heading, ...subheadings].map(htmlText).join("<br>")}</th>`,
  );
  const bodyRow = (row: ShownRow, indent: number, ruleAbove: boolean) => {
    const rules = [
      ...(ruleAbove ? [`border-top:${LIGHT_RULE}`] : []),
      ...(row === lastRow ? [`border-bottom:${HEAVY_RULE}`] : []),
    ];
    const cells = row.cells.map((cell, column) => {
      const help = attribute("title", column === 0 ? row.help : cell.help);
      const look = [...rules, ...(cell.isFigure ? ["white-space:nowrap"] : [])];
      return `<td${help}${style(columns[column].align, look, column === 0 ? indent : cell.indent, cell.padding)}>${cellText(cell)}</td>`;
    });
    return `<tr>${cells.join("")}</tr>`;
  };
  const body = sections.flatMap(({ heading, rows }, section) => [
    ...(heading
      ? [`<tr><td colspan="${columns.length}"${style("left", [])}><i>${htmlText(heading)}</i></td></tr>`]
      : []),
    ...rows.map((row, index) => bodyRow(row, heading ? 2 : 0, !heading && section > 0 && index === 0)),
  ]);
  const grid = [
    `<table${attribute("aria-label", title)} style="border-collapse:collapse;font-variant-numeric:tabular-nums">`,
    `<thead><tr>${head.join("")}</tr></thead>`,
    "<tbody>",
    ...body,
    "</tbody>",
    "</table>",
  ];
  const lines = [
    `<p><b>${htmlText(title)}</b></p>`,
    ...(lead ? [`<p>${htmlText(lead)}</p>`] : []),
    ...(body.length > 0 ? grid : []),
    ...(notes.length > 0 ? [`<p style="font-size:9pt">${notes.map(htmlText).join("<br>")}</p>`] : []),
  ];
  return `${lines.join("\n")}\n`;
}
