// The simulated samples written again as people save them, to check the R that reads a file.
import { readFileSync } from "node:fs";

const sample = (name) => readFileSync(new URL(`../../../samples/${name}`, import.meta.url), "utf8");
const rowsOf = (name) =>
  sample(name)
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(","));
const text = (rows, separator = ",", end = "\n") => rows.map((cells) => cells.join(separator) + end).join("");
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

const HEADER = ["firm", "year", "investment", "sales", "grant"];
const PANEL = rowsOf("panel.csv").slice(0, 150);
const SERIES = rowsOf("series.csv");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const AR1 = { correlation: { type: "ar1" } };

let count = 0;
function file(name, contents, model, others) {
  const data = `table ${++count}.csv`;
  return { name, files: { [data]: contents, ...others }, model: { data, ...model } };
}

const panel = (name, contents, fields) =>
  file(name, contents, { formula: "investment ~ sales + grant", time: "year", group: "firm", ...AR1, ...fields });
const changed = (change) => [HEADER, ...PANEL.map(change)];
const withColumn = (at, change) => changed((cells, row) => cells.with(at, change(cells[at], row)));

function dated(name, spell, fields) {
  const rows = SERIES.map(([, ...cells], row) => [quoted(spell(row)), ...cells]).filter((_, row) => row % 11 !== 5);
  const model = { formula: "demand ~ price + temperature", time: "when", ...AR1, ...fields };
  return file(name, text([["when", "demand", "price", "temperature"], ...rows.reverse()]), model);
}

const two = (number) => String(number).padStart(2, "0");
const [year, month] = [(row) => 2001 + Math.floor(row / 12), (row) => 1 + (row % 12)];
const iso = (days) => new Date(Date.UTC(2021, 0, 4) + days * 86_400_000).toISOString();

const ODD = ['a"); stop("name', "line\nbreak # `x`", "data", "売上\\"];
const LEVELS = ['"); stop("level', "two\nlines", "Émile", "apple", "Zebra\\", "it's"];

function wide() {
  const firms = [...new Set(PANEL.map(([firm]) => firm))];
  const cells = (firm) =>
    PANEL.filter(([name]) => name === firm).map((row, at) => (row[3].endsWith("7") && at ? ".." : row[2]));
  const years = PANEL.slice(0, 10).map((row) => row[1]);
  return text([
    ["Source: a survey"],
    [],
    ["firm", ...years, "size"],
    ...firms.map((firm, at) => [firm, ...cells(firm), at % 4, ""]),
  ]);
}

function matrix(spell) {
  const [names, ...rows] = sample("laboratories-covariance.csv")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return spell(names, rows);
}

const withMatrix = (name, contents, label) =>
  file(
    name,
    sample("laboratories.csv"),
    { formula: "resistance ~ temperature", label, correlation: { type: "matrix", file: `${name}.csv` } },
    { [`${name}.csv`]: contents },
  );

const withTree = (name, newick, model) =>
  file(
    name,
    sample("species.csv"),
    {
      formula: "log(territory) ~ log(mass)",
      label: "species",
      correlation: { type: "tree", file: `${name}.nwk`, model },
    },
    { [`${name}.nwk`]: newick },
  );

export const CASES = [
  panel(
    "titles, units, empty rows and notes",
    `Firms, "simulated\n\n# a comment\n${text([HEADER, ["", "(year)", "(M$)", "(M$)", "(0/1)"], ...PANEL.slice(0, 50), ["", "", "", "", ""], ...PANEL.slice(50)])}\nSource: nobody's survey\n`,
  ),
  panel(
    "sep=; and decimal commas",
    `sep=;\r\n${text(
      changed((cells) => cells),
      ";",
      "\r\n",
    ).replaceAll(".", ",")}`,
  ),
  panel(
    "an accent spelled two ways",
    text(withColumn(0, (firm, row) => `Société ${firm}`.normalize(row % 3 ? "NFC" : "NFD"))),
  ),
  panel("characters of no width", text(withColumn(0, (firm, row) => (row % 3 ? firm : `\u200e${firm}\u200b`)))),
  panel("a byte-order mark, no header", `\ufeff${text(PANEL)}`, { formula: "V3 ~ V4", time: "V2", group: "V1" }),
  panel(
    "UTF-16 and tabs",
    Buffer.from(
      `\ufeff${text(
        withColumn(0, (firm) => `会社${firm}`),
        "\t",
        "\r\n",
      )}`,
      "utf16le",
    ),
  ),
  panel("Windows-1252", Buffer.from(text(withColumn(0, (firm) => `Société ${firm}`)), "latin1"), {
    filter: 'firm != "Société F002"',
  }),
  panel(
    "runs of spaces",
    text(
      changed((cells) => cells.map((cell) => cell.padStart(8))),
      " ",
    ),
  ),
  panel(
    "old Mac line ends, bars",
    text(
      changed((cells) => cells),
      "|",
      "\r",
    ),
  ),
  panel(
    "R's row names",
    text([HEADER.map(quoted), ...PANEL.map((cells, row) => [quoted(`${row + 1}`), ...cells])], " "),
  ),
  panel(
    "thousands, currency and brackets",
    text(
      withColumn(3, (sales) =>
        quoted(
          (100 * (sales - 150)).toLocaleString("en", {
            style: "currency",
            currency: "USD",
            currencySign: "accounting",
          }),
        ),
      ),
    ),
  ),
  panel(
    "percentages and a true minus",
    text(withColumn(2, (value) => `${(value - 20).toFixed(2).replace("-", "−")}%`)),
  ),
  panel(
    "missing spellings",
    text(withColumn(2, (value, row) => ["N/A", "..", "#DIV/0!", "", "-999", "-999.0", "refused"][row % 40] ?? value)),
    { read: { missing: ["-999", "refused"] } },
  ),
  panel(
    "identifiers",
    text(withColumn(0, (firm, row) => (row < 70 ? firm.slice(2) : `9007199254740992${firm.slice(1)}`))),
    { formula: "investment ~ sales + factor(firm)" },
  ),
  panel("NA as a code", text(withColumn(0, (firm) => `N${String.fromCharCode(64 + Number(firm.slice(1)))}`))),
  panel(
    "a quotation mark inside a cell",
    text(withColumn(0, (firm, row) => (row < 30 ? `${firm} 5" disks` : quoted(`${firm}, "Inc."`)))),
  ),
  panel("a number read as a category", text(withColumn(4, (_, row) => ["2", "10", "1"][row % 3])), {
    read: { columns: { grant: "category" } },
  }),
  panel("true and false", text(withColumn(4, (_, row) => (row % 4 ? "true" : "false"))), {
    formula: "investment ~ sales",
    filter: "grant",
  }),
  panel("a wide table", wide(), {
    formula: "value ~ year + size",
    read: { unpivot: { from: "2015", to: "2024", names: "year", values: "value" } },
  }),
  file(
    "text that looks like code",
    text(
      [ODD, ...PANEL.map(([, , y, x], row) => [y, x, row % 7, LEVELS[row % 6]])].map((cells) =>
        cells.map((cell) => quoted(String(cell))),
      ),
    ),
    {
      formula: `\`${ODD[0]}\` ~ .`,
      baselines: { [ODD[3]]: LEVELS[0] },
      variance: { type: "by-group", on: ODD[3] },
    },
  ),
  dated("months", (row) => `${year(row)}-${two(month(row))}`),
  dated("months as 200101", (row) => `${year(row)}${two(month(row))}`),
  dated("months as 2001M01", (row) => `${year(row)}M${two(month(row))}`),
  dated("month names", (row) => `${MONTHS[row % 12]} 15, ${year(row)}`),
  dated("quarters", (row) => `${1990 + Math.floor(row / 4)}Q${1 + (row % 4)}`),
  dated("day first, weekly", (row) =>
    iso(7 * row)
      .slice(0, 10)
      .split("-")
      .reverse()
      .join("/"),
  ),
  dated("an order that only the model knows", (row) => `${month(row)}/1/${year(row)}`, { read: { dateOrder: "mdy" } }),
  dated("weekdays", (row) => iso(row + 2 * Math.floor(row / 5)).slice(0, 10)),
  dated("hours", (row) =>
    iso(row / 4)
      .slice(0, 16)
      .replace("T", " "),
  ),
  dated("decimal years", (row) => (2001 + row / 12).toFixed(3)),
  withMatrix(
    "a bare matrix",
    matrix((_, rows) =>
      text(
        rows.map((cells) => cells.slice(1)),
        " ",
      ),
    ),
  ),
  withMatrix(
    "a matrix in another order",
    matrix((names, rows) => text([names, ...rows.reverse()], ";").replaceAll(".", ",")),
    "reading",
  ),
  withTree("quoted tips", sample("species.nwk").replace(/([A-Z][a-z]+)_([a-z]+)/g, "'$1 $2'"), "ou"),
  withTree(
    "tips of unequal depth",
    sample("species.nwk").replace(/(a):([\d.]+)/g, (_, end, length) => `${end}:${2 * length + 9}`),
    "pagel",
  ),
];
