// Forms that downloads come in. Each is written from a random table, and must read back as that table.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { attempt } from "../../src/core/problems";
import { bytesOf, codesOf, columnOf, columnsOf, contents, read, SEED } from "./support";

const holds = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: SEED, numRuns });
const figure = fc.integer({ min: 1, max: 999 }).map((tenths) => (10 * tenths + 5) / 100);
const tables = fc.array(fc.tuple(figure, figure), { minLength: 4, maxLength: 15 });
const day = (row) => new Date(Date.UTC(2019, 3, 25 + row)).toISOString().slice(0, 10);
const column = (rows, at) => rows.map((row) => row[at]);
const text = (...parts) => parts.flat().join("\n");
const dated = (rows, separator = ",") => rows.map((row, at) => [day(at), ...row].join(separator));
const named = (rows, date, a, b) => ({
  [date]: rows.map((_, at) => day(at)),
  [a]: column(rows, 0),
  [b]: column(rows, 1),
});
const PREAMBLE = Array.from({ length: 70 }, (_, line) => `# Remark number ${line} about a made-up table`);

/** Each form's file, and the columns that it holds. */
const FORMS = {
  "names, questions and identifiers": (rows) => [
    text(
      "Start,Q1,Q1",
      "Start date,How warm is it?,How bright is it?",
      "{'Id': 's'},{'Id': 'a'},{'Id': 'b'}",
      dated(rows),
    ),
    named(rows, "Start", "Q1", "Q1_2"),
  ],
  "names, a ticker and the date's name": (rows) => [
    text("Price,Close,Open", "Ticker,AAA,AAA", "Date,,", dated(rows)),
    named(rows, "Date", "Close", "Open"),
  ],
  "a ticker over the names": (rows) => [
    text("Ticker,AAA,AAA", "Price,Close,Open", "Date,,", dated(rows)),
    named(rows, "Date", "Close", "Open"),
  ],
  "two tickers": (rows) => [
    text("Price,Close,Close,Open,Open", "Ticker,A1,B1,A1,B1", "Date,,,,", dated(rows.map((row) => [...row, ...row]))),
    { ...named(rows, "Date", "Close_A1", "Close_B1"), ...named(rows, "Date", "Open_A1", "Open_B1") },
  ],
  "names among empty comments": (rows) => [
    text("# A made-up table", "#", "# date  mean  unc", "#", dated(rows, "  ")),
    named(rows, "date", "mean", "unc"),
  ],
  "names under a long preamble, over a rule": (rows) => [
    text(PREAMBLE, "#", "# date,mean,unc", "# ------", "#", dated(rows)),
    named(rows, "date", "mean", "unc"),
  ],
  ...Object.fromEntries(
    [1, 3].map((plain) => [
      `remarks after all but ${plain} of the aligned rows`,
      (rows) => [
        text(
          "date  high  rain",
          dated(rows, "  ").map((line, at) => (at < plain ? line : `${line}  Not checked`)),
        ),
        named(rows, "date", "high", "rain"),
      ],
    ]),
  ),
  "remarks of one word after most rows": (rows) => [
    text(
      "date high rain",
      dated(rows, " ").map((line, at) => (at < 1 ? line : `${line} Provisional`)),
    ),
    named(rows, "date", "high", "rain"),
  ],
  "packed dimensions": (rows) => {
    const [sex, age] = [rows.map((_, at) => "FM"[at % 2]), rows.map((_, at) => at)];
    const keys = rows.map((_, at) => `${sex[at]},${age[at]}`);
    return [
      text(
        "sex,age\\time\t2020 \t2021 ",
        rows.map((row, at) => `${keys[at]}\t${row.join(" \t")} `),
      ),
      { "sex,age\\time": keys, sex, age, 2020: column(rows, 0), 2021: column(rows, 1) },
    ];
  },
  magnitudes: (rows) => [
    text(
      "a,b",
      rows.map(([a, b], at) => `${a},${b}${"KMB"[at % 3]}`),
    ),
    { a: column(rows, 0), b: rows.map(([, b], at) => Number(`${b}e${3 + 3 * (at % 3)}`)) },
  ],
  "Japanese eras": (rows) => [
    text(
      "date,a,b",
      rows.map((row, at) => `${at < 6 ? `H31.4.${25 + at}` : `R1.5.${at - 5}`},${row}`),
    ),
    named(rows, "date", "a", "b"),
  ],
  "Taiwan's years": (rows) => [
    text(
      "date,a,b",
      dated(rows).map((line) => line.replace(/2019-(..)-/, "108/$1/")),
    ),
    named(rows, "date", "a", "b"),
  ],
};

describe.each(Object.entries(FORMS))("%s", (_, write) => {
  it("reads back", () => {
    holds(15, tables, fc.constantFrom("\n", "\r\n"), (rows, lineEnd) => {
      const [file, expected] = write(rows);
      expect(columnsOf(read(file.replaceAll("\n", lineEnd)))).toEqual(expected);
    });
  });

  it("gives a table or a coded error when damaged", () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf('",\n\t #K')));
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.array(byte, { maxLength: 2 })), { maxLength: 4 });
    holds(20, tables, edits, (rows, changes) => {
      const bytes = [...bytesOf(write(rows)[0])];
      for (const [at, length, inserted] of changes) bytes.splice(at % (bytes.length + 1), length, ...inserted);
      attempt(() => {
        const table = read(Uint8Array.from(bytes));
        for (const cells of Object.values(columnsOf(table))) expect(cells).toHaveLength(table.rowCount);
        for (const name of table.names) expect(table.column(name).warnings).toBeInstanceOf(Array);
        expect(table.lineNaming("absent")).toBeUndefined();
      });
    });
  });
});

describe("what only looks like one of those", () => {
  it.each([
    [["1M", "3M", "6M", "12M"]],
    [["0.5M", "1.0M", "2.0M"]],
    [["1A", "1B", "2A", "2B"]],
    [["1.5m", "2.5m", "3m", "4m", "5m", "6m", "7m", "8m", "9m", "10m", "11m"]],
    [["S1.1.1", "S1.1.2", "S2.1.1"]],
  ])("%j stays a category", (cells) => {
    expect(contents(columnOf(cells))).toEqual(cells);
  });

  it("one letter alone could be a unit, and that is said", () => {
    expect(codesOf(columnOf(["950", "1.2K", "870"]))).toEqual(["guessed-format"]);
    expect(codesOf(columnOf(["950", "1.2K", "8.7M"]))).toEqual([]);
  });

  it("a section's heading under two lines of names does not name the first column", () => {
    expect(read("year,rate\nlabel,rate of x\nMen,\n2001,1.5\n2002,1.7\n2003,1.6").names).toEqual(["year", "rate"]);
  });

  it("a text with a space in the middle of an aligned row is no remark", () => {
    expect(() => read("a b c\n1 x 2\n3 y 4\n5 New York 6\n7 z 8")).toThrow(/Line 4/);
  });
});

describe("a small missing code", () => {
  const positive = Array.from({ length: 20 }, (_, at) => (11 + at) / 100);

  it.each([
    [-0.99, positive],
    [-1, positive],
    [-9, [1, 2, 3, 4, 5]],
    [-1, [0, 1200, 5300, 18_000, 41_500]],
    [-100, [250, 1200, 5300, 18_000, 41_500]],
  ])("%s is asked about", (code, others) => {
    expect(columnOf([code, code, code, ...others]).questions()).toMatchObject([{ lines: [2, 3, 4] }]);
  });

  it.each([
    ["a step of a scale", [-1, -1, -1, 0, 1, 2, 3]],
    ["a contrast", [-1, -1, -1, 1, 1, 1]],
    ["one of several negative values", [-0.99, -0.99, -0.99, -0.2, ...positive]],
    ["a single value", [-0.99, ...positive]],
    ["a day of screening", [-1, 0, 7, 14, 28].flatMap((day) => [day, day, day])],
  ])("%s is not", (_, cells) => {
    expect([...columnOf(cells).warnings, ...columnOf(cells).questions()]).toEqual([]);
  });
});

it("a name that the header lacks is found on its line, and that line can be chosen", () => {
  const file = text("# year mean unc", "# Made up for a test of names", "2001 1.5 0.1", "2002 1.7 0.2", "2003 1.6 0.2");
  expect(read(file).lineNaming("mean")).toBe(1);
  expect(read(file, { headerLine: 1 }).names).toEqual(["year", "mean", "unc"]);
});

it("packed dimensions over a single year are still a header", () => {
  expect(read("sex,geo\\time\t2023\nF,AA\t1.5\nM,AA\t1.7\nF,BB\t1.6").names).toEqual([
    "sex,geo\\time",
    "sex",
    "geo",
    "2023",
  ]);
});

it("magnitudes may have a decimal comma", () => {
  expect(contents(columnOf(["1,38M", "640,2K"]))).toEqual([1_380_000, 640_200]);
});

it("Windows' Korean has the syllables that EUC-KR lacks", () => {
  // The first and last of the added syllables and one between, by their bytes in the WHATWG Encoding Standard.
  const added = [0x81, 0x41, 0x8c, 0x63, 0xc6, 0x52];
  const usual = [0xc1, 0xf6, 0xbf, 0xaa, 0x2c, 0xc0, 0xce, 0xb1, 0xb8, 0x0a, 0xbc, 0xad, 0xbf, 0xef];
  const file = Uint8Array.from([...usual, ...added, 0x2c, 0x31]);
  expect(contents(read(file, { encoding: "cp949" }).column("지역"))).toEqual(["서울갂똠힣"]);
});

describe("a long table's identifiers", () => {
  const tableOf = (id) =>
    read(
      text(
        "id,y",
        Array.from({ length: 20_000 }, (_, row) => `${id(row)},${row % 7}`),
      ),
      { missing: ["lost"] },
    );

  it("have their gaps and their levels", () => {
    const gaps = { 5: "", 600: "NA", 19_999: '"lost"' };
    const ids = tableOf((row) => gaps[row] ?? `case-${row}`).column("id");
    expect(ids.isIdentifier).toBe(true);
    expect(ids.missing.map(({ text, lines }) => [text, ...lines])).toEqual([
      ["", 7],
      ["NA", 602],
      ["lost", 20_001],
    ]);
    expect(contents(ids)).toEqual(Array.from({ length: 20_000 }, (_, row) => (row in gaps ? null : `case-${row}`)));
  });

  it("are not texts that each come twice", () => {
    expect(tableOf((row) => `case-${row % 9_973}`).column("id").isIdentifier).toBeUndefined();
  });
});
