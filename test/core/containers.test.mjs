// Workbooks, Parquet and gzip, and the forms of text that downloads come in. All the files are made here.
import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { attempt } from "../../src/core/problems";
import { readTable } from "../../src/core/table/read";
import { fit as fitFiles, unpack } from "../../src/library";
import { expectRefusal, fit } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

const tableOf = (lines, options) => readTable(strToU8(lines.join("\n")), options);
const codeOf = (bytes) => unpack(bytes).catch(({ code }) => code);

/** A cell is a number, a text, or [a number, its style]: 1 for a date and 2 for a time. */
function workbook(sheets) {
  const cell = (value, at) =>
    typeof value === "string"
      ? `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`
      : `<c r="${at}" s="${value[1] ?? 0}"><v>${value[0] ?? value}</v></c>`;
  const rowsOf = (rows) =>
    rows.map((row, i) => `<row r="${i + 1}">${row.map((value, j) => cell(value, "ABCD"[j] + (i + 1))).join("")}</row>`);
  const names = Object.keys(sheets);
  const kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const link = (id, type, target) => `<Relationship Id="${id}" Type="${kind}/${type}" Target="${target}"/>`;
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${kind}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, k) => link(`r${k}`, "worksheet", `worksheets/sheet${k}.xml`)).join("")}${link("s", "styles", "styles.xml")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><cellXfs>${[0, 14, 21].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, k) => [
        `xl/worksheets/sheet${k}.xml`,
        `<worksheet><sheetData>${rowsOf(sheets[name]).join("")}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])));
}

describe("a workbook", () => {
  const log = [
    ["Readings of 2024"],
    [],
    ["day", "elapsed", "y", "note"],
    ...range(5000, (i) => [[45292 + i, 1], [(i % 40) / 24, 2], i / 8, 'a "b", c']),
  ];
  const bytes = workbook({
    log,
    line: [
      ["x", "y"],
      [1, 2],
      [2, 4],
      [3, 5],
      [4, 4],
      [5, 5],
    ],
  });

  test("has its dates, durations and texts, and its rows as lines", async () => {
    const table = readTable(await unpack(bytes));
    expect([table.rowCount, table.lines[0], table.report.sheets]).toEqual([5000, 4, ["log", "line"]]);
    expect(["day", "elapsed", "y"].map((name) => table.column(name).values[30])).toEqual([
      Date.UTC(2024, 0, 31) / 864e5,
      30,
      3.75,
    ]);
    expect(table.column("note").levels().names).toEqual(['a "b", c']);
  });

  test("is fitted by the sheet that the model names", async () => {
    const files = { "a.xlsx": await unpack(bytes) };
    const model = (sheet) => ({ version: 1, data: "a.xlsx", formula: "y ~ x", read: { sheet } });
    expect(fitFiles(model("line"), files).coefficients[1].estimate).toBeCloseTo(0.6, 12);
    expectRefusal(() => fitFiles(model("lines"), files), "bad-file", '"log" and "line"');
  });

  test("is refused when it is cut short, or says that it is huge", async () => {
    expect(await codeOf(bytes.slice(0, 900))).toBe("bad-file");
    const huge = Buffer.from(bytes);
    huge.writeUInt32LE(2e9, huge.indexOf("PK\x01\x02", 0, "latin1") + 24);
    expect(await codeOf(huge)).toBe("too-large");
  });
});

test("gzip keeps the text's own dialect, and a damaged file is refused", async () => {
  const bytes = gzipSync(Buffer.from("größe;y\n1,5;2\n2,5;3\n", "latin1"));
  expect([...readTable(await unpack(bytes), { encoding: "windows-1252" }).column("größe").values]).toEqual([1.5, 2.5]);
  expect(await codeOf(bytes.subarray(0, 20))).toBe("bad-file");
  expect(await codeOf(Buffer.from("PAR1\x15 and no more"))).toBe("bad-file");
});

test.each([
  ["<stata_dta><header>", "export delimited"],
  ["$FL2@(#) IBM", "SAVE TRANSLATE"],
  ["HEADER RECORD*******LIBRARY", "proc export"],
])("a file that starts %s is refused with its program's command", (start, command) => {
  expectRefusal(() => tableOf([start]), "bad-file", command);
});

test.each([
  [["T1-1-2", "T2-1-13", "T1-2-4"], "category"],
  [["H1-2-3", "R1-1-4", "S2-1-1"], "category"],
  [["H31.4.18", "R1.5.1", "R1.12.25"], "date"],
  [["Q32010", "Q42010", "Q12011"], "date"],
  [["0:30:00", "26:15:00"], "number"],
  [["0 hours", "3", "8"], "number"],
])("%j are of the type %s", (cells, type) => {
  const { strays, ...column } = tableOf(["a,b", ...cells.map((cell) => `${cell},1`)]).column("a");
  expect([column.type, strays]).toEqual([type, []]);
});

test("a quoted cell may lie across the end of the sample", () => {
  const script = `"${range(9000, () => 'draw(""a""); x').join("\n")}"`;
  expect(tableOf(['"k","code"', `"1",${script}`, '"2",""']).rowCount).toBe(2);
});

test("questions over their options name each column apart", () => {
  const lines = [
    "id,Cook?,Lunch,,Dinner,,Age",
    ",Response,Soup,Stew,Soup,Pie,Response",
    "1,Yes,1,2,3,4,30",
    "2,No,2,3,4,5,41",
  ];
  expect(tableOf(lines).names).toEqual(["id", "Cook?", "Lunch_Soup", "Stew", "Dinner_Soup", "Pie", "Age"]);
});

describe("a long file of two indicators", () => {
  const random = seeded(1);
  const rows = range(40, (i) => ({ year: 2000 + (i >> 1), unit: i % 2 ? "a" : "b", y: random.normal() }));
  const model = { formula: "y ~ lag(y)", time: "year" };

  test("has its lags among the rows that pass the filter", () => {
    const alone = fit(
      rows.filter(({ unit }) => unit === "a"),
      model,
    );
    expect(fit(rows, { ...model, filter: 'unit == "a"' }).coefficients).toEqual(alone.coefficients);
  });

  test("is offered a filter on the column that tells them apart", () => {
    const { remedies } = attempt(() => fit(rows, model)).problem;
    expect(remedies.map(({ patch }) => patch.filter)).toEqual(['unit == "b"', 'unit == "a"']);
  });

  test("never takes a later visit for the baseline", () => {
    const later = { formula: "I(y - baseline(y)) ~ 1", time: "year", filter: 'unit == "a" & year > 2000' };
    expectRefusal(() => fit(rows, later), "duplicate-time", "baseline");
  });
});

test("the cells of a wide row are clustered, and their names split into factors", () => {
  const random = seeded(2);
  const wide = range(12, (i) => ({
    arm: i % 2,
    ...Object.fromEntries(["pre1", "pre2", "post1", "post2"].map((name) => [name, i + random.normal()])),
  }));
  const read = { unpivot: { from: "pre1", to: "post2", names: ["phase", "hour"], values: "y" } };
  const long = wide.flatMap((row, id) =>
    ["pre", "post"].flatMap((phase) => [1, 2].map((hour) => ({ id, arm: row.arm, phase, hour, y: row[phase + hour] }))),
  );
  const formula = "y ~ arm + phase + hour";
  expect(fit(wide, { formula, read }).coefficients).toEqual(fit(long, { formula, group: "id" }).coefficients);
});
