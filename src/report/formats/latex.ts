// Needs booktabs, and dcolumn for a regression table. It compiles under pdfLaTeX unless a name is in a script that it has no font for.
import { NO_FIGURE, tailOf } from "../figures";
import { layOut, type Measure, proportional, type ShownCell, type ShownTable } from "../layout";
import { type ReportTable, subheadingRows } from "../table";
import { fitToPage, FULL_LINE, INDENT, linesOf, type Panel, type Size, SIZES, widthOf } from "./latex-fit";
import { latexText, NEEDS_T1, NEEDS_UNICODE_ENGINE, plain } from "./latex-text";

/** "×10" and a raised exponent take about two digits more than "e" and a plain one. */
const typeset: Measure = (tail) => proportional(tail) + (tail.includes("e") ? 2.5 : 0);

function mathOf(text: string): { number: string; mark: string } {
  const [, digits, mark] = /^(.*[\d%)])(.*)$/.exec(text) ?? [];
  const number = digits
    .replace(/e(-?\d+)/, "{\\times}10^{$1}")
    .replaceAll(",", "{,}")
    .replace("%", "\\%")
    .replace("<", "{<}");
  // Stars after a power of ten would be a second superscript.
  if (mark.startsWith("*")) return { number: `${number}${number.endsWith("}") ? "{}" : ""}^{${mark}}`, mark: "" };
  return { number, mark: latexText(mark) };
}

/** Figures with unlike decimals stand in two columns that meet at the point, which takes no package. */
const isSplit = ({ columns, sections }: ShownTable, column: number) =>
  !columns[column].isCentred && sections.some(({ rows }) => rows.some(({ cells }) => cells[column].padding > 0));

const spanning = (code: string) => code && `\\multicolumn{2}{r}{${code}}`;

function figureCode(text: string): string {
  if (text === NO_FIGURE) return "---";
  const { number, mark } = mathOf(text);
  return `$${number}$${mark}`;
}

function splitBlock(cell: ShownCell, width: number): Block {
  const block = cellBlock(cell, width);
  if (!cell.isFigure) return { ...block, code: spanning(block.code) || "&" };
  if (cell.text === NO_FIGURE) return { ...block, code: `${block.code}&` };
  const [, units, rest] = /^\$((?:[-(\d]|\{[,<]\})*)(.*)$/.exec(block.code) ?? [];
  return { ...block, code: `$${units}$&${rest.startsWith("$") ? rest.slice(1) : `$${rest}`}` };
}

/** A column of dcolumn's, with room for the digits on each side of the point. Its cells are mathematics. */
function decimalColumn({ sections }: ShownTable, column: number): string {
  const figures = sections
    .flatMap(({ rows }) => rows.map(({ cells }) => cells[column]))
    .filter(({ isFigure }) => isFigure);
  const most = (width: (text: string) => number) => Math.ceil(Math.max(1, ...figures.map(({ text }) => width(text))));
  const before = most((text) => proportional(text) - proportional(tailOf(text)) + (text.startsWith("-") ? 0.75 : 0));
  return `D{.}{.}{${before}.${most((text) => typeset(tailOf(text)) - 0.5)}}`;
}

const centred = (code: string) => code && `\\multicolumn{1}{c}{${code}}`;

function requirements(body: string, { columns }: ShownTable): string[] {
  return [
    `% Needs \\usepackage{booktabs${columns.some(({ isCentred }) => isCentred) ? ", dcolumn" : ""}}.`,
    ...(NEEDS_T1.test(body) ? ["% Under pdfLaTeX, some letters here need \\usepackage[T1]{fontenc}."] : []),
    ...(NEEDS_UNICODE_ENGINE.test(body)
      ? ["% Some letters here need XeLaTeX or LuaLaTeX, and a font that has them."]
      : []),
  ];
}

/** A tabular's three rules, and the space before the next one. */
const RULE_LINES = 2;

/** LaTeX, with the number of lines that it takes on the page. */
interface Block {
  readonly code: string;
  readonly height: number;
}

const heightOf = (blocks: readonly Block[]) => blocks.reduce((sum, { height }) => sum + height, 0);

function stacked(lines: readonly string[], anchor: "t" | "b", align: string): Block {
  const code =
    lines.length > 1 ? `\\begin{tabular}[${anchor}]{@{}${align}@{}}${lines.join("\\\\")}\\end{tabular}` : lines[0];
  return { code, height: lines.length };
}

function cellBlock(cell: ShownCell, width: number): Block {
  if (cell.isFigure) return { code: figureCode(cell.text), height: 1 };
  const lines = linesOf(cell.text, width, INDENT).map((line, index) => (index > 0 ? "\\quad " : "") + latexText(line));
  return stacked(lines, "t", "l");
}

function centredBlock({ text, isFigure }: ShownCell, width: number): Block {
  if (isFigure && text !== NO_FIGURE) return { code: mathOf(text).number, height: 1 };
  const { code, height } = stacked(linesOf(text, width).map(latexText), "t", "c");
  return { code: centred(code), height };
}

function rowBlock(cells: readonly Block[], before = ""): Block {
  const code = `    ${before}${cells.map(({ code }) => code).join(" & ")} \\\\`;
  return { code, height: Math.max(...cells.map(({ height }) => height)) };
}

/** Successive blocks, in runs that are at most `most` lines high. */
function inRuns(blocks: readonly Block[], most: number): Block[][] {
  const runs: Block[][] = [[]];
  for (const block of blocks) {
    const run = runs[runs.length - 1];
    if (run.length > 0 && heightOf(run) + block.height > most) runs.push([block]);
    else run.push(block);
  }
  return runs;
}

const joined = (blocks: readonly Block[]) => ({
  code: blocks.map(({ code }) => code).join("\n"),
  height: heightOf(blocks),
});

/** A section's rule and heading are one block with its first row, so that no page ends between them. */
function bodyRows(table: ShownTable, panel: Panel): Block[] {
  const { columns, sections } = table;
  const blocks = panel.map(({ column }) =>
    columns[column].isCentred ? centredBlock : isSplit(table, column) ? splitBlock : cellBlock,
  );
  const span = panel.length + blocks.filter((block) => block === splitBlock).length;
  return sections.flatMap(({ heading, rows }, index) => {
    const indent = heading ? INDENT : 0;
    const lines = rows.map(({ cells }) =>
      rowBlock(
        panel.map(({ column, width }, k) => blocks[k](cells[column], column === 0 ? width - indent : width)),
        heading ? "\\quad " : "",
      ),
    );
    // A row with no name, such as the standard errors', stays on the page of the row above.
    const [first, ...others] = lines.reduce<Block[]>(
      (kept, line, row) =>
        row > 0 && rows[row].cells[0].text === ""
          ? kept.with(-1, joined([kept[kept.length - 1], line]))
          : [...kept, line],
      [],
    );
    const rule = index > 0 ? [{ code: heading ? "    \\addlinespace" : "    \\midrule", height: 0.5 }] : [];
    const headings = (heading ? linesOf(heading, FULL_LINE) : []).map((line) =>
      rowBlock([{ code: `\\multicolumn{${span}}{l}{\\textit{${latexText(line)}}}`, height: 1 }]),
    );
    return [joined([...rule, ...headings, first]), ...others];
  });
}

function headBlock(table: ShownTable, panel: Panel): Block {
  const { columns } = table;
  const lines = [columns.map(({ heading }) => heading), ...subheadingRows(columns)];
  const cellOf = (text: string, { column, width }: Panel[number]) => {
    const { align, isCentred } = columns[column];
    const block = stacked(linesOf(text, width).map(latexText), isCentred ? "t" : "b", align[0]);
    if (isSplit(table, column)) return { ...block, code: spanning(block.code) || "&" };
    return isCentred ? { ...block, code: centred(block.code) } : block;
  };
  return joined(lines.map((texts) => rowBlock(panel.map((place) => cellOf(texts[place.column], place)))));
}

/** One tabular for each page that the panel's rows take. */
function tabulars(table: ShownTable, panel: Panel, size: Size): Block[] {
  const aligns = panel.map(({ column }) =>
    table.columns[column].isCentred
      ? ` ${decimalColumn(table, column)}`
      : isSplit(table, column)
        ? " r@{}l "
        : table.columns[column].align[0],
  );
  const head = headBlock(table, panel);
  return inRuns(bodyRows(table, panel), size.lines - RULE_LINES - head.height).map((rows) => ({
    code: [
      `  \\begin{tabular}{${aligns.join("")}}`,
      "    \\toprule",
      head.code,
      "    \\midrule",
      ...rows.map(({ code }) => code),
      "    \\bottomrule",
      "  \\end{tabular}",
    ].join("\n"),
    height: RULE_LINES + head.height + heightOf(rows),
  }));
}

/** With a legend of stars as mathematics. */
function noteText(note: string): string {
  return latexText(note).replace(
    /((?:\{\*\})+) p \$<\$ (0\.\d+)/g,
    (_, stars: string, level: string) => `$^{${stars.replace(/[{}]/g, "")}}p<${level}$`,
  );
}

/** Under a regression table, the notes run on as one paragraph. */
function remarksBlock({ lead, notes, columns }: ShownTable): Block[] {
  const remarks = [...(lead ? [lead] : []), ...notes];
  if (remarks.length === 0) return [];
  const runsOn = columns.some(({ isCentred }) => isCentred);
  const lines = remarks.map((note) => `    ${noteText(note)}${runsOn ? "" : "\\par"}`);
  const paragraphs = runsOn ? [remarks.join(" ")] : remarks;
  const height = paragraphs.reduce((sum, note) => sum + Math.ceil(widthOf(note) / FULL_LINE), 0);
  // The small type of the notes may use the lines that are left under a full page of rows.
  const code = ["  \\parbox{0.9\\linewidth}{\\footnotesize\\raggedright", ...lines, "  }"].join("\n");
  return [{ code, height: Math.max(0, 0.8 * height - 6) }];
}

function float({ id, title }: ShownTable, size: Size, blocks: readonly Block[], isContinued: boolean): string {
  return [
    ...(isContinued ? ["\\clearpage", "\\addtocounter{table}{-1}"] : []),
    "\\begin{table}[htbp]",
    "  \\centering",
    isContinued ? `  \\caption[]{${latexText(title)}, continued}` : `  \\caption{${latexText(title)}}`,
    ...(isContinued || id !== "models" ? [] : [`  \\label{tab:${id}}`]),
    "  \\smallskip",
    ...(size.command ? [`  ${size.command}\\setlength{\\tabcolsep}{${size.gap}pt}`] : []),
    blocks.map(({ code }) => code).join("\n  \\par\\smallskip\n"),
    "\\end{table}",
  ].join("\n");
}

/** With each text as it will be printed, so that it is measured and wrapped as that. */
function printed(table: ShownTable): ShownTable {
  return {
    ...table,
    columns: table.columns.map((column) => ({
      ...column,
      heading: plain(column.heading),
      subheadings: column.subheadings?.map(plain),
    })),
    sections: table.sections.map(({ heading, rows }) => ({
      heading: plain(heading),
      rows: rows.map((row) => ({ ...row, cells: row.cells.map((cell) => ({ ...cell, text: plain(cell.text) })) })),
    })),
  };
}

function pagesOf(table: ShownTable, largest: Size): string[] {
  const { size, panels } = fitToPage(table, largest);
  const blocks = [...panels.flatMap((panel) => tabulars(table, panel, size)), ...remarksBlock(table)];
  return inRuns(blocks, size.lines).map((page, index) => float(table, size, page, index > 0));
}

export function latexTable(table: ReportTable, digits: number): string {
  const shown = printed(layOut(table, digits, typeset));
  // A smaller size is worth it where that keeps the table on one page.
  const pages = SIZES.map((size) => pagesOf(shown, size));
  const body = (pages.find(({ length }) => length === 1) ?? pages[0]).join("\n");
  return `${[...requirements(body, shown), body].join("\n")}\n`;
}
