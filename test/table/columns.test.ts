import { describe, expect, it } from "vitest";
import { codesOf, columnOf, columnsOf, contents, read } from "./support";

describe("numbers", () => {
  it.each([
    ...[
      "-1,234.5",
      "−1 234.5",
      "-1\u202f234.5",
      "-1'234.5",
      "–1’234.5",
      "(1,234.5)",
      "1234.5-",
      "▲1,234.5",
      "- 1234.5",
    ],
    ...["-$1,234.50", "$-1,234.50", "($1,234.50)", "$ (1,234.50)", "-1234.5 €", "CHF -1234.5", "-1234.5%", "(1234.5%)"],
    ...[
      "－１２３４．５",
      "-1.2345E+03",
      "-1.2345D+03",
      "-1234.5 p",
      "-1234.5 (e)",
      "-1234.5*",
      "-1.234,5",
      "-1 234,5 zł",
    ],
  ])("%s is -1234.5", (cell) => {
    expect(contents(columnOf([cell, "2"]))).toEqual([-1234.5, 2]);
  });

  it.each(["-1.2345×10^3", "−1.2345 × 10³", "-123450·10⁻²", "\u200e-1234.5", "-%1234,5", "-1.234,5 TL", "-١٬٢٣٤٫٥"])(
    "%s is that too",
    (cell) => expect(contents(columnOf([cell, "2"]))).toEqual([-1234.5, 2]),
  );

  it("are years where a year has a flag", () => {
    expect(contents(columnOf(["2019", "2020r", "2021 (prov.)", "2022e"]))).toEqual([2019, 2020, 2021, 2022]);
  });

  it("are not seen in codes that start like a currency", () => {
    expect(contents(columnOf(["EUR1", "USD1", "JPY100"]))).toEqual(["EUR1", "USD1", "JPY100"]);
  });

  it("point out a spreadsheet's count of days under a date's name", () => {
    const text = "Date,wage\n45292,45292\n45323,45323\n";
    expect(read(text).column("wage").warnings).toEqual([]);
    const [{ remedies }] = read(text).column("Date").warnings;
    expect(columnsOf(read(text, remedies[0].patch.read)).Date).toEqual(["2024-01-01", "2024-02-01"]);
  });

  it("reads the remaining spellings", () => {
    const cells = ["12,34,567.5", "2024年", "+.5", "5.", '="007"', "-Inf", "1'200.-", "٣٫٥", "2020 1)", "7.5E"];
    expect(contents(columnOf(cells))).toEqual([1234567.5, 2024, 0.5, 5, 7, -Infinity, 1200, 3.5, 2020, 7.5]);
  });

  it("are not all changed in silence by one cell with a comma", () => {
    const column = read('a,b\n1.234,1\n2.345,"1,5"\n3.456,2\n').column("a");
    expect(codesOf(column)).toEqual(["guessed-format"]);
  });

  it("nor by a column of lists or of dotted codes", () => {
    expect(columnsOf(read('a,b\n1.234,"1,2"\n2.345,"1,2,4"\n3.456,"2,3"\n')).a).toEqual([1.234, 2.345, 3.456]);
    const column = read("a,b\n1.234,1.100.200\n2.345,2.100.200\n3.456,3.100.200\n").column("a");
    expect(codesOf(column)).toEqual(["guessed-format"]);
  });

  it("point out a first or last value that is the sum of the others", () => {
    expect(columnOf([3, 1, 4, 1, 5, 14]).warnings).toMatchObject([{ code: "suspect-total", lines: [7] }]);
    expect(columnOf([14, 3, 1, 4, 1, 5]).warnings).toMatchObject([{ code: "suspect-total", lines: [2] }]);
    expect(columnOf(["Inf", 3, 1, 4, 1, 5]).warnings).toEqual([]);
    expect(columnOf([1, 2, 4, 8, 16, 32, 64, 128]).warnings).toEqual([]);
  });

  it("point out years with months as decimals, and become months when told to", () => {
    const cells = ["2020.10", "2020.12", "2021.01"];
    const { remedies } = columnOf(cells).questions()[0];
    expect(contents(columnOf(cells, remedies[0].patch.read))).toEqual(["2020-10-01", "2020-12-01", "2021-01-01"]);
    expect(columnOf(["2020.25", "2020.5", "2021"]).questions()).toEqual([]);
  });

  it.each(["l2", "1.2.3", "12,34", "1 2", "0x10", "10²", "--5", "<5", "1e", "5 kg"])("%s is a stray", (text) => {
    const column = columnOf(["1.5", "2.5", text, "3.5"]);
    expect([column.type, column.strays, column.values[2]]).toEqual(["number", [{ row: 2, text }], NaN]);
  });

  it("stay numbers where one text fills most cells", () => {
    expect(columnOf([...Array(12).keys(), ...Array(30).fill("<LOD")]).strays).toHaveLength(30);
  });

  it("take one decimal mark from the whole file", () => {
    expect(columnsOf(read("a\tb\n1,234\t0,5\n2,000\t7\n")).a).toEqual([1.234, 2]);
    expect(columnsOf(read("a;b\n1,234;0.5\n2,000;7\n")).a).toEqual([1234, 2000]);
    const late = read(`a;b\n${"1,234;1\n".repeat(301)}1;0.5\n${"1;1\n".repeat(300)}`).column("a");
    expect([late.values[0], late.warnings]).toEqual([1234, []]);
  });

  it("stay apart where the comma is both the separator and the decimal mark", () => {
    expect(columnsOf(read('a,b,c\n3,4,"1,5"\n5,6,"2,25"\n'))).toEqual({ a: [3, 5], b: [4, 6], c: [1.5, 2.25] });
  });

  it.each([
    [";", 1.234, "."],
    ["\t", 1234, ","],
  ])("guess an unsettled 1,234 by the separator %j, and say so", (separator, value, other) => {
    const column = columnOf(["1,234", "5"], { missing: ["?"] }, separator);
    expect([column.values[0], codesOf(column)]).toEqual([value, ["guessed-format"]]);
    const { read: options } = column.warnings[0].remedies[0].patch;
    expect(options).toMatchObject({ decimal: other, missing: ["?"] });
    expect(columnOf(["1,234", "5"], options, separator).warnings).toEqual([]);
  });

  it.each([[["1.5 p", "2"]], [["$1", "€2"]], [["5%", "0.5"]]])("point out %j", (cells) => {
    expect(codesOf(columnOf(cells))).toEqual(["guessed-format"]);
  });

  it("have levels by value, named as R prints them", () => {
    expect(columnOf(["300", "0.50", "1e5", "-2", "0.0001", "300.0"]).levels().names).toEqual([
      "-2",
      "1e-04",
      "0.5",
      "300",
      "100000",
    ]);
  });

  it("keep identifiers and strays apart", () => {
    const cells = ["9007199254740993", "007", "7", "n/k", "9007199254740992", "07", "NA", "10"];
    const { names, codes } = columnOf(cells).levels();
    expect(names).toEqual(["007", "07", "7", "10", "9007199254740992", "9007199254740993", "n/k"]);
    expect([...codes]).toEqual([5, 0, 2, 6, 4, 1, -1, 3]);
  });
});

describe("missing values", () => {
  const marks = [
    "",
    "NA",
    "N/A",
    "n/a",
    "NaN",
    "null",
    ".",
    "..",
    "...",
    "…",
    ":",
    ": c",
    "***",
    "[x]",
    "#DIV/0!",
    "#NV",
    "#¡VALOR!",
    "#N/A N/A",
    "#値!",
    "-1.#IND",
    "(null)",
  ];

  it.each(marks)("%j is missing among numbers and dates", (mark) => {
    for (const value of ["1.5", "2020-01-01"]) {
      const column = columnOf([value, mark]);
      expect([column.values[1], column.strays, column.warnings]).toEqual([NaN, [], []]);
      expect(column.missing).toEqual([{ text: mark, count: 1, lines: [3] }]);
    }
  });

  it("among texts are only the empty cell and NA, unless NA is a code", () => {
    expect(contents(columnOf(["low", "", "NA", "none", "-"]))).toEqual(["low", null, null, "none", "-"]);
    expect(contents(columnOf(["ZA", "NA", "BW"]))).toEqual(["ZA", "NA", "BW"]);
    expect(contents(columnOf(["ZA", "NA"], { missing: ["NA"] }))).toEqual(["ZA", null]);
  });

  it.each([
    [["3", "-999", "5"]],

    [["3", "-666666666", "5"]],
    [["3", "9.96921e+36", "5"]],
    [["3", "-", "5"]],
    [["$3", "$ -", "$5"]],
  ])("are taken as missing in %j, with a warning until they are declared", (cells) => {
    const { warnings, values } = columnOf(cells);
    expect(values[1]).toBeNaN();
    expect(warnings).toMatchObject([{ code: "suspect-missing", column: "x", lines: [3] }]);
    const mended = columnOf(cells, warnings[0].remedies.at(-1).patch.read);
    expect([mended.values[1], mended.warnings]).toEqual([NaN, []]);
  });

  it.each([[["3", "9999", "-5"]], [["3", "-99.9", "5000"]], [["0.3", "-9.99", "0.5"]]])(
    "are asked about in %j",
    (cells) => {
      const [{ lines, remedies }] = columnOf(cells).questions();
      const readings = remedies.map(({ patch }) => columnOf(cells, patch.read));
      expect([lines, ...readings.map(({ values }) => values[1])]).toEqual([[3], NaN, Number(cells[1])]);
      expect(readings.flatMap((column) => [...column.warnings, ...column.questions()])).toEqual([]);
    },
  );

  it.each([[["-999", "-700", "400"]], [["1", "500", "999"]], [["99", "95", "97"]], [["-9", "0", "4"]]])(
    "are not in %j",
    (cells) => {
      expect(columnOf(cells).warnings).toEqual([]);
    },
  );
});

describe("dates", () => {
  it.each([
    ...[
      "2024-03-25",
      "2024/3/25",
      "2024. 3. 25.",
      "25/03/2024",
      "3/25/2024",
      "25.03.2024",
      "25-03-24",
      "25.3.24",
      "25-Mar-24",
    ],
    ...["25MAR2024", "March 25th, 2024", "Mon, 25 Mar 2024", "25. März 2024", "25 mars 2024", "25 de marzo de 2024"],
    ...[
      "25 maart 2024",
      "25 marca 2024",
      "25 марта 2024 г.",
      "2024年3月25日",
      "2024년 3월 25일",
      "2024-W13",
      "25. března 2024",
      "25. maaliskuuta 2024",
      "25 березня 2024",
      "25 Μαρ 2024",
      "2024年3月25日(月)",
      "\u200e3/\u200e25/\u200e2024",
      "3/25/2024 12:00 AM",
    ],
  ])("%s is 25 March 2024", (cell) => {
    const column = columnOf([cell]);
    expect([column.type, column.values[0], column.ambiguousDate]).toEqual(["date", 19807, false]);
  });

  it.each([
    ...[
      "2024-07",
      "2024/7",
      "07/2024",
      "2024M07",
      "2024-M07",
      "Jul 2024",
      "2024 JUL",
      "Jul-24",
      "juil. 2024",
      "2024年7月",
    ],
    ...["2024Q3", "2024-Q3", "2024 Q3", "Q3 2024", "Q3/24", "3Q24", "2024-T3", "3e trimestre 2024", "3. Quartal 2024"],
    ...[
      "2024K3",
      "2024:Q3",
      "2024 III",
      "2024年第三季度",
      "2024年第3四半期",
      "2024年7-9月期",
      "2024-S2",
      "H2 2024",
      "令和6年7月",
      "07.2024",
      "2024:07",
      "2024MM07",
      "2024 3/4",
      "Jul-Sep 2024",
    ],
  ])("%s starts on 1 July 2024", (cell) => {
    expect(contents(columnOf([cell]))).toEqual(["2024-07-01"]);
  });

  it.each([
    ...["2024-03-25 18:30", "2024-03-25T18:30:00Z", "2024-03-25T18:30:00.000", "2024-03-25T20:30:00+02:00"],
    ...["2024-03-25 13:30:00 -0500", "25.03.2024 18:30", "3/25/2024 6:30:00 PM", "Mon, 25 Mar 2024 18:30:00 GMT"],
    ...["Mon Mar 25 18:30:00 UTC 2024", "25MAR2024:18:30:00", "2024-03-25 19:30:00 CET"],
    ...["20240325T183000Z", "20240325 18:30", "25.3.2024 18.30", "2024/3/25 下午6:30", "2024年3月25日 18時30分"],
  ])("%s is half past six", (cell) => {
    expect(contents(columnOf([cell]))).toEqual(["2024-03-25 18:30:00"]);
  });

  it("stay whole days where only daylight saving time changes their offset", () => {
    const days = ["2024-03-30 00:00:00+01:00", "2024-04-01 00:00:00+02:00"];
    expect(contents(columnOf(days))).toEqual(["2024-03-30", "2024-04-01"]);
    const hours = ["2024-03-31 01:00:00+01:00", "2024-03-31 03:00:00+02:00"];
    expect(contents(columnOf(hours))).toEqual(["2024-03-31", "2024-03-31 01:00:00"]);
  });

  it.each([":", "-", "/", "KW0"])("are quarters where no number after %j passes 4, and say so", (mark) => {
    const column = columnOf([`1960${mark}3`, `1960${mark}4`, `1961${mark}1`]);
    expect(contents(column)).toEqual(["1960-07-01", "1960-10-01", "1961-01-01"]);
    expect(codesOf(column)).toEqual(["guessed-format"]);
    expect(contents(columnOf(["1960:4", "1960:5", "1961:1"]))).toEqual(["1960-04-01", "1960-05-01", "1961-01-01"]);
  });

  it("are offered for a year and a quarter as a decimal, but 2020.1 is no month", () => {
    const cells = ["1960.3", "1960.4", "1961.1"];
    const { read: options } = columnOf(cells).questions()[0].remedies[0].patch;
    expect(contents(columnOf(cells, options))).toEqual(["1960-07-01", "1960-10-01", "1961-01-01"]);
    expect(columnOf(["2020.09", "2020.1", "2020.11"], options).strays).toEqual([{ row: 1, text: "2020.1" }]);
  });

  it("are months in 9.2020 and 10.2020, but not in an exchange rate", () => {
    const months = ["2020-09-01", "2020-10-01", "2020-11-01", "2021-01-01"];
    expect(contents(columnOf(["9.2020", "10.2020", "11.2020", "1.2021"]))).toEqual(months);
    expect(contents(columnOf(["1.2020", "1.2013", "1.1998"]))).toEqual([1.202, 1.2013, 1.1998]);
  });

  it("are a season's first year, when asked for", () => {
    const cells = ["2010-11", "2011-12", "2012-13"];
    expect(contents(columnOf(cells, { columns: { x: "number" } }))).toEqual([2010, 2011, 2012]);
    expect(contents(columnOf(cells, { columns: { x: "date" } }))).toEqual(["2010-01-01", "2011-01-01", "2012-01-01"]);
  });

  it("keep one order per column", () => {
    expect(contents(columnOf(["01/02/2024", "01/13/2024"]))).toEqual(["2024-01-02", "2024-01-13"]);
    expect(columnOf(["01/13/2024", "13/01/2024", "14/01/2024"]).strays).toEqual([{ row: 0, text: "01/13/2024" }]);
    expect(columnOf(["2023-02-28", "2023-02-29", "2024-02-29"]).strays).toEqual([{ row: 1, text: "2023-02-29" }]);
  });

  it("are ambiguous only where the readings differ", () => {
    expect(columnOf(["01/02/2024", "03/04/2024"]).ambiguousDate).toBe(true);
    expect(columnOf(["01/01/2023", "01/01/2024"]).ambiguousDate).toBe(false);
    expect(columnOf(["23/01/05", "23/01/06", "23/01/17"]).ambiguousDate).toBe(true);
    const chosen = columnOf(["01/02/2024"], { dateOrder: "mdy" });
    expect([chosen.ambiguousDate, contents(chosen)]).toEqual([false, ["2024-01-02"]]);
  });

  it("place two-digit years so that a series stays whole, and say so", () => {
    const column = columnOf(["Jan-55", "Jan-75", "Jan-99", "Jan-20"]);
    expect(contents(column)).toEqual(["1955-01-01", "1975-01-01", "1999-01-01", "2020-01-01"]);
    expect(codesOf(column)).toEqual(["guessed-format"]);
  });

  it.each([[["2010/11", "2011/12"]], [["1.2.3", "1.2.4"]], [["10-14", "15-19"]], [["May", "June"]], [["1 b", "2 c"]]])(
    "are not seen in %j",
    (cells) => expect(columnOf(cells).type).toBe("category"),
  );

  it("are not seen in digits alone, unless asked for", () => {
    expect(contents(columnOf(["199007", "20140101"]))).toEqual([199007, 20140101]);
    const chosen = columnOf(["1990", "199007", "20140102", "45376"], { columns: { x: "date" } });
    expect(contents(chosen)).toEqual(["1990-01-01", "1990-07-01", "2014-01-02", "2024-03-25"]);
  });
});

describe("categories", () => {
  it("sort by code point, without outer spaces and in one Unicode form", () => {
    const { names } = columnOf(["b", " b\u00a0", "😀", "Ｚ", "e\u0301", "é", "C", "\x1b[32mC\x1b[0m"]).levels();
    expect(names).toEqual(["C", "b", "é", "Ｚ", "😀"]);
  });

  it("have one kind of space", () => {
    expect(columnOf(["New\u00a0York", "New York"]).levels().names).toEqual(["New York"]);
  });

  it("point out levels that differ only in case", () => {
    expect(columnOf(["Male", "male ", "Male", "Female"]).warnings).toMatchObject([
      { code: "similar-levels", lines: [3] },
    ]);
  });

  it("point out measurements that became categories", () => {
    expect(codesOf(columnOf(Array.from({ length: 12 }, (_, at) => `${at}.5 kg`)))).toEqual(["guessed-format"]);
  });

  it("can be chosen, as numbers can", () => {
    expect(contents(columnOf(["1.0", "1", "2"], { columns: { X: "category" } }))).toEqual(["1.0", "1", "2"]);
    expect(columnOf(["a", "b", "3"], { columns: { x: "number" } }).strays).toHaveLength(2);
  });

  it("are found where the sample saw only numbers", () => {
    const table = read(
      `row,x\n${Array.from({ length: 1000 }, (_, row) => `${row},${row % 10 ? `w${row}` : "1.50"}\n`).join("")}`,
    );
    expect(table.typeOf("x")).toBe("number");
    expect(contents(table.column("x")).slice(0, 2)).toEqual(["1.50", "w1"]);
    expect(table.typeOf("x")).toBe("category");
  });
});

describe("progress", () => {
  it("is reported, and cancelling leaves the table usable", () => {
    const table = read(`a,b\n${"1,2\n".repeat(50_000)}`);
    const cancel = ({ done }) => {
      if (done > 0) throw new Error("cancelled");
    };
    expect(() => table.load(["a", "b"], cancel)).toThrow("cancelled");
    expect(table.column("b").values.every((value) => value === 2)).toBe(true);
  });
});
