import type { Layout } from "../../design/layout";
import type { StructureSpec } from "../../model/model";
import { once } from "../../numeric/vectors";
import { counted, fileName, quoted, whole } from "../../phrases";
import { AitkenError, type Problem } from "../../problems";
import { type Matrix, readMatrix } from "../../table/matrix";
import { readTable } from "../../table/read";
import type { InR, RContext } from "../in-r";
import type { CorrelationStructure } from "../structure";
import { denseCost, denseFactor, fileReader } from "./dense";
import { matchLabels } from "./labels";

/** Two mirrored cells may differ by this share of their diagonal: the rounding of a file's last digit. */
const ROUNDING = 1e-5;
const matrixIn = fileReader(readMatrix);

/** Reading down a column misses the cache at every cell, so this many columns are read together. */
const BAND = 32;

function gatherBand({ size, values }: Matrix, rows: Int32Array, columns: Int32Array, band: Float64Array): void {
  const height = band.length / BAND;
  for (let i = 0; i < rows.length; i++) {
    const start = rows[i] * size;
    for (let k = 0; k < columns.length; k++) band[k * height + i] = values[start + columns[k]];
  }
}

/** Per row of the layout, its row and its column in the file. */
function placesIn({ size, rowNames, columnNames }: Matrix, layout: Layout, name: string): [Int32Array, Int32Array] {
  const { model, table } = layout.frame;
  const refusal = (message: string) => new AitkenError("matrix-mismatch", message, { field: "correlation" });
  if (model.label !== undefined) {
    const edges = [rowNames ?? columnNames, columnNames ?? rowNames];
    const [rows, columns] = edges.map(
      (names) => names && matchLabels(layout, { what: "the matrix", code: "matrix-mismatch", names }),
    );
    if (rows && columns) return [rows, columns];
    throw refusal(
      `${name} has no names along its edges to match with ${quoted(model.label)}. Add them, or remove the label to match the rows by position.`,
    );
  }
  if (size !== table.rowCount)
    throw refusal(
      `${name} has ${counted(size, "row")} and the table has ${whole(table.rowCount)}. Give it one for every row of the table, even those left out, or name its rows and choose the Label column.`,
    );
  return [layout.rows, layout.rows];
}

function groupWarning(layout: Layout, entry: (row: number, other: number) => number): Problem[] {
  for (let group = 1; group < layout.groupCount; group++)
    for (let row = layout.groupStarts[group]; row < layout.groupStarts[group + 1]; row++)
      for (let other = 0; other < layout.groupStarts[group]; other++) {
        if (entry(row, other) === 0) continue;
        const { lines, phrase } = layout.linesOf([row, other]);
        const message = `The matrix correlates rows of different groups, such as ${phrase}, but with a Group those entries count as zero.`;
        return [
          {
            code: "matrix-across-groups",
            message,
            field: "group",
            lines,
            remedies: [{ label: "Remove the Group", patch: { group: null } }],
          },
        ];
      }
  return [];
}

function inR(spec: StructureSpec, r: RContext): InR {
  const { size, rowNames, columnNames } = matrixIn(spec, r.files);
  const { report, lines } = readTable(r.files.get(String(spec.file)) ?? new Uint8Array());
  const { label } = r.layout.frame.model;
  const read = (skip: number, rows: number) =>
    `read.table(${r.string(String(spec.file))}, sep = ${r.string(report.separator.replace(" ", ""))}, skip = ${skip},
  nrows = ${rows}, quote = "\\"", colClasses = "character", na.strings = NULL, comment.char = "")`;
  const top = (report.headerLine || lines[0]) - 1;
  const [down, across] = ["cells[[1]]", `tail(unlist(heading), ${size})`];
  const labelsInR = (names: string) => `gsub(" ", "_", trimws(${names}))`;
  const place = (names: string) =>
    label === undefined
      ? `data$${r.position()}`
      : `match(${labelsInR(`data$${r.factor(label)}`)}, ${labelsInR(names)})`;
  const numbers = `unlist(cells${rowNames ? "[-1]" : ""})`;
  const statements = [
    ...(columnNames && label !== undefined ? [`heading <- ${read(top, 1)}`] : []),
    `cells <- ${read(columnNames ? top + 1 : top, size)}`,
    `given <- matrix(as.numeric(${report.decimal === "," ? `chartr(",", ".", ${numbers})` : numbers}), ${size})`,
    `given <- given[${place(rowNames ? down : across)},\n  ${place(columnNames ? across : down)}]`,
  ];
  return {
    nlme: { lacking: "structure for a given matrix" },
    preparation: statements.join("\n"),
    definition: "(given[rows, rows] + t(given[rows, rows])) / 2",
  };
}

export const matrix: CorrelationStructure = {
  type: "matrix",
  label: "Your own matrix",
  inWords: "",
  isSupplied: true,
  help: "A covariance matrix that you know, up to a factor, from a file.",
  fields: [
    {
      name: "file",
      kind: "file",
      label: "Matrix file",
      help: "A square table: one row per row of the data, or names along both edges.",
      extensions: ["csv", "tsv", "txt", "dat"],
    },
  ],
  needs: [],
  uses: ["label", "group"],
  unordered: true,
  name: () => "given matrix",
  prepare(spec, layout, files) {
    const cost = denseCost(
      layout,
      "A given matrix",
      "If it is made of separate blocks, choose the column that names them as Group.",
    );
    const content = matrixIn(spec, files);
    const { size, values } = content;
    const name = fileName(String(spec.file));
    const [rows, columns] = placesIn(content, layout, name);
    const entry = (row: number, other: number) =>
      rows[row] < 0 || columns[other] < 0 ? NaN : values[rows[row] * size + columns[other]];
    const cell = (row: number, other: number) =>
      `row ${rows[row] + 1}, column ${columns[other] + 1} is ${Number.isNaN(entry(row, other)) ? "missing" : entry(row, other)}`;
    const refusal = (message: string, row: number) =>
      new AitkenError("not-positive-definite", `${name} ${message}`, {
        field: "correlation",
        lines: [layout.line(row)],
      });
    const factor = once(() => {
      const spreads = Float64Array.from(rows, (_, row) => Math.sqrt(Math.abs(entry(row, row))));
      const band = new Float64Array(BAND * layout.count);
      const found = denseFactor(layout, (row, first, lower, offset) => {
        const start = rows[row] * size;
        const place = (row - first) % BAND;
        if (place === 0) gatherBand(content, rows.subarray(first, row + BAND), columns.subarray(row, row + BAND), band);
        const mirror = place * layout.count - first;
        const allowed = ROUNDING * spreads[row];
        for (let other = first; other <= row; other++) {
          const below = values[start + columns[other]];
          const above = band[mirror + other];
          if (!(Math.abs(below - above) <= allowed * spreads[other]))
            throw refusal(
              `is not symmetric: ${cell(row, other)}, but ${cell(other, row)}. Correct one of the two.`,
              row,
            );
          lower[offset++] = (below + above) / 2;
        }
      });
      if (typeof found !== "number") return found;
      const fault =
        entry(found, found) > 0
          ? "its covariances with earlier rows are too large for its variance"
          : `${cell(found, found)}, and a variance must be positive`;
      throw refusal(
        `is not positive definite. It fails at its row ${rows[found] + 1} (line ${layout.line(found)} of the data): ${fault}. Look for a mistyped entry, a repeated row or too few digits.`,
        found,
      );
    });
    return { parameters: [], denseCost: cost, factor, entries: () => entry, warnings: groupWarning(layout, entry) };
  },
  inR,
};
